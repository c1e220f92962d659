// Readable paths for new manifests that are safe on Windows and macOS too.
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const LONGEST_PATH = 150;
const LONGEST_DIRECTORY = 24;
const LONGEST_NAME = 60;
const ENDING = '.yaml';
const ROOM_FOR_NUMBER = 5;

export const FOLDER_FILE = `_folder${ENDING}`;

/** Lower case, so that two names never differ by case alone. */
function slug(text: string, longest: number): string {
  const words = text
    .normalize('NFC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, '-')
    .replace(/^-/, '');
  // Cutting must not leave half of a surrogate pair.
  const cut = words
    .slice(0, Math.max(1, longest))
    .replace(/[\ud800-\udbff]$/, '')
    .replace(/-$/, '');
  return /^(con|prn|aux|nul|(com|lpt)[0-9¹²³])$/.test(cut) ? `${cut}-1` : cut;
}

export type Namer = {
  /** A directory that holds no other folder's manifest. */
  directory(parent: string, label: string, fallback: string): string;
  file(directory: string, label: string, fallback: string): string;
};

/** Paths are relative to the project. None is given twice, or is that of a file which exists. */
export function namer(projectDir: string): Namer {
  const taken = new Set<string>();
  function free(base: string, ending: string): string {
    for (let n = 1; ; n++) {
      const path = n === 1 ? base : `${base}-${n}`;
      if (taken.has(path + ending) || existsSync(join(projectDir, path + ending))) continue;
      taken.add(path + ending);
      return path;
    }
  }
  const named = (label: string, fallback: string, longest: number): string =>
    slug(label, longest) || slug(fallback, longest) || 'x';
  return {
    directory(parent, label, fallback) {
      // Each level takes at most a third of what is left, so that there is always room for a file.
      const room = Math.min(LONGEST_DIRECTORY, Math.floor((LONGEST_PATH - parent.length - FOLDER_FILE.length) / 3) - 1);
      return free(`${parent}/${named(label, fallback, room)}`, `/${FOLDER_FILE}`);
    },
    file(directory, label, fallback) {
      const room = Math.min(LONGEST_NAME, LONGEST_PATH - directory.length - 1 - ENDING.length - ROOM_FOR_NUMBER);
      return free(`${directory}/${named(label, fallback, room)}`, ENDING) + ENDING;
    },
  };
}
