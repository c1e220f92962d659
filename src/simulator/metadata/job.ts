import { flag, integer, object, optional, or } from '../shape.js';
import type { Element } from './xml/element.js';

export type DeployOptions = {
  checkOnly?: boolean;
  rollbackOnError?: boolean;
  ignoreWarnings?: boolean;
  purgeOnDelete?: boolean;
  singlePackage?: boolean;
  testLevel?: string;
};

export type DeployMessage = {
  componentType: string;
  fullName: string;
  fileName: string;
  id?: string;
  created: boolean;
  changed: boolean;
  deleted: boolean;
  success: boolean;
  problem?: string;
  problemType?: 'Error' | 'Warning';
  lineNumber?: number;
  columnNumber?: number;
};

export type DeployOutcome = {
  status: 'Succeeded' | 'SucceededPartial' | 'Failed';
  numberComponentsDeployed: number;
  numberComponentErrors: number;
  componentSuccesses: DeployMessage[];
  componentFailures: DeployMessage[];
};

export type JobStatus = DeployOutcome['status'] | 'Pending' | 'InProgress' | 'Finalizing' | 'Canceling' | 'Canceled';

/** How long a job stays in one status: so many milliseconds of the org's clock, or so many polls if they come first. */
export interface Stay {
  ms?: number;
  polls?: number;
}

/** How the org's one queue of deploys and retrieves behaves. A job keeps the stays that held when it was sent. */
export interface Queue {
  pending?: Stay;
  inProgress?: Stay;
  /** Only deploys have this status. They cannot be cancelled in it. */
  finalizing?: Stay;
  /** Of the jobs that wait, the last to come goes first. */
  newestFirst?: boolean;
  /** Every deploy that ends meanwhile fails with ALREADY_IN_PROCESS. */
  setupLocked?: boolean;
}

const stay = optional(object({ ms: optional(integer(0)), polls: optional(integer(0)) }));

export const queueShape = object({
  pending: stay,
  inProgress: stay,
  finalizing: stay,
  newestFirst: or(flag, false),
  setupLocked: or(flag, false),
});

export interface Job {
  id: string;
  kind: 'deploy' | 'retrieve';
  userId: string;
  createdAt: number;
  stays: Queue;
  status: JobStatus;
  /** When it took its status, and how often it has been polled since. */
  since: number;
  polls: number;
  options: DeployOptions;
  /** In base64: a deploy's until it has run, and a retrieve's from then until it has been served. */
  zip?: string;
  /** What a retrieve asks for. */
  manifest?: Element;
  deployed?: DeployOutcome;
  retrieved?: Element;
  error?: { code: string; message: string };
  canceledBy?: string;
}

export const isDone = ({ status }: Job): boolean => /^(Succeeded|SucceededPartial|Failed|Canceled)$/.test(status);
