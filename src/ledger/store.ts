import { SfplanError } from '../core/diagnostics.js';

/** Named blobs of one project, in the org or on disk. A name is reused, never deleted. */
export type Store = {
  /** Undefined only when the store is sure that there is none. */
  read(name: string): Promise<Buffer | undefined>;
  /** Throws `ledgerChanged` if the store can tell that the blob was written since the lock was last read. */
  write(name: string, bytes: Buffer): Promise<void>;
  /** Forgets what it has listed, since another run may have written. */
  refresh(): Promise<void>;
  /** The stores of the other projects that share this one's place. */
  neighbours(): Promise<{ project: string; store: Store }[]>;
  lock: LockSlot;
  /** What to tell the user about where the ledger is. */
  warnings(): Promise<string[]>;
};

export type LockState = {
  content?: Buffer;
  /** When it was last written, in ms of `now`'s clock. */
  writtenAt?: number;
};

/** One value that can be swapped safely by several runs at once. */
export type LockSlot = {
  read(): Promise<LockState>;
  /** Writes unless it has been written since `seen`. Only reading it back tells whose write stands. */
  swap(seen: LockState, content: Buffer): Promise<void>;
  now(): number;
};

export const ledgerChanged = (): SfplanError =>
  new SfplanError('ledger-changed', 'The ledger changed while it was being saved, or was not saved as it was sent.');
