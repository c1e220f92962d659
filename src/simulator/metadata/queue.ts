import { type Actor, newId, now, type Org } from '../org/org.js';
import { runDeploy } from './deploy.js';
import { type DeployMessage, isDone, type Job, type JobStatus, type Stay } from './job.js';
import { type Files, listedIn } from './package.js';
import { Fault } from './refusal.js';
import { runRetrieve } from './retrieve.js';
import { textOf } from './xml/element.js';
import { unzip, zip } from './zip.js';

const MAX_FINISHED_JOBS = 100;

/** A stay that is given in polls ends after this all the same, since the job's client may have died. */
const UNPOLLED_MS = 600_000;

/** Unless the zip is a single package, the package is a folder in it. */
function packageIn(files: Files, singlePackage: boolean | undefined): { root: string; files: Files } {
  if (singlePackage) return { root: '', files };
  const root = Object.keys(files)
    .find((path) => /^[^/]+\/package\.xml$/.test(path))
    ?.replace(/[^/]+$/, '');
  const inside = root ? Object.entries(files).filter(([path]) => path.startsWith(root)) : [];
  return {
    root: root ?? '',
    files: Object.fromEntries(inside.map(([path, text]) => [path.slice(root?.length), text])),
  };
}

function deployResult(actor: Actor, job: Job): Partial<Job> {
  if (actor.org.queue.setupLocked)
    throw new Fault('ALREADY_IN_PROCESS', 'Another change to the setup of this organization is in progress.');
  const { root, files } = packageIn(unzip(Buffer.from(job.zip ?? '', 'base64')), job.options.singlePackage);
  const outcome = runDeploy(actor, files, job.options);
  const rooted = (message: DeployMessage): DeployMessage => ({ ...message, fileName: root + message.fileName });
  const componentSuccesses = outcome.componentSuccesses.map(rooted);
  const componentFailures = outcome.componentFailures.map(rooted);
  return { status: outcome.status, deployed: { ...outcome, componentSuccesses, componentFailures } };
}

function retrieveResult(actor: Actor, { manifest = {}, options }: Job): Partial<Job> {
  const root = options.singlePackage ? '' : 'unpackaged/';
  const { files, ...retrieved } = runRetrieve(actor, listedIn(manifest), textOf(manifest, 'version') ?? '', root);
  return { status: 'Succeeded', retrieved, zip: zip(files).toString('base64') };
}

function run(org: Org, job: Job): Partial<Job> {
  try {
    const user = org.users.get(job.userId);
    if (!user) throw new Fault('INVALID_SESSION_ID', 'The user who sent this job no longer exists.');
    return (job.kind === 'deploy' ? deployResult : retrieveResult)({ org, user }, job);
  } catch (error) {
    const [code, message] =
      error instanceof Fault ? [error.code, error.message] : ['UNKNOWN_EXCEPTION', `The simulator failed: ${error}`];
    return { status: 'Failed', error: { code, message } };
  }
}

function stayOf({ status, stays, kind }: Job): Stay {
  if (status === 'Canceling') return { ms: stays.inProgress?.ms, polls: 1 };
  if (status === 'Finalizing' && kind === 'retrieve') return {};
  return (status === 'Pending' ? stays.pending : status === 'InProgress' ? stays.inProgress : stays.finalizing) ?? {};
}

/** When a job left its status, or undefined if it is still in it. */
function endOfStay(org: Org, job: Job): number | undefined {
  const { polls, ms = polls ? UNPOLLED_MS : 0 } = stayOf(job);
  if (job.since + ms <= now(org)) return job.since + ms;
  return polls !== undefined && job.polls > polls ? now(org) : undefined;
}

function step(org: Org, job: Job, at: number): Job {
  // The poll that ends one stay is the first of the next.
  const polls = job.polls > (stayOf(job).polls ?? 0) ? 1 : 0;
  const moved = (status: JobStatus): Job => ({ ...job, status, since: at, polls });
  if (job.status === 'Pending') return moved('InProgress');
  if (job.status === 'InProgress') return moved('Finalizing');
  const ended = { ...moved('Canceled'), zip: undefined, manifest: undefined };
  return job.status === 'Canceling' ? ended : { ...ended, ...run(org, job) };
}

/** Moves every job as far as the clock and its polls allow. One runs at a time. */
export function advance(org: Org): void {
  let freeSince = 0;
  for (;;) {
    const open = org.jobs.find('state', 'open').sort((a, b) => (a.id < b.id ? -1 : 1));
    const ready = open.filter((job) => job.status === 'Pending' && endOfStay(org, job) !== undefined);
    const job = open.find(({ status }) => status !== 'Pending') ?? ready.at(org.queue.newestFirst ? -1 : 0);
    const at = job && endOfStay(org, job);
    if (!job || at === undefined) return;
    freeSince = Math.max(freeSince, at);
    org.jobs.put(step(org, job, freeSince));
  }
}

export function submit({ org, user }: Actor, job: Pick<Job, 'kind' | 'options' | 'zip' | 'manifest'>): Job {
  for (const { id } of org.jobs.all().filter(isDone).slice(0, -MAX_FINISHED_JOBS)) org.jobs.remove(id);
  return org.jobs.put({
    ...job,
    id: newId(org, job.kind === 'deploy' ? '0Af' : '09S'),
    userId: user.id,
    createdAt: now(org),
    stays: structuredClone(org.queue),
    status: 'Pending',
    since: now(org),
    polls: 0,
  });
}

export function findJob(org: Org, kind: Job['kind'], id: string): Job {
  const job = org.jobs.get(id);
  if (job?.kind !== kind) throw new Fault('INVALID_ID_FIELD', `Invalid ${kind} ID: ${id}`);
  return job;
}

export function poll(org: Org, kind: Job['kind'], id: string): Job {
  const job = findJob(org, kind, id);
  if (!isDone(job)) org.jobs.put({ ...job, polls: job.polls + 1 });
  advance(org);
  return findJob(org, kind, id);
}

/** Stops a queued deploy at once, a running one later, and a finalizing one never. */
export function cancel({ org, user }: Actor, id: string): Job {
  const job = findJob(org, 'deploy', id);
  if (isDone(job)) throw new Fault('INVALID_ID_FIELD', 'Deployment already completed');
  if (job.status === 'Finalizing')
    throw new Fault('INVALID_OPERATION', 'A deployment that is finalizing cannot be canceled');
  if (job.status === 'Canceling') return job;
  const status = job.status === 'Pending' ? 'Canceled' : 'Canceling';
  return org.jobs.put({ ...job, status, zip: undefined, since: now(org), polls: 0, canceledBy: user.id });
}
