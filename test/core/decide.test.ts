import { expect, test } from 'vitest';
import { decide } from '../../src/core/decide.js';
import { entry, kind, ME, resource, row } from './things.js';

const [a, b, c] = ['a', 'b', 'c'].map((text) => ({ text }));
const managed = { entry: entry('A', 1), row: row(1, 'A') };
const declared = { resource: resource('A') };
const shared = (shares) => ({ shares });

test.each([
  ['new', { ...declared, desired: a }, ['create A text'], []],
  ['unchanged', { ...declared, ...managed, lastApplied: a, live: a, desired: a }, [], []],
  ['changed in git', { ...declared, ...managed, lastApplied: a, live: a, desired: b }, ['update A text'], []],
  [
    'changed in the org',
    { ...declared, ...managed, lastApplied: a, live: b, desired: a },
    ['update A text'],
    ['edited A text'],
  ],
  [
    'changed in both',
    { ...declared, ...managed, lastApplied: a, live: b, desired: c },
    ['update A text'],
    ['edited A text'],
  ],
  ['changed alike in both', { ...declared, ...managed, lastApplied: a, live: b, desired: b }, [], []],
  ['found, and as declared', { ...declared, row: managed.row, live: a, desired: a }, [], []],
  [
    'found, and different',
    { ...declared, row: managed.row, live: b, desired: a },
    ['update A text'],
    ['unmanaged A text'],
  ],
  ['gone from the org', { ...declared, entry: managed.entry, desired: a }, ['create A text'], ['gone A']],
  ['removed from git', { ...managed, lastApplied: a, live: a }, ['delete A'], []],
  ['removed from git and edited', { ...managed, lastApplied: a, live: b }, ['delete A'], ['edited A text']],
  [
    'removed, with a key that a release added',
    { ...managed, lastApplied: a, live: { ...a, extra: { x: 1 } } },
    ['delete A'],
    [],
  ],
  ['removed, and lingering', { ...managed, entry: entry('A', 1, { state: 'deleting' }), live: a }, [], []],
  [
    'renamed',
    { ...declared, row: managed.row, entry: entry('Old', 1), lastApplied: a, live: a, desired: a },
    ['update A name'],
    [],
  ],
  [
    'newly protected',
    { ...managed, resource: resource('A', { protect: true }), lastApplied: a, live: a, desired: a },
    ['update A protect'],
    [],
  ],
  ['unreadable', { ...declared, ...managed, unreadable: 'No.', desired: a }, [], []],
  [
    'unreadable, and to be replaced',
    { ...declared, ...managed, unreadable: 'No.', replaced: true, desired: a },
    ['update A text'],
    [],
  ],
  ['unreadable, and to be deleted', { ...managed, unreadable: 'No.', replaced: true }, ['delete A'], []],
  [
    'shared with someone in the org',
    { ...declared, ...managed, lastApplied: shared({}), live: shared({ organization: 'view' }), desired: shared({}) },
    ['delete organization access'],
    ['edited organization access'],
  ],
])('%s', (_, state, changes, drift) => {
  const decision = decide({ address: 'report/A', kind, ...state }, ME.username);
  const line = (what, { address, fields }) =>
    [what, address.split('/').at(-1), ...fields.map(({ path }) => path)].join(' ');
  expect([
    decision.changes.map((item) => line(item.action, item)),
    decision.drift.map((item) => line(item.reason, item)),
  ]).toEqual([changes, drift]);
});
