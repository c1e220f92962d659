// What the SOAP calls and their REST twins have in common.
import { displayName } from '../org/directory.js';
import type { Actor, Org } from '../org/org.js';
import { type DeployOptions, isDone, type Job } from './job.js';
import { instant } from './list.js';
import { submit } from './queue.js';
import { Fault } from './refusal.js';
import type { Element } from './xml/element.js';
import { checkZipSize } from './zip.js';

export function requireMetadataPermission({ user }: Actor): void {
  if (user.permissions.has('ModifyMetadata') || user.permissions.has('ModifyAllData')) return;
  throw new Fault(
    'INSUFFICIENT_ACCESS',
    'use of the Metadata API requires a user with the ModifyAllData or ModifyMetadata permissions',
  );
}

function productionProblem({ rollbackOnError, purgeOnDelete, testLevel }: DeployOptions): string | undefined {
  if (!rollbackOnError) return 'rollbackOnError option must be true on a production org';
  if (purgeOnDelete) return 'purgeOnDelete option can only be used on a non-active org';
  return testLevel === 'NoTestRun' ? 'testLevel of NoTestRun cannot be used in production organizations' : undefined;
}

export function submitDeploy(actor: Actor, zip: Buffer, options: DeployOptions): Job {
  checkZipSize(zip);
  const problem = actor.org.production && productionProblem(options);
  if (problem) throw new Fault('INVALID_OPERATION', problem);
  return submit(actor, { kind: 'deploy', zip: zip.toString('base64'), options });
}

export function deployStatus(org: Org, job: Job, includeDetails: boolean): Element {
  const { componentSuccesses = [], componentFailures = [] } = job.deployed ?? {};
  const { numberComponentsDeployed = 0, numberComponentErrors = 0 } = job.deployed ?? {};
  const dated = (message: Element): Element => ({ ...message, createdDate: instant(job.since) });
  const details = {
    componentSuccesses: componentSuccesses.map(dated),
    componentFailures: componentFailures.map(dated),
  };
  return {
    id: job.id,
    status: job.status,
    done: isDone(job),
    success: job.status.startsWith('Succeeded'),
    checkOnly: job.options.checkOnly ?? false,
    ignoreWarnings: job.options.ignoreWarnings ?? false,
    rollbackOnError: job.options.rollbackOnError ?? false,
    runTestsEnabled: false,
    createdBy: job.userId,
    createdByName: displayName(org, job.userId),
    createdDate: instant(job.createdAt),
    lastModifiedDate: instant(job.since),
    completedDate: isDone(job) ? instant(job.since) : undefined,
    canceledBy: job.canceledBy,
    canceledByName: job.canceledBy && displayName(org, job.canceledBy),
    errorMessage: job.error?.message,
    errorStatusCode: job.error?.code,
    numberComponentsDeployed,
    numberComponentErrors,
    numberComponentsTotal: numberComponentsDeployed + numberComponentErrors,
    numberTestErrors: 0,
    numberTestsCompleted: 0,
    numberTestsTotal: 0,
    details: { ...(includeDetails && details), runTestResult: { numFailures: 0, numTestsRun: 0, totalTime: 0 } },
  };
}
