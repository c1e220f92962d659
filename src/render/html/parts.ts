// Pieces that several sections of the page use.
import type { Line, Sign } from '../lines.js';
import { type Content, html, type Markup } from './markup.js';

export type Tone = 'added' | 'removed' | 'changed' | 'moved' | 'plain';

export const TONES: Record<Sign, Tone> = { '+': 'added', '-': 'removed', '~': 'changed' };

const SYMBOLS: Record<Tone, string> = { added: '+', removed: '−', changed: '~', moved: '→', plain: '=' };
const MOST_UNFOLDED = 12;

/** A symbol and a word as well as a colour. */
export const badge = (tone: Tone, word: string): Markup =>
  html`<span class="badge ${tone}"><span aria-hidden="true">${SYMBOLS[tone]} </span>${word}</span>`;

export const section = (id: string, title: string, total: number, body: Content): Content =>
  total > 0 && html`<section id="${id}"><h2>${title} <span class="total">${total}</span></h2>${body}</section>`;

/** The end of a long list is folded, so that it cannot push the next section out of sight. */
export function list(items: Content[]): Markup {
  const rows = (some: Content[]): Markup => html`<ul class="rows">${some.map((item) => html`<li>${item}</li>`)}</ul>`;
  const rest = items.slice(MOST_UNFOLDED);
  return html`<div class="card">
    ${rows(items.slice(0, MOST_UNFOLDED))}
    ${rest.length > 0 && html`<details class="more"><summary>${rest.length} more</summary>${rows(rest)}</details>`}
  </div>`;
}

/** Text that was mostly rewritten reads better whole than word by word. */
function isMostlyKept(words: NonNullable<Line['words']>): boolean {
  const size = (some: typeof words): number => some.reduce((sum, { text }) => sum + text.trim().length, 0);
  return size(words.filter(({ sign }) => !sign)) * 3 >= size(words);
}

function values({ sign, before, after, words }: Line): Content {
  const marked = (mark: Sign | undefined, text: string | undefined): Content =>
    mark === '+' ? html`<ins>${text}</ins>` : mark === '-' ? html`<del>${text}</del>` : text;
  if (words && isMostlyKept(words)) return words.map((word) => marked(word.sign, word.text));
  return sign === '~' ? [marked('-', before), ' → ', marked('+', after)] : (after ?? before);
}

const lineItem = (line: Line): Markup =>
  html`<li class="${TONES[line.sign]}">
    <b>${SYMBOLS[TONES[line.sign]]}</b> <span class="subject">${line.subject}</span> <span>${values(line)}</span>
  </li>`;

export const lineList = (lines: Line[]): Content =>
  lines.length > 0 && html`<ul class="lines">${lines.map(lineItem)}</ul>`;
