import stringWidth from 'string-width';
import { printable } from './printable.js';

/** Columns of text with no rules between them. Cells are made printable here. */
export function tableLines(head: string[], rows: string[][], align: ('left' | 'right')[] = []): string[] {
  const cells = [head, ...rows].map((row) =>
    head.map((_, i) => printable(row[i] ?? '')).map((text) => ({ text, width: stringWidth(text) })),
  );
  const widths = head.map((_, i) => cells.reduce((widest, row) => Math.max(widest, row[i]?.width ?? 0), 0));
  const padded = ({ text, width }: { text: string; width: number }, i: number): string => {
    const gap = ' '.repeat((widths[i] ?? 0) - width);
    return align[i] === 'right' ? gap + text : text + gap;
  };
  return cells.map((row) => row.map(padded).join('  ').trimEnd());
}

export const renderTable = (head: string[], rows: string[][]): string => `${tableLines(head, rows).join('\n')}\n`;
