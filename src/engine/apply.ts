import { type Diagnostic, isError, messageOf, SfplanError, throwOnErrors } from '../core/diagnostics.js';
import { overwriteFor, refuseUnsafe } from '../core/guards.js';
import { equal } from '../core/json.js';
import type { Run } from '../core/ledger.js';
import { isRemoval } from '../core/order.js';
import type { Plan } from '../core/plan.js';
import { count } from '../core/words.js';
import { type Lock, requireFree, takeLock } from '../ledger/lock.js';
import { DEFAULT_PARALLELISM } from '../salesforce/client.js';
import { hasNews } from './apply/entries.js';
import { execute } from './apply/execute.js';
import { openJournal } from './apply/journal.js';
import { listUnderLock, stillStands, type Watch, watchOver } from './apply/under-lock.js';
import type { StepResult } from './events.js';
import type { Intent } from './plan/intent.js';
import { type Listing, listOrg } from './plan/listing.js';
import { type Planned, type Planning, planFor } from './plan.js';
import { type Confirm, mayWrite, requireApproval, type Session } from './session.js';

export type Applying = Planning & {
  /** For the lock and the history. */
  command: string;
  approval?: Confirm | boolean;
  allowMassDelete?: boolean;
  parallelism?: number;
  signal?: AbortSignal;
  /** The digest of the saved plan that is being run. */
  savedPlan?: string;
  /** Throws unless the plan is the one that was reviewed. */
  expect?(plan: Plan): void;
};

export type ApplyResult = {
  formatVersion: 1;
  environment: string;
  orgId: string;
  /** Every change was made and read back, and the ledger was saved. */
  ok: boolean;
  /** Its number in the history, if it changed or adopted anything. */
  run?: number;
  summary: { succeeded: number; failed: number; skipped: number; postponed: number };
  results: StepResult[];
  diagnostics: Diagnostic[];
  plan: Plan;
};

type IntentFor = (listing: Listing) => Promise<Intent> | Intent;

export async function apply(session: Session, intentFor: IntentFor, options: Applying): Promise<ApplyResult> {
  const { org, store } = session;
  const { approval, command } = options;

  // Plan, run the guards and ask, all without the lock: a refusal writes nothing at all.
  const listing = options.listing ?? (await listOrg(session));
  const [free, intent] = await Promise.all([requireFree(store.lock, org), intentFor(listing)]);
  let planned = await checkedPlan(session, intent, { ...options, listing }, true);
  const question = questionFor(session, planned, typeof approval === 'function' && mayWrite(session));
  if (question) await requireApproval(session, approval, question);
  // Fresh timestamps only save later calls, which is not worth a question.
  else if (approval !== true || !mayWrite(session) || !hasNews(planned))
    return resultOf(planned.plan, [], unreadableIn(planned));

  const lock = await takeLock(store.lock, org, command, free);
  try {
    const jobs = watchOver(session, lock, options.signal);
    // What was read before the lock stands only if nothing can have changed it, and nobody sat at a prompt.
    const stands = approval === true && (await stillStands(session, listing, planned.plan));
    if (!stands) {
      const again = await listUnderLock(session, planned.orgIndex, jobs);
      const fresh = await checkedPlan(session, await intentFor(again), { ...options, listing: again }, false);
      if (approval !== true) requireSameChanges(planned.plan, fresh.plan);
      else if (fresh.plan.digest !== planned.plan.digest) session.emit({ type: 'plan', plan: fresh.plan });
      planned = fresh;
    }
    return await carryOut(session, planned, { lock, justTaken: stands, jobs }, options);
  } finally {
    await lock.release().catch((thrown) =>
      session.emit({
        type: 'notice',
        message: `The lock could not be freed; its lease will run out, or use \`sfplan unlock\`. ${messageOf(thrown)}`,
      }),
    );
  }
}

/** Record what is pending and what it replaces; write, reading each change back; record the outcomes. */
async function carryOut(
  session: Session,
  planned: Planned,
  { jobs, ...locked }: { lock: Lock; justTaken: boolean; jobs: Watch },
  { command, savedPlan, signal, parallelism = DEFAULT_PARALLELISM }: Applying,
): Promise<ApplyResult> {
  if (signal?.aborted) throw new SfplanError('interrupted', 'Interrupted. Nothing was changed.');
  const journal = await openJournal(session, planned, { ...locked, command, savedPlan, undoes: planned.undoes });
  const outcomes = await execute(planned, {
    parallelism,
    emit: session.emit,
    jobs: { ...jobs, recorder: journal.jobRecorder, ended: journal.jobEnded },
  });
  const problems = await journal.close(outcomes);
  if (!journal.run && problems.length === 0 && planned.plan.resources.length > 0)
    session.emit({ type: 'notice', message: 'The ledger now has these manifests as its baseline.' });
  const diagnostics = [...outcomes.flatMap(({ warnings }) => warnings), ...unreadableIn(planned), ...problems];
  return resultOf(
    planned.plan,
    outcomes.map(({ result }) => result),
    diagnostics,
    journal.run,
  );
}

const unreadableIn = ({ plan }: Planned): Diagnostic[] => plan.diagnostics.filter(isError);

async function checkedPlan(session: Session, intent: Intent, options: Applying, show: boolean): Promise<Planned> {
  const planned = await planFor(session, intent, options);
  options.expect?.(planned.plan);
  if (show) session.emit({ type: 'plan', plan: planned.plan });
  throwOnErrors(planned.plan.diagnostics);
  refuseUnsafe(planned.plan, overwriteFor(session.environment, options.overwrite), options.allowMassDelete === true);
  return planned;
}

/** Undefined when there is nothing that needs approval. */
function questionFor({ environment: { name } }: Session, planned: Planned, canAsk: boolean): string | undefined {
  const { changes, adoptions, forgotten = [], resources, checkout } = planned.plan;
  const deletes = changes.filter(isRemoval).length;
  if (deletes > 0) return `Apply this to ${name}, deleting ${count(deletes, 'resource')}?`;
  if ([changes, adoptions, forgotten, planned.lingering, planned.file.ledger.jobs].some(({ length }) => length > 0))
    return `Apply this to ${name}?`;
  const isNewBaseline = resources.length > 0 || (canAsk && checkout?.agreements !== undefined);
  return isNewBaseline && hasNews(planned) ? `Record the manifests as the new baseline in ${name}?` : undefined;
}

function requireSameChanges(approved: Plan, fresh: Plan): void {
  const shown = (plan: Plan): unknown => [plan.changes, plan.adoptions, plan.forgotten, plan.access];
  if (equal(shown(approved), shown(fresh))) return;
  throw new SfplanError(
    'stale',
    'The org changed while the plan was waiting for approval. Nothing was applied; run this again.',
  );
}

function resultOf(plan: Plan, results: StepResult[], diagnostics: Diagnostic[], run?: Run): ApplyResult {
  const total = (status: StepResult['status']): number => results.filter((result) => result.status === status).length;
  const summary = {
    succeeded: total('succeeded'),
    failed: total('failed'),
    skipped: total('skipped'),
    postponed: total('postponed'),
  };
  const ok = summary.failed + summary.skipped === 0 && !diagnostics.some(isError);
  return {
    formatVersion: 1,
    environment: plan.environment,
    orgId: plan.orgId,
    ok,
    run: run?.number,
    summary,
    results,
    diagnostics,
    plan,
  };
}
