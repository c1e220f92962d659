// Every write to disk: a set of files changes whole or not at all.

import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { reasonOf, SfplanError } from '../core/diagnostics.js';

/** Without bytes, the file is deleted. */
export type Replacement = { path: string; bytes?: Buffer };

/** `target` is the path with links followed. `draft` holds the new bytes, and `backup` the old. */
type Staged = Replacement & { target: string; existing?: fs.Stats; draft?: string; backup?: string };

/** Hidden and not YAML, so that one left by a killed process is never read as a manifest. */
const temporaryBeside = (path: string): string => join(dirname(path), `.sfplan-${randomBytes(8).toString('hex')}.tmp`);

const unwritable = (path: string, thrown: unknown, outcome = 'No file was changed.'): SfplanError =>
  new SfplanError('unwritable-file', `${path} cannot be written: ${reasonOf(thrown)}. ${outcome}`);

function attempt(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

function requireSame(read: Buffer, written: Buffer): void {
  if (!read.equals(written)) throw new Error('what was read back is not what was written');
}

/** Writes a new file and reads it back. A full disk can take part of a write and report nothing. */
function writeChecked(path: string, bytes: Buffer, flush = true, mode?: number): void {
  const descriptor = fs.openSync(path, 'wx', mode);
  try {
    fs.writeFileSync(descriptor, bytes);
    if (flush) fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
  requireSame(fs.readFileSync(path), bytes);
}

function locate({ path, bytes }: Replacement): Staged {
  // A write goes through a link, and a delete removes the link itself.
  const existing = (bytes ? fs.statSync : fs.lstatSync)(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Error('it is a folder');
  return { path, bytes, existing, target: existing?.isFile() ? fs.realpathSync.native(path) : path };
}

/** Such as /dev/stdout or a named pipe, which can be written but must not be replaced. */
const isDevice = ({ bytes, existing }: Staged): boolean => bytes !== undefined && existing?.isFile() === false;

function writeDraft(file: Staged, flush: boolean): void {
  const { bytes, existing, target } = file;
  if (!bytes || isDevice(file)) return;
  const draft = temporaryBeside(target);
  file.draft = draft;
  writeChecked(draft, bytes, flush || existing !== undefined, existing?.mode);
  if (!existing) return;
  // Not every user or file system can keep these.
  attempt(() => fs.chownSync(draft, existing.uid, existing.gid));
  attempt(() => fs.chmodSync(draft, existing.mode));
}

function keepBackup(file: Staged): void {
  if (!file.existing || isDevice(file)) return;
  const backup = temporaryBeside(file.target);
  file.backup = backup;
  if (!attempt(() => fs.linkSync(file.target, backup))) fs.copyFileSync(file.target, backup);
}

function commit(file: Staged): void {
  const { target, bytes, draft } = file;
  if (draft) fs.renameSync(draft, target);
  else if (bytes) fs.writeFileSync(target, bytes);
  else fs.rmSync(target, { force: true });
  file.draft = undefined;
}

function undo({ target, existing, backup }: Staged): void {
  if (backup) fs.renameSync(backup, target);
  else if (!existing) fs.rmSync(target, { force: true });
}

/** Makes a folder and its missing parents, and gives those that it made, outermost first. */
function makeFolders(dir: string): string[] {
  if (fs.existsSync(dir)) return [];
  const parents = makeFolders(dirname(dir));
  fs.mkdirSync(dir, { recursive: true });
  return [...parents, dir];
}

/** Every new text is on disk and read back before any file is replaced, and a failure after that is undone. */
export function replaceFiles(replacements: Replacement[]): void {
  const staged: Staged[] = [];
  const committed: Staged[] = [];
  const folders: string[] = [];
  const isAlone = replacements.length === 1;
  // Without a flush, a power cut could leave a file empty. That loses nothing when many new files are all there is.
  const flush = isAlone || replacements.some(({ bytes }) => !bytes);
  let current = '';
  let failure: SfplanError | undefined;
  try {
    for (const replacement of replacements) {
      current = replacement.path;
      const file = locate(replacement);
      staged.push(file);
      if (file.bytes) folders.push(...makeFolders(dirname(file.target)));
      writeDraft(file, flush);
      if (!isAlone) keepBackup(file);
    }
    // Deletes go last, so that a killed process leaves a manifest twice and never nowhere.
    const writes = staged.filter(({ bytes }) => bytes);
    const written = new Set(writes.map(({ target }) => target));
    for (const file of [...writes, ...staged.filter(({ target }) => !written.has(target))]) {
      current = file.path;
      commit(file);
      committed.push(file);
    }
  } catch (thrown) {
    const stuck = committed.reverse().filter((file) => !attempt(() => undo(file)));
    const kept = stuck.map(({ path, backup }) => (backup ? `${path} (its old text is in ${backup})` : path));
    for (const file of stuck) file.backup = undefined;
    failure = unwritable(
      current,
      thrown,
      kept.length > 0 ? `These were changed all the same: ${kept.join(', ')}.` : undefined,
    );
  }
  for (const path of staged.flatMap(({ draft, backup }) => [draft ?? [], backup ?? []].flat()))
    attempt(() => fs.rmSync(path, { force: true }));
  if (failure === undefined) return;
  for (const dir of folders.reverse()) attempt(() => fs.rmdirSync(dir));
  throw failure;
}

/** Creates a file, unless one of that name exists. Of several processes that try at once, one succeeds. */
export function createIfAbsent(path: string, bytes: Buffer): boolean {
  const draft = temporaryBeside(path);
  try {
    makeFolders(dirname(path));
    writeChecked(draft, bytes);
    fs.linkSync(draft, path);
    return true;
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code === 'EEXIST' && fs.existsSync(path)) return false;
    throw unwritable(path, thrown);
  } finally {
    attempt(() => fs.rmSync(draft, { force: true }));
  }
}

/** Adds to a file that another program holds and so cannot be replaced. After a failure it has its old length. */
export function appendWhole(path: string, text: string): void {
  const bytes = Buffer.from(text);
  const before = fs.statSync(path, { throwIfNoEntry: false });
  try {
    fs.appendFileSync(path, bytes);
    if (before?.isFile() !== false) requireSame(fs.readFileSync(path).subarray(before?.size), bytes);
  } catch (thrown) {
    attempt(() => fs.truncateSync(path, before?.size));
    throw unwritable(path, thrown);
  }
}
