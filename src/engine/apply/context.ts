import { caution, type Diagnostic, SfplanError } from '../../core/diagnostics.js';
import type { Field } from '../../core/diff.js';
import type { Spec } from '../../core/plan.js';
import type { Shares } from '../../core/shares.js';
import { isRefusedWrite } from '../../salesforce/errors.js';
import { type JobControl, NotWritten, type Transport } from '../../transport/transport.js';
import type { StepResult } from '../events.js';
import type { OrgIndex } from '../plan/live.js';
import type { Channel } from './rounds.js';

/** The last thing that a step learnt about its resource. */
export type Observed =
  | {
      state: 'saved';
      id: string;
      /** With references by id. */
      spec: Spec;
      /** The server's time when `spec` was read. Absent when it is not what the org holds now. */
      readAt?: number;
      /** `undone`: the write was taken back, so the manifest that it came from was not applied. */
      result: 'written' | 'unconfirmed' | 'awaiting' | 'undone';
    }
  | { state: 'deleted' }
  /** It was made, and removed again. */
  | { state: 'withdrawn' }
  | { state: 'lingering' }
  /** One recipient's share, under each id that it had. A share that is gone has no access. */
  | { state: 'shared'; recipient: string; isRecipient(byId: string): boolean; share: Shares };

/** What a step leaves for the journal, however it ends. */
export type Trace = {
  observed?: Observed;
  /** It may have written something that it has not read back, so its write stays pending. */
  unsure: boolean;
  /** The org has accepted a write of this step, so a new stamp of the caller's is that write. */
  hasWritten?: boolean;
  /** The stamp at which the other API last showed nothing new to lose. */
  lookedAt?: string;
  warnings: Diagnostic[];
};

export type Outcome = Trace & { result: StepResult };

/** What one step works with. */
export type ApplyContext = OrgIndex & { transport: Transport; channel: Channel; jobs: JobControl; trace: Trace };

/** A write that the org accepted, and saved as something else. */
export class NotAsDeclared extends SfplanError {
  constructor(
    message: string,
    readonly fields: Field[],
  ) {
    super('read-back', message);
  }
}

export const isNotWritten = (thrown: unknown): boolean => isRefusedWrite(thrown) || thrown instanceof NotWritten;

/** From now until the read-back, the outcome is unknown, unless the write is known to have changed nothing. */
export async function writing<T>(trace: Trace, write: () => Promise<T>): Promise<T> {
  const { unsure } = trace;
  trace.unsure = true;
  try {
    return await write();
  } catch (thrown) {
    if (isNotWritten(thrown)) trace.unsure = unsure;
    throw thrown;
  }
}

/** Notes what a read after the write showed. The write's outcome is known from now on. */
export function observe(trace: Trace, observed: Observed): void {
  Object.assign(trace, { observed, unsure: false });
}

export function warn({ trace }: ApplyContext, code: string, address: string, message: string): void {
  trace.warnings.push(caution(code, message, address));
}
