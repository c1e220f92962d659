// A manifest that changes its transport gains `via` and the keys that the new API shows. Nothing in it is respelled.
import { equal } from '../../core/json.js';
import { ALWAYS } from '../../core/loose-match.js';
import { merge, type Sides } from '../../core/merge.js';
import type { Spec } from '../../core/plan.js';
import { writerIn } from '../../core/via.js';
import { carriedBy, withWriter } from '../../kinds/by-transport.js';
import type { Origin } from '../../manifest/locate.js';
import type { Writing } from './manifest-text.js';
import { type Conflict, conflictAt, keysIn, type Merged, mergeInto, type Settling, WINNERS } from './merge-in.js';
import type { Incoming } from './source.js';

/** It changes whole or not at all. `ours` is in the old transport's terms, and `base` in either. */
export async function convert(
  writing: Writing,
  item: Incoming,
  origin: Origin,
  { base, ours, theirs }: Sides,
  { prefer, doubt }: Settling,
): Promise<Merged> {
  const { address, kind, resource } = item;
  const [declared, via] = [resource?.spec ?? {}, writerIn(theirs)];
  const unchanged = (conflicts: Conflict[]): Merged => ({
    fields: [],
    spec: ours,
    conflicts,
    isAhead: false,
    untaken: {},
  });
  const inNewTerms = (spec: Spec): Promise<Spec> => item.normalize(carriedBy(kind, spec, via), theirs, ALWAYS);
  const { merged, clashes } = merge(
    // A manifest has not removed what its old transport could not hold, even if the base has it.
    { base: await inNewTerms(carriedBy(kind, base, writerIn(ours))), ours: await inNewTerms(ours), theirs },
    { shape: kind.shape, prefer: prefer && WINNERS[prefer], doubted: doubt?.keys },
  );
  if (clashes.length > 0) {
    const isDoubted = keysIn(clashes).some((key) => doubt?.keys.includes(key));
    const message = (isDoubted && doubt?.why) || `It was changed both in git and in ${writing.source.name}.`;
    return unchanged([conflictAt(origin, address, 'both-changed', message, clashes)]);
  }

  // The edit starts from what the text would mean with the new `via`, so that only what that lacks is written.
  const meant = await item.complete(withWriter(kind, declared, via), merged);
  const start = { ...meant, via: declared.via };
  const draft = { ...writing.draft, edited: [] };
  const written = await mergeInto(
    { ...writing, draft },
    item,
    origin,
    { base: start, ours: start, theirs: merged },
    {},
  );
  if (written.conflicts.length > 0) return unchanged(written.conflicts);
  writing.draft.edited.push(...draft.edited);
  return { ...written, isAhead: !equal(merged, theirs) };
}
