// What an org may respell, add or refuse to take back.
import { describe, expect, test } from 'vitest';
import { builder } from '../support/hand-built.js';
import { applied, base, changingAnswers } from '../support/mishaps.js';
import { actions, dashboard, notification, report, widget, world } from '../support/world.js';

test('a key that the org describes and will not take back does not stop an update', async () => {
  const { org, project } = await applied(dashboard('D', [widget('R')]), {
    unknownKeys: 'refused',
    unknownReportKeys: 'refused',
  });
  changingAnswers(org, /describe/, (body) => Object.assign(body.reportMetadata ?? body, { canSubscribe: true }));
  project.declare(
    base().slice(0, 2),
    report('R', { description: 'New' }),
    dashboard('D', [widget('R')], { description: 'New' }),
  );
  await project.apply();
  expect([org.report('R').description, org.dashboard('D').description]).toEqual(['New', 'New']);
});

describe('a change in git is sent even when it could be mere spelling', () => {
  const filter = (column) => (value) => report('X', { filters: [{ column, operator: 'greaterThan', value }] });
  const option = (value) =>
    dashboard('X', [widget('R')], { filters: [{ name: 'F', column: 'NEXT_STEP', options: [value] }] });
  const cross = (value) =>
    report('X', {
      crossFilters: [
        {
          with: 'Activity',
          column: 'OPPORTUNITY_ID',
          joinOn: 'What',
          filters: [{ column: 'Status', operator: 'equals', value }],
        },
      ],
    });
  test.each([
    ['1.1', '1.10', option],
    ['1.1', '01.1', cross],
    ['In_Progress', 'In Progress', cross],
    ['5000', 'USD 5000', filter('AMOUNT')],
    ['2026-01-01', '2025-12-31T12:00:00Z', filter('CREATED_DATE')],
    [['sum(AMOUNT)', 'count'], ['sum(AMOUNT)'], (measures) => report('X', { measures })],
  ])('%s to %s', async (before, after, manifest) => {
    const { project } = await applied(manifest(before), { currencySpelling: 'code' });
    project.declare(base(), manifest(after));
    expect(actions(await project.plan())).toEqual([expect.stringMatching(/^update \w+\/X$/)]);
    await project.apply();
    await project.expectNoChanges('--refresh');
  });
});

test.each(['qualified', 'id'])('a dashboard filter on record type may come back as %s', async (recordTypeSpelling) => {
  const filters = [{ name: 'F', column: 'RECORDTYPE', options: ['Small Business'] }];
  const { project } = await applied(dashboard('D', [widget('R')], { filters }), { recordTypeSpelling });
  await project.expectNoChanges('--refresh');
});

test('an added count, and null for automatic decimals, are spelling', async () => {
  const { org, project } = await world();
  changingAnswers(org, /describe/, ({ reportMetadata, components }) => {
    if (reportMetadata?.aggregates.length === 1) reportMetadata.aggregates.push('RowCount');
    for (const { properties } of components ?? []) properties.visualizationProperties.decimalPrecision = null;
  });
  project.declare(
    base(),
    report('X', { measures: ['sum(AMOUNT)'] }),
    dashboard('D', [widget('R', { options: { decimalPrecision: -1 } })]),
  );
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test('a report that the org describes with more than 100 columns is imported without them', async () => {
  const { org, project } = await world();
  builder(org).report('Wide', org.sim.orgId);
  changingAnswers(org, /describe/, ({ reportMetadata }) => {
    reportMetadata.detailColumns.push(...Array.from({ length: 140 }, (_, i) => `Opportunity.F${i}__c`));
  });
  expect((await project.json('import --all')).addresses).toEqual(['report/Wide']);
  await project.expectNoChanges();
});

test.each([
  ['a time of day', 'CREATED_DATE', '2026-07-01', '2026-06-30T16:00:00Z'],
  ['a currency', 'AMOUNT', 100000, 'JPY 100000'],
])('an edit in the org that only changes %s is drift', async (_, column, value, edited) => {
  const filters = [{ column, operator: 'greaterThan', value }];
  const { org, project } = await applied(report('X', { filters }), { currencySpelling: 'code' });
  changingAnswers(org, /describe/, ({ reportMetadata }) => {
    for (const filter of reportMetadata.reportFilters) filter.value = edited;
  });
  expect((await project.plan('--refresh')).drift).toMatchObject([{ fields: [{ after: edited }] }]);
});

test.each([
  ['measures in another order', /describe/, (body) => body.reportMetadata.aggregates.reverse()],
  [
    'the org as the parent of a root folder',
    /FROM%20Folder/,
    ({ records }) => {
      for (const record of records) if (record.ParentId === null) record.ParentId = '00D000000000001AAA';
    },
  ],
  [
    "a subscription's owner among its recipients",
    /notifications\?/,
    (list) => {
      for (const { thresholds, owner } of list)
        thresholds[0].actions[0].configuration.recipients.push({ id: owner.id, type: 'user' });
    },
  ],
])('an org that answers with %s converges', async (_, pattern, change) => {
  const { org, project } = await world();
  changingAnswers(org, pattern, change);
  const measures = ['max(AMOUNT)', 'sum(AMOUNT)', 'count'];
  project.declare(base(), report('X', { measures }), notification('N', { report: 'X' }));
  await project.apply();
  await project.expectNoChanges('--refresh');
});
