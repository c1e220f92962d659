import { count } from '../core/words.js';
import type { Imported } from '../engine/import/import.js';
import type { Conflict } from '../engine/import/merge-in.js';
import type { Pulled } from '../engine/import/pull.js';
import { linesOf, shown } from './lines.js';
import { positionOf } from './sections.js';
import { type Colours, diagnosticLines, indent, lineText, paragraphs, section } from './text.js';

const MOST_FILES_LISTED = 40;

function conflictLines(conflict: Conflict): string[] {
  const sides = linesOf(conflict.fields).map(
    ({ subject, before = 'nothing', after = 'nothing' }) =>
      `${subject}: the manifest has ${before}; the org has ${after}`,
  );
  return [
    `${conflict.file ? `${positionOf(conflict)}: ` : ''}${shown(`${conflict.address}: ${conflict.message}`)}`,
    ...indent(sides, 4),
  ];
}

function mergeSections({ merged, conflicts, diagnostics, files }: Pulled, c: Colours): string[][] {
  const listed = (paths: string[]): string[] => [
    ...paths.slice(0, MOST_FILES_LISTED).map(shown),
    ...(paths.length > MOST_FILES_LISTED ? [`and ${paths.length - MOST_FILES_LISTED} more`] : []),
  ];
  return [
    section(c, 'New files', listed(files.created)),
    section(
      c,
      'Merged from the org',
      merged.flatMap(({ address, fields }) => [
        `~ ${shown(address)}`,
        ...indent(
          linesOf(fields).map((line) => lineText(c, line)),
          4,
        ),
      ]),
    ),
    section(c, 'Updated files', listed(files.updated)),
    section(c, 'Conflicts, left as they are', conflicts.flatMap(conflictLines)),
    diagnosticLines(c, diagnostics),
  ];
}

const conflictAdvice = ({ conflicts }: Pulled): string[] =>
  conflicts.length > 0
    ? [
        `${count(conflicts.length, 'conflict')} left. Edit the manifest or the variable to take the org's value, or apply with --overwrite ADDRESS to discard it.`,
      ]
    : [];

export function renderPulled(pulled: Pulled, c: Colours): string {
  const { merged, files, conflicts } = pulled;
  const summary =
    merged.length + conflicts.length === 0
      ? 'Nothing to pull.'
      : `Pulled edits to ${count(merged.length, 'resource')} into ${count(files.updated.length, 'file')}.`;
  return paragraphs(...mergeSections(pulled, c), [c.bold(summary), ...conflictAdvice(pulled)]);
}

export function renderImported(imported: Imported, c: Colours, nextStep: string[]): string {
  const { counts, files, leftOut, environment } = imported;
  const totals = Object.entries(counts)
    .map(([plural, n]) => count(n, plural.slice(0, -1)))
    .join(', ');
  const summary = `Imported from ${environment}: ${totals}. ${count(files.created.length, 'file')} created, ${files.updated.length} updated; ${leftOut.length} left out.`;
  return paragraphs(
    ...mergeSections(imported, c),
    section(
      c,
      'Left out',
      leftOut.map(({ address, label, reason }) => shown(`${address}${label && ` ("${label}")`}: ${reason}`)),
    ),
    [c.bold(summary), ...conflictAdvice(imported), ...nextStep],
  );
}
