// JSON as gzipped blobs, none larger than a Document can hold.

import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzipSync, gzip } from 'node:zlib';
import { hasCode, SfplanError } from '../core/diagnostics.js';
import { type Json, parseJson } from '../core/json.js';
import { upTo } from '../salesforce/retry.js';
import type { Store } from './store.js';

// A Document holds 5 MB. This stays under that even if it is counted in base64.
const LARGEST_PIECE = 3_500_000;
const LARGEST_UNPACKED = 400 * 1024 * 1024;

/** Where a value is stored, and the hash of its text. */
export type BlobRef = { name: string; pieces: number; sha256: string };

export function damaged(problem: string): SfplanError {
  const message = `The ledger cannot be read: ${problem}. sfplan will not guess what it manages. Restore the ledger, or delete all of this project's ledger Documents (or .sfplan/state) to start a new one, which deletes nothing.`;
  return new SfplanError('ledger-damaged', message);
}

const READS_BEFORE_DAMAGED = 3;

/** A download can be cut short, so the ledger is called damaged only when it reads that way every time. */
export const readAgainIfDamaged = <T>(read: (attempt: number) => Promise<T>): Promise<T> =>
  upTo(READS_BEFORE_DAMAGED, (thrown) => hasCode(thrown, 'ledger-damaged'), read);

export const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex');

export function unpack(bytes: Buffer, name: string): string {
  try {
    return gunzipSync(bytes, { maxOutputLength: LARGEST_UNPACKED }).toString();
  } catch {
    throw damaged(`its ${name} is not what sfplan wrote`);
  }
}

const pieceName = (name: string, i: number): string => (i === 0 ? name : `${name}.${i}`);

export async function writeBlob(store: Pick<Store, 'write'>, name: string, text: string): Promise<BlobRef> {
  const bytes = await promisify(gzip)(text);
  const pieces = Math.ceil(bytes.length / LARGEST_PIECE);
  for (let i = 0; i < pieces; i++)
    await store.write(pieceName(name, i), bytes.subarray(i * LARGEST_PIECE, (i + 1) * LARGEST_PIECE));
  return { name, pieces, sha256: hashOf(text) };
}

export async function readBlob(store: Store, { name, pieces, sha256 }: BlobRef): Promise<Json | undefined> {
  const read = async (i: number): Promise<Buffer> =>
    (await store.read(pieceName(name, i))) ?? Promise.reject(damaged(`its ${name} is missing`));
  const text = unpack(Buffer.concat(await Promise.all(Array.from({ length: pieces }, (_, i) => read(i)))), name);
  if (hashOf(text) !== sha256) throw damaged(`its ${name} does not match its head`);
  return parseJson(text);
}
