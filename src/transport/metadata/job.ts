// Waiting for one deploy.
import { SfplanError } from '../../core/diagnostics.js';
import { cancelDeploy, type DeployStatus, deployStatus, pollWait } from '../../salesforce/metadata.js';
import type { Org } from '../../salesforce/org.js';

const PATIENCE_MINUTES = 120;
const TELL_EVERY_MS = 60_000;
const STATES: Record<string, string> = { Pending: "waiting in the org's queue", InProgress: 'running' };

export type Waiting = {
  /** Names the job in progress messages. */
  what: string;
  progress(message: string): void;
  /** Asked at each poll. `isQueued`: the job has not begun. */
  shouldCancel(isQueued: boolean): Promise<boolean>;
};

/** A cancelled job may still finish, so this always waits for the end, and the status says which it was. */
export async function waitForDeploy(
  org: Org,
  id: string,
  { what, progress, shouldCancel }: Waiting,
): Promise<DeployStatus> {
  let isCancelled = false;
  let told = { status: '', at: 0 };
  for (let poll = 0, waited = 0; ; waited += pollWait(poll++)) {
    await org.host.sleep(pollWait(poll));
    const found = await deployStatus(org, id);
    const { status, done } = found;
    if (done) return found;
    if (status !== told.status || waited - told.at >= TELL_EVERY_MS) {
      progress(`${what} (job ${id}) is ${STATES[status] ?? status.toLowerCase()}.`);
      told = { status, at: waited };
    }
    const isOverdue = waited > PATIENCE_MINUTES * 60_000;
    if (isOverdue && isCancelled)
      throw new SfplanError(
        'still-running',
        `Job ${id} has not ended after ${PATIENCE_MINUTES} minutes. The next apply waits for it.`,
      );
    // Asked even once cancelled, since asking keeps the lock's lease alive.
    if (((await shouldCancel(status === 'Pending')) || isOverdue) && !isCancelled) {
      await cancelDeploy(org, id);
      isCancelled = true;
    }
  }
}
