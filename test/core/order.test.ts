import { expect, test } from 'vitest';
import { order } from '../../src/core/order.js';
import { change, ME, share } from './things.js';

const RANKS = ['report-folder', 'report-type', 'report', 'dashboard'];
const links = {
  caller: ME.username,
  refs: (_, spec) => spec?.uses ?? [],
  root: (address, spec) =>
    (address.startsWith('report-folder') ? address : spec?.folder && `report-folder/${spec.folder}`)?.toLowerCase(),
  rank: (address) => RANKS.indexOf(address.split('/')[0]),
  onlyShrinks: ({ after }) => after?.shrinks === true,
  interim: () => undefined,
};
const [inF, inG] = [{ folder: 'F' }, { folder: 'G' }];
const short = ({ change: { address } }) => address.split('/').at(-1);

// Each step is followed by those that it waits for.
test.each([
  [
    'access narrows first and widens last',
    [share('F', 'wide', undefined, 'view'), change('update report/R', inF, inF), share('F', 'narrow', 'edit', 'view')],
    ['narrow', 'R narrow', 'wide R'],
  ],
  [
    'a write waits for what it refers to',
    [change('create dashboard/D', undefined, { uses: ['report/r'] }), change('create report/R', undefined, inF)],
    ['R', 'D R'],
  ],
  [
    'a folder opens after what leaves it',
    [share('F', 'wide', undefined, 'view'), change('update report/R', inF, inG)],
    ['R', 'wide R'],
  ],
  [
    'a folder opens after what is deleted from it, and another does not wait',
    [share('F', 'f', undefined, 'view'), share('G', 'g', undefined, 'view'), change('delete report/R', inF)],
    ['g', 'R', 'f R'],
  ],
  [
    'the deployer gives up its own access last',
    [
      share('F', `user:${ME.username}`, 'manage'),
      share('F', 'wide', undefined, 'view'),
      change('delete report/R', inF),
    ],
    ['R', 'wide R', `user:${ME.username} R wide`],
  ],
  [
    'deletes go in reverse, after the writes',
    [
      change('delete report/R', inF),
      change('delete dashboard/D', { uses: ['report/r'] }),
      change('create report/N', undefined, inG),
    ],
    ['N', 'D', 'R D'],
  ],
  [
    'an update that only takes away goes with the deletes',
    [
      change('update report-type/T', {}, { shrinks: true }),
      change('update report/R', inF, { uses: ['report-type/t'] }),
    ],
    ['R', 'T'],
  ],
])('%s', (_, changes, expected) => {
  for (const given of [changes, changes.toReversed()])
    expect(order(given, links).map((step) => [step, ...step.needs].map(short).join(' '))).toEqual(expected);
});
