// Generated manifests give the same rows and the same spec, whichever API writes them.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../support/depth.js';
import { CUSTOM_TYPE, reportAndDashboard } from '../support/generated.js';
import { dashboardFolder, folder, world } from '../support/world.js';

const IN_ONE_ORG = 8;
const FIRST_SEED = Number(process.env.SFPLAN_SEED ?? 1);
const SEEDS = Array.from({ length: runs(2, 30) }, (_, i) => FIRST_SEED + i);

const manifestsOf = (cases, via, description) => [
  folder('Sales'),
  dashboardFolder('Boards'),
  CUSTOM_TYPE,
  ...cases.flatMap(({ report, dashboard }, i) => [
    { kind: 'Report', name: `R${i}`, label: `R${i}`, folder: 'Sales', via, description, ...report },
    {
      ...{ kind: 'Dashboard', name: `D${i}`, label: `D${i}`, folder: 'Boards', runAs: 'lead@example.com' },
      ...{ via, description, ...dashboard },
      widgets: dashboard.widgets.map((widget) => ({ report: `R${i}`, ...widget })),
    },
  ]),
];

/** What a person sees: each report's columns, groups, rows and totals, and what each widget draws. */
function seenIn(org) {
  const reports = org.labels().map((label) => {
    const run = org.ui('GET', `/analytics/reports/${org.idOf('Report', label)}?includeDetails=true`);
    const { detailColumns, aggregates } = run.reportMetadata;
    // The XML gives measures in the order of their columns.
    const facts = Object.entries(run.factMap).map(([key, fact]) => [
      key,
      fact.rows?.map(({ dataCells }) => dataCells.map((cell) => cell.label).join(' | ')),
      Object.fromEntries(aggregates.map((name, i) => [name, fact.aggregates[i].value])),
    ]);
    return [label, { detailColumns, facts, down: run.groupingsDown, across: run.groupingsAcross }];
  });
  const dashboards = org.labels('Dashboard').map((label) => {
    const { components, filters, layout, chartTheme } = org.dashboard(label);
    const widgets = components.map(({ properties }, i) => ({
      at: layout.components[i],
      type: properties.visualizationType,
      groupings: properties.autoSelectColumns || properties.groupings?.map(({ name }) => name),
      filterColumns: properties.filterColumns.map(({ name }) => name),
      columns: properties.visualizationProperties.tableColumns?.map(({ column }) => column),
    }));
    widgets.sort((a, b) => a.at.row - b.at.row || a.at.column - b.at.column);
    return [label, { chartTheme, widgets, filters: filters.map(({ name, options }) => [name, options.length]) }];
  });
  return Object.fromEntries([...reports, ...dashboards]);
}

test.each(SEEDS)('seed %i', { timeout: 120_000 }, async (seed) => {
  const cases = JSON.parse(JSON.stringify(fc.sample(reportAndDashboard, { seed, numRuns: IN_ONE_ORG })));
  const seen = [];
  for (const [via, other] of [
    ['rest', 'metadata'],
    ['metadata', 'rest'],
  ]) {
    const { org, project } = await world({ switches: { dashboardFilterCreation: 'allowed' } });
    project.declare(manifestsOf(cases, via));
    await project.apply();
    await project.expectNoChanges('--refresh');
    seen.push(seenIn(org));

    // The same spec: read through the other API, what this one wrote differs from the manifest in nothing.
    project.declare(manifestsOf(cases, other));
    const { changes, drift } = await project.plan('--refresh');
    const fields = [...changes, ...drift].flatMap(({ address, fields }) => fields.map((one) => ({ address, ...one })));
    expect
      .soft(
        fields.map((one) => JSON.stringify(one)),
        `written by ${via}`,
      )
      .toEqual([]);

    project.declare(manifestsOf(cases, other, 'Written again.'));
    await project.apply();
    await project.expectNoChanges('--refresh');
    seen.push(seenIn(org));
  }
  expect(Object.keys(seen[0])).toHaveLength(2 * IN_ONE_ORG);
  for (const later of seen.slice(1)) expect(later).toEqual(seen[0]);
});
