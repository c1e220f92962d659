// The state that drift is measured from: what the org held after the last apply.

import { declarerOf, isShare, keyOf, recipientOf } from '../../core/address.js';
import { stampOf } from '../../core/decide.js';
import { hasCode } from '../../core/diagnostics.js';
import { equal, keysOf } from '../../core/json.js';
import type { Pending } from '../../core/ledger.js';
import { groupBy } from '../../core/lists.js';
import { ALWAYS } from '../../core/loose-match.js';
import type { Spec } from '../../core/plan.js';
import { baseAfterDeadRun } from '../../core/recover.js';
import { sharesOf, withoutShares } from '../../core/shares.js';
import { viaOf } from '../../core/via.js';
import type { Instance } from '../../kinds/kind.js';
import type { LedgerFile } from '../../ledger/format.js';
import { Unreadable } from '../../transport/transport.js';
import { desiredFor, normalized, type OrgIndex, withNames } from './live.js';

/** What dead runs left: their pending writes by the address key that declares each, and the spec that each was to have. */
export type Unfinished = { pending: Map<string, Pending[]>; intended: Map<string, Spec> };

export async function unfinishedIn({ ledger, replacedBy }: LedgerFile): Promise<Unfinished> {
  const pending = groupBy(ledger.pending, ({ address }) => keyOf(declarerOf(address)));
  const intended = new Map<string, Spec>();
  for (const run of ledger.runs.filter(({ number }) => ledger.pending.some((write) => write.run === number))) {
    // Without the record, the manifest stands in for it.
    const records = await replacedBy(run).catch((thrown) =>
      hasCode(thrown, 'ledger-damaged') ? [] : Promise.reject(thrown),
    );
    for (const { address, after } of records)
      if (after && pending.get(keyOf(address))?.some((write) => write.run === run.number))
        intended.set(keyOf(address), after);
  }
  return { pending, intended };
}

/**
 * The two APIs spell one definition differently, so what one saved is no baseline for what the other reads.
 * Unless nobody has saved it since, only a key that is provably as it was may differ from the manifest.
 */
function acrossTransports({ entry, row }: Instance, saved: Spec, live: Spec, desired: Spec): Spec {
  if (row && entry?.stamp === stampOf(row) && !entry.unseenEditBy) return live;
  const unchanged = keysOf(live, desired, saved).filter((key) => equal(saved[key], live[key]));
  return { ...desired, ...Object.fromEntries(unchanged.map((key) => [key, live[key]])) };
}

/** What the org holds, by the transport of `like`: a dead run may have used another than the manifest does now. */
async function readAs(orgIndex: OrgIndex, { kind, row }: Instance, like: Spec): Promise<Spec | undefined> {
  const [live] = await orgIndex.transports[viaOf(kind.name, like)].read([{ kind, id: row?.id ?? '', listed: row }]);
  return live && !(live instanceof Unreadable) ? withNames(orgIndex, kind, live.spec) : undefined;
}

async function definitionBase(
  orgIndex: OrgIndex,
  instance: Instance,
  live: Spec,
  unfinished: Unfinished,
): Promise<Spec> {
  const { address, kind, entry, resource, desired } = instance;
  const isComparable = !entry?.saved || viaOf(kind.name, entry.saved) === viaOf(kind.name, live);
  const before = !entry?.saved
    ? undefined
    : isComparable
      ? await normalized(orgIndex, instance, entry.saved)
      : acrossTransports(instance, await withNames(orgIndex, kind, entry.saved), live, desired ?? live);
  if (before && !entry?.recovered) return before;
  const meant = unfinished.intended.get(keyOf(address)) ?? resource?.spec;
  if (!meant) return before ?? live;
  const isAlike = viaOf(kind.name, meant) === viaOf(kind.name, live);
  const held = isAlike ? live : await readAs(orgIndex, instance, meant);
  const fallback = before ?? desired ?? live;
  if (!held) return fallback;

  const { org, specOf } = orgIndex;
  const seen = withoutShares(await kind.normalize(held, meant, org, ALWAYS, specOf));
  const whole = await desiredFor(orgIndex, instance, withoutShares(meant), seen, true);
  // The org may have refused the part that a person has to add.
  const intended = (viaOf(kind.name, meant) === 'rest' && kind.reduce?.(whole, seen)?.spec) || whole;
  const deployer = unfinished.pending.get(keyOf(address))?.[0]?.deployer.username ?? org.user.username;
  const base = baseAfterDeadRun(
    kind,
    { before: before && isAlike ? withoutShares(before) : undefined, intended, live: seen },
    deployer,
  );
  return base === seen ? live : isAlike ? base : fallback;
}

/** Undefined for a resource that the ledger does not hold. What a dead run wrote counts as applied. */
export async function baselineOf(
  orgIndex: OrgIndex,
  instance: Instance,
  live: Spec,
  unfinished: Unfinished,
): Promise<Spec | undefined> {
  const { kind, entry } = instance;
  if (!entry) return undefined;
  const base = await definitionBase(orgIndex, instance, live, unfinished);
  // Shares that were never managed have no earlier state.
  if (!live.shares || !entry.saved?.shares) return { ...base, shares: live.shares };
  const ours = (unfinished.pending.get(keyOf(entry.address)) ?? [])
    .filter(({ address }) => isShare(address))
    .map(({ address, access }) => [recipientOf(address), access] as const)
    .filter(([recipient, access]) => sharesOf(live)[recipient] === access);
  return {
    ...base,
    shares: { ...sharesOf(await withNames(orgIndex, kind, entry.saved)), ...Object.fromEntries(ours) },
  };
}
