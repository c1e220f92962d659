import { expect, test } from 'vitest';
import { deleteGuards, overwriteFor, refuseUnsafe } from '../../src/core/guards.js';
import { byKey, change, share } from './things.js';

const deletes = (n) => Array.from({ length: n }, (_, i) => change(`delete report/R${i}`));

test.each([
  ['5 of 6', deletes(5), 6, []],
  ['6 of 20', deletes(6), 20, []],
  ['6 of 19', deletes(6), 19, ['mass-delete']],
  ['everything, on purpose', deletes(9), undefined, []],
  ['many shares', Array.from({ length: 9 }, (_, i) => share('F', `user:${i}`, 'view')), 1, []],
  ['a protected one', [change('delete report/Safe')], 20, ['protected']],
])('deleting %s', (_, changes, managed, codes) => {
  const instances = byKey([{ address: 'report/Safe', entry: { protect: true } }]);
  expect(deleteGuards(changes, instances, managed).map(({ code }) => code)).toEqual(codes);
});

const SHARE = 'share/report-folder/F/organization';
const asked = (...addresses) => overwriteFor({}, { all: false, addresses });

test.each([
  ['drift', { drift: [{ address: 'report/A' }] }, asked(), 'drift'],
  ['drift that is named', { drift: [{ address: 'report/A' }] }, asked('REPORT/a'), undefined],
  ['drift beside the one that is named', { drift: [{ address: 'report/A' }] }, asked('report/B'), 'drift'],
  ['drift in a share of a named folder', { drift: [{ address: SHARE }] }, asked('report-folder/F'), undefined],
  ['drift in a folder whose share is named', { drift: [{ address: 'report-folder/F' }] }, asked(SHARE), 'drift'],
  ['drift that is kept', { drift: [{ address: 'report/A', kept: true }] }, asked(), undefined],
  [
    'drift where onDrift is overwrite',
    { drift: [{ address: 'report/A' }] },
    overwriteFor({ onDrift: 'overwrite' }),
    undefined,
  ],
  ['a mass delete', { diagnostics: [{ code: 'mass-delete' }] }, overwriteFor({ onDrift: 'overwrite' }), 'mass-delete'],
])('a plan with %s', (_, parts, overwrite, code) => {
  const run = () => refuseUnsafe({ drift: [], diagnostics: [], ...parts }, overwrite, false);
  if (code) expect(run).toThrow(expect.objectContaining({ code }));
  else expect(run).not.toThrow();
});
