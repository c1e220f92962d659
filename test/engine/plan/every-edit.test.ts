// The converse of "an apply converges": any edit of any declared value is planned, and any edit of it in the org is drift.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { idOf, isIdRef, isShare, kindNameOf, shortId } from '../../../src/core/address.js';
import { diff, editsAtRisk } from '../../../src/core/diff.js';
import { unlessOneChanged } from '../../../src/core/loose-match.js';
import { formatPath, valueAt } from '../../../src/core/path.js';
import { kindNamed } from '../../../src/kinds/index.js';
import { openOrg } from '../../../src/salesforce/org.js';
import { everything, filtered } from '../../support/shapes.js';
import { crossFilterOn, filterWorld, GERMAN } from '../../support/values.js';
import { CI_USER, report } from '../../support/world.js';

const TYPED = Object.entries({
  NEXT_STEP: 'EnterpriseSales',
  OPPORTUNITY_ID: '006000000000abc',
  AMOUNT: 'USD 500',
  EXP_AMOUNT: '1234.5',
  AGE: '9007199254740992',
  PROBABILITY: '50',
  CLOSE_DATE: 'LAST_N_DAYS:45',
  STAGE_NAME: 'Closed Won',
}).map(([column, value]) => ({ column, operator: 'equals', value }));

const NEAR_MISSES = {
  'a suffix': (text) => `${text}USA`,
  'one letter less': (text) => text.slice(0, -1),
  'another last digit': (text) => text.replace(/\d(?=\D*$)/, (digit) => String((Number(digit) + 1) % 10)),
  'a zero before': (text) => `0${text}`,
  'a zero after': (text) => `${text}0`,
  'a space before': (text) => ` ${text}`,
  'another case': (text) => (text === text.toUpperCase() ? text.toLowerCase() : text.toUpperCase()),
  'other joints': (text) => text.replace(/[ _]/g, '-'),
  'a symbol': (text) => `€${text.replace(/^[A-Z]{3} /, '')}`,
  'a currency': (text) => `GBP ${text.replace(/^[A-Z]{3} /, '')}`,
  'a percent sign': (text) => `${text}%`,
};

const NUMBER = /^(AMOUNT|EXP_AMOUNT|AGE|PROBABILITY|Amount|Size|sum\(AMOUNT\))$/;

/** The few near misses that change nothing, as docs/spelling.md lists them. `column` is that of a filter's value. */
function meansTheSame(miss, path, column, text) {
  if (NUMBER.test(column) && miss === 'a space before') return true;
  if (NUMBER.test(column) && miss === 'a zero before') return /^\d+(\.\d+)?$/.test(text);
  if (NUMBER.test(column) && miss === 'a zero after') return /\.\d+$|^([A-Z]{3} )?0$/.test(text);
  if (column === 'PROBABILITY') return miss === 'a percent sign';
  if (/^(WON|CLOSED|CLOSE_DATE)$/.test(column)) return miss === 'another case' || miss === 'a space before';
  if (/filterLogic|chart\.type/.test(path)) return miss === 'another case' || miss === 'a space before';
  if (/color$/.test(path) && miss === 'one letter less') return /^0+$/.test(text);
  return miss === 'another case' && /(palette|color|attachment)$/.test(path);
}

function* leaves(value, path = []) {
  if (typeof value !== 'object') yield path;
  else
    for (const [key, item] of Object.entries(value)) yield* leaves(item, [...path, Array.isArray(value) ? +key : key]);
}

function withLeaf(spec, path, value) {
  const copy = structuredClone(spec);
  valueAt(copy, path.slice(0, -1))[path.at(-1)] = value;
  return copy;
}

function editsOf(spec, path, random) {
  const value = valueAt(spec, path);
  if (typeof value === 'boolean') return [!value];
  if (typeof value === 'number') return [value + 1, value * 10 + 1];
  if (value === undefined) return [];
  const holder = valueAt(spec, path.slice(0, path[0] === 'crossFilters' ? 4 : 2));
  const column = /^(value|from|to)$/.test(path.at(-1)) ? (holder.column ?? holder.name ?? holder.measure) : undefined;
  const near = Object.entries(NEAR_MISSES).filter(([miss]) => !meansTheSame(miss, formatPath(path), column, value));
  return [...near.map(([, change]) => change(value)), value + random].filter((edited) => edited !== value);
}

/** Every resource after an apply: what was declared, and what the org holds, with references by name. */
async function appliedResources(switches) {
  const { org: simulated, project } = await filterWorld(switches);
  const crossed = { ...crossFilterOn('Amount').declare(500), name: 'Crossed', label: 'Crossed' };
  project.declare(everything(), filtered(), report('Typed', { filters: TYPED }), crossed);
  const changes = (await project.plan()).changes.filter(({ address }) => !isShare(address));
  await project.apply();
  const credentials = { flow: 'token', url: simulated.sim.url, token: simulated.sim.tokenFor(CI_USER) };
  const org = await openOrg({ variables: {}, sleep: async () => {} }, { credentials });
  const fields = { Folder: 'Name', Report: 'Name', Dashboard: 'Title', User: 'Username', UserRole: 'DeveloperName' };
  const names = new Map([[shortId(org.id), 'unfiled$public']]);
  for (const [object, field] of Object.entries(fields))
    for (const row of simulated.query(`SELECT Id, ${field} FROM ${object}`)) names.set(shortId(row.Id), row[field]);
  const byName = (_, name) => (isIdRef(name) ? (names.get(shortId(idOf(name))) ?? name) : name);

  const resources = [];
  for (const { address, after: declared } of changes) {
    const kind = kindNamed(kindNameOf(address));
    const rows = await kind.list(org, [declared]);
    const held = await Promise.all(
      rows.map(async (row) => kind.mapRefs((await kind.rest.read(org, row.id, row)).spec, byName)),
    );
    const identity = (spec) => String([spec.label, spec.report, spec.dashboard]);
    const saved = held.find((spec) => identity(spec) === identity(declared));
    saved.widgets &&= declared.widgets.map(({ at }) =>
      saved.widgets.find((one) => one.at.row === at.row && one.at.column === at.column),
    );
    resources.push({ address, kind, declared, saved });
  }
  const specOf = async ({ name }) => changes.find(({ address }) => address === `report/${name}`)?.after;
  return { org, resources, specOf };
}

test.each([
  ['plain', {}, /./],
  ['German', { ...GERMAN, recordTypeSpelling: 'id' }, /value|from|to$/],
])('in a %s org, every edit of every declared value is seen', async (_, switches, wanted) => {
  const { org, resources, specOf } = await appliedResources(switches);
  const random = fc.sample(fc.stringMatching(/^[g-z]{1,4}$/), { seed: 10, numRuns: 50 });
  const missed = [];
  const keys = new Set();
  let tried = 0;

  for (const { address, kind, declared, saved } of resources) {
    const looseMatch = unlessOneChanged(saved, declared);
    const spelled = (spec, like) => kind.normalize(spec, like, org, looseMatch, specOf);
    const base = await spelled(saved, declared);
    // As the engine does: the org's copy is spelled like the last manifest applied, and then like today's.
    async function plan(manifest, held) {
      const live = manifest === declared ? await spelled(held, declared) : await spelled(base, manifest);
      const desired = await kind.complete(manifest, { org, live, previous: declared, implicitSharers: [] });
      return { changes: diff(live, desired, kind.shape), drift: editsAtRisk(base, live, desired, kind.shape) };
    }
    expect(await plan(declared, saved), address).toEqual({ changes: [], drift: [] });

    // A report's type cannot change, and each name tried would cost a call.
    for (const path of [...leaves(declared)].filter(
      (steps) => String(steps) !== 'type' && wanted.test(String(steps)),
    )) {
      const word = random[tried++ % random.length];
      // A dashboard's widgets are alike, so a key gets every near miss once, and after that one edit.
      const key = path[0] === 'widgets' ? formatPath(path.slice(2)) : `${address} ${formatPath(path)}`;
      const from = keys.has(key) ? -1 : 0;
      keys.add(key);
      for (const value of editsOf(declared, path, word).slice(from))
        if ((await plan(withLeaf(declared, path, value), saved)).changes.length === 0)
          missed.push(`${address} ${formatPath(path)} = ${value}, in git`);
      for (const value of editsOf(saved, path, word).slice(from))
        if (
          value !== valueAt(declared, path) &&
          (await plan(declared, withLeaf(saved, path, value))).drift.length === 0
        )
          missed.push(`${address} ${formatPath(path)} = ${value}, in the org`);
    }
  }
  org.close();
  expect(keys).toContain('report/Typed filters[2].value');
  expect(missed).toEqual([]);
});
