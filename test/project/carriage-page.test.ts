// The tables of "What each API carries" come from each kind's carriage.ts. If this fails, copy the table that it shows.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { carriage as dashboards } from '../../src/kinds/dashboard/carriage.js';
import { carriage as reports } from '../../src/kinds/report/carriage.js';
import { ROOT } from '../support/world.js';

/** A key that can stand on any part, such as `xml`, is named once. */
function keysOf(settings) {
  const keys = settings
    .flatMap(({ at }) => at)
    .map((at) => at.replace(/\.#/g, '[]').replace(/^.*\.(xml|omit|extra)$/, '$1'));
  return [...new Set(keys)].map((key) => `\`${key}\``).join(', ');
}

function table(noun, carriage) {
  const carrier = ({ only, isAllowed }) => (only === 'rest' ? 'REST' : isAllowed ? 'Safer in XML' : 'XML');
  const rows = carriage.map((setting) => {
    const alike = carriage.filter(({ words }) => words === setting.words);
    return `| ${setting.words.replace(/^./, (first) => first.toUpperCase())} | ${keysOf(alike)} | ${carrier(setting)} |`;
  });
  return [`| In a ${noun} | Key | Carried by |`, '|---|---|---|', ...new Set(rows)].join('\n');
}

test.each([
  ['report', reports],
  ['dashboard', dashboards],
])('docs/manifests.md lists what each API carries of a %s', (noun, carriage) => {
  const paragraphs = readFileSync(join(ROOT, 'docs/manifests.md'), 'utf8').split(/\r?\n\r?\n/);
  expect(paragraphs.find((text) => text.startsWith(`| In a ${noun} |`))).toBe(table(noun, carriage));
});
