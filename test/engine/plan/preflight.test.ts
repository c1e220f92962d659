import { expect, test } from 'vitest';
import { basics, changing, filtered, without } from '../../support/shapes.js';
import { codes, dashboard, dashboardFolder, folder, notification, report, widget, world } from '../../support/world.js';

test('everything that the org would refuse is found at once, with its place and a suggestion', async () => {
  const { org, project } = await world();
  project.declare(
    folder('Sales', {
      shares: [
        { group: 'Sales_Opps', access: 'view' },
        { role: 'VP_Sale', access: 'view' },
        { user: 'former@example.com', access: 'view' },
      ],
    }),
    dashboardFolder('Boards'),
    report('Typo', { type: 'Oportunity' }),
    report('Column', { columns: ['AMOUNT', 'ACOUNT_NAME'], folder: 'Sale' }),
    report('Operator', {
      filters: [
        { column: 'AMOUNT', operator: 'contains', value: 1 },
        { column: 'WON', operator: 'equals', value: 'yes' },
      ],
    }),
    dashboard('Board', [widget('Operator')], {
      runAs: 'leed@example.com',
      filters: [{ name: 'Kind', column: 'TYPO', options: ['x'] }],
    }),
  );
  const { diagnostics } = await project.plan();
  const lines = project.read('analytics/all.yaml').split('\n');
  const found = diagnostics
    .filter(({ severity }) => severity === 'error')
    .map(({ code, line, message }) => [code, lines[line - 1].trim(), /Did you mean (\S+)\?/.exec(message)?.[1]]);
  expect(found.sort()).toEqual([
    ['inactive-user', '- user: former@example.com', undefined],
    ['invalid-filter', 'value: yes', undefined],
    ['invalid-operator', 'operator: contains', undefined],
    ['unknown-column', '- ACOUNT_NAME', 'ACCOUNT_NAME'],
    ['unknown-column', 'column: TYPO', 'TYPE'],
    ['unknown-group', '- group: Sales_Opps', 'Sales_Ops'],
    ['unknown-reference', 'folder: Sale', 'Sales'],
    ['unknown-report-type', 'type: Oportunity', 'Opportunity'],
    ['unknown-role', '- role: VP_Sale', 'VP_Sales'],
    ['unknown-user', 'runAs: leed@example.com', 'lead@example.com'],
  ]);
  expect((await project.tryApply()).code).toBe(1);
  expect(org.writes()).toEqual([]);
});

test('findings with one cause are shown under the first', async () => {
  const { project } = await world();
  project.declare(folder('Sales'), report('A', { type: 'Nope' }), report('B', { type: 'Nope' }));
  expect((await project.plan()).diagnostics).toMatchObject([
    { address: 'report/A', related: [{ message: 'The same in report/B.', file: 'analytics/all.yaml' }] },
  ]);
});

test('what real orgs do hold, or cannot be known, is only a warning', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  org.sim.setUserActive('lead@example.com', false);
  const viewers = Array.from({ length: 11 }, (_, i) => dashboard(`Own${i}`, [], { runAs: 'viewer' }));
  project.declare(
    basics(),
    viewers,
    { ...filtered(), runAs: 'viewer' },
    dashboard('Odd', [widget('Won', { groupBy: ['TYPE'], measures: ['avg(AMOUNT)'] })], { runAs: 'ci@example.com' }),
  );
  const plan = await project.plan();
  expect(codes(plan)).toEqual([]);
  expect(new Set(codes(plan, 'warning'))).toEqual(
    new Set(['inactive-user', 'widget-mismatch', 'new-dashboard-filter', 'dynamic-quota']),
  );
  project.declare(changing(basics(), 'Overview', { label: 'Changed' }));
  expect(codes(await project.plan())).toEqual(['inactive-user']);
});

test('a daily allowance that looks short is a warning', async () => {
  const { org, project } = await world();
  project.declare(basics());
  org.sim.intercept(() => ({
    after: (answer) => ({ ...answer, headers: { 'Sforce-Limit-Info': 'api-usage=14990/15000' } }),
  }));
  expect(codes(await project.plan(), 'warning')).toEqual(['api-quota']);
});

test('subscriptions past the quota are an error', async () => {
  const { org, project } = await world();
  const { max } = org.ui('GET', '/analytics/notifications/limits?source=lightningReportSubscribe').userLimit;
  project.declare(
    folder('Sales'),
    Array.from({ length: max + 1 }, (_, i) => [report(`R${i}`), notification(`N${i}`, { report: `R${i}` })]).flat(),
  );
  expect(codes(await project.plan())).toEqual(['subscription-quota']);
});

test.each([
  ['a query', false],
  ['describing dashboards', true],
])('a report that a dashboard keeps showing is not deleted, found by %s', async (_, refuseQuery) => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  project.declare(without(basics(), 'Won'));
  expect(codes(await project.plan())).toEqual(['in-use']);
  await project.must('forget dashboard/Overview --auto-approve');
  project.declare(without(basics(), 'Won', 'Overview'));
  const refusal = { respond: { status: 400, body: [{ errorCode: 'INVALID_FIELD', message: 'No such column' }] } };
  org.sim.intercept(({ path }) => (refuseQuery && path.includes('DashboardComponent') ? refusal : undefined));
  expect((await project.plan()).diagnostics[0]).toMatchObject({
    code: 'in-use',
    message: expect.stringContaining('"Overview"'),
  });
});

test("a report's type and a folder's parent cannot change, and the advice works", async () => {
  const { org, project } = await world();
  const accounts = { type: 'AccountList', columns: undefined, groupBy: undefined, measures: undefined };
  project.declare(folder('Sales'), folder('Deep', { parent: 'Sales' }), report('R'));
  await project.apply();
  project.declare(folder('Sales'), folder('Deep'), report('R', accounts));
  expect(codes(await project.plan())).toEqual(['cannot-change', 'cannot-change']);
  project.declare(folder('Sales'), folder('Deep2', { label: 'Deep' }), report('R2', { ...accounts, label: 'R' }));
  await project.apply();
  expect([org.labels(), org.report('R').reportType.type]).toEqual([['R'], 'AccountList']);
});
