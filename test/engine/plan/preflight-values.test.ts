// Values and names that would plan clean, then fail at apply or quietly give no rows.
import { expect, test } from 'vitest';
import { columnsNamed } from '../../../src/kinds/report/columns.js';
import { everything, filtered } from '../../support/shapes.js';
import { applied, BASE, condition, crossFilterOn, filterOn, filterWorld, optionOn } from '../../support/values.js';
import { codes, dashboard, notification, report, widget } from '../../support/world.js';

/** Each warning about these documents as its code, the line that it points at, and its suggestion. */
async function warnings(documents) {
  const { project } = await filterWorld();
  project.declare(BASE, documents);
  const plan = await project.plan();
  expect(codes(plan)).toEqual([]);
  const lines = project.read('analytics/all.yaml').split('\n');
  return plan.diagnostics
    .filter(({ code }) => code !== 'new-dashboard-filter')
    .map(({ code, line, message }) => [code, lines[line - 1].trim(), /Did you mean (.+?)\?/.exec(message)?.[1]]);
}

const PLACES = {
  stage: filterOn('STAGE_NAME'),
  regions: filterOn('Opportunity.Regions__c', 'includes'),
  'record type': filterOn('RECORDTYPE'),
  date: filterOn('CLOSE_DATE'),
  instant: filterOn('CREATED_DATE'),
  amount: filterOn('AMOUNT'),
  number: filterOn('AGE'),
  id: filterOn('OPPORTUNITY_ID'),
  'cross stage': crossFilterOn('StageName'),
  'cross amount': crossFilterOn('Amount'),
  'dashboard stage': optionOn('STAGE_NAME'),
  'dashboard record type': optionOn('RECORDTYPE'),
  'dashboard checkbox': optionOn('WON'),
  'dashboard date': optionOn('CLOSE_DATE'),
  condition,
};

test.each([
  ['stage', 'Closed Wno', 'unknown-value', 'Closed Won'],
  ['stage', 'Prospecting, Closed Won', 'unknown-value', '[Prospecting, Closed Won]'],
  ['regions', 'East;Wets', 'unknown-value', 'West'],
  ['record type', 'Small Busyness', 'unknown-value', 'Small Business'],
  ['date', '31/12/2026', 'invalid-filter', '2026-12-31'],
  ['date', '2026-02-30', 'invalid-filter', undefined],
  ['date', 'LAST 7 DAZE', 'invalid-filter', 'LAST 7 DAYS'],
  ['date', 'LETZTE 7 TAGE', 'invalid-filter', 'LAST_N_DAYS:7'],
  ['instant', '2026-02-05 00:00:00', 'invalid-filter', '2026-02-05'],
  ['instant', '2026-02-05 09:30', 'invalid-filter', '2026-02-05T09:30:00Z'],
  ['amount', '1.000,50', 'invalid-filter', '1000.5'],
  ['amount', '$500', 'invalid-filter', '500'],
  ['amount', 'EUR 100.000', 'invalid-filter', undefined],
  ['number', '10k', 'invalid-filter', undefined],
  ['id', 'Acme', 'invalid-filter', undefined],
  ['cross stage', 'Closed Wno', 'unknown-value', 'Closed Won'],
  ['cross amount', '1.000,50', 'invalid-filter', '1000.5'],
  ['dashboard stage', 'Closed Wno', 'unknown-value', 'Closed Won'],
  ['dashboard record type', 'small business', 'unknown-value', undefined],
  ['dashboard date', '31/12/2026', 'invalid-filter', '2026-12-31'],
  ['condition', '1.000,50', 'invalid-filter', '1000.5'],
])('%s: %j is warned of', async (place, value, code, suggestion) => {
  expect(await warnings(PLACES[place].declare(value))).toEqual([[code, `value: ${value}`, suggestion]]);
});

const cross = (keys) => ({ crossFilters: [{ with: 'Activity', column: 'OPPORTUNITY_ID', joinOn: 'What', ...keys }] });
const table = (column) => ({ type: 'flexTable', options: { tableColumns: [{ column, type: 'detail' }] } });
const shown = (keys) => dashboard('X', [widget('R', keys)]);

test.each([
  ['- with: Activty', 'Activity', report('X', cross({ with: 'Activty' }))],
  ['column: OPORTUNITY_ID', 'OPPORTUNITY_ID', report('X', cross({ column: 'OPORTUNITY_ID' }))],
  ['joinOn: Waht', 'What', report('X', cross({ joinOn: 'Waht' }))],
  ['- column: Staus', 'Status', report('X', cross({ filters: [{ column: 'Staus', operator: 'equals', value: 'a' }] }))],
  [
    'formula: AMONT:SUM / 2',
    'AMOUNT',
    report('X', { formulas: { FORMULA1: { label: 'F', formula: 'AMONT:SUM / 2' } } }),
  ],
  [
    'down: STAGE_NAM',
    'STAGE_NAME',
    report('X', { formulas: { FORMULA1: { label: 'F', formula: '1', down: 'STAGE_NAM' } } }),
  ],
  ['formula: ABS(AMONT)', 'AMOUNT', report('X', { rowFormulas: { CDF1: { label: 'F', formula: 'ABS(AMONT)' } } })],
  ['- STAGE_NAM', 'STAGE_NAME', report('X', { chart: { type: 'Donut', groupBy: ['STAGE_NAM'] } })],
  ['- sum(AMONT)', 'AMOUNT', report('X', { chart: { type: 'Donut', measures: ['sum(AMONT)'] } })],
  ['- avg(AMOUNT)', 'sum(AMOUNT)', report('X', { chart: { type: 'Donut', measures: ['avg(AMOUNT)'] } })],
  ['sortBy: sum(AMONT)', 'AMOUNT', report('X', { groupBy: [{ column: 'TYPE', sortBy: 'sum(AMONT)' }] })],
  [
    '- Closed Wno',
    'Closed Won',
    report('X', {
      buckets: {
        BucketField_1: {
          label: 'B',
          column: 'STAGE_NAME',
          groups: [{ label: 'G', values: ['Closed Lost', 'Closed Wno'] }],
        },
      },
    }),
  ],
  ['- column: AMONT', 'AMOUNT', shown(table('AMONT'))],
  ['column: AMONT', 'AMOUNT', shown({ sortBy: { column: 'AMONT' } })],
  ['sortBy: sum(AMONT)', 'sum(AMOUNT)', shown({ groupBy: [{ column: 'STAGE_NAME', sortBy: 'sum(AMONT)' }] })],
  ['- aggregateName: s!AMONT', 'sum(AMOUNT)', shown({ options: { breakPoints: [{ aggregateName: 's!AMONT' }] } })],
  [
    '- measure: sum(AMONT)',
    'sum(AMOUNT)',
    notification('X', { report: 'R', when: [{ measure: 'sum(AMONT)', operator: 'equals', value: 1 }] }),
  ],
])('%s is warned of', async (line, suggestion, document) => {
  expect(await warnings(document)).toEqual([[expect.any(String), line, suggestion]]);
});

test('sound manifests get no such warning', async () => {
  const { project } = await filterWorld();
  const filters = [
    ...['', 'closed won'].map((value) => ({ column: 'STAGE_NAME', operator: 'equals', value })),
    { column: 'STAGE_NAME', operator: 'contains', value: 'Closed' },
    { column: 'RECORDTYPE', operator: 'equals', value: 'Opportunity.Small_Business' },
    { column: 'CLOSE_DATE', operator: 'equals', value: ['next 3 months', 'THIS_FISCAL_YEAR', '2026-02-28'] },
    { column: 'AMOUNT', operator: 'equals', value: ['USD 1,000.50', '-1e3', '1.125'] },
  ];
  project.declare(everything(), filtered(), report('X', { filters }));
  const about = /^(unknown-(value|column|object|measure)|invalid-filter|chart-mismatch)$/;
  expect((await project.plan()).diagnostics.filter(({ code }) => about.test(code))).toEqual([]);
});

test('a value that the org holds already is not questioned again', async () => {
  const retired = PLACES.stage.declare('Retired');
  const { project } = await applied(retired);
  project.declare(BASE, { ...retired, description: 'New' });
  expect((await project.plan()).diagnostics).toEqual([]);
});

test("a formula's columns are whole names, outside its texts, comments and functions", () => {
  const formula = `IF(Account.Tier__c = "AMOUNT", PARENTGROUPVAL(B0#WON:SUM, GRAND_SUMMARY), 1e3) /* AGE */ / RowCount`;
  expect(columnsNamed({ label: '', folder: '', type: '', formulas: { F: { label: '', formula } } })).toEqual(
    ['Account.Tier__c', 'WON'].map((column) => ({ column, use: 'formula', path: ['formulas', 'F', 'formula'] })),
  );
});

test('a record type whose id cannot be looked up is warned of in a dashboard filter', async () => {
  const { org, project } = await filterWorld();
  const respond = { status: 400, body: [{ errorCode: 'INVALID_TYPE', message: 'Not supported.' }] };
  org.sim.intercept(({ path }) => (path.includes('RecordType') ? { respond } : undefined));
  project.declare(BASE, optionOn('RECORDTYPE').declare('Small Business'));
  expect(codes(await project.plan(), 'warning')).toContain('unknown-value');
});
