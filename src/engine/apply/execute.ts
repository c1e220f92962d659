// Runs a plan's steps, each as soon as what it needs is done.

import pLimit from 'p-limit';
import { declarerOf, isFolder, isShare, keyOf, kindNameOf } from '../../core/address.js';
import { hasCode, messageOf } from '../../core/diagnostics.js';
import { groupBy, memo } from '../../core/lists.js';
import { isRemoval, type Step } from '../../core/order.js';
import type { Change } from '../../core/plan.js';
import type { Instance } from '../../kinds/kind.js';
import { isExhausted } from '../../salesforce/errors.js';
import { type JobControl, type Transport, Unreadable } from '../../transport/transport.js';
import type { Emit, StepResult } from '../events.js';
import { transportOf } from '../plan/live.js';
import type { Planned } from '../plan.js';
import { type ApplyContext, NotAsDeclared, type Outcome, type Trace, warn } from './context.js';
import { removeResource } from './remove.js';
import { type Channel, rounds } from './rounds.js';
import { createResource, updateResource } from './save.js';
import { type ShareQueue, saveShare, shareQueue } from './share.js';
import { forFirstStep, forSecondStep, together } from './two-steps.js';

/** Once `jobs.stopReason` gives one, no more steps start. Those in flight finish. */
export type Execution = { parallelism: number; emit: Emit; jobs: JobControl };

type Ending = Omit<StepResult, 'address' | 'action'>;

export async function execute(
  { orgIndex, instances, steps }: Planned,
  { parallelism, emit, jobs }: Execution,
): Promise<Outcome[]> {
  // The client holds requests to the parallelism. A few more steps keep it busy while others are between requests.
  const limit = pLimit(Math.floor(parallelism * 1.5));
  const shareQueues = new Map<string, ShareQueue>();
  const started = new Map<Step, Promise<Outcome>>();
  const total = steps.filter(({ interim }) => !interim).length;
  let done = 0;
  let failed: string | undefined;
  let fatal: string | undefined;

  const instanceOf = ({ address }: Change): Instance => instances.get(keyOf(declarerOf(address))) as Instance;
  const outcomeOf = (step: Step): Promise<Outcome> => started.get(step) as Promise<Outcome>;
  const transportFor = ({ change }: Step): Transport => transportOf(orgIndex, instanceOf(change));

  /** A wave is the steps of one rank that share a batched transport, since each batch waits in the org's queue. */
  function waves(among: Step[]): Map<Step, Channel> {
    const batched = among.filter((step) => step.rank !== undefined && transportFor(step).batchSize > 1);
    return new Map(
      [...groupBy(batched, ({ rank }) => String(rank)).values()].flatMap((wave) => {
        const channel = rounds(transportFor(wave[0] as Step), jobs, wave.length);
        return wave.map((step) => [step, channel] as const);
      }),
    );
  }

  /** A step outside a wave waits for a place. A new folder leaves it once written, to share its read-back with others. */
  async function ownChannel(transport: Transport, { address, action }: Change): Promise<Channel> {
    const leave = await new Promise<() => void>((granted) => limit(() => new Promise<void>(granted)));
    const { read, write } = rounds(transport, jobs, 1);
    const isNewFolder = action === 'create' && !isShare(address) && isFolder(kindNameOf(address));
    return { read, leave, write: isNewFolder ? (operation) => write(operation).finally(leave) : write };
  }

  async function instanceFor({ change, interim, first }: Step): Promise<Instance> {
    if (first) return forSecondStep(orgIndex, instanceOf(change), await outcomeOf(first));
    return interim ? forFirstStep(instanceOf(change), interim) : instanceOf(change);
  }

  async function perform(context: ApplyContext, change: Change, instance: Instance): Promise<Ending> {
    const { address, action } = change;
    if (instance.unreadable && !instance.replaced) throw new Unreadable(`It cannot be read. ${instance.unreadable}`);
    if (isRemoval(change)) {
      const reason = await removeResource(context, instance);
      if (reason) warn(context, 'folder-lingers', address, `${address}: ${reason}`);
      return { status: reason ? 'postponed' : 'succeeded' };
    }
    const id = await (isShare(address)
      ? saveShare(context, memo(shareQueues, instance.address, shareQueue), instance, change)
      : (action === 'create' ? createResource : updateResource)(context, instance));
    const path = instance.kind.link(id, instance.desired ?? {});
    return { status: 'succeeded', url: path && context.org.client.url + path };
  }

  async function attempt(context: ApplyContext, step: Step): Promise<Ending> {
    const { change, isDestructive } = step;
    try {
      const reason =
        fatal ??
        (await jobs.stopReason()) ??
        (isDestructive && failed ? `Nothing is deleted after a failure (${failed}).` : undefined);
      return reason ? { status: 'skipped', message: reason } : await perform(context, change, await instanceFor(step));
    } catch (thrown) {
      if (hasCode(thrown, 'stopped')) return { status: 'skipped', message: thrown.message };
      failed ??= change.address;
      if (isExhausted(thrown)) fatal = "The org's API allowance is spent.";
      if (hasCode(thrown, 'sign-in')) fatal = 'The session has ended.';
      const fields = thrown instanceof NotAsDeclared ? thrown.fields : undefined;
      return { status: 'failed', message: messageOf(thrown), fields };
    }
  }

  async function run(step: Step, wave: Channel | undefined): Promise<Outcome> {
    const { change, needs } = step;
    const before = (await Promise.all(needs.map((needed) => started.get(needed)))).map((outcome) => outcome?.result);
    const blocker =
      before.find((result) => result?.status === 'failed') ?? before.find((result) => result?.status === 'skipped');
    const because = blocker?.status === 'failed' ? `It waits for ${blocker.address}, which failed.` : blocker?.message;
    const trace: Trace = { unsure: false, warnings: [] };
    const transport = transportFor(step);
    const channel = wave ?? (blocker ? rounds(transport, jobs, 1) : await ownChannel(transport, change));
    const ending: Ending = blocker
      ? { status: 'skipped', message: because }
      : await attempt({ ...orgIndex, transport, trace, channel, jobs }, step);
    channel.leave();
    const own = { ...trace, result: { address: change.address, action: change.action, ...ending } };
    const outcome = step.first ? together(await outcomeOf(step.first), own) : own;
    if (!step.interim) emit({ type: 'step', result: outcome.result, done: ++done, total });
    return outcome;
  }

  // Steps come in an order in which each follows what it needs.
  async function runAll(some: Step[]): Promise<Outcome[]> {
    const waveOf = waves(some);
    for (const step of some) started.set(step, run(step, waveOf.get(step)));
    return (await Promise.all(some.map(outcomeOf))).filter((_, i) => !some[i]?.interim);
  }

  const firstRemoval = steps.findIndex(({ isDestructive }) => isDestructive);
  if (firstRemoval < 0) return runAll(steps);
  return [...(await runAll(steps.slice(0, firstRemoval))), ...(await runAll(steps.slice(firstRemoval)))];
}
