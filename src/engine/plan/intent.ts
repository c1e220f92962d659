// What a plan is asked to bring about. Manifests, a saved plan, a rollback and a destroy each give one.
import { declarerOf, isShare, keyOf } from '../../core/address.js';
import { type Diagnostic, SfplanError } from '../../core/diagnostics.js';
import type { Ledger } from '../../core/ledger.js';
import type { Plan, Resource } from '../../core/plan.js';
import { usedBy } from '../../kinds/index.js';
import type { Manifests } from '../../manifest/load.js';
import type { Origin } from '../../manifest/locate.js';
import { didYouMean } from '../../text/suggest.js';
import { resolveTargets } from './targets.js';

export type Intent = {
  resources: Resource[];
  /** A managed address that is neither declared nor left alone is deleted. */
  isLeftAlone(address: string): boolean;
  /** Addresses that leave the ledger and stay in the org. They are left alone too. */
  forgets?: string[];
  /** Whether a resource is looked at. By default all are. */
  inScope?(address: string): boolean;
  /** Whether a change is kept, among those of the resources in scope. */
  allows?(address: string): boolean;
  /** Addresses that were asked for by name, and so must exist. */
  targets?: string[];
  /** Why nothing may be deleted, if that is so. */
  noDeletes?: string;
  /** The exceptions to `noDeletes`. */
  prunes?(address: string): boolean;
  /** Deleting everything is the point, so it is no mass delete. */
  destroys?: boolean;
  /** The resources are copies of what an org held, so a setting that they no longer have is reset. */
  resets?: boolean;
  /** The resources come from the history. */
  restores?: boolean;
  /** Look for edits that only XML shows even where nothing is to be written over them. */
  seeksHiddenEdits?: boolean;
  /** The saved plan that the resources come from. */
  saved?: Plan;
  /** The first of the runs that are undone. */
  undoes?: number;
  /** Variables that the environment should set, to be listed with whatever else sfplan.yaml lacks. */
  unset?: string[];
  origins?: Map<string, Origin>;
  diagnostics?: Diagnostic[];
};

export const among = (items: (string | { address: string })[]): ((address: string) => boolean) => {
  const keys = new Set(items.map((item) => keyOf(typeof item === 'string' ? item : item.address)));
  return (address) => keys.has(keyOf(address));
};

/** The addresses, and whatever the resources at them refer to in turn. */
function withDependencies(addresses: string[], resources: Resource[]): string[] {
  const byKey = new Map(resources.map((resource) => [keyOf(resource.address), resource]));
  const keys = new Set(addresses.map(keyOf));
  for (const key of keys) {
    const resource = byKey.get(key);
    for (const ref of usedBy(key, resource?.spec)) if (byKey.has(ref)) keys.add(ref);
  }
  return [...keys];
}

/** Narrows an intent to some resources and what they need. With the ledger, a label or a pattern can name one that is to be deleted. */
export function targeting(intent: Intent, typed: string[] | undefined, ledger?: Ledger): Intent {
  if (!typed?.length) return intent;
  const managed = [...(ledger?.entries.values() ?? [])].filter(({ address }) => !intent.isLeftAlone(address));
  const targets = resolveTargets(typed, [
    ...managed.map(({ address, declared }) => ({ address, spec: declared })),
    ...intent.resources,
  ]);
  const whole = withDependencies(
    targets.filter((target) => !isShare(target)),
    intent.resources,
  );
  const [isWhole, isNamed] = [among(whole), among([...targets, ...targets.map(declarerOf)])];
  return {
    ...intent,
    targets,
    inScope: (address) => isWhole(address) || isNamed(address),
    allows: (address) => isWhole(declarerOf(address)) || isNamed(address),
  };
}

/** What `skip: true` and `forget` keep from being deleted. */
export const sparedBy = ({ excluded }: Manifests): Pick<Intent, 'isLeftAlone' | 'forgets'> => ({
  isLeftAlone: among([...excluded.values()].filter(({ by }) => by !== 'only')),
  forgets: [...excluded.values()].flatMap(({ address, by }) => (by === 'forget' ? address : [])),
});

export function manifestIntent(manifests: Manifests, targets?: string[], ledger?: Ledger): Intent {
  const { resources, origins, diagnostics } = manifests;
  const spared = sparedBy(manifests);
  // A project may forget its last resource. An empty folder is still no reason to delete the others.
  const noDeletes = origins.size === 0 && spared.forgets?.length ? 'the project has no manifests' : undefined;
  return targeting({ resources, ...spared, noDeletes, origins, diagnostics }, targets, ledger);
}

export function unknownAddress(address: string, known: string[], where: string): SfplanError {
  return new SfplanError('unknown-address', `${address} is not ${where}.${didYouMean(address, known)}`);
}
