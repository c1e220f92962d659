import { hasOnlyXml, kindNameOf } from '../core/address.js';
import { count, inWords } from '../core/words.js';
import type { ImportedDx } from '../engine/dx/import.js';
import type { Imported } from '../engine/import/import.js';
import type { Conflict } from '../engine/merge/merge-in.js';
import type { Promoted } from '../engine/promote/promote.js';
import type { Pulled } from '../engine/pull/pull.js';
import { linesOf, shown } from './lines.js';
import { positionOf } from './sections.js';
import { type Colours, diagnosticLines, indent, lineText, paragraphs, section } from './text.js';
import { titled } from './titles.js';

const MOST_FILES_LISTED = 40;

export const totalsOf = (counts: Imported['counts']): string =>
  Object.entries(counts)
    .map(([plural, n]) =>
      count(
        n,
        plural.slice(0, -1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`),
      ),
    )
    .join(', ');

export const listed = (paths: string[]): string[] => [
  ...paths.slice(0, MOST_FILES_LISTED).map(shown),
  ...(paths.length > MOST_FILES_LISTED ? [`and ${paths.length - MOST_FILES_LISTED} more`] : []),
];

/** A listing of report types has no labels. */
const labelled = ({ address, label }: { address: string; label: string }): string =>
  label && !hasOnlyXml(kindNameOf(address)) ? `${address} ("${label}")` : address;

function conflictLines(conflict: Conflict, source: string): string[] {
  const sides = linesOf(conflict.address, conflict.fields).map(
    ({ subject, before = 'nothing', after = 'nothing' }) =>
      `${subject}: the manifest has ${before}; ${source} has ${after}`,
  );
  return [
    `${conflict.file ? `${positionOf(conflict)}: ` : ''}${shown(`${conflict.address}: ${conflict.message}`)}`,
    ...indent(sides, 4),
  ];
}

function mergeSections(
  { merged, conflicts, diagnostics, files, leftOut, environment }: Pulled,
  c: Colours,
): string[][] {
  const source = shown(environment);
  return [
    section(c, 'New files', listed(files.created)),
    section(
      c,
      `Merged from ${source}`,
      merged.flatMap(({ address, label, fields }) => [
        `~ ${shown(titled(address, label))}`,
        ...indent(
          linesOf(address, fields).map((line) => lineText(c, line)),
          4,
        ),
      ]),
    ),
    section(c, 'Updated files', listed(files.updated)),
    section(c, 'Removed files', listed(files.removed)),
    section(
      c,
      'Conflicts, left as they are',
      conflicts.flatMap((conflict) => conflictLines(conflict, source)),
    ),
    diagnosticLines(c, diagnostics),
    section(
      c,
      'Left out',
      leftOut.map((item) => shown(`${labelled(item)}: ${item.reason}`)),
    ),
  ];
}

function unfinished({ conflicts, leftOut, environment }: Pulled): string[] {
  const has = (code: Conflict['code']): boolean => conflicts.some((conflict) => conflict.code === code);
  const sentences = [
    `${count(conflicts.length, 'conflict')} left.`,
    has('both-changed') &&
      `Run this again with --prefer org to take the values of ${environment}, or --prefer files to keep the manifests'.`,
    has('not-editable') &&
      'A value that cannot be edited in place must be changed where it comes from, or kept with --prefer files.',
  ];
  const failures = leftOut.filter(({ unreadable, invalid }) => unreadable || invalid).map(({ address }) => address);
  return [
    ...(conflicts.length > 0 ? [sentences.filter(Boolean).join(' ')] : []),
    ...(failures.length > 0 ? [`Not everything could be taken: ${inWords(failures)}. See why under Left out.`] : []),
  ].map(shown);
}

export function renderPulled(pulled: Pulled, c: Colours): string {
  const { merged, files } = pulled;
  const changed = files.created.length + files.updated.length + files.removed.length;
  const others = [
    ...(files.created.length > 0 ? [` ${count(files.created.length, 'file')} created.`] : []),
    ...(files.removed.length > 0 ? [` ${count(files.removed.length, 'file')} removed.`] : []),
  ];
  const summary =
    changed === 0 && pulled.ok
      ? 'Nothing to pull.'
      : `Pulled edits to ${count(merged.length, 'resource')} into ${count(files.updated.length, 'file')}.${others.join('')}`;
  return paragraphs(...mergeSections(pulled, c), [c.bold(summary), ...unfinished(pulled)]);
}

/** `nextStep` is left unsaid while there are conflicts to settle, and when there was nothing to take. */
export function renderImported(imported: Imported, c: Colours, nextStep: string[], prunes = false): string {
  const { counts, files, leftOut, gone, environment, ok } = imported;
  const summary = `Imported from ${environment}: ${totalsOf(counts)}. ${count(files.created.length, 'file')} created, ${files.updated.length} updated; ${leftOut.length} left out.`;
  const goneAdvice =
    gone.length > 0 && !prunes
      ? ['Their manifests stay. `sfplan promote --prune` removes them, from the target too.']
      : [];
  return paragraphs(
    ...mergeSections(imported, c),
    section(c, shown(`Gone from ${environment}, or hidden from this user`), [
      ...gone.map((item) => shown(labelled(item))),
      ...goneAdvice,
    ]),
    [c.bold(shown(summary)), ...unfinished(imported), ...(ok && imported.addresses.length > 0 ? nextStep : [])],
  );
}

export function renderImportedDx(imported: ImportedDx, c: Colours, nextStep: string[]): string {
  const renamed = imported.renamed.map(({ from, to }) => `${from} is now ${to}`);
  const changes = paragraphs(section(c, 'Renamed', listed(renamed)), section(c, 'Pruned', listed(imported.pruned)));
  // A warning or a conflict names what is gone: the advice for an org does not apply.
  const rest = renderImported({ ...imported, gone: [] }, c, nextStep);
  return changes.trim() ? `${changes}\n${rest}` : rest;
}

export function renderPruned({ pruned }: Promoted, c: Colours): string {
  if (!pruned) return '';
  const { addresses, files } = pruned;
  const summary = shown(`Pruned from the files: ${inWords(addresses)}.`);
  return `\n${paragraphs(section(c, 'Updated files', listed(files.updated)), section(c, 'Removed files', listed(files.removed)), [summary])}`;
}
