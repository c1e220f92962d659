// A manifest that was saved under another ending, such as reports.yaml.txt. Passing over it would delete its resources.
import { readFileSync, statSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { LARGEST_DOCUMENT } from './limits.js';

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

/** Asked of a file that does not end in .yaml or .yml. */
export function isMisnamedManifest(path: string): boolean {
  const name = basename(path);
  if (SET_ASIDE.test(name)) return false;
  return YAML_AND_MORE.test(name) || (VAGUE_ENDING.test(extname(name)) && readsAsManifest(path));
}
