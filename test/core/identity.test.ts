import { expect, test } from 'vitest';
import { identify } from '../../src/core/identity.js';
import { byKey, directoryOf, entry, id, kind, resource, row } from './things.js';

const A = resource('A');

// Each gives the number of the row that A is, and the entries that are left to be deleted.
test.each([
  [
    'by its id in the ledger, before its API name',
    { rows: [row(1, 'Other'), row(2, 'A')], entries: [entry('A', 1)] },
    1,
    [],
  ],
  ['by API name, before its label', { rows: [row(1, 'X', 'A'), row(2, 'a', 'Y')] }, 2, []],
  ['by folder and label', { rows: [row(1, 'X', 'A')] }, 1, []],
  ['not by a label in another folder', { rows: [row(1, 'X', 'A', { holderId: '00l000000000002' })] }, undefined, []],
  ["not by a package's label", { rows: [row(1, 'ns__X', 'A', { packaged: true })] }, undefined, []],
  ['not among two with its label', { rows: [row(1, 'X', 'A'), row(2, 'Y', 'A')] }, 'ambiguous', []],
  ['by a hint from a copied ledger', { rows: [row(1, 'X')], hints: [['report/a', id(1)]] }, 1, []],
  [
    'by its former name',
    { rows: [row(1, 'X')], entries: [entry('Old', 1)], declared: resource('A', { renamedFrom: ['Old'] }) },
    1,
    [],
  ],
  ['taking over an entry that would be deleted', { rows: [row(1, 'Old', 'A')], entries: [entry('Old', 1)] }, 1, []],
  [
    'not taking over a protected one',
    { rows: [row(1, 'Old', 'A')], entries: [entry('Old', 1, { protect: true })] },
    undefined,
    ['report/Old'],
  ],
  [
    'not taking one over where nothing is pruned',
    { rows: [row(1, 'Old', 'A')], entries: [entry('Old', 1)], prunes: false },
    undefined,
    ['report/Old'],
  ],
  [
    'not as a row that a skipped manifest holds',
    { rows: [row(1, 'A')], entries: [entry('Skipped', 1)] },
    undefined,
    [],
  ],
])('a resource is found %s', (_, { rows, entries = [], hints = [], declared = A, prunes = true }, found, left) => {
  const { matches, orphans } = identify(directoryOf(rows), {
    kind,
    resources: [declared],
    entries: byKey(entries),
    hints: new Map(hints),
    isLeftAlone: (address) => address === 'report/Skipped',
    prunes,
  });
  const [{ row: match, problem }] = matches;
  expect([problem?.code ?? (match && Number(match.id.slice(3))), orphans.map(({ address }) => address)]).toEqual([
    found,
    left,
  ]);
});
