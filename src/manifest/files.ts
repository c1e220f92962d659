import { readFileSync, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { fileProblem, reasonOf } from '../core/diagnostics.js';
import { decodeText } from '../text/decode.js';

const LARGEST_FILE = 16 * 1024 * 1024;

export type Encoding = 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be';

/** A path as it is shown and stored: relative to the project, with forward slashes. */
export const shownPath = (dir: string, path: string): string => relative(dir, path).replaceAll('\\', '/');

/** A path from a file that may have been written on Windows. */
export const resolvePath = (dir: string, path: string): string => resolve(dir, path.replaceAll('\\', '/'));

/** `file` is the path as messages show it. Pass `encoding` to `writeFile` to save the file as it was saved. */
export function readText(path: string, file: string, largest = LARGEST_FILE): { text: string; encoding: Encoding } {
  const refuse = (message: string, line?: number): never => {
    throw fileProblem('unreadable-file', file, message, line);
  };
  let bytes: Buffer | undefined;
  try {
    bytes = statSync(path).size > largest ? undefined : readFileSync(path);
  } catch (thrown) {
    return refuse(`This file cannot be read: ${reasonOf(thrown)}.`);
  }
  if (!bytes)
    return refuse(`This file is larger than the limit of ${largest / 1024 / 1024} MB. Split it into several.`);
  const text = decodeText(bytes, file, 'unreadable-file');
  if (text.includes('\0'))
    refuse(
      'This file holds NUL characters, as UTF-16 without a byte-order mark does. Save it as UTF-8.',
      text.split('\0')[0]?.split('\n').length,
    );
  const mark = getBOMEncoding(bytes);
  return { text, encoding: mark === 'utf-8' ? 'utf-8-bom' : (mark ?? 'utf-8') };
}

export function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === 'utf-8') return Buffer.from(text);
  const marked = Buffer.from(`\ufeff${text}`, encoding === 'utf-8-bom' ? 'utf8' : 'utf16le');
  return encoding === 'utf-16be' ? marked.swap16() : marked;
}

/** Without content, the file is deleted. */
export type FileChange = { path: string; content?: string | Buffer; encoding?: Encoding };

/** Writes and deletes files, all of them or none, and reads each write back. */
export async function writeFiles(changes: FileChange[]): Promise<void> {
  const { replaceFiles } = await import('./replace-files.js');
  replaceFiles(
    changes.map(({ path, content, encoding = 'utf-8' }) => ({
      path,
      bytes: typeof content === 'string' ? encode(content, encoding) : content,
    })),
  );
}

export const writeFile = (path: string, content: string | Buffer, encoding?: Encoding): Promise<void> =>
  writeFiles([{ path, content, encoding }]);
