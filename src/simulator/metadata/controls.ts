import type { User } from '../org/directory.js';
import type { Actor, Org } from '../org/org.js';
import { DEFAULT_USER } from '../sample/people.js';
import type { DeployOptions, DeployOutcome, Job, Queue } from './job.js';
import { advanceJobs, loadMetadataApi } from './load.js';
import type { Files } from './package.js';

/**
 * The Metadata API in process, with no logging or interception. Files are XML texts by path, such as
 * `reports/Sales/Pipeline.report`, `reports/Sales-meta.xml` or `destructiveChanges.xml`. A package.xml is made for them.
 */
export interface MetadataControls {
  /** Runs at once, ahead of the queue. It is all or nothing unless `rollbackOnError` is false. */
  deploy(username: string, files: Files, options?: DeployOptions): Promise<DeployOutcome>;
  /** Joins the queue as any client's deploy does, and gives the job's id. */
  queueDeploy(username: string, files: Files, options?: DeployOptions): Promise<string>;
  /** Members by type, as in `{ Report: ['Sales/', 'Sales/Pipeline'] }`, or else all that ci@example.com can see. */
  retrieve(members?: Record<string, string[]>): Promise<Files>;
  /** With `openSchema`: gives the org the people, standard types and columns that the files name, and saves none of them. */
  adoptSchema(files: Files): Promise<void>;
  /** A change holds for the jobs that are sent after it. */
  readonly queue: Queue;
  /** The oldest first. */
  jobs(): (Pick<Job, 'id' | 'kind' | 'status'> & { checkOnly: boolean })[];
}

export function metadataControls(org: Org, userNamed: (username: string) => User): MetadataControls {
  function actor(username: string): Actor {
    advanceJobs(org);
    return { org, user: userNamed(username) };
  }
  return {
    deploy: async (username, files, options) => (await loadMetadataApi()).deployNow(actor(username), files, options),
    queueDeploy: async (username, files, options) =>
      (await loadMetadataApi()).queueDeploy(actor(username), files, options),
    retrieve: async (members) => (await loadMetadataApi()).retrieveNow(actor(DEFAULT_USER), members),
    adoptSchema: async (files) => (await loadMetadataApi()).adoptSchema(actor(DEFAULT_USER), files),
    queue: org.queue,
    jobs() {
      advanceJobs(org);
      return org.jobs
        .all()
        .map(({ id, kind, status, options }) => ({ id, kind, status, checkOnly: options.checkOnly ?? false }));
    },
  };
}
