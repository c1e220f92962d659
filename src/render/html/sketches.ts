// A small drawing for each type of widget. They show no data.
import { own } from '../../core/json.js';
import { html, type Markup } from './markup.js';

const TABLE = 'M2 3h56v6H2zM2 13h16v4H2zM22 13h36v4H22zM2 21h16v4H2zM22 21h36v4H22zM2 29h16v4H2zM22 29h36v4H22z';
const UNKNOWN = 'M10 3h40v30H10zM13 10v20h34V10z';
const dot = ([x, y]: number[]): string => `M${x} ${y}a2.5 2.5 0 1 0 .1 0z`;

const SKETCHES: Record<string, string> = {
  bar: 'M4 2h52v6H4zM4 11h38v6H4zM4 20h27v6H4zM4 29h14v6H4z',
  column: 'M6 20h9v15H6zM19 10h9v25h-9zM32 15h9v20h-9zM45 2h9v33h-9z',
  donut: 'M31 1a17 17 0 0 1 16 17h-8a9 9 0 0 0-8-9zM29 1a17 17 0 1 0 18 19h-8a9 9 0 1 1-10-11z',
  funnel: 'M6 2h48l-5 7H11zM12 11h36l-5 7H17zM18 20h24l-4 6H22zM23 28h14v7H23z',
  gauge: 'M3 32a27 27 0 0 1 54 0h-9a18 18 0 0 0-36 0zM27 31l13-11-8 14z',
  line: 'M3 29l15-16 12 8L55 2l2 3-27 21-12-8L6 32z',
  metric: 'M23 5h4l-4 26h-4zM37 5h4l-4 26h-4zM16 12h29v4H16zM15 21h29v4H15z',
  pie: 'M32 1a15 15 0 0 1 15 15H32zM29 3a16 16 0 1 0 16 16H29z',
  scatter: [
    [8, 28],
    [17, 19],
    [25, 24],
    [32, 12],
    [41, 16],
    [45, 5],
    [54, 3],
  ]
    .map(dot)
    .join(''),
  text: 'M6 5h48v4H6zM6 13h48v4H6zM6 21h48v4H6zM6 29h28v4H6z',
  image: `M4 33l16-20 10 12 7-8 19 16z${dot([46, 5])}`,
  table: TABLE,
  flexTable: TABLE,
};

export const sketch = (type: string): Markup =>
  html`<div class="sketch"><svg viewBox="0 0 60 36" aria-hidden="true"><path d="${own(SKETCHES, type) ?? UNKNOWN}"/></svg></div>`;
