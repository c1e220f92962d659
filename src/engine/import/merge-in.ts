// The one way from an org into the files, shared by import, promote and pull.

import { keyOf, nameOf } from '../../core/address.js';
import { caution, type Diagnostic, isError, type Position } from '../../core/diagnostics.js';
import { diff, type Field } from '../../core/diff.js';
import { asObject, equal, type Json, type JsonObject, keysOf, mapValues, omit } from '../../core/json.js';
import { ALWAYS } from '../../core/loose-match.js';
import { merge } from '../../core/merge.js';
import { parsePath } from '../../core/path.js';
import type { Spec } from '../../core/plan.js';
import { sharesOf } from '../../core/shares.js';
import { keepIgnored } from '../../core/unmanaged-keys.js';
import type { Instance } from '../../kinds/kind.js';
import { readDocument, type Source } from '../../manifest/documents.js';
import type { Draft } from '../../manifest/draft.js';
import { editDocument, FromVariable } from '../../manifest/edit.js';
import { locate, type Origin } from '../../manifest/locate.js';
import { type Additions, noAdditions, portableManifest, withAdditions } from '../../manifest/portable.js';
import { documentYaml } from '../../manifest/render-yaml.js';
import { readResource, writtenKeys } from '../../manifest/resource.js';
import { desiredFor, implicitSharersOf, type OrgIndex } from '../plan/live.js';
import type { Workspace } from '../session.js';

/** An edit in the org that was left for a person. In `fields`, `before` is the manifest's value and `after` the org's. */
export type Conflict = Position & { address: string; message: string; fields: Field[] };

export type Merging = { workspace: Workspace; orgIndex: OrgIndex; origins: Map<string, Origin>; draft: Draft };

/** `isAhead`: the manifest keeps a change that is only in git. */
export type Merged = { address: string; fields: Field[]; conflicts: Conflict[]; isAhead?: boolean };

/** Automatic options, and the creator's and the caller's shares, appear only where the manifest has them. `none` stands for no share. */
function asDeclared(orgIndex: OrgIndex, instance: Instance, spec: Spec): Spec {
  if (!spec.shares) return instance.kind.withoutAutomatic?.(spec, instance.resource?.spec) ?? spec;
  const declared = sharesOf(instance.resource?.spec);
  const unlisted = implicitSharersOf(orgIndex, instance)
    .map((user) => `user:${user}`)
    .filter((recipient) => !(recipient in declared));
  const absent = keysOf(declared).map((recipient) => [recipient, declared[recipient] === 'none' ? 'none' : undefined]);
  return { ...spec, shares: { ...Object.fromEntries(absent), ...omit(sharesOf(spec), unlisted) } };
}

/** Why this text does not declare `wanted`; undefined when it does. Nothing is written that has not passed this. */
async function flawIn(
  { workspace, orgIndex }: Merging,
  instance: Instance,
  source: Source,
  additions: Additions,
  wanted: Spec,
): Promise<string | undefined> {
  const { kind } = instance;
  const { value, diagnostics } = readDocument(source);
  const reading =
    value === undefined
      ? undefined
      : readResource(source, value, workspace.project, withAdditions(workspace.environment, additions));
  if (!reading?.resource)
    return (
      [...diagnostics, ...(reading?.diagnostics ?? [])].find(isError)?.message ?? 'It cannot be written as a manifest.'
    );
  const declared = kind.mapRefs(reading.resource.spec, orgIndex.directory.spell);
  const live = await desiredFor(
    orgIndex,
    instance,
    await kind.normalize(wanted, declared, orgIndex.org, ALWAYS, orgIndex.specOf),
  );
  const [first] = diff(
    live,
    await desiredFor(orgIndex, { ...instance, entry: undefined }, declared, live),
    instance.kind.shape,
  );
  return first && `A manifest cannot say what the org holds at ${first.path}.`;
}

function keep(draft: Draft, additions: Additions, text: string): void {
  const used = Object.entries(additions.vars).filter(([name]) => text.includes(`\${${name}}`));
  for (const key of ['users', 'groups', 'roles'] as const) Object.assign(draft.additions[key], additions[key]);
  Object.assign(draft.additions.vars, Object.fromEntries(used));
}

/** The manifest of a resource that has none, or why there cannot be one. */
export async function newManifest(
  merging: Merging,
  instance: Instance,
  live: Spec,
): Promise<{ text: string } | { reason: string }> {
  const { address, kind, entry } = instance;
  const additions = noAdditions();
  const spec = asDeclared(merging.orgIndex, instance, live);
  const keys = portableManifest(kind, spec, merging.workspace.environment, additions);
  const text = documentYaml({ kind: kind.manifestKind, name: nameOf(address), ...keys, protect: entry?.protect });
  const reason = await flawIn(merging, instance, { file: '', text, offset: 0, firstLine: 1 }, additions, spec);
  if (reason) return { reason };
  keep(merging.draft, additions, text);
  return { text };
}

/** The three sides of the merge. With no record of an apply there is no base, and the org's values win. */
async function sidesOf(
  orgIndex: OrgIndex,
  instance: Instance,
  live: Spec,
  wantsUndeclared: boolean,
): Promise<[Spec, Spec, Spec]> {
  const { resource, entry } = instance;
  const declared = resource?.spec ?? {};
  // Where the org saved something else than was declared, pull accepts that as the org's edit.
  const rejected =
    entry?.declared && !entry.settled ? await desiredFor(orgIndex, instance, entry.declared, live) : undefined;
  const base = rejected ?? instance.lastApplied;
  const ours = await desiredFor(orgIndex, instance, declared, base ?? (wantsUndeclared ? undefined : live));
  const theirs = keepIgnored(live, base ?? ours, instance.kind.shape, resource?.ignoreChanges);
  return [base ?? ours, ours, theirs].map((spec) => asDeclared(orgIndex, instance, spec)) as [Spec, Spec, Spec];
}

/** `manifest` with these keys blank, at its top and in its lists' items, so that an edit takes them as changed. */
function withBlank(manifest: JsonObject, keys: string[]): JsonObject {
  const blank = Object.fromEntries(keys.map((key) => [key, '']));
  const inItems = (value: Json | undefined): Json | undefined =>
    Array.isArray(value)
      ? value.map((item) => (keys.some((key) => key in asObject(item)) ? { ...asObject(item), ...blank } : item))
      : value;
  return { ...mapValues(manifest, inItems), ...blank };
}

/** The document's text with `ours` turned into `merged`; undefined when no edit gives that meaning. */
async function edited(
  merging: Merging,
  instance: Instance,
  origin: Origin,
  ours: Spec,
  merged: Spec,
): Promise<string | undefined> {
  const { environment } = merging.workspace;
  const additions = noAdditions();
  const before = portableManifest(instance.kind, ours, environment, noAdditions());
  const after = portableManifest(instance.kind, merged, environment, additions);
  const changed = keysOf(before, after).filter((key) => !equal(before[key], after[key]));
  // The smallest edit may not do, as when a widget without `at` would shift. At worst, the changed keys are spelled out.
  const literal = (): JsonObject => ({
    ...after,
    ...Object.fromEntries(changed.map((key) => [key, writtenKeys(origin, instance.kind, environment)[key]])),
  });
  for (const from of [() => before, () => withBlank(before, instance.kind.implied ?? []), literal]) {
    const text = editDocument(origin.text, from(), after);
    if (await flawIn(merging, instance, { ...origin, text }, additions, merged)) continue;
    keep(merging.draft, additions, text);
    return text;
  }
  return undefined;
}

/** Merges the org's edits of a declared resource into its manifest. */
export async function mergeInto(merging: Merging, instance: Instance, wantsUndeclared: boolean): Promise<Merged> {
  const { address, kind, live } = instance;
  const origin = merging.origins.get(keyOf(address));
  if (!live || !origin) return { address, fields: [], conflicts: [] };
  const [base, ours, theirs] = await sidesOf(merging.orgIndex, instance, live, wantsUndeclared);
  const { merged, clashes } = merge(base, ours, theirs, kind.shape, kind.mergeTogether);
  const isAhead = clashes.length === 0 && diff(merged, theirs, instance.kind.shape).length > 0;
  const conflicts: Conflict[] = [];
  const conflict = (message: string, fields: Field[]): void => {
    if (fields[0]) conflicts.push({ address, message, fields, ...locate(origin, parsePath(fields[0].path)) });
  };
  /** Leaves a key as git has it, along with the keys that are one value with it. */
  function leave(key: string, message: string): void {
    const keys = kind.mergeTogether?.find((group) => group.includes(key)) ?? [key];
    const reverted = Object.fromEntries(keys.map((name) => [name, ours[name]]));
    conflict(message, diff({ ...merged, ...reverted }, merged, instance.kind.shape));
    Object.assign(merged, reverted);
  }

  conflict('It was changed both in git and in the org.', clashes);
  for (const key of origin.overridden ?? []) {
    if (!equal(ours[key], merged[key])) leave(key, `It comes from the override for ${origin.environment}.`);
  }
  for (
    let fields = diff(ours, merged, instance.kind.shape);
    fields[0];
    fields = diff(ours, merged, instance.kind.shape)
  ) {
    const keys = fields.map(({ path }) => String(parsePath(path)[0]));
    const outcome = await edited(merging, instance, origin, ours, merged).catch((thrown) =>
      thrown instanceof FromVariable ? thrown : Promise.reject(thrown),
    );
    if (typeof outcome === 'string') {
      if (outcome === origin.text) break;
      merging.draft.edited.push({ source: origin, text: outcome });
      return { address, fields, conflicts, isAhead };
    }
    if (outcome && keys.includes(String(outcome.path[0]))) leave(String(outcome.path[0]), 'It comes from a variable.');
    else
      for (const key of keys)
        leave(key, 'It cannot be written in place, as when an anchor shares the value. Edit it by hand.');
  }
  return { address, fields: [], conflicts, isAhead };
}

export function noticesFor({ additions }: Draft, environment: string): Diagnostic[] {
  return [
    ...Object.keys(additions.vars)
      .sort()
      .map((name) =>
        caution(
          'id-variable',
          `An id became the variable \${${name}}, set for ${environment} in sfplan.yaml. Ids differ between orgs, so set it for each other environment too.`,
        ),
      ),
    ...Object.keys({ ...additions.users, ...additions.groups, ...additions.roles })
      .sort()
      .map((name) =>
        caution(
          'name-mapped',
          `${name} does not follow the naming of ${environment}, so sfplan.yaml now maps it to itself there.`,
        ),
      ),
  ];
}

export const changedBy = (merges: Merged[]): Omit<Merged, 'conflicts'>[] =>
  merges.filter(({ fields }) => fields.length > 0).map(({ address, fields }) => ({ address, fields }));
