// The directory that was given. No link leads a read or a write out of it.
import { type Dirent, existsSync, lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join, normalize, resolve, sep } from 'node:path';
import { type Diagnostic, fileProblem, messageOf, SfplanError } from '../core/diagnostics.js';
import { compareText } from '../core/lists.js';
import { type Codecs, type DxFile, fileAt, type Surroundings } from './layout.js';
import {
  DX_PROJECT_FILE,
  type DxProject,
  findDxProject,
  isSource,
  isWithin,
  meetsPackages,
  readDxProject,
} from './project.js';

const DEEPEST_DIRECTORY = 64;

/** `shown` is the directory as the user typed it. With `isWhole`, no DX project's rules hold in it. */
export type Tree = { dir: string; shown: string; isWhole?: boolean };

export const shownIn = ({ shown }: Tree, path: string): string => join(shown, path).replaceAll('\\', '/');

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

/** The directory that the user's paths start from, so that a message can name sfdx-project.json as they would. */
const typedFrom = ({ dir, shown }: Tree): string =>
  resolve(
    dir,
    ...normalize(shown)
      .split(sep)
      .flatMap((step) => (/^\.{0,2}$/.test(step) ? [] : ['..'])),
  );

/** The DX project whose rules hold in the directory. One that lies apart from every package, such as `retrieved/`, has none. */
export function projectOf(tree: Tree): DxProject | undefined {
  const project = tree.isWhole ? undefined : findDxProject(tree.dir, typedFrom(tree));
  return project && meetsPackages(project, tree.dir) ? project : undefined;
}

/**
 * What `recognise` makes of each file below the directory, in order. It is given the path inside the directory, with
 * forward slashes. Hidden directories and node_modules are passed over. In a DX project, so is all that a deploy would
 * not take: whatever is outside the package directories, or in .forceignore.
 */
export function walk<T>(
  tree: Tree,
  recognise: (path: string) => T | undefined,
): { files: T[]; unfollowed: Diagnostic[] } {
  const files: T[] = [];
  const unfollowed: Diagnostic[] = [];

  function entriesOf(directory: string): Dirent[] {
    const refuse = (code: string, message: string): SfplanError => fileProblem(code, shownIn(tree, directory), message);
    if (directory.split('/').length > DEEPEST_DIRECTORY)
      throw refuse(
        'too-large',
        `Directories nest more than ${DEEPEST_DIRECTORY} deep here, the most that sfplan reads.`,
      );
    try {
      return readdirSync(join(tree.dir, directory), { withFileTypes: true }).sort((a, b) =>
        compareText(a.name, b.name),
      );
    } catch (thrown) {
      throw refuse('unreadable-file', `This directory cannot be read: ${messageOf(thrown).split(',')[0]}.`);
    }
  }

  function visit(directory: string, outer: DxProject | undefined): void {
    const entries = entriesOf(directory);
    const hasOwn = directory && !tree.isWhole && entries.some(({ name }) => name === DX_PROJECT_FILE);
    const project = hasOwn ? readDxProject(join(tree.dir, directory), typedFrom(tree)) : outer;
    for (const entry of entries) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const path = directory ? `${directory}/${entry.name}` : entry.name;
      const absolute = join(tree.dir, path);
      if (entry.isDirectory() || (entry.isSymbolicLink() && isDirectory(absolute))) {
        if (project && (!meetsPackages(project, absolute) || project.isIgnored(absolute, true))) continue;
        if (entry.isDirectory()) visit(path, project);
        // A directory that a link leads to is read under its own name.
        else isFollowed(path);
        continue;
      }
      const file = recognise(path);
      if (file === undefined || (project && !isSource(project, absolute))) continue;
      if (!entry.isSymbolicLink() || isFollowed(path)) files.push(file);
    }
  }

  function isFollowed(link: string): boolean {
    if (staysInside(tree, link)) return true;
    const message = `This link is broken or leads out of ${tree.shown}, so it was not followed.`;
    unfollowed.push({ severity: 'warning', code: 'link-not-followed', message, file: shownIn(tree, link) });
    return false;
  }

  visit('', projectOf(tree));
  return { files, unfollowed };
}

/** Every report, dashboard, folder and report type that `walk` comes to. */
export function findFiles(tree: Tree, codecs: Codecs): { files: DxFile[]; unfollowed: Diagnostic[] } {
  const around: Surroundings = { above: tree.dir.split(sep), hasFile: (path) => existsSync(path.join(sep)) };
  const { files, unfollowed } = walk(tree, (path) => fileAt(path, around, codecs));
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
