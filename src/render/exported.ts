import { count } from '../core/words.js';
import type { Checked, Mismatch } from '../engine/dx/check.js';
import type { Exported } from '../engine/dx/export.js';
import { listed, totalsOf } from './imported.js';
import { shown } from './lines.js';
import { diagnosticLines, paragraphs, type Style, section } from './text.js';

const list = (c: Style, title: string, items: string[]): string[] => section(c, title, listed(items, c));

const reasons = (leftOut: Exported['leftOut']): string[] =>
  leftOut.map(({ address, reason }) => `${address}: ${reason}`);

export function renderExported({ directory, counts, files, leftOut, diagnostics }: Exported, c: Style): string {
  const { created, updated, unchanged, removed } = files;
  const summary = `Exported to ${directory}: ${totalsOf(counts)}. ${count(created.length, 'file')} created, ${updated.length} updated, ${unchanged.length} unchanged; ${leftOut.length} left out.`;
  return paragraphs(
    list(c, 'New files', created),
    list(c, 'Updated files', updated),
    list(c, 'Removed files', removed),
    list(c, 'Left out', reasons(leftOut)),
    diagnosticLines(c, diagnostics),
    [c.bold(shown(summary))],
  );
}

const MISMATCHES: Record<Mismatch['reason'], string> = {
  'xml-changed': 'Edited in the XML; import these',
  'manifest-changed': 'Changed in the manifests; export these',
  missing: 'No file yet; export these',
  stale: 'No manifest gives these files',
};

export function renderChecked({ ok, directory, addresses, mismatches, leftOut }: Checked, c: Style): string {
  const filesWith = (reason: string): string[] => mismatches.flatMap((one) => (one.reason === reason ? one.file : []));
  const summary = ok
    ? `${directory} says what the manifests say, for ${count(addresses.length, 'item')}.`
    : `${directory} differs from the manifests in ${count(mismatches.length, 'file')}. Nothing was written.`;
  return paragraphs(
    ...Object.entries(MISMATCHES).map(([reason, title]) => list(c, title, filesWith(reason))),
    list(c, 'Left out', reasons(leftOut)),
    [c.bold(shown(summary))],
  );
}
