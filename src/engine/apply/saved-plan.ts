// A saved plan is run by planning again from what it declared, and refusing unless that gives the same changes.
// So the guards run again, and what is sent is what was shown.

import { declarerOf, isShare, keyOf, sameId } from '../../core/address.js';
import { isError, newerFormat, SfplanError, stopsEverything } from '../../core/diagnostics.js';
import { asObject, equal, parseJson } from '../../core/json.js';
import type { Run } from '../../core/ledger.js';
import { groupBy, unique } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import type { AccessChange, Change, Plan } from '../../core/plan.js';
import { inWords, sameName } from '../../core/words.js';
import { kindOf } from '../../kinds/index.js';
import { readText } from '../../manifest/files.js';
import { validatorFor } from '../../manifest/validators.js';
import { type Applying, type ApplyResult, apply } from '../apply.js';
import { among, type Intent } from '../plan/intent.js';
import type { Listing } from '../plan/listing.js';
import { digestOf, PLAN_VERSION } from '../plan/make-plan.js';
import type { Session } from '../session.js';

const LARGEST_PLAN = 400 * 1024 * 1024;

/** The warnings that name what an apply drops from the ledger, or tries again to delete. */
const LEAVING = ['already-gone', 'folder-lingers'];

/** `what` names the plan in messages. */
export function checkPlan(value: unknown, what: string): Plan {
  const { formatVersion } = asObject(value);
  if (Number(formatVersion) > PLAN_VERSION) throw newerFormat(what, formatVersion, PLAN_VERSION);
  const plan = value as Plan;
  if (!validatorFor('plan')(value) || plan.digest !== digestOf(plan)) {
    throw new SfplanError(
      'plan-damaged',
      `${what} is damaged, was edited, or is not a plan that sfplan saved. Make a new one with \`sfplan plan --out FILE\`.`,
    );
  }
  return plan;
}

export const readPlan = (path: string, shown = path): Plan =>
  checkPlan(parseJson(readText(path, shown, LARGEST_PLAN).text), shown);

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
  const [isFormer, isPlanned] = [among(formerAddresses), among(changed)];
  const isKept = among(plan.drift.filter(({ kept }) => kept).map(({ address }) => address));
  return {
    resources: plan.resources,
    resets: plan.resets,
    isLeftAlone: (address) => !inScope(address) && !isFormer(address),
    inScope,
    // Any other change to what it touches makes the plan stale. It may have been narrowed to some of a folder's shares.
    allows: (address) => isPlanned(address) || (!isShare(address) && isTouched(address) && !isKept(address)),
  };
}

/** A plan from before access notes had `terms` has only their words to go by. */
const sameAccess = (saved: AccessChange, fresh: AccessChange): boolean =>
  saved.topic === fresh.topic &&
  saved.effect === fresh.effect &&
  (saved.terms ? equal(saved.terms, fresh.terms) : saved.message === fresh.message);

const stale = (addresses: string[]): SfplanError =>
  new SfplanError(
    'stale',
    `This plan is stale: ${inWords(addresses)} changed since it was made, or the environment's settings did. Nothing was applied; make a new plan.`,
  );

/** With `isResumed`, the changes that its last run made are no longer needed, and that is no difference. */
function requireUnchanged(saved: Plan, fresh: Plan, isResumed: boolean): void {
  const index = (plan: Plan): Map<string, Change> =>
    new Map(plan.changes.map((change) => [keyOf(change.address), change]));
  const [then, now] = [index(saved), index(fresh)];
  const isAsApproved = (address: string): boolean => {
    const [approved, found] = [then.get(keyOf(address)), now.get(keyOf(address))];
    return found ? equal({ id: found.id, ...approved }, found) : isResumed;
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

  // What is shown is the plan that was reviewed, under its own digest.
  const shown: Session = {
    ...session,
    emit: (event) => session.emit(event.type === 'plan' ? { type: 'plan', plan } : event),
  };
  let isResumed = false;
  function intentFor({ file: { ledger } }: Listing): Intent {
    const isOfThisPlan = ({ savedPlan }: Run): boolean => savedPlan === plan.digest;
    isResumed = ledger.runs.slice(-1).some((run) => isOfThisPlan(run) && run.outcome !== 'succeeded');
    // A plan from before deletes named their record cannot tell the one it deleted from a new one.
    const blind = plan.changes.filter((change) => isRemoval(change) && !change.id).map(({ address }) => address);
    if (blind.length > 0 && !isResumed && ledger.runs.some(isOfThisPlan)) throw stale(blind);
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
