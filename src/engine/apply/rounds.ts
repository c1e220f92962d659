// Each step is written for one resource. Steps that share a batched transport take their calls in rounds:
// once every one of them is waiting on a call or is done, the calls go out together.
import { chunks } from '../../core/lists.js';
import type { JobControl, Located, Operation, Reading, Transport, Written } from '../../transport/transport.js';

/** One step's line to its transport. */
export type Channel = {
  read(item: Located): Promise<Reading>;
  write(operation: Operation): Promise<Written>;
  /** The step will make no more calls. */
  leave(): void;
};

type Waiting<Call, Result> = { call: Call; resolve(result: Result): void; reject(thrown: unknown): void };

/** A channel for `members` steps, each of which makes one call at a time. */
export function rounds(transport: Transport, jobs: JobControl, members: number): Channel {
  const reads: Waiting<Located, Reading>[] = [];
  const writes: Waiting<Operation, Written | Error>[] = [];
  let active = members;

  async function send<Call, Result>(
    batch: Waiting<Call, Result>[],
    call: (calls: Call[]) => Promise<Result[]>,
  ): Promise<void> {
    try {
      const results = await call(batch.map((item) => item.call));
      for (const [i, item] of batch.entries()) item.resolve(results[i] as Result);
    } catch (thrown) {
      for (const item of batch) item.reject(thrown);
    }
  }

  function sendIfAllWait(): void {
    if (reads.length + writes.length < active) return;
    // Reads go first: the steps that made them may join these writes.
    if (reads.length > 0)
      for (const batch of chunks(reads.splice(0), transport.batchSize)) void send(batch, transport.read);
    else if (writes.length > 0) void send(writes.splice(0), (operations) => transport.write(operations, jobs));
  }

  const wait = <Call, Result>(queue: Waiting<Call, Result>[], call: Call): Promise<Result> =>
    new Promise((resolve, reject) => {
      queue.push({ call, resolve, reject });
      sendIfAllWait();
    });

  return {
    read: (item) => wait(reads, item),
    async write(operation) {
      // What fails here fails again in the write.
      transport.prepare?.(operation).catch(() => {});
      const result = await wait(writes, operation);
      if (result instanceof Error) throw result;
      return result;
    },
    leave() {
      active -= 1;
      sendIfAllWait();
    },
  };
}
