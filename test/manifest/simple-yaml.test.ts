// The quick reading of simple documents must never differ from the full one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readInFull, splitDocuments } from '../../src/manifest/documents.js';
import { findManifestFiles } from '../../src/manifest/find-files.js';
import { readSimple } from '../../src/manifest/simple-yaml.js';
import { ROOT } from '../support/world.js';

const SAMPLES = [
  'a: [b, "c d", { e: 1, f: [g, \'h\'] }]\ni:\n  - { j: true }\n  - k: 1.50\n    l: m@example.com\n',
  '---\r\n# Note\r\na:\r\n- - b\r\n  - "007"\r\nc:\r\n  d: null\r\n',
  ...findManifestFiles([join(ROOT, 'examples/revenue')])
    .files.flatMap((file) => splitDocuments(file, readFileSync(file, 'utf8')))
    .map(({ text }) => text),
];
const PIECES = [
  ...' \n\r\t:,-#&*!|>?%@`\\"\'[]{}~.0a$é\u00a0\u0085\u2028\ufeff',
  ...[
    '',
    '',
    '  ',
    ': ',
    ', ',
    '- ',
    ' #',
    '\n  ',
    '\n- ',
    '\n# c\n',
    '\n\n',
    '\nx:\n',
    'true: ',
    '<<: ',
    '---',
    '[]',
    '""',
  ],
];

/** Whether the quick reading took the text. */
function expectSameReading(text) {
  const value = readSimple(text);
  if (value)
    expect(readInFull({ file: 'a.yaml', text, offset: 0, firstLine: 1 })).toStrictEqual({ value, diagnostics: [] });
  return Boolean(value);
}

test('everyday manifests are read quickly', () => {
  expect(SAMPLES.slice(0, 2).map(expectSameReading)).toEqual([true, true]);
});

test.each([
  ['a: b\n #c'],
  [`${'k'.repeat(1100)}: b`],
  ['a: [b,\nc]'],
  ['a: b\na: c'],
  ['true: b'],
  ['- a\n  - "b #c"'],
  ['a:'],
])('what the two parsers see differently is left to the full reading (%#)', (text) =>
  expect(readSimple(text)).toBeUndefined(),
);

test('a damaged document is read the same both ways, or left to the full reading', () => {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...PIECES));
  const cases = fc.sample(fc.tuple(fc.constantFrom(...SAMPLES), fc.array(edit, { maxLength: 4 })), {
    seed: 7,
    numRuns: 5000,
    unbiased: true,
  });
  const texts = cases.map(([sample, edits]) =>
    edits.reduce(
      (text, [at, cut, piece]) => text.slice(0, at % text.length) + piece + text.slice((at % text.length) + cut),
      sample,
    ),
  );
  expect(texts.filter(expectSameReading).length).toBeGreaterThan(500);
});
