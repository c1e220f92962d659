import { readFileSync, statSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { fileProblem, messageOf } from '../core/diagnostics.js';

export const LARGEST_FILE = 16 * 1024 * 1024;

export type Encoding = 'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be';

/** A path as it is shown and stored: relative to the project, with forward slashes. */
export const shownPath = (dir: string, path: string): string => relative(dir, path).replaceAll('\\', '/');

/** A path from a file that may have been written on Windows. */
export const resolvePath = (dir: string, path: string): string => resolve(dir, path.replaceAll('\\', '/'));

function encodingOf([first, second, third]: Buffer): Encoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8-bom' : 'utf-8';
}

/** `file` is how messages name it. */
export function readText(path: string, file: string, largest = LARGEST_FILE): { text: string; encoding: Encoding } {
  const refuse = (message: string, line?: number): never => {
    throw fileProblem('unreadable-file', file, message, line);
  };
  let bytes: Buffer | undefined;
  try {
    bytes = statSync(path).size > largest ? undefined : readFileSync(path);
  } catch (thrown) {
    return refuse(`This file cannot be read: ${messageOf(thrown).split(',')[0]}.`);
  }
  if (!bytes)
    return refuse(`This file is larger than the limit of ${largest / 1024 / 1024} MB. Split it into several.`);
  const encoding = encodingOf(bytes);
  try {
    return { text: new TextDecoder(encoding.replace('-bom', ''), { fatal: true }).decode(bytes), encoding };
  } catch {
    const line = bytes.toString().split('\ufffd')[0]?.split('\n').length;
    return refuse(
      'This file is not in UTF-8 or UTF-16, so its letters cannot be read for certain. Save it as UTF-8.',
      line,
    );
  }
}

function encode(text: string, encoding: Encoding): Buffer {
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
