// A deploy is all or nothing, and may name one error at a time. So what it refuses is taken out, and the rest sent again.
import { SfplanError } from '../../core/diagnostics.js';
import { count } from '../../core/words.js';
import { isRefusedWrite } from '../../salesforce/errors.js';
import { type DeployMessage, type DeployStatus, startDeploy, zipPackage } from '../../salesforce/metadata.js';
import type { Org } from '../../salesforce/org.js';
import { mayRetry, waitToRetry } from '../../salesforce/retry.js';
import { type JobControl, NotWritten } from '../transport.js';
import { type Component, finderOf, packageOf } from './components.js';
import { waitForDeploy } from './job.js';

// The API takes 39 MB, zipped.
const LARGEST_ZIP = 35_000_000;
// It takes 10,000 files, and a check adds what they need.
const MOST_COMPONENTS = 5000;
const MOST_HALVINGS = 24;
const MOST_TRIES_WHILE_LOCKED = 30;
const WAIT_WHILE_LOCKED_MS = 10_000;

/** What the org said of one component. */
export class Refused extends NotWritten {
  constructor(readonly problem: string) {
    super('org-refused', `Salesforce refused to deploy it: ${problem}`);
  }
}

/** `saved` may have been saved: only reading it back tells. `created` is the org's word on whether it was new. */
export type Fate = { saved: true; created?: boolean; id?: string } | Error;

export type Deployment<C> = {
  org: Org;
  jobs: JobControl;
  checkOnly?: boolean;
  /** A check saves nothing, so whatever these need that is new has to go along each time. */
  needs?(components: C[]): C[];
  /** The fate of each that must not be sent now. Asked before each deploy, and while one is queued. */
  settled(components: C[], mayHaveLanded: boolean): Promise<Map<C, Fate>>;
};

export async function deployAll<C extends Component>(
  components: C[],
  { org, jobs, checkOnly, needs, settled }: Deployment<C>,
): Promise<Map<C, Fate>> {
  const fates = new Map<C, Fate>();
  const all = (batch: C[], fate: Fate): void => {
    for (const item of batch) fates.set(item, fate);
  };
  let halvings = 0;

  /** A look that fails vouches for nothing, so the queued deploy is called off, and `send` looks again. */
  const isStillSafe = (batch: C[], mayHaveLanded: boolean): Promise<boolean> =>
    settled(batch, mayHaveLanded).then(
      ({ size }) => size === 0,
      (thrown) => (thrown instanceof SfplanError ? false : Promise.reject(thrown)),
    );

  async function run(
    batch: C[],
    zipped: Buffer,
    mayHaveLanded: boolean,
    record: (jobId: string) => Promise<void>,
  ): Promise<DeployStatus & { wasCalledOff: boolean }> {
    const id = await startDeploy(org, zipped, { checkOnly });
    // A job that the ledger does not know must not outlive this run.
    const unrecorded = await record(id).then(
      () => undefined,
      (thrown: Error) => thrown,
    );
    let wasCalledOff = false;
    const ended = await waitForDeploy(org, id, {
      what: `The ${checkOnly ? 'check' : 'deploy'} of ${count(batch.length, 'item')}`,
      progress: jobs.progress,
      async shouldCancel(isQueued) {
        const mustStop = unrecorded !== undefined || (await jobs.stopReason()) !== undefined;
        wasCalledOff ||= mustStop || (isQueued && !(await isStillSafe(batch, mayHaveLanded)));
        return wasCalledOff;
      },
    });
    jobs.ended(id);
    if (unrecorded && ended.status === 'Canceled') throw unrecorded;
    return { ...ended, wasCalledOff };
  }

  async function inHalves(batch: C[]): Promise<void> {
    const half = Math.ceil(batch.length / 2);
    for (const part of [batch.slice(0, half), batch.slice(half)]) await send(part);
  }

  async function send(wanted: C[]): Promise<void> {
    let [unanswered, locked] = [0, 0];
    for (;;) {
      const open = (): C[] => wanted.filter((item) => !fates.has(item));
      if (open().length === 0) return;
      const reason = await jobs.stopReason();
      if (reason) return all(open(), new NotWritten('stopped', reason));
      const record = jobs.recorder();
      for (const [item, fate] of await settled(open(), unanswered > 0)) fates.set(item, fate);
      const batch = open();
      if (batch.length === 0) return;
      if (batch.length > MOST_COMPONENTS) return inHalves(batch);
      const along = needs?.(batch).filter((item) => !(fates.get(item) instanceof Error)) ?? [];
      const zipped = zipPackage(org, packageOf([...new Set([...along, ...batch])]));
      if (zipped.length > LARGEST_ZIP && batch.length > 1) return inHalves(batch);

      const ended = await run(batch, zipped, unanswered > 0, record).catch(async (thrown) => {
        if (isRefusedWrite(thrown)) return all(batch, thrown);
        // A failed poll is a read. Its job stays in the ledger, for the next run.
        if (!mayRetry(thrown, ++unanswered) || thrown.request.method === 'GET') throw thrown;
        await waitToRetry(org.host, thrown, unanswered);
      });
      if (!ended) continue;
      const { status, error, failures, successes, wasCalledOff } = ended;
      const componentOf = finderOf(batch);
      const refusals = new Map<C | undefined, DeployMessage[]>();
      for (const failure of failures)
        refusals.set(componentOf(failure), [...(refusals.get(componentOf(failure)) ?? []), failure]);
      const wordsOf = (messages: DeployMessage[] = []): string => messages.map(({ problem }) => problem).join(' ');
      for (const [item, messages] of refusals) {
        if (!item) continue;
        const other = status === 'Failed' && (await item.instead?.(wordsOf(messages)));
        if (other) Object.assign(item, other);
        else fates.set(item, new Refused(wordsOf(messages)));
      }

      if (status !== 'Failed' && status !== 'Canceled') {
        const successOf = new Map(successes.map((message) => [componentOf(message), message]));
        for (const item of open()) {
          const { created, id } = successOf.get(item) ?? {};
          fates.set(item, { saved: true, id, created: unanswered > 0 ? undefined : created });
        }
      } else if (status === 'Canceled') {
        if (!wasCalledOff)
          all(open(), new NotWritten('cancelled', 'Its deploy was cancelled in the org, or waited there too long.'));
      } else if (error?.includes('ALREADY_IN_PROCESS') && ++locked < MOST_TRIES_WHILE_LOCKED) {
        jobs.progress('Another change to Setup holds the org. Waiting for it.');
        await org.host.sleep(WAIT_WHILE_LOCKED_MS);
      } else if (!batch.some((item) => refusals.has(item))) {
        // It failed without saying for which component.
        if (batch.length > 1 && locked === 0 && ++halvings <= MOST_HALVINGS) return inHalves(batch);
        all(batch, new Refused(error ?? (wordsOf(refusals.get(undefined)) || 'it gave no reason.')));
      }
    }
  }

  // What was decided before a failure stands.
  await send(components).catch((thrown: Error) =>
    all(
      components.filter((item) => !fates.has(item)),
      thrown,
    ),
  );
  return fates;
}
