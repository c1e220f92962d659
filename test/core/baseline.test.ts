import { expect, test } from 'vitest';
import { baseline } from '../../src/core/baseline.js';
import { stampOf } from '../../src/core/ledger.js';
import { entry, kind, ME, OTHER, row } from './things.js';

const saved = { a: 1, b: 1, runAs: 'lead' };
const intended = { ...saved, a: 2 };
const [ours, theirs] = [
  row(1, 'A', 'A', { modifiedAt: 'then' }),
  row(1, 'A', 'A', { modifiedAt: 'now', modifiedBy: OTHER }),
];
const stamp = stampOf(ours);
const inXml = (spec) => ({ ...spec, via: 'metadata' });

const baselineOf = (evidence) =>
  baseline(kind, { entry: entry('A', 1, { stamp }), row: ours, saved, callerId: ME.id, ...evidence });

test.each([
  ['nobody has saved it', { live: saved }, saved, 'nobody'],
  ['somebody edited it', { row: theirs, live: intended }, saved, 'the org'],
  ['an edit left the stamp as it was', { live: intended }, saved, 'the org'],
  ['a release added a key', { live: { ...saved, extra: { x: 1 } } }, saved, 'nobody'],
  ['somebody saved it, and REST shows nothing', { row: theirs, live: saved }, saved, 'a hidden save'],
  [
    'an apply has recorded such a save',
    { entry: entry('A', 1, { stamp, state: 'resaved' }), live: saved },
    saved,
    'a hidden save',
  ],
  [
    'there is no stamp, and another user saved it last',
    { entry: entry('A', 1), row: theirs, live: saved },
    saved,
    'a hidden save',
  ],
  ['there is no stamp, and the caller saved it last', { entry: entry('A', 1), live: saved }, saved, 'nobody'],
  [
    'somebody saved it, and XML shows nothing',
    { row: theirs, saved: inXml(saved), live: inXml(saved) },
    inXml(saved),
    'nobody',
  ],
  ['it goes by XML now, which shows more', { live: inXml({ ...saved, c: 1 }) }, inXml({ ...saved, c: 1 }), 'nobody'],
  ['it goes by REST now, which shows less', { saved: inXml({ ...saved, c: 1 }), live: saved }, saved, 'nobody'],
  ['it goes by XML now, and was edited', { row: theirs, live: inXml(intended) }, inXml(saved), 'the org'],
])('the baseline when %s', (_, evidence, base, changedBy) => expect(baselineOf(evidence)).toEqual({ base, changedBy }));

test.each([
  ['landed', saved, intended, intended, 'a dead run'],
  ['never landed', saved, saved, saved, 'nobody'],
  [
    'got the deployer as running user',
    saved,
    { ...intended, runAs: ME.username },
    { ...intended, runAs: ME.username },
    'a dead run',
  ],
  ['landed, and was then edited', saved, { ...intended, b: 3 }, intended, 'the org'],
  ['never landed, and the org was edited', saved, { ...saved, b: 3 }, saved, 'the org'],
  ['was followed by another running user', saved, { ...intended, runAs: 'boss' }, intended, 'the org'],
  ['was a create that landed', undefined, intended, intended, 'a dead run'],
  ['was a create that was then edited', undefined, { ...intended, b: 3 }, intended, 'the org'],
])("the baseline when a dead run's write %s", (_, before, live, base, changedBy) => {
  const deadRun = { intended, held: live, deployer: ME.username };
  expect(baselineOf({ saved: before, live, deadRun })).toEqual({ base, changedBy });
});
