import pLimit from 'p-limit';
import type { Directory } from '../core/directory.js';
import { chunks } from '../core/lists.js';
import type { Via } from '../core/via.js';
import type { Org } from '../salesforce/org.js';
import type { People } from '../salesforce/people.js';
import { restTransport } from './rest.js';
import type { Located, Reading, Transport } from './transport.js';

export type Transports = Record<Via, Transport>;

export function transportsFor(org: Org, directory: Directory, _people: People): Transports {
  const rest = restTransport(org, directory);
  return { rest, metadata: rest };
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
