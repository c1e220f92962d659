// Which files hold manifests. Whatever could hide some is a problem: a manifest that is not found would be deleted.

import {
  type Dirent,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { reasonOf } from '../core/diagnostics.js';
import { upFrom } from '../core/directory.js';
import { LARGEST_DOCUMENT } from './limits.js';

export type Found = {
  files: string[];
  /** Roots that plainly do not exist. */
  missing: string[];
  problems: { path: string; message: string }[];
};

const LONGEST_LINK = 1024;

const isYaml = (path: string): boolean => /\.ya?ml$/i.test(path);

/** True of a broken link too. */
export const isPresent = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** A path and the folders above it, innermost first. */
export const pathsUpFrom = (path: string): string[] => upFrom(path, dirname);

/** The nearest folder at or above `start` that holds `name`. */
export const nearestWith = (name: string, start: string): string | undefined =>
  pathsUpFrom(start).find((dir) => existsSync(join(dir, name)));

/** Git leaves an empty folder for a submodule that was not checked out. */
function isSubmodule(path: string): boolean {
  return pathsUpFrom(dirname(path)).some((dir) => {
    const list = join(dir, '.gitmodules');
    const entries = existsSync(list) ? [...readFileSync(list, 'utf8').matchAll(/^\s*path *= *"?([^"\r\n]*)/gm)] : [];
    return entries.some(([, entry = '']) => resolve(dir, entry.trim()) === path);
  });
}

/** Where links are off, as on Windows, Git checks one out as a file that holds only its target. */
function isFlattenedLink(path: string): boolean {
  if (extname(path) !== '' || statSync(path).size > LONGEST_LINK) return false;
  const target = readFileSync(path, 'utf8');
  if (!/^[^\0\r\n]+$/.test(target)) return false;
  return /^\.\.?\//.test(target) || existsSync(resolve(dirname(path), target));
}

/** Backups, leftovers of a merge, sources of generated files, documentation, and the marks of a Windows download. */
const SET_ASIDE =
  /(~\d*|#|[.:_]Zone\.Identifier|\.(bak|backup|old|orig|rej|save|swp|tmp|disabled|off|example|sample|template|tmpl|j2|md))$/i;
const YAML_AND_MORE = /\.ya?ml[^a-z]/i;
/** No ending, that of plain text, or a slip for .yaml. */
const VAGUE_ENDING = /^(\.?|\.te?xt|\.y[aml]{1,4})$/i;

/** Its first line, after any comments, is a manifest's key, and it has a kind. Notes that only quote a manifest do not. */
function readsAsManifest(path: string): boolean {
  if (statSync(path).size > LARGEST_DOCUMENT) return false;
  // The keys are ASCII, so the file's encoding does not matter once all else is dropped.
  const ascii = readFileSync(path, 'latin1').replace(/[^\n -~]/g, '');
  const lines = ascii.split('\n').filter((line) => !/^ *(#|---|$)/.test(line));
  return /^(kind|name|label|via|forEach):/.test(lines[0] ?? '') && lines.some((line) => /^kind: +\S/.test(line));
}

/** Whether a file that does not end in .yaml or .yml is a manifest all the same, as reports.yaml.txt is. */
function isMisnamedManifest(path: string): boolean {
  const name = basename(path);
  if (SET_ASIDE.test(name)) return false;
  return YAML_AND_MORE.test(name) || (VAGUE_ENDING.test(extname(name)) && readsAsManifest(path));
}

/** The YAML files at or below the roots, each once and in order. Hidden files and packages are passed over. */
export function findManifestFiles(roots: string[]): Found {
  const found: Found = { files: [], missing: [], problems: [] };
  const seen = new Set<string>();
  const refuse = (path: string, message: string): void => void found.problems.push({ path, message });

  function guarded(path: string, look: () => void): void {
    try {
      look();
    } catch (thrown) {
      refuse(path, `This cannot be read, and may hold manifests: ${reasonOf(thrown)}.`);
    }
  }

  function follow(path: string, isRoot: boolean): void {
    const stat = statSync(path, { throwIfNoEntry: false });
    if (stat) visit(path, realpathSync.native(path), stat, isRoot);
    else refuse(path, 'This link is broken, so any manifests behind it cannot be read. Mend it or remove it.');
  }

  function visitFolder(path: string, real: string): void {
    const entries = readdirSync(path, { withFileTypes: true });
    if (entries.length === 0 && isSubmodule(path))
      refuse(path, 'This submodule is not checked out. Run `git submodule update --init`.');
    const shown = entries.filter(({ name }) => !name.startsWith('.') && name !== 'node_modules');
    for (const entry of shown.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const child = join(path, entry.name);
      guarded(child, () =>
        entry.isSymbolicLink() ? follow(child, false) : visit(child, join(real, entry.name), entry, false),
      );
    }
  }

  function visit(path: string, real: string, type: Dirent | Stats, isRoot: boolean): void {
    const isWanted = type.isDirectory() || isRoot || isYaml(path);
    if (!isWanted && type.isFile() && isFlattenedLink(path))
      refuse(path, 'This looks like a link that Git checked out as a file. Set core.symlinks, and check it out again.');
    if (!isWanted && type.isFile() && isMisnamedManifest(path))
      refuse(
        path,
        'This looks like a manifest, but only files that end in .yaml or .yml are read. Rename it, or move it elsewhere.',
      );
    if (!isWanted || seen.has(real)) return;
    seen.add(real);
    if (type.isDirectory()) visitFolder(path, real);
    else if (type.isFile()) found.files.push(path);
    else refuse(path, 'This is neither a file nor a folder, so it cannot be read as manifests.');
  }

  for (const root of roots) {
    guarded(root, () => {
      const present = pathsUpFrom(root).find(isPresent) ?? root;
      if (present !== root && existsSync(present)) found.missing.push(root);
      else follow(present, true);
    });
  }
  return found;
}
