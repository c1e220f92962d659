// Merges a source's edits of one resource into its manifest.
import type { Position } from '../../core/diagnostics.js';
import { diff, type Field } from '../../core/diff.js';
import { equal, keysOf } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import { merge, only, type Sides } from '../../core/merge.js';
import { parsePath } from '../../core/path.js';
import type { Spec } from '../../core/plan.js';
import type { Format } from '../../kinds/kind.js';
import { FromVariable } from '../../manifest/edit.js';
import { templateConflict } from '../../manifest/instance.js';
import { locate, type Origin } from '../../manifest/locate.js';
import { editedManifest, type Writing } from './manifest-text.js';
import type { Incoming } from './source.js';

/** An edit in the source that was left for a person. In `fields`, `before` is the manifest's value and `after` the source's. */
export type Conflict = Position & {
  address: string;
  /** `both-changed`: either side can be preferred. `not-editable`: only the files can. `gone`: one side has no such resource. */
  code: 'both-changed' | 'not-editable' | 'gone';
  message: string;
  fields: Field[];
};

/** A conflict at its first field's line in the manifest, or with no field, at the manifest's start. */
export function conflictAt(
  origin: Origin | undefined,
  address: string,
  code: Conflict['code'],
  message: string,
  fields: Field[] = [],
): Conflict {
  return { address, code, message, fields, ...(origin && locate(origin, fields[0] ? parsePath(fields[0].path) : [])) };
}

/** The side that wins a conflict. `org` is the source. */
export type Preference = 'org' | 'files';

/** Keys with no base to go by, so that any difference is a conflict. `why` is that conflict's message. */
export type Doubt = { keys: string[]; why: string };

/** `corrected` is merged in place of the manifest's own spec, where that holds a value that an earlier import misread. */
export type Settling = { prefer?: Preference; doubt?: Doubt; corrected?: Spec };

export type Merged = {
  /** What changed in the manifest. */
  fields: Field[];
  /** The manifest's spec after the merge. */
  spec: Spec;
  conflicts: Conflict[];
  /** The manifest keeps a change that the source lacks. */
  isAhead: boolean;
  /** For each key whose edit was not taken, the value that the base keeps. */
  untaken: Spec;
};

/** The spec as it reads back from a manifest: without the settings that every org adds. */
export const asWritten = (kind: Format, spec: Spec): Spec => kind.fromManifest(kind.toManifest(spec));

export const writtenDiff = (kind: Format, before: Spec, after: Spec): Field[] =>
  equal(before, after) ? [] : diff(asWritten(kind, before), asWritten(kind, after), kind.shape);

export const keysIn = (fields: Field[]): string[] => unique(fields.map(({ path }) => String(parsePath(path)[0])));

export const WINNERS = { org: 'theirs', files: 'ours' } as const;

export async function mergeInto(
  writing: Writing,
  item: Incoming,
  origin: Origin,
  sides: Sides,
  { prefer, doubt, corrected }: Settling,
): Promise<Merged> {
  const { address, kind } = item;
  const { base, ours, theirs } = sides;
  const { name } = writing.source;
  const rules = {
    shape: kind.shape,
    prefer: prefer && WINNERS[prefer],
    doubted: doubt?.keys,
  };
  const { merged, agreed, clashes } = merge({ ...sides, ours: corrected ?? ours }, rules);
  const conflicts: Conflict[] = [];
  const conflict = (code: Conflict['code'], message: string, fields: Field[]): void => {
    if (fields.length > 0) conflicts.push(conflictAt(origin, address, code, message, fields));
  };
  /** Keeps the manifest's value for a key, and for those that go with it, as `filterLogic` goes with `filters`. */
  function leave(key: string, message: string): void {
    const keys = kind.shape.together?.find((group) => group.includes(key)) ?? [key];
    if (prefer !== 'files') {
      conflict('not-editable', message, diff({ ...merged, ...only(ours, keys) }, merged, kind.shape));
      Object.assign(agreed, only(base, keys));
    }
    Object.assign(merged, only(ours, keys));
  }

  /** Edits the manifest, leaving out one key after another until the rest can be written. */
  async function write(): Promise<Field[]> {
    const keys = keysIn(diff(ours, merged, kind.shape));
    if (keys.length === 0) return [];
    const outcome = await editedManifest(writing, item, origin, ours, merged).catch((thrown) =>
      thrown instanceof FromVariable ? thrown : Promise.reject(thrown),
    );
    if (outcome === origin.text) return [];
    if (typeof outcome === 'string') {
      writing.draft.edited.push({ source: origin, text: outcome });
      return writtenDiff(kind, ours, merged);
    }
    const variable = String(outcome?.path[0]);
    if (keys.includes(variable)) leave(variable, 'It comes from a variable.');
    else
      for (const key of keys)
        leave(key, 'It cannot be written in place, as when an anchor shares the value. Edit it by hand.');
    return write();
  }

  const isDoubted = keysIn(clashes).some((key) => doubt?.keys.includes(key));
  conflict('both-changed', (isDoubted && doubt?.why) || `It was changed both in git and in ${name}.`, clashes);
  if (origin.instance) {
    for (const { path } of writtenDiff(kind, ours, merged))
      leave(String(parsePath(path)[0]), templateConflict(origin, parsePath(path)));
    // What still differs is a setting that every org adds, which is no reason to edit the template.
    for (const key of keysOf(ours, merged)) merged[key] = ours[key];
  }
  for (const key of origin.overridden ?? []) {
    if (!equal(ours[key], merged[key])) leave(key, `It comes from the override for ${origin.environment}.`);
  }
  const fields = await write();
  const untaken = keysOf(agreed, theirs).filter((key) => !equal(agreed[key], theirs[key]));
  return {
    fields,
    spec: merged,
    conflicts,
    isAhead: conflicts.length === 0 && writtenDiff(kind, merged, theirs).length > 0,
    untaken: only(agreed, untaken),
  };
}
