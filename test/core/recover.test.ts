import { expect, test } from 'vitest';
import { recover } from '../../src/core/recover.js';
import { byKey, directoryOf, entry, id, kind, ME, OTHER, row } from './things.js';

const pending = (action, more = {}) => ({
  address: 'report/A',
  action,
  deployer: ME,
  holder: 'report-folder/F',
  label: 'A',
  ...more,
});

test.each([
  ['a create that landed', pending('create'), [row(1, 'A')], [], { id: id(1), state: 'unconfirmed' }],
  ['a create that got another name', pending('create'), [row(1, 'X', 'A')], [], { id: id(1), state: 'renaming' }],
  ['a create among twins, by its name', pending('create'), [row(1, 'X', 'A'), row(2, 'A')], [], { id: id(2) }],
  ['a create that never landed', pending('create'), [], [], undefined],
  ['a twin that somebody else saved', pending('create'), [row(1, 'A', 'A', { modifiedBy: OTHER })], [], undefined],
  ['a twin that was there before', pending('create', { siblings: [id(1)] }), [row(1, 'X', 'A')], [], undefined],
  ["another project's twin", pending('create'), [row(9, 'A')], [], undefined],
  ['a rename that landed', pending('update', { renaming: true }), [row(1, 'A')], [entry('A', 1)], { state: 'written' }],
  [
    'a rename that never landed',
    pending('update', { renaming: true }),
    [row(1, 'X')],
    [entry('A', 1)],
    { state: 'renaming' },
  ],
  ['a delete that landed', pending('delete'), [], [entry('A', 1)], undefined],
  ['a delete that never landed', pending('delete'), [row(1, 'A')], [entry('A', 1)], { id: id(1) }],
])('%s', (_, write, rows, entries, expected) => {
  const found = recover(directoryOf(rows), kind, byKey(entries), [write], ME.id, [id(9)]).get('report/a');
  expect({ found }).toMatchObject({ found: expected });
});
