import { expect, test } from 'vitest';
import { dropFormatting } from '../../src/xml/formatted.js';
import { element } from '../../src/xml/tree.js';

const LONG = 'word '.repeat(15).trim();

test.each([
  ['\n    Open Deals\n  ', 'Open Deals'],
  ['\n\t\tAMOUNT\n\t', 'AMOUNT'],
  [`\n    ${LONG}\n    more\n  `, `${LONG} more`],
  ['\n    one\ntwo\n\nthree\n  ', 'one\ntwo\n\nthree'],
  ['\n    one\n    two\n  ', 'one\ntwo'],
  ...[' Ltd ', 'one\n  two\n', '\none\ntwo\n', '\n  one\ntwo', '\n  ', '\n'].map((own) => [own, own]),
])('%j is %j', (written, value) => {
  expect(dropFormatting(element('a', [element('b', written)])).children[0].text).toBe(value);
});
