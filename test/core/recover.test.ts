import { expect, test } from 'vitest';
import { baseAfterDeadRun, recover } from '../../src/core/recover.js';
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
  ['a create that landed', pending('create'), [row(1, 'A')], [], { id: id(1), recovered: true, misnamed: false }],
  ['a create that got another name', pending('create'), [row(1, 'X', 'A')], [], { id: id(1), misnamed: true }],
  ['a create among twins, by its name', pending('create'), [row(1, 'X', 'A'), row(2, 'A')], [], { id: id(2) }],
  ['a create that never landed', pending('create'), [], [], undefined],
  ['a twin that somebody else saved', pending('create'), [row(1, 'A', 'A', { modifiedBy: OTHER })], [], undefined],
  ['a twin that was there before', pending('create', { siblings: [id(1)] }), [row(1, 'X', 'A')], [], undefined],
  ["another project's twin", pending('create'), [row(9, 'A')], [], undefined],
  [
    'an update that its user saved last',
    pending('update'),
    [row(1, 'A')],
    [entry('A', 1, { stamp: 'x' })],
    { recovered: true, stamp: undefined },
  ],
  [
    'an update that somebody else saved last',
    pending('update'),
    [row(1, 'A', 'A', { modifiedBy: OTHER })],
    [entry('A', 1)],
    { recovered: false },
  ],
  ['a delete that landed', pending('delete'), [], [entry('A', 1)], undefined],
  ['a delete that never landed', pending('delete'), [row(1, 'A')], [entry('A', 1)], { id: id(1) }],
])('%s', (_, write, rows, entries, expected) => {
  const found = recover(directoryOf(rows), kind, byKey(entries), [write], ME.id, [id(9)]).get('report/a');
  expect({ found }).toMatchObject({ found: expected });
});

const before = { a: 1, b: 1, runAs: 'lead' };
const intended = { ...before, a: 2 };

test.each([
  ['the write landed', before, intended, 'live'],
  ['the write never landed', before, before, 'live'],
  ['the org put the deployer in as running user', before, { ...intended, runAs: ME.username }, 'live'],
  ['it landed, and was then edited', before, { ...intended, b: 3 }, 'intended'],
  ['it never landed, and was edited', before, { ...before, b: 3 }, 'before'],
  ['another running user was set', before, { ...intended, runAs: 'boss' }, 'intended'],
  ['a create landed', undefined, intended, 'live'],
  ['a create landed, and was then edited', undefined, { ...intended, b: 3 }, 'intended'],
])('drift is measured from the right state when %s', (_, was, held, expected) => {
  const states = { before: was, intended, live: { ...held } };
  expect(baseAfterDeadRun(kind, states, ME.username)).toBe(states[expected]);
});
