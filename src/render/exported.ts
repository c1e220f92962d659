import { count } from '../core/words.js';
import type { Exported } from '../engine/dx/export.js';
import { listed, totalsOf } from './imported.js';
import { shown } from './lines.js';
import { type Colours, diagnosticLines, paragraphs, section } from './text.js';

export function renderExported({ directory, counts, files, leftOut, diagnostics }: Exported, c: Colours): string {
  const { created, updated, unchanged, removed } = files;
  const summary = `Exported to ${directory}: ${totalsOf(counts)}. ${count(created.length, 'file')} created, ${updated.length} updated, ${unchanged.length} unchanged; ${leftOut.length} left out.`;
  return paragraphs(
    section(c, 'New files', listed(created)),
    section(c, 'Updated files', listed(updated)),
    section(c, 'Removed files', listed(removed)),
    section(c, 'Left out', listed(leftOut.map(({ address, reason }) => `${address}: ${reason}`))),
    diagnosticLines(c, diagnostics),
    [c.bold(shown(summary))],
  );
}
