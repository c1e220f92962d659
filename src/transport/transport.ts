// How a batch of resources is read and written. References in the specs here are ids.
import { SfplanError } from '../core/diagnostics.js';
import type { Live, Row } from '../core/kind.js';
import type { Spec } from '../core/plan.js';
import type { Kind } from '../kinds/kind.js';

/** `listed` is its row, where that is recent enough to spare a call. */
export type Located = { kind: Kind; id: string; listed?: Row };

/** The org holds it, and will not give its definition. */
export class Unreadable extends SfplanError {
  constructor(reason: string) {
    super('unreadable', reason);
  }
}

/** Undefined only when the org says that it is gone. */
export type Reading = Live | Unreadable | undefined;

export type Operation = { kind: Kind; address: string } & (
  | { action: 'create'; spec: Spec }
  | {
      action: 'update';
      row: Row;
      spec: Spec;
      /** What the write replaces, as it was just read. */
      live: Live;
      /** Ask for the address's name as the API name. With `only`, nothing else changes. */
      rename?: 'too' | 'only';
      /** A first write left keys behind, so clear them in another way. */
      isSecondTry?: boolean;
    }
  | { action: 'delete'; row: Row }
);

export type Written = {
  row: Row;
  /** `row` was listed after the write, so the read-back need not list it again. */
  isListed?: boolean;
  /** The spec that the org said it saved, where it says. */
  answer?: Spec;
  warning?: string;
  /** It was made under another API name. Asking for the right one is an update. */
  awaitsName?: boolean;
};

/** A spec to ask the org about. Its references are names, since some do not exist yet. */
export type Proposal = { kind: Kind; address: string; spec: Spec };

/** Empty when the org would take it. `needs` is the address of something without which it could not be asked. */
export type Verdict = { refused?: string; needs?: string };

/** A write that is known to have changed nothing. After any other failure, it may have. */
export class NotWritten extends SfplanError {}

export const changedSincePlan = (what = 'changed'): NotWritten =>
  new NotWritten('stale', `It was ${what} in the org after the plan was made, so it was left alone. Plan again.`);

/** What a transport whose writes wait in the org's queue needs from the apply. */
export type JobControl = {
  /** Called as a job is prepared. What it gives stores the job's id, so that the next run can find it if this one dies. */
  recorder(): (jobId: string) => Promise<void>;
  ended(jobId: string): void;
  /** Why no more may be written, if that is so. Asking also keeps the lock's lease alive. */
  stopReason(): Promise<string | undefined>;
  progress(message: string): void;
};

export interface Transport {
  /** The most items in one read. With more than 1, steps wait for each other and are written together. */
  batchSize: number;
  /** An update merges into the saved definition, so a key that it was to remove may stay. */
  merges: boolean;
  read(items: Located[]): Promise<Reading[]>;
  /** One result for each operation. An update or delete that fails as `busy` is the caller's to look at and try again. */
  write(operations: Operation[], jobs: JobControl): Promise<(Written | Error)[]>;
  /** Does ahead what it can for an operation that waits for the rest of its batch. It sends no write. */
  prepare?(operation: Operation): Promise<unknown>;
  /** Cancels a dead run's job, or waits for it to end. */
  resume?(jobId: string, jobs: Pick<JobControl, 'stopReason' | 'progress'>): Promise<void>;
  /** Throws unless this user can use the transport at all. */
  requireAccess?(): Promise<void>;
  /** Asks whether the org would take these, in this order, and saves nothing. */
  check?(proposals: Proposal[], jobs: JobControl): Promise<Verdict[]>;
  /** What to tell the user when `saved` lacks a part of `sent` that only a person can add. */
  adviceOnMissing?(kind: Kind, sent: Spec, saved: Spec): string | undefined;
}
