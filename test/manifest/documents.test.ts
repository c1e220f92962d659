// js-yaml reads the values and yaml places and edits them, so the two must see the same document.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTree, readDocument, splitDocuments } from '../../src/manifest/documents.js';
import { Bare } from '../../src/manifest/raw.js';
import { inlineYaml } from '../../src/manifest/render-yaml.js';
import { runs } from '../support/depth.js';
import { ROOT } from '../support/world.js';

const SAMPLES = [
  'a: [b, "c d", { e: 1, f: [g, \'h\'] }]\ni:\n  - { j: true }\n  - k: 1.50\n    l: m@example.com\n',
  '---\r\n# Note\r\na:\r\n- - b\r\n  - "007"\r\nc:\r\n  d: null\r\n',
  ...['reports', 'dashboards', 'folders']
    .flatMap((name) =>
      splitDocuments(name, readFileSync(join(ROOT, `examples/revenue/analytics/${name}.yaml`), 'utf8')),
    )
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

const read = (text) => readDocument({ file: 'a.yaml', text, offset: 0, firstLine: 1 });
// A key that is left out, as in `{ : a }`, is "" to yaml and "null" to js-yaml.
const asText = (value) =>
  JSON.stringify(value, (_, item) => (item instanceof Bare ? item.text : (item ?? ''))).replace(
    /(?<=[{,])"":/g,
    '"null":',
  );

test.each([
  [
    'a: 007\nb: "007"\nc:\nd: !!str 1\ne: !!int 1',
    { a: new Bare('007'), b: '007', c: new Bare(''), d: '1', e: new Bare('1') },
  ],
  ['true: a\n2024: b\n~: c', { true: 'a', 2024: 'b', '~': 'c' }],
  ['a: [\n  b\n]', { a: ['b'] }],
  ['a: <<', { a: '<<' }],
  ['a: b\n<<: [{ a: c, d: e }, { d: f, g: h }]', { a: 'b', d: 'e', g: 'h' }],
  ['<<: { a: b, c: d }\n<<: { a: e }', { a: 'e', c: 'd' }],
  ['a: |\n  b #c\n', { a: 'b #c\n' }],
])('%j is read', (text, value) => expect(read(text)).toStrictEqual({ value, diagnostics: [] }));

test.each([
  ['a: b\na: c', 'duplicate-key 2:1'],
  ['a: b #1', 'unquoted-hash 1:4'],
  ['a: ! b', 'unquoted-tag 1:6'],
  ['a: !b c', 'unquoted-tag 1:7'],
  ['a: *b', 'unknown-alias 1:4'],
  ['a: {{ b }}', 'invalid-key 1:5'],
  ['[a, b]: c', 'invalid-key 1:1'],
  ['- a:\n    -\n- b', 'yaml-syntax 2:6'],
  ['a: &a [*a]', 'too-big 1:1'],
  ['a: "b\nc: d"', 'yaml-syntax 1:6'],
  ['a: b\x01', 'yaml-syntax 1:6'],
])('%j gets %s', (text, expected) => {
  const [{ code, line, column }] = read(text).diagnostics;
  expect(`${code} ${line}:${column}`).toBe(expected);
});

test('any text that sfplan writes is read back', () => {
  const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join(''));
  for (const text of fc.sample(texts, { seed: 7, numRuns: 1000 }))
    expect(read(`a: ${inlineYaml(text)}\nb: ${inlineYaml([text])}\n`)).toEqual({
      value: { a: text, b: [text] },
      diagnostics: [],
    });
});

test('a damaged document is refused, or is the same to both parsers', () => {
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...PIECES));
  const cases = fc.sample(fc.tuple(fc.constantFrom(...SAMPLES), fc.array(edit, { maxLength: 4 })), {
    seed: 7,
    numRuns: runs(1000, 5000),
    unbiased: true,
  });
  const accepted = cases
    .map(([sample, edits]) =>
      edits.reduce(
        (text, [at, cut, piece]) => text.slice(0, at % text.length) + piece + text.slice((at % text.length) + cut),
        sample,
      ),
    )
    .filter((text) => read(text).diagnostics.length === 0);
  expect(accepted.length).toBeGreaterThan(cases.length / 10);
  const differs = (text) =>
    parseTree(text).errors.length > 0 || asText(parseTree(text).toJS()) !== asText(read(text).value);
  // The tree has merge keys as they are written.
  expect(accepted.filter((text) => !text.includes('<<: ') && differs(text))).toEqual([]);
});
