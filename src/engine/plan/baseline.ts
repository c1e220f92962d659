// Gathers the evidence for a resource's baseline: what the last apply saved, and what a dead run meant to write.

import { isShare, keyOf, nameOf, recipientOf, sameId } from '../../core/address.js';
import { type Baseline, baseline, type Evidence } from '../../core/baseline.js';
import { hasCode } from '../../core/diagnostics.js';
import { diff } from '../../core/diff.js';
import { ALWAYS } from '../../core/loose-match.js';
import { parsePath, startsWith } from '../../core/path.js';
import type { Spec } from '../../core/plan.js';
import { type Shares, sharesOf, withoutShares } from '../../core/shares.js';
import { APIS, viaOf } from '../../core/via.js';
import { sameName } from '../../core/words.js';
import { lossesIn } from '../../kinds/carriage.js';
import type { Instance } from '../../kinds/kind.js';
import type { LedgerFile } from '../../ledger/format.js';
import { Unreadable } from '../../transport/transport.js';
import { desiredFor, normalized, type OrgIndex, withNames } from './live.js';

/** By address key: the spec that each pending write was to give its resource. */
export async function intendedSpecs({ ledger, replacedBy }: LedgerFile): Promise<Map<string, Spec>> {
  const intended = new Map<string, Spec>();
  for (const run of ledger.runs) {
    const pending = new Set(ledger.pending.flatMap((write) => (write.run === run.number ? keyOf(write.address) : [])));
    if (pending.size === 0) continue;
    // Without the record, the manifest stands in for it.
    const records = await replacedBy(run).catch((thrown) =>
      hasCode(thrown, 'ledger-damaged') ? [] : Promise.reject(thrown),
    );
    for (const { address, after } of records)
      if (after && pending.has(keyOf(address))) intended.set(keyOf(address), after);
  }
  return intended;
}

/**
 * Some changes take two writes, and a run may die between them: a report type has both columns of a swap, or a report
 * has been renamed by REST and lacks only what that save dropped.
 */
function stoppedHalfway(
  { address, kind, entry, row }: Instance,
  held: Spec,
  meant: Spec,
  isRenamedByRest: boolean,
): boolean {
  const interim = entry?.saved && kind.interim?.(entry.saved, meant);
  if (interim) return diff(interim, held, kind.shape).length === 0;
  if (!isRenamedByRest || !kind.renamable || !sameName(row?.name, nameOf(address))) return false;
  const unseen = lossesIn('rest', kind.carriage, meant).map(({ path }) => parsePath(path));
  return diff(held, meant, kind.shape).every(({ path }) => unseen.some((lost) => startsWith(parsePath(path), lost)));
}

async function deadRunOf(
  orgIndex: OrgIndex,
  instance: Instance,
  live: Spec,
  meant?: Spec,
): Promise<Evidence['deadRun']> {
  const { kind, entry, row, pending = [] } = instance;
  const { org, specOf, transports } = orgIndex;
  const write = pending.find(({ address, action }) => !isShare(address) && action !== 'delete');
  // Once somebody else has saved it, nothing shows that the write landed. A create did, or there would be no row.
  if (!meant || !row || (entry?.saved && !sameId(row.modifiedBy, write?.deployer.id))) return undefined;
  const via = viaOf(kind.name, meant);
  const [other] = via === viaOf(kind.name, live) ? [] : await transports[via].read([{ kind, id: row.id, listed: row }]);
  if (other instanceof Unreadable) return undefined;
  const read = other ? await withNames(orgIndex, kind, other.spec) : live;
  const held = withoutShares(await kind.normalize(read, meant, org, ALWAYS, specOf));
  const whole = await desiredFor(orgIndex, instance, withoutShares(meant), held, true);
  const isHalfway = stoppedHalfway(instance, held, whole, write?.renaming === true && APIS[via].replaces);
  // The org may have refused the part that a person has to add.
  const intended = (isHalfway && held) || (!APIS[via].replaces && kind.rest?.reduce?.(whole, held)?.spec) || whole;
  return { intended, held, deployer: write?.deployer.username ?? org.user.username };
}

/** Shares that were never managed have no earlier state. One that a dead run set counts as applied. */
async function sharesApplied(
  orgIndex: OrgIndex,
  { kind, entry, pending = [] }: Instance,
  live: Spec,
): Promise<Shares | undefined> {
  if (!live.shares || !entry?.saved?.shares) return live.shares as Shares | undefined;
  const landed = pending
    .filter(({ address, access }) => isShare(address) && sharesOf(live)[recipientOf(address)] === access)
    .map(({ address, access }) => [recipientOf(address), access]);
  return { ...sharesOf(await withNames(orgIndex, kind, entry.saved)), ...Object.fromEntries(landed) };
}

/** Undefined for a resource that the ledger does not hold. */
export async function baselineOf(
  orgIndex: OrgIndex,
  instance: Instance,
  live: Spec,
  intended: Map<string, Spec>,
): Promise<Baseline | undefined> {
  const { address, kind, entry, row, resource } = instance;
  if (!entry || !row) return undefined;
  const { base, changedBy } = baseline(kind, {
    entry,
    row,
    live,
    saved: entry.saved && (await normalized(orgIndex, instance, entry.saved)),
    deadRun: await deadRunOf(orgIndex, instance, live, intended.get(keyOf(address)) ?? resource?.spec),
    callerId: orgIndex.org.user.id,
  });
  return { base: { ...base, shares: await sharesApplied(orgIndex, instance, live) }, changedBy };
}
