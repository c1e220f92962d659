// Two values are the same only by a rule for their path and their column's type.
import { describe, expect, test } from 'vitest';
import { applied, BASE, crossFilterOn, filterOn, optionOn } from '../support/values.js';
import { actions, report } from '../support/world.js';

const PLACES = {
  text: filterOn('NEXT_STEP'),
  id: filterOn('OPPORTUNITY_ID'),
  amount: filterOn('AMOUNT'),
  number: filterOn('AGE'),
  percent: filterOn('PROBABILITY'),
  date: filterOn('CLOSE_DATE'),
  instant: filterOn('CREATED_DATE'),
  'record type': filterOn('RECORDTYPE'),
  'part of a label': filterOn('STAGE_NAME', 'contains'),
  'custom text': filterOn('Opportunity.Old_Record_Type__c'),
  'cross filter': crossFilterOn('StageName'),
  'dashboard text': optionOn('NEXT_STEP'),
};
const extend = { reportTypes: [{ name: 'Opportunity', columns: [{ name: 'Opportunity.Old_Record_Type__c' }] }] };

/** Makes the org answer with one value for every report filter, even one that it would not take. */
const answerWith = (org, value) =>
  org.sim.intercept(({ path }) => {
    const after = ({ body }) => {
      for (const filter of body.reportMetadata?.reportFilters ?? []) filter.value = value;
    };
    return /\/reports/.test(path) ? { after } : undefined;
  });

test.each([
  ['text', 'EnterpriseSales', 'EnterpriseSalesUSA'],
  ['text', '006000000000001', '006000000000001AAA'],
  ['text', 'Call', ' Call'],
  ['id', '006000000000abc', '006000000000abcXYZ'],
  ['amount', '9007199254740992', '9007199254740993'],
  ['amount', 'USD 500', 'EUR 500'],
  ['amount', '500', '500%'],
  ['number', '5', '5%'],
  ['record type', 'Small Business', 'Account.Small_Business'],
  ['record type', 'Small Business', 'Small-Business'],
  ['part of a label', 'Gewonnen', 'Closed Won'],
  ['custom text', 'A B', 'A_B'],
  ['cross filter', 'EnterpriseSales', 'EnterpriseSalesUSA'],
  ['dashboard text', '$500', '€500'],
  ['dashboard text', 'EnterpriseSales', 'EnterpriseSalesUSA'],
])('%s: %j to %j is planned from git, and is drift from the org', async (name, before, after) => {
  const place = PLACES[name];
  const { org, project } = await applied(place.declare(before), { userLocale: 'de_DE' }, { extend });
  project.declare(BASE, place.declare(after));
  expect(actions(await project.plan())).toEqual([expect.stringMatching(/^update \w+\/X$/)]);
  project.declare(BASE, place.declare(before));
  place.edit(org, after);
  expect((await project.plan()).drift).toMatchObject([{ reason: 'edited', address: expect.stringMatching(/\/X$/) }]);
});

test('one currency symbol is not another', async () => {
  const { org, project } = await applied(PLACES.amount.declare('500'));
  answerWith(org, '$500');
  project.declare(BASE, PLACES.amount.declare('$500'));
  await project.apply('--refresh');
  project.declare(BASE, PLACES.amount.declare('€500'));
  expect(actions(await project.plan())).toEqual(['update report/X']);
});

test.each([
  ['id', '006000000000aBc', '006000000000aBcAAI'],
  ['amount', '100000.50', '"USD 100,000.5"'],
  ['amount', '100000', 'USD 100,000'],
  ['percent', '50', '50%'],
  ['date', '02/03/2026', '2026-02-03'],
  ['date', 'last 45 days', 'LAST_N_DAYS:45'],
  ['instant', '2026-07-01T09:00:00+02:00', '2026-07-01T07:00:00Z'],
  ['text', 'Call ', 'Call'],
])('%s: %j may be saved as %j', async (name, declared, answer) => {
  const { org, project } = await applied([]);
  answerWith(org, answer);
  project.declare(BASE, PLACES[name].declare(declared));
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test('a key under extra has no rule, whatever it is called', async () => {
  const marked = (recordId, type) => report('X', { extra: { note: { recordId, type } } });
  const { project } = await applied(marked('EnterpriseSales', 'a-b'));
  project.declare(BASE, marked('EnterpriseSalesUSA', 'AB'));
  expect((await project.plan()).changes[0].fields).toHaveLength(2);
});

test('a day stays itself for a deployer in another time zone', async () => {
  const { org, project } = await applied(PLACES.instant.declare('2026-07-01'));
  const after = ({ body }) => void Object.assign(body, { zoneinfo: 'Asia/Tokyo' });
  org.sim.intercept(({ path }) => (path.endsWith('userinfo') ? { after } : undefined));
  await project.expectNoChanges('--refresh');
});

describe('a report that sfplan has not written', () => {
  async function driftOnAdopting(held, declared) {
    const { project } = await applied(held, { currencySpelling: 'code' });
    await project.must('forget report/X --auto-approve');
    project.declare(BASE, declared);
    return (await project.plan()).drift;
  }
  const measured = (measures) => report('X', { measures });

  test.each([
    ['another currency', PLACES.amount.declare('JPY 100'), PLACES.amount.declare(100)],
    ['a list of two numbers', PLACES.amount.declare('100,200'), PLACES.amount.declare([100, 200])],
    ["another zone's midnight", PLACES.instant.declare('2026-06-30T16:00:00Z'), PLACES.instant.declare('2026-07-01')],
    ['measures in another order', measured(['count', 'sum(AMOUNT)']), measured(['sum(AMOUNT)', 'count'])],
  ])('differs by %s', async (_, held, declared) => {
    expect(await driftOnAdopting(held, declared)).toMatchObject([{ reason: 'unmanaged' }]);
  });

  test.each([
    ['amount', 100],
    ['instant', '2026-07-01'],
  ])('is adopted as it is when its %s is what an apply would have saved', async (name, value) => {
    const same = PLACES[name].declare(value);
    expect(await driftOnAdopting(same, same)).toEqual([]);
  });
});
