import pLimit from 'p-limit';
import type { Directory } from '../core/directory.js';
import { chunks } from '../core/lists.js';
import type { Via } from '../core/via.js';
import type { Org } from '../salesforce/org.js';
import type { People } from '../salesforce/people.js';
import type { MetadataCalls } from './metadata/index.js';
import { restTransport } from './rest.js';
import type { Located, Reading, Transport } from './transport.js';

export type Transports = Record<Via, Transport>;

// A retrieve holds 10,000 files. Smaller ones keep memory low, and one is decoded while the org packs the next.
const FILES_IN_A_BATCH = 1000;

/** `progress` is told of a read that waits in the org's queue. */
export function transportsFor(
  org: Org,
  directory: Directory,
  people: People,
  progress: (message: string) => void = () => {},
): Transports {
  const rest = restTransport(org, directory);
  // The XML and zip libraries load only when the Metadata API is first used.
  let loading: Promise<MetadataCalls> | undefined;
  function calls(): Promise<MetadataCalls> {
    loading ??= import('./metadata/index.js').then(({ metadataCalls }) =>
      metadataCalls(org, directory, people, rest, progress),
    );
    return loading;
  }
  const metadata: Transport = {
    batchSize: FILES_IN_A_BATCH,
    merges: false,
    read: async (items) => (await calls()).read(items),
    prepare: async (operation) => (await calls()).prepare(operation),
    write: async (operations, jobs) => (await calls()).write(operations, jobs),
    resume: async (id, jobs) => (await calls()).resume(id, jobs),
    check: async (proposals, jobs) => (await calls()).check(proposals, jobs),
    requireAccess: async () => (await calls()).requireAccess(),
  };
  return { rest, metadata };
}

// The client paces the requests; this only bounds how many wait in memory.
export const READS_QUEUED = 64;

/** Reads any number of items, in batches of the transport's size. `onRead` is told how many each batch held. */
export async function readAll(
  transport: Transport,
  items: Located[],
  onRead?: (count: number) => void,
): Promise<Reading[]> {
  const batches = await pLimit(READS_QUEUED).map(chunks(items, transport.batchSize), async (batch) => {
    const readings = await transport.read(batch);
    onRead?.(batch.length);
    return readings;
  });
  return batches.flat();
}
