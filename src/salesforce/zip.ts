// Zips to and from the Metadata API. One from the org is input: its size is bounded, and no path in it is trusted.
import { unzipSync, zipSync } from 'fflate';
import { messageOf } from '../core/diagnostics.js';
import { XML_LIMITS } from '../xml/read.js';
import { incomplete } from './org.js';

// Salesforce's own limits on a package.
const MOST_FILES = 10_000;
const LARGEST_UNZIPPED = 600 * 1024 * 1024;

export function zip(files: Map<string, string>): Buffer {
  const entries = [...files].map(([path, text]) => [path, Buffer.from(text)] as const);
  // XML shrinks nearly as much at the quickest level.
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 1 }));
}

/** The wanted files, by their last name in lower case. A path is never used for more than that. */
export function unzip(bytes: Uint8Array, isWanted: (name: string) => boolean): Map<string, Uint8Array> {
  const nameIn = (path: string): string => path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  const seen = new Set<string>();
  let [files, total] = [0, 0];
  function filter({ name: path, originalSize, size }: { name: string; originalSize: number; size: number }): boolean {
    if (++files > 2 * MOST_FILES) throw new Error('it holds too many files');
    if (!isWanted(nameIn(path))) return false;
    if (seen.has(nameIn(path))) throw new Error(`it holds ${nameIn(path)} twice`);
    seen.add(nameIn(path));
    // No more than the stated size is ever inflated.
    total += Math.max(originalSize, size);
    if (originalSize > XML_LIMITS.bytes || total > LARGEST_UNZIPPED) throw new Error('it is too large');
    return true;
  }
  try {
    return new Map(Object.entries(unzipSync(bytes, { filter })).map(([path, content]) => [nameIn(path), content]));
  } catch (thrown) {
    return incomplete(`a retrieved zip cannot be read (${messageOf(thrown)})`);
  }
}
