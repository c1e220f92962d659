// Waiting for one job.
import { SfplanError } from '../../core/diagnostics.js';
import { cancelDeploy, type DeployStatus, deployStatus, type JobWatch, pollWait } from '../../salesforce/metadata.js';
import type { Org } from '../../salesforce/org.js';

const PATIENCE_MINUTES = 120;
// How long an overdue job gets to end, once it has been asked to.
const GRACE_MS = 30_000;
const TELL_EVERY_MS = 60_000;
const STATES: Record<string, string> = { Pending: "waiting in the org's queue", InProgress: 'running' };

export type Waiting = {
  /** Names the job in progress messages. */
  what: string;
  progress(message: string): void;
  /** Asked at each poll. `isQueued`: the job has not begun. */
  shouldCancel(isQueued: boolean): Promise<boolean>;
};

/** Tells of a job once it has taken `quietMs`, then whenever its status changes, and once a minute. */
export function progressOf(what: string, progress: (message: string) => void, quietMs = 0): JobWatch {
  let told = { status: '', at: 0 };
  return (id, status, waited) => {
    if (waited < quietMs || (status === told.status && waited - told.at < TELL_EVERY_MS)) return;
    progress(`${what} (job ${id}) is ${STATES[status] ?? status.toLowerCase()}.`);
    told = { status, at: waited };
  };
}

/** A cancelled job may still finish, so this always waits for the end, and the status says which it was. */
export async function waitForDeploy(
  org: Org,
  id: string,
  { what, progress, shouldCancel }: Waiting,
): Promise<DeployStatus> {
  let isCancelled = false;
  const tell = progressOf(what, progress);
  for (let poll = 0, waited = 0; ; waited += pollWait(poll++)) {
    await org.host.sleep(pollWait(poll));
    const found = await deployStatus(org, id);
    const { status, done } = found;
    if (done) return found;
    tell(id, status, waited);
    const isOverdue = waited > PATIENCE_MINUTES * 60_000;
    // Asked even once cancelled, since asking keeps the lock's lease alive.
    const mustStop = (await shouldCancel(status === 'Pending')) || isOverdue;
    if (mustStop && !isCancelled) isCancelled = await cancelDeploy(org, id);
    if (waited > PATIENCE_MINUTES * 60_000 + GRACE_MS)
      throw new SfplanError(
        'still-running',
        `Job ${id} has not ended after ${PATIENCE_MINUTES} minutes. The next apply waits for it.`,
      );
  }
}
