import { expect, test } from 'vitest';
import { accessChanges } from '../../src/core/access.js';
import { change, kind, ME, share } from './things.js';

const SHARES = {
  Open: { organization: 'view', 'group:G': 'edit' },
  Team: { 'group:G': 'view' },
  Mine: { [`user:${ME.username}`]: 'manage' },
};
const folderOf = (address) => ({ 'report/Unread': 'Team' })[address];
const of = (address, spec) => SHARES[spec ? spec.folder : folderOf(address)];
const audiences = { caller: ME.username, kindOf: () => kind, folderOf, of };
const move = (from, to) => change('update report/R', { folder: from }, { folder: to });
const create = (name, folder) => change(`create report/${name}`, undefined, { folder });

test.each([
  ['a grant', [share('F', 'group:G', undefined, 'view')], ['gain group:G none view']],
  ['a lowered share', [share('F', 'group:G', 'edit', 'view')], ['loss group:G edit view']],
  ['a removed share', [share('F', 'organization', 'view')], ['loss organization view none']],
  ['a move to a wider folder', [move('Team', 'Open')], ['gain group:G view edit', 'gain organization none view']],
  ['a move to a narrower one', [move('Open', 'Team')], ['loss group:G edit view', 'loss organization view none']],
  ['a move where shares cannot be read', [move('Team', 'Unknown')], ['change']],
  [
    'a move of one that could not be read',
    [change('update report/Unread', undefined, { folder: 'Open' })],
    ['gain group:G view edit', 'gain organization none view'],
  ],
  ['an edit in place', [move('Team', 'Team')], []],
  ['creates in an open folder, told once', [create('A', 'Open'), create('B', 'Open')], ['gain group:G organization']],
  ["a create in the deployer's own folder", [create('A', 'Mine')], []],
  ['a deleted folder', [change('delete report-folder/F', { shares: SHARES.Team })], ['loss group:G view none']],
])('%s', (_, changes, expected) => {
  expect(accessChanges(changes, audiences).map(({ effect, terms }) => [effect, ...terms].join(' '))).toEqual(expected);
});
