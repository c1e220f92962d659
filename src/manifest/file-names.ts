// Readable paths for new manifests that are safe on Windows and macOS too.

import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { groupBy, memo } from '../core/lists.js';
import { shownPath } from './files.js';
import { pathsUpFrom } from './find-files.js';

const LONGEST_PATH = 150;
const LONGEST_DIRECTORY = 24;
const LONGEST_NAME = 60;
const ENDING = '.yaml';
const ROOM_FOR_NUMBER = 5;

export const FOLDER_FILE = `_folder${ENDING}`;

export const isReservedOnWindows = (name: string): boolean => /^(con|prn|aux|nul|(com|lpt)[0-9¹²³])$/i.test(name);

/** Lower case, so that two names never differ by case alone. */
function slug(text: string, longest: number): string {
  const words = text
    .normalize('NFC')
    .toLowerCase()
    // These cannot be seen, such as the mark that follows an emoji.
    .replace(/\p{Default_Ignorable_Code_Point}/gu, '')
    .replace(/(?:[^\p{L}\p{M}\p{N}]\p{M}*|^\p{M}+)+/gu, '-')
    .replace(/^-/, '');
  // Cutting must not leave half of a surrogate pair.
  const cut = words
    .slice(0, Math.max(1, longest))
    .replace(/[\ud800-\udbff]$/, '')
    .replace(/-$/, '');
  // A file named sfplan.yaml would be taken for a project of its own.
  return isReservedOnWindows(cut) || cut === 'sfplan' ? `${cut}-1` : cut;
}

/** As a file system that ignores letter case and the form of accents compares names. */
const folded = (name: string): string => name.toUpperCase().toLowerCase().normalize('NFC');

/** Whether a path exists in any letter case. Git cannot check out both Deals.yaml and deals.yaml on Windows or macOS. */
function existenceIn(projectDir: string): (path: string) => boolean {
  const listings = new Map<string, Map<string, string[]>>();
  const namesIn = (dir: string): Map<string, string[]> =>
    memo(listings, dir, () =>
      groupBy(statSync(dir, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(dir) : [], folded),
    );
  const matching = (dir: string, step: string): string[] =>
    (/^\.{0,2}$/.test(step) ? [step] : (namesIn(dir).get(folded(step)) ?? [])).map((name) => join(dir, name));
  return (path) =>
    path.split('/').reduce((dirs, step) => dirs.flatMap((dir) => matching(dir, step)), [projectDir]).length > 0;
}

/** Whether a .gitignore at or above the project hides a path, as `logs/` would the manifests of a folder labelled Logs. */
function ignoringIn(projectDir: string): (path: string) => boolean {
  const lists: { dir: string; rules: Ignore }[] = [];
  for (const dir of pathsUpFrom(projectDir)) {
    const file = join(dir, '.gitignore');
    if (existsSync(file)) lists.push({ dir, rules: ignore().add(readFileSync(file, 'utf8')) });
    if (existsSync(join(dir, '.git'))) break;
  }
  return (path) =>
    lists.some(({ dir, rules }) => {
      const inside = shownPath(dir, join(projectDir, path));
      return ignore.isPathValid(inside) && rules.ignores(inside);
    });
}

/** Paths are relative to the project. None is given twice, or is that of a file which exists. */
export function namer(projectDir: string) {
  const taken = new Set<string>();
  const [exists, isIgnored] = [existenceIn(projectDir), ignoringIn(projectDir)];
  function free(base: string, ending: string): string {
    // A number helps only where the name itself is what git ignores.
    const isHidden = isIgnored(base + ending) && !isIgnored(`${base}-2${ending}`);
    for (let n = isHidden ? 2 : 1; ; n++) {
      const path = n === 1 ? base : `${base}-${n}`;
      if (taken.has(folded(path + ending)) || exists(path + ending)) continue;
      taken.add(folded(path + ending));
      return path;
    }
  }
  const named = (label: string, fallback: string, longest: number): string =>
    slug(label, longest) || slug(fallback, longest) || 'x';
  return {
    /** A directory that holds no other folder's manifest. */
    directory(parent: string, label: string, fallback: string): string {
      // Each level takes at most a third of what is left, so that there is always room for a file.
      const room = Math.min(LONGEST_DIRECTORY, Math.floor((LONGEST_PATH - parent.length - FOLDER_FILE.length) / 3) - 1);
      return free(`${parent}/${named(label, fallback, room)}`, `/${FOLDER_FILE}`);
    },
    file(directory: string, label: string, fallback: string): string {
      const room = Math.min(LONGEST_NAME, LONGEST_PATH - directory.length - 1 - ENDING.length - ROOM_FOR_NUMBER);
      return free(`${directory}/${named(label, fallback, room)}`, ENDING) + ENDING;
    },
  };
}
