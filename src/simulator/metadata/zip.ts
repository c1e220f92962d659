import { unzipSync, zipSync } from 'fflate';
import type { Files } from './package.js';
import { Fault } from './refusal.js';

const MB = 1024 * 1024;
export const MAX_FILES = 10_000;
const MAX_ZIPPED_BYTES = 39 * MB;
const MAX_UNZIPPED_BYTES = 600 * MB;

export const tooManyFiles = (): Fault =>
  new Fault('LIMIT_EXCEEDED', `Too many files in zip: the limit is ${MAX_FILES}`);

export function checkZipSize(zipped: Uint8Array): void {
  if (zipped.length > MAX_ZIPPED_BYTES)
    throw new Fault('EXCEEDED_MAX_SIZE_REQUEST', 'Maximum size of request reached. A zip can hold at most 39 MB.');
}

export function unzip(zipped: Uint8Array): Files {
  let count = 0;
  let bytes = 0;
  try {
    const entries = unzipSync(zipped, {
      filter({ name, originalSize }) {
        if (name.endsWith('/')) return false;
        if (++count > MAX_FILES) throw tooManyFiles();
        bytes += originalSize;
        if (bytes > MAX_UNZIPPED_BYTES) throw new Fault('LIMIT_EXCEEDED', 'The zip holds more than 600 MB');
        return true;
      },
    });
    const decoder = new TextDecoder();
    return Object.fromEntries(Object.entries(entries).map(([path, content]) => [path, decoder.decode(content)]));
  } catch (error) {
    throw error instanceof Fault ? error : new Fault('INVALID_OPERATION', 'The zip file cannot be read');
  }
}

export function zip(files: Files): Buffer {
  const entries = Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]);
  const zipped = zipSync(Object.fromEntries(entries), { level: 1 });
  checkZipSize(zipped);
  return Buffer.from(zipped.buffer, zipped.byteOffset, zipped.length);
}
