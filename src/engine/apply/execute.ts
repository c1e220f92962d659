// Runs a plan's steps, each as soon as what it needs is done.

import pLimit from 'p-limit';
import { declarerOf, isShare, keyOf } from '../../core/address.js';
import { messageOf, SfplanError } from '../../core/diagnostics.js';
import { memo } from '../../core/lists.js';
import { isRemoval, order, type Step } from '../../core/order.js';
import type { Change } from '../../core/plan.js';
import type { Instance } from '../../kinds/kind.js';
import { isExhausted } from '../../salesforce/errors.js';
import type { Emit, StepResult } from '../events.js';
import { linksOf } from '../plan/links.js';
import type { Planned } from '../plan.js';
import { type ApplyContext, NotAsDeclared, warn } from './context.js';
import { removeResource } from './remove.js';
import { createResource, updateResource } from './save.js';
import { saveShare } from './share.js';

export type Execution = {
  parallelism: number;
  emit: Emit;
  /** Why no more steps may start, if that is so. Those in flight finish. */
  stopReason(): Promise<string | undefined>;
};

type Outcome = Omit<StepResult, 'address' | 'action'>;

export function workFor({ orgIndex, file, instances }: Planned): ApplyContext {
  const queues = new Map<string, ReturnType<typeof pLimit>>();
  const inTurn = <T>(key: string, task: () => Promise<T>): Promise<T> => memo(queues, key, () => pLimit(1))(task);
  return {
    ...orgIndex,
    ledger: file.ledger,
    instances,
    warnings: [],
    refusesNames: new Set(),
    unsure: new Set(),
    inTurn,
  };
}

async function perform(context: ApplyContext, change: Change): Promise<Outcome> {
  const instance = context.instances.get(keyOf(declarerOf(change.address))) as Instance;
  if (isRemoval(change)) {
    const reason = await removeResource(context, instance);
    if (reason) warn(context, 'folder-lingers', change.address, `${change.address}: ${reason}`);
    return { status: reason ? 'postponed' : 'succeeded' };
  }
  const write = change.action === 'create' ? createResource : updateResource;
  const id = await (isShare(change.address) ? saveShare(context, change) : write(context, instance));
  const path = instance.kind.link(id, instance.desired ?? {});
  return { status: 'succeeded', url: path && context.org.client.url + path };
}

export async function execute(
  context: ApplyContext,
  planned: Planned,
  { parallelism, emit, stopReason }: Execution,
): Promise<StepResult[]> {
  const retries = planned.lingering.map(
    ({ address, live }): Change => ({ address, action: 'delete', fields: [], before: live }),
  );
  const removals = order([...planned.plan.changes.filter(isRemoval), ...retries], linksOf(planned));
  const total = planned.steps.length + retries.length;
  // The client holds requests to the parallelism. A few more steps keep it busy while others are between requests.
  const limit = pLimit(Math.floor(parallelism * 1.25));
  const started = new Map<Step, Promise<StepResult>>();
  let done = 0;
  let failed: string | undefined;
  let fatal: string | undefined;

  async function attempt(change: Change): Promise<Outcome> {
    try {
      const reason =
        fatal ??
        (await stopReason()) ??
        (isRemoval(change) && failed ? `Nothing is deleted after a failure (${failed}).` : undefined);
      return reason ? { status: 'skipped', message: reason } : await perform(context, change);
    } catch (thrown) {
      failed ??= change.address;
      if (isExhausted(thrown)) fatal = "The org's API allowance is spent.";
      if (thrown instanceof SfplanError && thrown.code === 'sign-in') fatal = 'The session has ended.';
      return {
        status: 'failed',
        message: messageOf(thrown),
        fields: thrown instanceof NotAsDeclared ? thrown.fields : undefined,
      };
    }
  }

  async function run({ change, needs }: Step): Promise<StepResult> {
    const before = await Promise.all(needs.map((step) => started.get(step)));
    const blocker =
      before.find((result) => result?.status === 'failed') ?? before.find((result) => result?.status === 'skipped');
    const because = blocker?.status === 'failed' ? `It waits for ${blocker.address}, which failed.` : blocker?.message;
    const outcome: Outcome = blocker ? { status: 'skipped', message: because } : await limit(attempt, change);
    const result = { address: change.address, action: change.action, ...outcome };
    emit({ type: 'step', result, done: ++done, total });
    return result;
  }

  // Steps come in an order in which each follows what it needs.
  function runAll(steps: Step[]): Promise<StepResult[]> {
    for (const step of steps) started.set(step, run(step));
    return Promise.all(steps.map((step) => started.get(step) as Promise<StepResult>));
  }

  const written = await runAll(planned.steps.filter(({ change }) => !isRemoval(change)));
  return [...written, ...(await runAll(removals))];
}
