// Asking the org about a plan, by a deploy that saves nothing.
import { keyOf, type Ref, refAddress, refOf } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { dependenciesOf } from '../../core/kind.js';
import type { Spec } from '../../core/plan.js';
import type { JobControl, Proposal, Verdict } from '../transport.js';
import { type Component, componentFor } from './components.js';
import { deployAll, type Fate, Refused } from './deploy.js';
import { namesIn } from './names.js';
import type { Site } from './site.js';

type Item = Component & { proposal: Proposal };

export async function check(site: Site, proposals: Proposal[], jobs: JobControl): Promise<Verdict[]> {
  const { org, directory, people } = site;
  const byKey = new Map(proposals.map((proposal) => [keyOf(proposal.address), proposal]));
  const proposed = (ref: Ref): Proposal | undefined => byKey.get(keyOf(refAddress(ref)));
  const planned = { ...site, names: namesIn(org, directory, people, (ref): Spec | undefined => proposed(ref)?.spec) };
  const verdicts = new Map<Proposal, Verdict>();

  /** Something that it needs, and that the org will not have for the check. */
  function lacking({ kind, spec }: Proposal): string | undefined {
    // A check-only deploy has been seen to refuse a report beside its own new type.
    const type = kind.needs?.(spec).find(proposed);
    const absent = dependenciesOf(kind, spec).find((ref) => {
      const needed = proposed(ref);
      return needed ? verdicts.has(needed) : directory.isDeclared(ref) && directory.idOf(ref) === undefined;
    });
    return (type ?? absent) && refAddress((type ?? absent) as Ref);
  }

  const items: Item[] = [];
  for (const proposal of proposals) {
    const { kind, address, spec } = proposal;
    const needs = lacking(proposal);
    const id = directory.idOf(refOf(address));
    const row = id === undefined ? undefined : directory.row(id);
    try {
      if (needs) verdicts.set(proposal, { needs });
      else
        items.push({
          ...(await componentFor(planned, { kind, address, spec, held: row && { apiName: row.name } })),
          proposal,
        });
    } catch (thrown) {
      if (!(thrown instanceof SfplanError)) throw thrown;
      verdicts.set(proposal, { refused: thrown.message });
    }
  }
  const itemOf = new Map(items.map((item) => [item.proposal, item]));
  function neededBy(batch: Item[]): Item[] {
    const all = new Set(batch);
    // A set's loop also visits what is added during it.
    for (const { proposal } of all)
      for (const ref of dependenciesOf(proposal.kind, proposal.spec)) {
        const needed = itemOf.get(proposed(ref) as Proposal);
        if (needed) all.add(needed);
      }
    return [...all];
  }
  const fates = await deployAll(items, {
    org,
    jobs,
    checkOnly: true,
    needs: neededBy,
    settled: async () => new Map<Item, Fate>(),
  });
  // In the plan's order, so that a dashboard is not blamed for its refused report.
  for (const item of items) {
    const [fate, needs] = [fates.get(item), lacking(item.proposal)];
    if (fate instanceof Refused) verdicts.set(item.proposal, needs ? { needs } : { refused: fate.problem });
    else if (fate instanceof Error) throw fate;
  }
  return proposals.map((proposal) => verdicts.get(proposal) ?? {});
}
