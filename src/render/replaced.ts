// What `replace` did, as a diff.
import { count } from '../core/words.js';
import type { Unsettled } from '../engine/replace/edits.js';
import type { ReplaceResult } from '../engine/replace/replace.js';
import { printable } from './printable.js';
import { type Colours, paragraphs, section, signed } from './text.js';

function diffLine(c: Colours, line: string): string {
  const [sign, text] = [line[0], printable(line.replaceAll('\t', '  '))];
  return sign === '+' || sign === '-' ? signed(c, sign, text) : c.dim(text);
}

const unsettledLine = ({ address, file, line, use, detail, reason }: Unsettled): string =>
  printable(`${file ? `${file}:${line}: ` : ''}${address}, ${use} ${detail.replace(/\s+/g, ' ')}: ${reason}`);

function summaryOf({ dryRun, files, edits, unsettled }: ReplaceResult): string {
  const changed = `${count(edits.length, 'use')} in ${count(files.length, 'file')}`;
  const done = dryRun ? `Would replace ${changed}. Nothing was written.` : `Replaced ${changed}.`;
  if (unsettled.length > 0) return `${done} ${unsettled.length} not settled, to edit by hand.`;
  return edits.length > 0 ? done : 'Nothing uses it, so no file was changed.';
}

export const renderReplaced = (result: ReplaceResult, c: Colours): string =>
  paragraphs(
    result.files.flatMap(({ file, diff }) => [
      ...['---', '+++'].map((sign) => c.bold(`${sign} ${printable(file)}`)),
      ...diff.map((line) => diffLine(c, line)),
    ]),
    section(c, 'Not settled', result.unsettled.map(unsettledLine)),
    [summaryOf(result), ...result.notes.map(printable)],
  );
