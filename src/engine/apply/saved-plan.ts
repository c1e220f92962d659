// A saved plan is run by planning again from what it declared, and refusing unless that gives the same changes.
// So the guards run again, and what is sent is what was shown.

import { declarerOf, isShare, keyOf, sameId } from '../../core/address.js';
import { isError, SfplanError, stopsEverything } from '../../core/diagnostics.js';
import { equal } from '../../core/json.js';
import type { Replaced, Run } from '../../core/ledger.js';
import { groupBy, unique } from '../../core/lists.js';
import type { AccessChange, Change, Plan } from '../../core/plan.js';
import { inWords, sameName } from '../../core/words.js';
import { kindOf } from '../../kinds/index.js';
import type { LedgerFile } from '../../ledger/format.js';
import { type Applying, type ApplyResult, apply } from '../apply.js';
import { among, type Intent } from '../plan/intent.js';
import type { Listing } from '../plan/listing.js';
import type { Session } from '../session.js';

/** The warnings that name what an apply drops from the ledger, or tries again to delete. */
const LEAVING = ['already-gone', 'folder-lingers'];

export function requireDigest(plan: Plan, expected: string | undefined): void {
  if (expected === undefined || sameName(plan.digest, expected.trim())) return;
  throw new SfplanError(
    'wrong-digest',
    `This plan's digest is ${plan.digest}, not the expected ${expected}. It is not the plan that was approved, so nothing was applied.`,
  );
}

function intentOf(plan: Plan): Intent {
  const formerAddresses = plan.resources.flatMap(({ address, renamedFrom = [] }) =>
    renamedFrom.map((name) => `${kindOf(address).name}/${name}`),
  );
  const changed = plan.changes.map(({ address }) => address);
  const leaving = plan.diagnostics.flatMap(({ code, address }) => (LEAVING.includes(code) && address) || []);
  const isTouched = among([...changed.map(declarerOf), ...plan.adoptions]);
  const isRecorded = among([...plan.resources.map(({ address }) => address), ...leaving]);
  const inScope = (address: string): boolean => isTouched(address) || isRecorded(address);
  const [isFormer, isPlanned, isForgotten] = [among(formerAddresses), among(changed), among(plan.forgotten ?? [])];
  const isKept = among(plan.drift.filter(({ kept }) => kept).map(({ address }) => address));
  return {
    resources: plan.resources,
    resets: plan.resets,
    saved: plan,
    forgets: plan.forgotten,
    isLeftAlone: (address) => !inScope(address) && !isFormer(address),
    inScope: (address) => inScope(address) || isForgotten(address),
    // Any other change to what it touches makes the plan stale. It may have been narrowed to some of a folder's shares.
    allows: (address) => isPlanned(address) || (!isShare(address) && isTouched(address) && !isKept(address)),
  };
}

const sameAccess = (saved: AccessChange, fresh: AccessChange): boolean =>
  saved.topic === fresh.topic &&
  saved.effect === fresh.effect &&
  (saved.message === fresh.message || equal(saved.terms, fresh.terms));

const stale = (addresses: string[]): SfplanError =>
  new SfplanError(
    'stale',
    `This plan is stale: ${inWords(addresses)} changed since it was made, or the environment's settings did. Nothing was applied; make a new plan.`,
  );

/** Whether `found` is what remains of a change whose interim spec has been written. */
function isSecondStep(approved: Change | undefined, found: Change): boolean {
  const { address = '', before, after } = approved ?? {};
  const interim = before && after && !isShare(address) && kindOf(address).interim?.(before, after);
  return equal([interim, after], [found.before, found.after]);
}

/** A plan of version 2 has a field for each part of a list that is one field now, such as a gauge's bands. */
const wholeFields = (approved: Change, found: Change): Change['fields'] =>
  unique(approved.fields.map((part) => found.fields.find(({ path }) => part.path.startsWith(`${path}[`)) ?? part));

/** With `isResumed`, the changes that its last run made are no longer needed, and that is no difference. */
function requireUnchanged(saved: Plan, fresh: Plan, isResumed: boolean): void {
  const index = (plan: Plan): Map<string, Change> =>
    new Map(plan.changes.map((change) => [keyOf(change.address), change]));
  const [then, now] = [index(saved), index(fresh)];
  const isAsApproved = (address: string): boolean => {
    const [approved, found] = [then.get(keyOf(address)), now.get(keyOf(address))];
    if (!found) return isResumed;
    return (
      equal({ id: found.id, ...approved, fields: approved && wholeFields(approved, found) }, found) ||
      (isResumed && isSecondStep(approved, found))
    );
  };
  const wasAdopted = among(saved.adoptions);
  const approvedAccess = groupBy(saved.access, ({ address }) => keyOf(address));
  // One note speaks for all that is created in a folder, under the first of their addresses.
  const candidates = ({ address }: AccessChange): AccessChange[] =>
    isResumed ? saved.access : (approvedAccess.get(keyOf(address)) ?? []);
  const differing = unique([
    ...[...saved.changes, ...fresh.changes].map(({ address }) => address).filter((address) => !isAsApproved(address)),
    ...fresh.adoptions.filter((address) => !wasAdopted(address)),
    // Who can open a folder is part of what was approved for the things that move into it.
    ...fresh.access
      .filter((note) => !candidates(note).some((known) => sameAccess(known, note)))
      .map(({ address }) => address),
  ]);
  if (differing.length > 0 && !fresh.diagnostics.some(stopsEverything)) throw stale(differing);
}

/**
 * The org can come back to the state that a plan was made in, as when its share is granted and then revoked.
 * So the plan is also stale once another run has changed anything that it changes.
 */
async function requireNoLaterRun(plan: Plan, { ledger: { runs }, replacedBy }: LedgerFile): Promise<void> {
  const isOwn = ({ savedPlan }: Run): boolean => savedPlan === plan.digest;
  const afterRun = plan.afterRun ?? runs.find(isOwn)?.number ?? Number.POSITIVE_INFINITY;
  const changed = plan.changes.map(({ address }) => address);
  // The history no longer goes back far enough to tell.
  if (changed.length > 0 && (runs[0]?.number ?? 0) > afterRun + 1) throw stale(changed);
  const records = await Promise.all(runs.filter((run) => run.number > afterRun && !isOwn(run)).map(replacedBy));
  const addressesIn = ({ address, changes = [] }: Replaced): string[] =>
    changes.length > 0 ? changes.map((change) => change.address) : [address];
  const wasChanged = among(records.flat().flatMap(addressesIn));
  if (changed.some(wasChanged)) throw stale(changed.filter(wasChanged));
}

export function applySaved(session: Session, plan: Plan, options: Applying): Promise<ApplyResult> {
  const { project, environment, org } = session;
  const wrong = (what: string, planned: string, actual: string): never => {
    throw new SfplanError(
      'wrong-target',
      `This plan was made for ${what} ${planned}, and this is ${what} ${actual}. Nothing was applied.`,
    );
  };
  if (!sameName(plan.project, project.name)) wrong('project', plan.project, project.name);
  if (!sameId(plan.orgId, org.id)) wrong('org', plan.orgId || '(none)', org.id);
  if (plan.environment !== environment.name) wrong('environment', plan.environment, environment.name);
  if (plan.diagnostics.some(isError))
    throw new SfplanError('plan-has-errors', 'This plan has errors, so it cannot be applied. Fix them and plan again.');
  const isForgottenNow = among(project.forget);
  const spared = [...plan.changes, ...plan.resources].map(({ address }) => declarerOf(address)).filter(isForgottenNow);
  if (spared.length > 0) throw stale(unique(spared));

  // What is shown is the plan that was reviewed, under its own digest.
  const shown: Session = {
    ...session,
    emit: (event) => session.emit(event.type === 'plan' ? { type: 'plan', plan } : event),
  };
  let isResumed = false;
  async function intentFor({ file }: Listing): Promise<Intent> {
    const last = file.ledger.runs.at(-1);
    isResumed = last?.savedPlan === plan.digest && last.outcome !== 'succeeded';
    await requireNoLaterRun(plan, file);
    return intentOf(plan);
  }
  const applied = apply(shown, intentFor, {
    ...options,
    approval: true,
    refresh: true,
    savedPlan: plan.digest,
    expect: (fresh) => requireUnchanged(plan, fresh, isResumed),
  });
  return applied.then((result) => ({ ...result, plan }));
}
