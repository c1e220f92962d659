import { hasOnlyXml, kindNameOf } from '../core/address.js';
import { count, inWords } from '../core/words.js';
import type { ImportedDx } from '../engine/dx/import.js';
import type { Imported } from '../engine/import/import.js';
import type { LeftOut } from '../engine/merge/merge-all.js';
import type { Conflict } from '../engine/merge/merge-in.js';
import type { Promoted } from '../engine/promote/promote.js';
import type { Pulled } from '../engine/pull/pull.js';
import { fewerWarnings } from './brief.js';
import { linesOf, shown } from './lines.js';
import { positionOf } from './sections.js';
import { diagnosticLines, indent, lineText, paragraphs, type Style, section } from './text.js';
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

export function listed(paths: string[], { verbose }: Style): string[] {
  if (verbose || paths.length <= MOST_FILES_LISTED) return paths.map(shown);
  return [...paths.slice(0, MOST_FILES_LISTED).map(shown), `and ${paths.length - MOST_FILES_LISTED} more`];
}

/** A listing of report types has no labels. */
const labelled = ({ address, label }: { address: string; label: string }): string =>
  label && !hasOnlyXml(kindNameOf(address)) ? `${address} ("${label}")` : address;

const leftOutLine = (item: LeftOut): string => `${labelled(item)}: ${item.reason}`;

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

function mergeSections({ merged, conflicts, diagnostics, files, leftOut, environment }: Pulled, c: Style): string[][] {
  const source = shown(environment);
  return [
    section(c, 'New files', listed(files.created, c)),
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
    section(c, 'Updated files', listed(files.updated, c)),
    section(c, 'Removed files', listed(files.removed, c)),
    section(
      c,
      'Conflicts, left as they are',
      conflicts.flatMap((conflict) => conflictLines(conflict, source)),
    ),
    diagnosticLines(c, c.verbose ? diagnostics : fewerWarnings(diagnostics, () => true)),
    section(c, 'Left out', [
      ...leftOut
        .filter(({ foreign }) => !foreign)
        .map(leftOutLine)
        .map(shown),
      // A managed package can bring thousands.
      ...listed(leftOut.filter(({ foreign }) => foreign).map(leftOutLine), c),
    ]),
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

export function renderPulled(pulled: Pulled, c: Style): string {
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
export function renderImported(imported: Imported, c: Style, nextStep: string[], prunes = false): string {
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

export function renderImportedDx(imported: ImportedDx, c: Style, nextStep: string[]): string {
  const renamed = imported.renamed.map(({ from, to }) => `${from} is now ${to}`);
  const changes = paragraphs(
    section(c, 'Renamed', listed(renamed, c)),
    section(c, 'Pruned', listed(imported.pruned, c)),
  );
  // A warning or a conflict names what is gone: the advice for an org does not apply.
  const rest = renderImported({ ...imported, gone: [] }, c, nextStep);
  return changes.trim() ? `${changes}\n${rest}` : rest;
}

export function renderPruned({ pruned }: Promoted, c: Style): string {
  if (!pruned) return '';
  const { addresses, files } = pruned;
  const summary = shown(`Pruned from the files: ${inWords(addresses)}.`);
  return `\n${paragraphs(section(c, 'Updated files', listed(files.updated, c)), section(c, 'Removed files', listed(files.removed, c)), [summary])}`;
}
