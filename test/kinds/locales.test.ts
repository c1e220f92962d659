// Orgs that write numbers, relative dates and labels in a locale.
import { describe, expect, test } from 'vitest';
import { parseAmount } from '../../src/kinds/filters/numbers.js';
import { relativeLiteral } from '../../src/kinds/filters/relative-dates.js';
import { localeTag } from '../../src/salesforce/user.js';
import { applied, BASE, condition, crossFilterOn, filterOn, filterWorld, GERMAN, optionOn } from '../support/values.js';
import { actions, checkout, report, trouble } from '../support/world.js';

test.each([
  ['EUR 1.000.000', '.', '1000000', 'EUR'],
  ['EUR 1.000.000', ',', '1000000', 'EUR'],
  ['EUR 100.000', '.', '100000', 'EUR'],
  ['EUR 100.000', ',', '100', 'EUR'],
  ['1.000,50', ',', '1000.5', undefined],
  ['1\u202f000,5\u00a0€', '.', '1000.5', '€'],
  ['CHF 1’000.25', ',', '1000.25', 'CHF'],
  ['INR 12,34,567', ',', '1234567', 'INR'],
  ['-USD 0.125', '.', '-0.125', 'USD'],
  ['١٬٠٠٠٫٥', ',', '1000.5', undefined],
  ['1.5e3', ',', '1500', undefined],
  ['25E-3%', ',', '0.025', '%'],
  ['-0.00', ',', '0', undefined],
  ['123456789012345678901', ',', '123456789012345678901', undefined],
])('%s, where %j parts thousands, is %s', (text, thousands, digits, unit) => {
  expect(parseAmount(text, thousands)).toEqual({ digits, unit });
});

test.each(['', '.', 'USD', '1,2,3', '1.2.3', '1,000,5', '--1', '$5%', '5 apples'])('%j is no number', (text) => {
  expect(parseAmount(text)).toBeUndefined();
});

test.each([
  ['LAST 45 DAYS', 'en-US', 'LAST_N_DAYS:45'],
  ['last_90_days', 'en-US', 'LAST_N_DAYS:90'],
  ['next 2 fiscal quarters', 'en-US', 'NEXT_N_FISCAL_QUARTERS:2'],
  ['1 YEAR AGO', 'en-US', 'N_YEARS_AGO:1'],
  ['2か月前', 'ja', 'N_MONTHS_AGO:2'],
  ['過去 30 日間', 'ja', 'LAST_N_DAYS:30'],
  ['NÄCHSTE 3 WOCHEN', 'de', 'NEXT_N_WEEKS:3'],
  ['LETZTEN MONAT', 'en-US', 'LAST_MONTH'],
  ['30 DERNIERS JOURS', 'fr', 'LAST_N_DAYS:30'],
  ['wczoraj', 'pl', 'YESTERDAY'],
  ['LAST 7 DAZE', 'en-US', undefined],
  ['LETZTE 2 GESCHÄFTSJAHRE', 'de', undefined],
  ['2026-01-01T00:00:00Z', 'de', undefined],
])('%s, for a user who speaks %s, is %s', (text, language, literal) => {
  expect(relativeLiteral(text, language)).toBe(literal);
});

test("Salesforce's locale keys become tags", () => {
  expect(['de_DE_EURO', 'ja', 'en_US', 'nonsense', null].map(localeTag)).toEqual([
    'de-DE',
    'ja',
    'en-US',
    undefined,
    undefined,
  ]);
});

const NUMBERS = {
  report: filterOn('AMOUNT'),
  cross: crossFilterOn('Amount'),
  dashboard: optionOn('AMOUNT'),
  condition,
};
const named = (document, name) => ({ ...document, name, ...(document.label && { label: name }) });

describe.each([
  { ...GERMAN, sentNumbers: 'plain' },
  { ...GERMAN, sentNumbers: 'locale' },
  { ...GERMAN, sentNumbers: 'locale', userLocale: 'fr_FR' },
  { ...GERMAN, sentNumbers: 'locale', userLocale: 'en_US', valueLocale: 'org' },
  { ...GERMAN, orgLocale: 'en_US', valueLocale: 'org' },
  { ...GERMAN, userLocale: 'ja_JP' },
])('with user $userLocale, org $orgLocale, values in the locale of $valueLocale, sent as $sentNumbers', (switches) => {
  test('every value is saved as it is meant, and plans as no change', async () => {
    const amounts = [1000000, '100,000', '1234.5', '-0.25'];
    const numbers = Object.entries(NUMBERS).map(([name, place]) => named(place.declare('1234.5'), name));
    const filters = [
      ...amounts.map((value) => ({ column: 'AMOUNT', operator: 'greaterThan', value })),
      ...['LAST_N_DAYS:45', '2 months ago', 'THIS_FISCAL_YEAR'].map((value) => ({
        column: 'CLOSE_DATE',
        operator: 'equals',
        value,
      })),
      { column: 'STAGE_NAME', operator: 'equals', value: ['Closed Won', 'Prospecting'] },
    ];
    const dated = named(optionOn('CLOSE_DATE').declare('LAST_N_DAYS:45'), 'Dated');
    const { org, project } = await applied([report('X', { filters }), ...numbers, dated], switches);
    await project.expectNoChanges('--refresh');

    Object.assign(org.sim.switches, { userLocale: 'en_US', valueLocale: 'caller' });
    const bare = (value) => value.replace(/[A-Z]{3} |[",]/g, '');
    expect(
      org
        .report('X')
        .reportFilters.slice(0, 4)
        .map(({ value }) => bare(value)),
    ).toEqual(['1000000', '100000', '1234.5', '-0.25']);
    const others = [
      org.report('cross').crossFilters[0].criteria[0].value,
      org.dashboard('dashboard').filters[0].options[0].value,
      condition.held(org),
    ];
    expect(others.map(bare)).toEqual(['1234.5', '1234.5', '1234.5']);
  });
});

test.each(Object.keys(NUMBERS))('a number that the org misreads in a %s fails the apply, each time', async (name) => {
  const { org, project } = await applied([], { ...GERMAN, sentNumbers: 'locale' });
  const respond = { status: 403, body: [{ errorCode: 'FORBIDDEN', message: 'You may not run reports.' }] };
  org.sim.intercept(({ path }) => (path.includes('/reports/query') ? { respond } : undefined));
  project.declare(BASE, NUMBERS[name].declare('1.125'));
  for (const _ of [1, 2]) expect(trouble(await project.tryApply())).toMatch(/other than what was declared.*11250/s);
});

test('100 does not adopt EUR 100.000, and 100000 does', async () => {
  const { report: place } = NUMBERS;
  const { org, project } = await applied(place.declare(100000), GERMAN);
  expect(place.held(org)).toBe('EUR 100.000');
  await project.must('forget report/X --auto-approve');
  expect((await project.plan()).drift).toEqual([]);
  project.declare(BASE, place.declare(100));
  expect((await project.plan()).drift).toMatchObject([{ reason: 'unmanaged' }]);
});

test('a manifest that holds the text which the org shows means what the org means', async () => {
  const { org, project } = await applied(NUMBERS.report.declare('EUR 100.000'), GERMAN);
  expect(NUMBERS.report.held(org)).toBe('EUR 100.000');
  await project.expectNoChanges('--refresh');
});

test('deployers in two locales see no drift in the work of the other', async () => {
  const { org, project } = await applied(NUMBERS.report.declare(100000), { ...GERMAN, userLocale: 'fr_FR' });
  org.sim.switches.userLocale = 'de_DE';
  await project.expectNoChanges('--refresh');
});

test('a relative date in words that sfplan cannot read is trusted only until someone changes it', async () => {
  const place = filterOn('CLOSE_DATE');
  const { org, project } = await applied(place.declare('THIS_FISCAL_YEAR'), GERMAN);
  expect(place.held(org)).toBe('DIESES GESCHÄFTSJAHR');
  project.declare(BASE, place.declare('LAST_FISCAL_YEAR'));
  expect(actions(await project.plan())).toEqual(['update report/X']);
  project.declare(BASE, place.declare('THIS_FISCAL_YEAR'));
  place.edit(org, 'LETZTES GESCHÄFTSJAHR');
  expect((await project.plan()).drift).toMatchObject([{ reason: 'edited' }]);
  await project.must('forget report/X --auto-approve');
  expect((await project.plan()).drift).toMatchObject([{ reason: 'unmanaged' }]);
});

test('run sends a fraction as the org reads it', async () => {
  const { org, project } = await applied([], { ...GERMAN, sentNumbers: 'locale' });
  const { stderr } = await project.must(['run', 'report/R', '--live', '--filter', 'AMOUNT>1000.5']);
  expect(org.sim.requests.findLast(({ body }) => body?.reportMetadata).body.reportMetadata.reportFilters[0].value).toBe(
    '"1000,5"',
  );
  expect(stderr).not.toContain('did not take');
});

test('a record type in a dashboard filter is sent as its id, and imported by name', async () => {
  const place = optionOn('RECORDTYPE');
  const { org, project } = await applied(place.declare('Small Business'));
  const [{ Id }] = org.query("SELECT Id FROM RecordType WHERE Name = 'Small Business'");
  expect(place.held(org)).toBe(Id.slice(0, 15));
  await project.expectNoChanges('--refresh');
  await project.must('forget dashboard/X --auto-approve');
  project.declare(BASE);
  await project.must('import --dashboard X');
  expect(Object.values(project.files()).join()).toContain('Opportunity.Small_Business');
});

describe('values from a German org', () => {
  const filters = [
    { column: 'AMOUNT', operator: 'greaterThan', value: '100000.5' },
    { column: 'CLOSE_DATE', operator: 'equals', value: 'LAST_N_DAYS:45' },
    { column: 'STAGE_NAME', operator: 'equals', value: 'Closed Won' },
    { column: 'Opportunity.Regions__c', operator: 'includes', value: 'East;West' },
  ];
  const values = (org) => org.report('X').reportFilters.map(({ value }) => value);

  test('are promoted in a form that means the same in an English one', async () => {
    const board = named(optionOn('STAGE_NAME').declare('Closed Won'), 'Board');
    const { org: uat, project: author } = await applied([report('X', { filters }), board], GERMAN);
    await author.must('forget report/X dashboard/Board report/R --auto-approve');
    expect(values(uat)).toEqual(['"EUR 100.000,5"', 'LETZTE 45 TAGE', 'Gewonnen', 'Ost;West']);
    const { org: prod } = await filterWorld({}, { name: 'other' });
    const project = checkout({ uat, prod });
    project.declare(BASE.slice(0, 2));
    await project.must('promote --report X --dashboard Board --from uat --to prod --auto-approve');
    expect(values(prod)).toEqual(['EUR 100000.5', 'LAST_N_DAYS:45', 'Closed Won', 'East;West']);
    expect(prod.dashboard('Board').filters[0].options[0].value).toBe('Closed Won');
  });

  test('are pulled by API name', async () => {
    const place = filterOn('STAGE_NAME');
    const { org, project } = await applied(place.declare('Closed Won'), GERMAN);
    place.edit(org, 'Verloren');
    await project.must('pull');
    expect(project.read('analytics/all.yaml')).toContain('value: Closed Lost');
    await project.expectNoChanges();
  });

  test('that a manifest has as a label are sent by API name', async () => {
    const place = filterOn('STAGE_NAME');
    const { org } = await applied(place.declare('Gewonnen'), { userLocale: 'de_DE' });
    expect(place.held(org)).toBe('Closed Won');
  });
});
