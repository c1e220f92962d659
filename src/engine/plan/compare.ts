// Reads what may have changed, and decides for each resource what to do about it.

import pLimit from 'p-limit';
import { addressOf, declarerOf, idOf, isShare, keyOf, recipientOf, shortId } from '../../core/address.js';
import { decide, isRedeclared, stampOf } from '../../core/decide.js';
import { mapValues } from '../../core/json.js';
import { refsOf } from '../../core/kind.js';
import type { Ledger, Pending } from '../../core/ledger.js';
import { byAddress, groupBy, unique } from '../../core/lists.js';
import type { Change, Drift, Spec } from '../../core/plan.js';
import { sharesOf } from '../../core/shares.js';
import type { Instance } from '../../kinds/kind.js';
import type { LedgerFile } from '../../ledger/format.js';
import { incomplete } from '../../salesforce/org.js';
import { timeOf } from '../../salesforce/soql.js';
import type { Session } from '../session.js';
import type { Intent } from './intent.js';
import type { Listing } from './listing.js';
import { desiredFor, normalized, type OrgIndex, peopleIn, readLive } from './live.js';
import { type Matched, matchResources } from './match.js';

export type Comparison = Matched & { file: LedgerFile; changes: Change[]; drift: Drift[] };

// The client paces the requests; this only bounds how many wait in memory.
export const READS_QUEUED = 64;

/** Neither the manifest nor the org's copy has changed since they were last seen to agree. */
function isVouchedFor({ directory }: OrgIndex, instance: Instance): boolean {
  const { kind, resource, entry, row } = instance;
  if (!kind.stamped || !resource || !row || !entry?.settled || !entry.saved || entry.stamp !== stampOf(row))
    return false;
  if (isRedeclared(instance) || entry.misnamed || instance.rewritten) return false;
  // A name may have come to mean another record, as when a report is deleted and made again.
  const savedIds = refsOf(kind, entry.saved).map(({ name }) => shortId(idOf(name)));
  return refsOf(kind, resource.spec).every((ref) => savedIds.includes(shortId(directory.idOf(ref) ?? '')));
}

/** What the org held after the last apply, counting what a dead run wrote as part of it. */
async function baseOf(
  orgIndex: OrgIndex,
  instance: Instance,
  live: Spec,
  pendingShares: Pending[],
): Promise<Spec | undefined> {
  const { entry } = instance;
  if (!entry) return undefined;
  const saved = entry.saved && (await normalized(orgIndex, instance, entry.saved));
  const base = entry.recovered || !saved ? live : saved;
  // Shares that were never managed have no earlier state.
  if (!live.shares || !saved?.shares) return { ...base, shares: live.shares };
  const ours = pendingShares
    .map(({ address, access }) => [recipientOf(address), access] as const)
    .filter(([recipient, access]) => sharesOf(live)[recipient] === access);
  return { ...base, shares: { ...sharesOf(saved), ...Object.fromEntries(ours) } };
}

function withAuthor({ people }: OrgIndex, { row }: Instance, drift: Drift): Drift {
  const { address, reason, fields } = drift;
  // The org keeps no record of who changed a share, or deleted something.
  if (!row || isShare(address) || fields.every(({ path }) => path.startsWith('shares'))) return drift;
  return {
    address,
    reason,
    by: people.withId(row.modifiedBy ?? '')?.name,
    at: new Date(timeOf(row.modifiedAt)).toJSON()?.replace('.000', ''),
    fields,
  };
}

/** Works out each instance's live, base and target state from what was read for it. */
export async function interpret(orgIndex: OrgIndex, instances: Instance[], { pending }: Ledger): Promise<void> {
  // Everyone who is mentioned is looked up together, in a few queries.
  const mentioned = instances.flatMap(({ kind, liveById, entry, row }) => [
    ...peopleIn(kind, liveById),
    ...peopleIn(kind, entry?.saved),
    row?.createdBy ?? '',
    row?.modifiedBy ?? '',
  ]);
  await orgIndex.people.loadIds(unique(mentioned));
  const pendingShares = groupBy(
    pending.filter(({ address }) => isShare(address)),
    ({ address }) => keyOf(declarerOf(address)),
  );
  await pLimit(READS_QUEUED).map(instances, async (instance) => {
    const { liveById, resource, entry, address } = instance;
    instance.live = liveById && (await normalized(orgIndex, instance, liveById));
    instance.lastApplied =
      instance.live &&
      (await baseOf(orgIndex, instance, instance.live, pendingShares.get(keyOf(entry?.address ?? address)) ?? []));
    instance.desired = resource && (await desiredFor(orgIndex, instance, resource.spec, instance.live));
  });
}

export async function compare(
  session: Session,
  listing: Listing,
  intent: Intent,
  refresh = false,
): Promise<Comparison> {
  const { org, emit } = session;
  const { orgIndex, instances, diagnostics } = await matchResources(session, listing, intent);
  const unsure = [...instances.values()].filter((instance) => refresh || !isVouchedFor(orgIndex, instance));
  const toRead = unsure.filter(({ row }) => row);

  let done = 0;
  await pLimit(READS_QUEUED).map(toRead, async (instance) => {
    const { kind, row, resource } = instance;
    // A folder that is to be deleted has its shares read too, so that a rollback can restore them.
    const withShares = !resource || resource.spec.shares !== undefined;
    const id = row?.id ?? '';
    const shares = listing.shares.get(shortId(id));
    instance.liveById = (await readLive(org, kind, id, { listed: row, withShares, shares }))?.spec;
    if (!instance.liveById) incomplete(`${instance.address} is listed, but cannot be described`);
    emit({ type: 'progress', task: 'Reading', done: ++done, total: toRead.length });
  });
  // A dashboard follows its reports as they will be, so those come first.
  const { ledger } = listing.file;
  const following = unsure.filter(({ rewritten }) => rewritten);
  await interpret(
    orgIndex,
    unsure.filter(({ rewritten }) => !rewritten),
    ledger,
  );
  function asItWillBe(declared: Spec, name: string): Spec {
    const report = instances.get(keyOf(addressOf('report', name))) as Instance;
    const isKept = session.environment.onDrift === 'keep' && decide(report, org.user.username).drift.length > 0;
    return (isKept ? report.live : report.desired) ?? declared;
  }
  for (const instance of following) instance.rewritten = mapValues(instance.rewritten ?? {}, asItWillBe);
  await interpret(orgIndex, following, ledger);
  const decisions = unsure.map((instance) => {
    const { changes, drift } = decide(instance, org.user.username);
    return { changes, drift: drift.map((item) => withAuthor(orgIndex, instance, item)) };
  });
  const drift = decisions.flatMap((decision) => decision.drift).sort(byAddress);
  return {
    orgIndex,
    instances,
    diagnostics,
    file: listing.file,
    changes: decisions.flatMap((decision) => decision.changes),
    drift,
  };
}
