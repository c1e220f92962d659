// The directory that was given. No link leads a read or a write out of it.
import { type Dirent, existsSync, lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { type Diagnostic, fileProblem, messageOf, SfplanError } from '../core/diagnostics.js';
import { compareText } from '../core/lists.js';
import { type Codecs, type DxFile, fileAt, type Surroundings } from './layout.js';

const DEEPEST_DIRECTORY = 64;

/** `shown` is the directory as the user typed it. */
export type Tree = { dir: string; shown: string };

export const shownIn = ({ shown }: Tree, path: string): string => join(shown, path).replaceAll('\\', '/');

export function isWithin(dir: string, path: string): boolean {
  const way = relative(dir, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function staysInside({ dir }: Tree, link: string): boolean {
  try {
    return isWithin(realpathSync.native(dir), realpathSync.native(join(dir, link)));
  } catch {
    return false;
  }
}

export function requireDirectory({ dir, shown }: Tree): void {
  const found = statSync(dir, { throwIfNoEntry: false });
  if (found?.isDirectory()) return;
  const message = found
    ? `${shown} is a file. Give --dx the directory that holds it.`
    : `There is no directory ${shown}.`;
  throw new SfplanError('not-found', message);
}

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Every report, dashboard, folder and report type below the directory, in order. Hidden directories and packages are passed over. */
export function findFiles(tree: Tree, codecs: Codecs): { files: DxFile[]; unfollowed: Diagnostic[] } {
  const around: Surroundings = { above: tree.dir.split(sep), hasFile: (path) => existsSync(path.join(sep)) };
  const files: DxFile[] = [];
  const unfollowed: Diagnostic[] = [];

  function visit(directory: string, depth: number): void {
    const refuse = (code: string, message: string): SfplanError => fileProblem(code, shownIn(tree, directory), message);
    if (depth > DEEPEST_DIRECTORY)
      throw refuse(
        'too-large',
        `Directories nest more than ${DEEPEST_DIRECTORY} deep here, the most that sfplan reads.`,
      );
    let entries: Dirent[];
    try {
      entries = readdirSync(join(tree.dir, directory), { withFileTypes: true });
    } catch (thrown) {
      throw refuse('unreadable-file', `This directory cannot be read: ${messageOf(thrown).split(',')[0]}.`);
    }
    for (const entry of entries.sort((a, b) => compareText(a.name, b.name))) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const path = directory ? `${directory}/${entry.name}` : entry.name;
      if (entry.isDirectory()) {
        visit(path, depth + 1);
        continue;
      }
      const file = fileAt(path, around, codecs);
      const isLinkedDirectory = entry.isSymbolicLink() && isDirectory(join(tree.dir, path));
      if (entry.isSymbolicLink() && (file || isLinkedDirectory) && !staysInside(tree, path)) {
        const message = `This link is broken or leads out of ${tree.shown}, so it was not followed.`;
        unfollowed.push({ severity: 'warning', code: 'link-not-followed', message, file: shownIn(tree, path) });
      }
      // A directory that a link leads to is read under its own name.
      else if (file && !isLinkedDirectory) files.push(file);
    }
  }
  visit('', 0);
  // Where the directory has a `reports` of its own, one above it is only a name, such as a repository's.
  if (files.every(({ root }) => root === undefined)) return { files, unfollowed };
  const alone: Surroundings = { above: [], hasFile: (path) => existsSync(join(tree.dir, ...path)) };
  return {
    files: files.flatMap((file) => (file.root === undefined ? (fileAt(file.path, alone, codecs) ?? []) : file)),
    unfollowed,
  };
}

/** Throws if a write to one of these paths would go through a link to somewhere else. Gives those that exist. */
export function requireInside(tree: Tree, paths: string[]): Set<string> {
  const checked = new Set<string>();
  const present = new Set<string>();
  const absent = new Set<string>();
  for (const path of paths) {
    let way = '';
    for (const step of path.split('/')) {
      way = way ? `${way}/${step}` : step;
      if (absent.has(way)) break;
      if (checked.has(way)) continue;
      checked.add(way);
      const found = lstatSync(join(tree.dir, way), { throwIfNoEntry: false });
      const refuse = (problem: string): SfplanError =>
        fileProblem('unwritable-file', shownIn(tree, way), `${problem} Nothing was written.`);
      if (!found) absent.add(way);
      if (!found) break;
      if (found.isSymbolicLink()) {
        // Behind a link to a file may be another item's file.
        if (way === path || !staysInside(tree, way))
          throw refuse(`This is a link, which could lead the export out of ${tree.shown} or over another file.`);
      } else if (way === path ? !found.isFile() : !found.isDirectory())
        throw refuse(`The export needs a ${way === path ? 'file' : 'directory'} here, and this is not one.`);
      else if (way === path) present.add(path);
    }
  }
  return present;
}
