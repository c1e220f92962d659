import { accessChanges } from '../core/access.js';
import { declarerOf, isShare, keyOf, nameOf, recipientOf } from '../core/address.js';
import { blindChange, isAdoption, isRedeclared } from '../core/decide.js';
import { caution, type Diagnostic } from '../core/diagnostics.js';
import { deleteGuards, mayOverwrite, type Overwrite, overwriteFor } from '../core/guards.js';
import type { Ledger } from '../core/ledger.js';
import { byAddress } from '../core/lists.js';
import { isRemoval, order, type Step } from '../core/order.js';
import type { Change, Drift, Plan, Resource } from '../core/plan.js';
import { sharesOf } from '../core/shares.js';
import { inWords } from '../core/words.js';
import type { Instance } from '../kinds/kind.js';
import { keptNames } from './plan/api-names.js';
import { type Comparison, compare } from './plan/compare.js';
import { forgottenBy, mistyped } from './plan/forgotten.js';
import { among, type Intent } from './plan/intent.js';
import { audiencesOf, linksOf } from './plan/links.js';
import { type Listing, listOrg } from './plan/listing.js';
import { makePlan } from './plan/make-plan.js';
import { checkOpenedFolders } from './plan/opened-folders.js';
import { claimedElsewhere } from './plan/other-projects.js';
import { preflight } from './plan/preflight.js';
import { checkPages } from './plan/shown-on-pages.js';
import { skipDrifted } from './plan/skip-drifted.js';
import { agreementsOf } from './plan/unmerged.js';
import type { Session } from './session.js';

/** A plan, with what an apply needs to carry it out. */
export type Planned = Comparison & {
  plan: Plan;
  /** The plan's changes, and what else an apply has to go through: lingering folders, and what cannot be read. */
  steps: Step[];
  /** For a rollback: the first of the runs that it undoes. */
  undoes?: number;
  /** Folders that an earlier apply could not delete yet. */
  lingering: Instance[];
};

export type Planning = { refresh?: boolean; overwrite?: Overwrite; listing?: Listing };

/** The changes that this environment and this command allow, of all that the comparison found. */
function select(
  session: Session,
  comparison: Comparison,
  intent: Intent,
  overwrite: Overwrite,
  noDeletes: string | undefined,
): { changes: Change[]; drift: Drift[]; diagnostics: Diagnostic[] } {
  const allowed = comparison.changes.filter(({ address }) => intent.allows?.(address) ?? true);
  // `access: none` asks for a removal by name, which is not pruning.
  const isRevoked = (address: string): boolean =>
    isShare(address) &&
    sharesOf(comparison.instances.get(keyOf(declarerOf(address)))?.resource?.spec)[recipientOf(address)] === 'none';
  const isPruned = (address: string): boolean =>
    session.environment.prune !== false && intent.prunes?.(address) === true;
  const spared = noDeletes
    ? allowed
        .filter(({ address, action }) => action === 'delete' && !isRevoked(address) && !isPruned(address))
        .map(({ address }) => address)
        .sort()
    : [];
  const isSpared = among(spared);
  const wanted = allowed.filter(({ address }) => !isSpared(address));
  const isWanted = among(wanted);
  const keeps = (address: string): boolean =>
    session.environment.onDrift === 'keep' && !mayOverwrite(overwrite, address);
  // An adoption is no change, and can still undo another branch's `forget`.
  const isReadopted = ({ address, reason }: Drift): boolean => {
    const instance = comparison.instances.get(keyOf(address));
    return reason === 'unmerged' && instance !== undefined && isAdoption(instance);
  };
  const drift = comparison.drift
    .filter((item) => isWanted(item.address) || isReadopted(item))
    .map((item) => (keeps(item.address) ? { ...item, kept: true } : item));
  const kept = drift.filter((item) => item.kept);
  const { changes, diagnostics } =
    kept.length > 0
      ? skipDrifted(wanted, kept, linksOf(comparison))
      : { changes: wanted, diagnostics: [] as Diagnostic[] };
  diagnostics.push(...checkOpenedFolders(comparison, intent, changes, spared));
  if (spared.length > 0)
    diagnostics.push(caution('not-pruned', `Not declared, and not deleted because ${noDeletes}: ${inWords(spared)}.`));
  return { changes, drift, diagnostics };
}

/** The resource as a saved plan needs it: with the name of any entry that it takes over. */
function asPlanned({ address, resource, manifest, entry }: Instance): Resource[] {
  if (!resource) return [];
  const isRenamed = entry && keyOf(entry.address) !== keyOf(address);
  return [{ ...resource, spec: manifest ?? resource.spec, ...(isRenamed && { renamedFrom: [nameOf(entry.address)] }) }];
}

async function checkoutFor(
  session: Session,
  ledger: Ledger,
  applied: Instance[],
  intent: Intent,
): Promise<Plan['checkout']> {
  const [checkout, agreements] = await Promise.all([
    session.checkout(),
    agreementsOf(session, ledger, applied, intent),
  ]);
  return checkout && { ...checkout.standing, agreements: agreements.length > 0 ? agreements : undefined };
}

const LEDGER_COPIED =
  'The ledger here was copied from another org, as a sandbox refresh does. It only helps to find resources; its history is dropped.';

function leavingWarnings(lingering: Instance[], vanished: Instance[]): Diagnostic[] {
  const each = (instances: Instance[], code: string, words: string): Diagnostic[] =>
    instances.map(({ address }) => caution(code, `${address} ${words}`, address));
  return [
    ...each(
      lingering,
      'folder-lingers',
      'is still in the org, because Salesforce would not delete it yet. Each apply tries again.',
    ),
    ...each(
      vanished,
      'already-gone',
      'is no longer declared, and is gone from the org or hidden from this user. The next apply drops it from the ledger.',
    ),
  ];
}

export async function planFor(
  session: Session,
  intent: Intent,
  { refresh, overwrite, listing }: Planning = {},
): Promise<Planned> {
  const { project, environment, org, store } = session;
  const comparison = await compare(session, listing ?? (await listOrg(session)), intent, refresh, overwrite?.addresses);
  const { ledger } = comparison.file;
  const instances = [...comparison.instances.values()].sort(byAddress);
  const noDeletes = environment.prune === false ? `${environment.name} has prune: false` : intent.noDeletes;
  const selected = select(session, comparison, intent, overwriteFor(session.environment, overwrite), noDeletes);
  const lingering = instances.filter(
    ({ resource, entry, row }) => !resource && row && entry?.state === 'deleting' && !noDeletes,
  );
  const retries = lingering.map(
    ({ address, live }): Change => ({ address, action: 'delete', fields: [], before: live }),
  );
  // One that cannot be read is a step that fails, so that nothing is opened or deleted around it.
  const unread = instances.filter(({ unreadable, replaced }) => unreadable && !replaced).map(blindChange);
  const steps = order([...selected.changes, ...retries, ...unread], linksOf(comparison));
  const isSelected = new Set(selected.changes);
  const changes = steps.filter(({ change, first }) => !first && isSelected.has(change)).map(({ change }) => change);

  const isKept = among(selected.drift.filter(({ kept }) => kept).map(({ address }) => declarerOf(address)));
  const isChanged = among(changes.map(({ address }) => declarerOf(address)));
  const adoptions = instances
    .filter(
      (instance) =>
        isAdoption(instance) && (isChanged(instance.address) || (!isKept(instance.address) && !instance.unreadable)),
    )
    .map(({ address }) => address);
  const isAdopted = among(adoptions);
  const removed = changes.filter(isRemoval).flatMap(({ address }) => comparison.instances.get(keyOf(address)) ?? []);
  const vanished = instances.filter(({ resource, entry, row }) => !resource && !row && entry?.state !== 'deleting');

  // Where a change is held back or left out, the manifest is not what the org will hold.
  const isPartial = among(
    comparison.changes.filter((change) => !isSelected.has(change)).map(({ address }) => declarerOf(address)),
  );
  const applied = instances.filter(({ address, unreadable }) => !isPartial(address) && !unreadable);

  const [checkout, findings, claimed, shown, audiences, storeWarnings] = await Promise.all([
    intent.saved ? intent.saved.checkout : checkoutFor(session, ledger, applied, intent),
    preflight(comparison, changes, intent, session),
    claimedElsewhere(session, removed),
    checkPages(project.dir, comparison.instances, changes, intent),
    audiencesOf(comparison, changes),
    store.warnings(),
  ]);
  const plan = makePlan(
    { project: project.name, environment: environment.name, orgId: org.id },
    {
      newLedger: ledger.isNew,
      afterRun: ledger.runs.at(-1)?.number,
      checkout,
      resets: intent.resets,
      changes,
      adoptions,
      forgotten: forgottenBy(intent, ledger),
      drift: selected.drift,
      awaitedFields: findings.awaitedFields,
      access: accessChanges(changes, audiences),
      resources: instances
        .filter((instance) => isChanged(instance.address) || isAdopted(instance.address) || isRedeclared(instance))
        .flatMap(asPlanned),
      diagnostics: [
        ...(intent.diagnostics ?? []),
        ...comparison.diagnostics,
        ...findings.diagnostics,
        ...claimed,
        ...shown,
        ...keptNames(comparison.instances, changes),
        ...deleteGuards(
          changes,
          comparison.instances,
          intent.destroys ? undefined : Math.max(ledger.entries.size, instances.filter(({ entry }) => entry).length),
        ),
        ...selected.diagnostics,
        ...mistyped(intent, comparison, removed),
        ...leavingWarnings(lingering, vanished),
        ...ledger.jobs.map((id) =>
          caution(
            'job-unfinished',
            `An earlier apply left job ${id} in the org. The next apply cancels it, or waits for it, and then plans again.`,
          ),
        ),
        ...storeWarnings.map((message) => caution('ledger-public', message)),
        ...(ledger.isNew && ledger.hints.size > 0 ? [caution('ledger-copied', LEDGER_COPIED)] : []),
      ],
    },
  );
  return { ...comparison, plan, steps, lingering, undoes: intent.undoes };
}
