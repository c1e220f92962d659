// A manifest that changes its transport. The two APIs spell some values differently, so it changes whole or not at all.
import { SfplanError } from '../../core/diagnostics.js';
import { diff } from '../../core/diff.js';
import { equal, keysOf } from '../../core/json.js';
import { merge, only, type Sides } from '../../core/merge.js';
import type { Spec } from '../../core/plan.js';
import { viaOf } from '../../core/via.js';
import type { Kind } from '../../kinds/kind.js';
import type { Origin } from '../../manifest/locate.js';
import type { Writing } from './manifest-text.js';
import { asWritten, type Conflict, conflictAt, keysIn, type Merged, mergeInto, type Settling } from './merge-in.js';
import type { Incoming } from './source.js';

/** A REST spec as the Metadata API would spell it, or undefined if the XML spelling of some value is not known. */
async function translated(kind: Kind, spec: Spec): Promise<Spec | undefined> {
  const codec = viaOf(kind.name, spec) === 'rest' ? await kind.xml?.() : undefined;
  try {
    return codec?.decode(codec.encode(spec), { file: '', live: true });
  } catch (thrown) {
    if (thrown instanceof SfplanError) return undefined;
    throw thrown;
  }
}

/** `base` and `ours` are in the old spelling. A change that is only in git comes along where its new spelling is known. */
export async function convert(
  writing: Writing,
  item: Incoming,
  origin: Origin,
  sides: Sides,
  { prefer, doubt }: Settling,
): Promise<Merged> {
  const { address, kind, resource } = item;
  const { base, ours, theirs } = sides;
  const { merged, clashes } = merge(sides, { shape: kind.shape, doubted: doubt?.keys });
  const clashing = keysIn(clashes);
  // Where git has changed the transport since the base, its edits cannot be told from differences of spelling.
  const isComparable = viaOf(kind.name, base) === viaOf(kind.name, ours);
  const own = keysOf(merged, theirs).filter((key) => key !== 'via' && !equal(merged[key], theirs[key]));
  const respelled = own.length > 0 ? await translated(kind, asWritten(kind, ours)) : undefined;
  const result = { ...theirs };
  const unsettled: string[] = [];
  for (const key of own) {
    const isClash = clashing.includes(key);
    const isText = [base, ours, theirs].every((side) => typeof side[key] !== 'object');
    const isKnown = isComparable && (isText || (respelled && equal(merged[key], ours[key])));
    if (isKnown && (!isClash || prefer === 'files')) result[key] = isText ? ours[key] : respelled?.[key];
    else if (prefer !== 'org') unsettled.push(key);
  }

  const unchanged = (conflicts: Conflict[]): Merged => ({
    fields: [],
    spec: ours,
    conflicts,
    isAhead: false,
    untaken: {},
  });
  const fields = diff({ ...theirs, ...only(ours, unsettled) }, theirs, kind.shape);
  if (fields.length > 0) {
    const message = `It is to go by ${viaOf(kind.name, theirs) === 'rest' ? 'REST' : 'the Metadata API'}, which spells this differently or has another value, and git has changed it. Apply that change to ${writing.source.name} first, or give it up.`;
    return unchanged([conflictAt(origin, address, 'both-changed', message, fields)]);
  }

  // The edit starts from what is written, since the other transport may leave nothing to the org.
  const declared = resource?.spec ?? {};
  const draft = { ...writing.draft, edited: [] };
  const whole = { base: declared, ours: declared, theirs: result };
  const written = await mergeInto({ ...writing, draft }, item, origin, whole, {});
  if (written.conflicts.length > 0) return unchanged(written.conflicts);
  writing.draft.edited.push(...draft.edited);
  return { ...written, isAhead: !equal(result, theirs) };
}
