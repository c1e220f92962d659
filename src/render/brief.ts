// Shorter forms for a text that would otherwise run to thousands of lines. Only what is new is ever shortened.
import { declarerOf, isFolder, isShare, keyOf, kindNameOf, refAddress } from '../core/address.js';
import { caution, type Diagnostic, isError } from '../core/diagnostics.js';
import { asText } from '../core/json.js';
import { compareText, groupBy } from '../core/lists.js';
import type { Plan, Spec } from '../core/plan.js';
import { count } from '../core/words.js';
import { kindOf } from '../kinds/index.js';
import { shown } from './lines.js';

const MOST_IN_FULL = 20;
export const MOST_LISTED = 200;
const MOST_WARNINGS_ALIKE = 20;

/** How so many creates are shown: with their fields, on one line each, or as a count for each folder. */
export const detailFor = (creates: number, verbose = false): 'fields' | 'line' | 'count' =>
  verbose || creates <= MOST_IN_FULL ? 'fields' : creates <= MOST_LISTED ? 'line' : 'count';

export const VERBOSE_HINT = 'Pass --verbose to see all of each.';

export function withLabel(address: string, spec: Spec | undefined): string {
  const label = asText(spec?.label);
  return shown(label ? `${address} ("${label}")` : address);
}

/** One line for each folder, such as `report-folder/Sales ("Sales"): the folder, 38 reports, 2 shares`. */
export function folderCounts(addresses: string[], { changes, resources }: Plan): string[] {
  const declared = [...resources, ...changes.flatMap(({ address, after }) => (after ? { address, spec: after } : []))];
  const specs = new Map(declared.map(({ address, spec }) => [keyOf(address), spec]));
  function folderOf(address: string): string {
    if (isShare(address) || isFolder(kindNameOf(address))) return declarerOf(address);
    const { holder } = kindOf(address).place(specs.get(keyOf(address)) ?? {});
    return holder && isFolder(holder.type) ? refAddress(holder) : '';
  }
  const folders = [...groupBy(addresses, folderOf)].sort(([a], [b]) => compareText(a, b));
  return folders.map(([folder, inside]) => {
    const counts = [...groupBy(inside, kindNameOf)].map(([kind, { length }]) =>
      isFolder(kind) ? 'the folder' : count(length, kind.replace('-', ' ')),
    );
    return `${folder ? withLabel(folder, specs.get(keyOf(folder))) : 'In no folder'}: ${counts.join(', ')}`;
  });
}

/** Of the warnings that `mayGo`, the first few of each code, and then a count of the rest. */
export function fewerWarnings(diagnostics: Diagnostic[], mayGo: (item: Diagnostic) => boolean): Diagnostic[] {
  const byCode = groupBy(
    diagnostics.filter((item) => !isError(item) && mayGo(item)),
    ({ code }) => code,
  );
  const surplus = new Map<Diagnostic, Diagnostic[]>();
  for (const [code, alike] of byCode) {
    const rest = alike.slice(MOST_WARNINGS_ALIKE);
    const message = `And ${count(rest.length, 'more warning')} of the kind ${code}. Pass --verbose to see them.`;
    for (const [i, item] of rest.entries()) surplus.set(item, i === 0 ? [caution(code, message)] : []);
  }
  return diagnostics.flatMap((item) => surplus.get(item) ?? item);
}

/** Tells whether a diagnostic is about a resource that the plan creates. */
export function isAboutCreate({ changes }: Plan): (item: Diagnostic) => boolean {
  const created = new Set(changes.flatMap(({ address, action }) => (action === 'create' ? keyOf(address) : [])));
  return ({ address = '' }) => !isShare(address) && created.has(keyOf(address));
}
