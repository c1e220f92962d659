import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { byAddress } from '../../core/lists.js';
import { inWords } from '../../core/words.js';
import { newDraft, writeDraft } from '../../manifest/draft.js';
import type { Ready } from '../commands.js';
import { interpret } from '../plan/compare.js';
import { among, manifestIntent } from '../plan/intent.js';
import { matchResources } from '../plan/match.js';
import { gather, type LeftOut } from './gather.js';
import { type Conflict, changedBy, type Merged, mergeInto, newManifest, noticesFor } from './merge-in.js';
import { pathsFor } from './paths.js';
import type { Selection } from './select.js';

export type Imported = {
  /** Nothing was left for a person to settle, and the org answered for everything. */
  ok: boolean;
  environment: string;
  /** Every resource of the selection that now has a manifest, new or not. */
  addresses: string[];
  counts: { folders: number; reports: number; dashboards: number; notifications: number };
  files: { created: string[]; updated: string[] };
  /** What changed in manifests that were there already. */
  merged: Omit<Merged, 'conflicts'>[];
  conflicts: Conflict[];
  leftOut: LeftOut[];
  diagnostics: Diagnostic[];
};

function aheadNotice(merges: Merged[], environment: string): Diagnostic[] {
  const ahead = merges.filter(({ isAhead }) => isAhead).map(({ address }) => address);
  const message = `These manifests keep changes that were never applied to ${environment}, and a promotion carries those too: ${inWords(ahead)}.`;
  return ahead.length > 0 ? [caution('only-in-git', message)] : [];
}

/** Writes manifests from an org. It only reads the org. */
export async function importFrom({ session, manifests, listing }: Ready, selection: Selection): Promise<Imported> {
  const { project, environment } = session;
  const everyone = await matchResources(session, listing, manifestIntent(manifests));
  const { orgIndex } = everyone;
  const pathOf = pathsFor(project, orgIndex.directory, manifests.origins);
  const { instances, leftOut } = await gather(session, everyone, selection, among(manifests.skipped));
  await interpret(orgIndex, instances, listing.file);

  const draft = newDraft();
  const merging = { workspace: session, orgIndex, origins: manifests.origins, draft };
  const addresses: string[] = [];
  const merges: Merged[] = [];
  for (const instance of instances) {
    const { address, resource, live = {}, row } = instance;
    const made = resource ? undefined : await newManifest(merging, instance, live);
    if (!made) merges.push(await mergeInto(merging, instance, true));
    else if ('text' in made) draft.created.set(pathOf(instance), made.text);
    if (made && 'reason' in made) leftOut.push({ address, label: row?.label ?? '', reason: made.reason });
    else addresses.push(address);
  }

  const total = (pattern: RegExp): number => addresses.filter((address) => pattern.test(address)).length;
  const conflicts = merges.flatMap((merged) => merged.conflicts);
  return {
    ok: conflicts.length === 0 && !leftOut.some(({ failed }) => failed),
    environment: environment.name,
    addresses,
    counts: {
      folders: total(/^\w+-folder\//),
      reports: total(/^report\//),
      dashboards: total(/^dashboard\//),
      notifications: total(/^notification\//),
    },
    files: await writeDraft(project, environment, draft),
    merged: changedBy(merges),
    conflicts,
    leftOut: leftOut.sort(byAddress),
    diagnostics: [...noticesFor(draft, environment.name), ...aheadNotice(merges, environment.name)],
  };
}
