// Zips to and from the Metadata API. One from the org is input: its size is bounded, and no path in it is trusted.
import { crc32, deflateRawSync } from 'node:zlib';
import { unzipSync, Zip, type ZipInputFile } from 'fflate';
import { messageOf } from '../core/diagnostics.js';
import { XML_LIMITS } from '../xml/read.js';
import { incomplete } from './org.js';

// Salesforce's own limits on a package.
const MOST_FILES = 10_000;
const LARGEST_UNZIPPED = 600 * 1024 * 1024;

const DEFLATE = 8;

/** Node's zlib does the compressing: fflate's own takes 160 KB of new memory for each file, however small. */
export function zip(files: Map<string, string>): Buffer {
  const chunks: Uint8Array[] = [];
  const archive = new Zip((error, chunk) => {
    if (error) throw error;
    chunks.push(chunk);
  });
  for (const [filename, text] of files) {
    const bytes = Buffer.from(text);
    const file: ZipInputFile = { filename, size: bytes.length, crc: crc32(bytes), compression: DEFLATE };
    archive.add(file);
    // XML shrinks nearly as much at the quickest level.
    file.ondata?.(null, deflateRawSync(bytes, { level: 1, chunkSize: 1024 }), true);
  }
  archive.end();
  return Buffer.concat(chunks);
}

const END_OF_DIRECTORY = Buffer.from('PK\x05\x06', 'latin1');

/** Each entry's CRC-32, in the order of the zip's central directory. fflate neither checks these nor gives them. */
function checksumsIn(zipped: Buffer): number[] {
  const end = zipped.lastIndexOf(END_OF_DIRECTORY);
  let at = zipped.readUInt32LE(end + 16);
  return Array.from({ length: zipped.readUInt16LE(end + 10) }, () => {
    const checksum = zipped.readUInt32LE(at + 16);
    // An entry is 46 bytes, and then its name, its extra field and its comment.
    at += 46 + zipped.readUInt16LE(at + 28) + zipped.readUInt16LE(at + 30) + zipped.readUInt16LE(at + 32);
    return checksum;
  });
}

/** The wanted files, by their last name in lower case. A path is never used for more than that. */
export function unzip(bytes: Uint8Array, isWanted: (name: string) => boolean): Map<string, Uint8Array> {
  const nameIn = (path: string): string => path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  /** Each wanted file's place in the central directory. */
  const places = new Map<string, number>();
  let [files, total] = [0, 0];
  function filter({ name: path, originalSize, size }: { name: string; originalSize: number; size: number }): boolean {
    if (++files > 2 * MOST_FILES) throw new Error('it holds too many files');
    if (!isWanted(nameIn(path))) return false;
    if (places.has(nameIn(path))) throw new Error(`it holds ${nameIn(path)} twice`);
    places.set(nameIn(path), files - 1);
    // No more than the stated size is ever inflated.
    total += Math.max(originalSize, size);
    if (originalSize > XML_LIMITS.bytes || total > LARGEST_UNZIPPED) throw new Error('it is too large');
    return true;
  }
  try {
    const found = Object.entries(unzipSync(bytes, { filter })).map(
      ([path, content]) => [nameIn(path), content] as const,
    );
    const checksums = checksumsIn(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    for (const [name, content] of found)
      if (crc32(content) !== checksums[places.get(name) ?? -1]) throw new Error(`${name} fails its checksum`);
    return new Map(found);
  } catch (thrown) {
    return incomplete(`a retrieved zip cannot be read (${messageOf(thrown)})`);
  }
}
