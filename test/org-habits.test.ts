// What a real org may do that the simulator does not do by itself.
import { describe, expect, test } from 'vitest';
import { builder } from './support/hand-built.js';
import {
  actions,
  codes,
  dashboard,
  dashboardFolder,
  folder,
  notification,
  report,
  trouble,
  widget,
  world,
} from './support/world.js';

const BASE = [folder('Sales'), dashboardFolder('Boards'), report('R')];
const refusal = (status, errorCode, message) => ({ respond: { status, body: [{ errorCode, message }] } });
const changingAnswers = (org, pattern, change) =>
  org.sim.intercept(({ path }) => (pattern.test(path) ? { after: ({ body }) => void change(body) } : undefined));

async function applied(documents, switches = {}, settings = {}) {
  const { org, project } = await world({ switches: { dashboardFilterCreation: 'allowed', ...switches } }, settings);
  project.declare(BASE, documents);
  await project.apply();
  return { org, project };
}

describe('a widget of unknown form', () => {
  async function withNote(unknownWidgets = 'kept') {
    const { org, project } = await applied(dashboard('D', [widget('R')]), { unknownWidgets });
    org.editDashboard('D', ({ components, layout }) => {
      components.push({ type: 'RichText', properties: { content: 'Note' } });
      layout.components.push({ row: 20, column: 0, colspan: 3, rowspan: 3 });
    });
    return { org, project };
  }

  test.each(['dropped', 'refused'])('survives a change elsewhere in an org where it would be %s', async (fate) => {
    const { org, project } = await withNote(fate);
    project.declare(BASE, dashboard('D', [widget('R')], { description: 'New' }));
    await project.apply();
    expect(org.dashboard('D')).toMatchObject({ description: 'New', components: { length: 2 } });
  });

  test('is warned of when the widgets change, and its loss fails the apply', async () => {
    const { project } = await withNote('dropped');
    project.declare(BASE, dashboard('D', [widget('R', { header: 'New' })]));
    expect(codes(await project.plan(), 'warning')).toEqual(['unknown-widget']);
    expect(trouble(await project.tryApply())).toMatch(/the org dropped.*content: Note/s);
  });

  test('that was edited stops a delete', async () => {
    const { org, project } = await withNote();
    await project.apply();
    org.editDashboard('D', ({ components }) => {
      components.find(({ type }) => type === 'RichText').properties.content = 'Longer';
    });
    project.declare(BASE);
    expect((await project.tryApply()).stderr).toContain('would overwrite drift');
  });

  test('is not taken for a declared one after a rollback', async () => {
    const { org, project } = await withNote();
    project.declare(BASE, dashboard('D', [widget('R')], { description: 'New' }));
    await project.apply();
    await project.must('rollback --auto-approve');
    await project.apply();
    expect(org.dashboard('D').components).toHaveLength(2);
  });

  test('goes when its manifest stops declaring it', async () => {
    const note = { extra: { type: 'RichText', properties: { content: 'Note' } } };
    const { org, project } = await applied(dashboard('D', [widget('R'), note]));
    project.declare(BASE, dashboard('D', [widget('R')]));
    await project.apply();
    expect(org.dashboard('D').components).toHaveLength(1);
  });
});

test('an org that clears the widgets which a PATCH leaves out gets them again', async () => {
  const { org, project } = await applied(dashboard('D', [widget('R')]));
  const empty = { components: [], layout: { gridLayout: true, components: [] } };
  org.sim.intercept(({ body }) => body?.dashboardType && { body: { ...empty, ...body } });
  project.declare(BASE, dashboard('D', [widget('R')], { description: 'New' }));
  await project.apply();
  expect(org.dashboard('D').components).toHaveLength(1);
});

test('a key that the org describes and will not take back does not stop an update', async () => {
  const { org, project } = await applied(dashboard('D', [widget('R')]), {
    unknownKeys: 'refused',
    unknownReportKeys: 'refused',
  });
  changingAnswers(org, /describe/, (body) => Object.assign(body.reportMetadata ?? body, { canSubscribe: true }));
  project.declare(
    BASE.slice(0, 2),
    report('R', { description: 'New' }),
    dashboard('D', [widget('R')], { description: 'New' }),
  );
  await project.apply();
  expect([org.report('R').description, org.dashboard('D').description]).toEqual(['New', 'New']);
});

test('a notification is never read without its source', async () => {
  const { org, project } = await applied(notification('N', { report: 'R' }));
  project.declare(BASE);
  await project.apply();
  const reads = org.sim.requests.filter(({ method, path }) => method === 'GET' && path.includes('/notifications'));
  expect(new Set(reads.map(({ path }) => path.includes('source=')))).toEqual(new Set([true]));
});

test('a server error is not taken for a refusal of the name, and a name that was not granted is told', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales', { label: 'Revenue Team' }));
  org.sim.intercept(({ body }) =>
    body?.name === 'Sales' ? refusal(500, 'UNKNOWN_EXCEPTION', 'Unexpected.') : undefined,
  );
  expect([(await project.tryApply()).code, org.folders()]).toEqual([1, []]);
  org.sim.intercept(undefined);
  org.sim.switches.folderName = 'refused';
  expect((await project.apply()).stdout).toContain('has the API name Revenue_Team');
});

test('the PATCH that sets a name sends no scope that the org would refuse', async () => {
  const { org } = await applied(report('Wanted', { label: 'Other' }), {
    reportNameOnCreate: 'ignored',
    returnedScopeRefused: true,
  });
  expect(org.report('Other').developerName).toBe('Wanted');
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
    project.declare(BASE, manifest(after));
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
    BASE,
    report('X', { measures: ['sum(AMOUNT)'] }),
    dashboard('D', [widget('R', { options: { decimalPrecision: -1 } })]),
  );
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test('a dashboard that was never read back, and runs as the deployer, is removed by the next apply', async () => {
  const { org, project } = await applied([], { invalidRunningUser: 'replaced' });
  project.declare(BASE, dashboard('D', [widget('R')]));
  let describes = 0;
  org.sim.intercept(({ path, body }) => {
    if (body?.runningUser) return { body: { ...body, runningUser: { id: '005000000000999AAA' } } };
    return /dashboards.*describe/.test(path) && describes++ === 0 ? refusal(403, 'FORBIDDEN', 'Not now.') : undefined;
  });
  expect([(await project.tryApply()).code, org.labels('Dashboard')]).toEqual([1, ['D']]);
  expect(trouble(await project.tryApply())).toContain('removed again');
  expect(org.labels('Dashboard')).toEqual([]);
});

test('access: none removes a share where nothing is pruned', async () => {
  const shared = (access) => folder('Open', { shares: [{ organization: true, access }] });
  const { org, project } = await applied(shared('view'), { creatorShare: false }, { prune: false });
  project.declare(BASE, shared('none'));
  await project.apply();
  expect(org.shares('Open')).toEqual([]);
});

test("a widget's own order replaces the one it inherited from its report", async () => {
  const { org, project } = await applied(dashboard('D', [widget('R')]));
  org.editDashboard('D', ({ components: [{ properties }] }) => {
    properties.groupings = [{ name: 'STAGE_NAME', inheritedReportSort: 'reportGrouping' }];
  });
  await project.apply();
  project.declare(BASE, dashboard('D', [widget('R', { groupBy: [{ column: 'STAGE_NAME', order: 'desc' }] })]));
  await project.apply();
  expect(org.resourceWrites().at(-1).body.components[0].properties.groupings).toEqual([
    { name: 'STAGE_NAME', sortOrder: 'Desc' },
  ]);
});

test("what a chart or a table leaves out comes from its report, and follows the report's changes", async () => {
  const charted = (column) => report('X', { groupBy: [column], chart: { type: 'Donut' } });
  const board = dashboard('D', [widget('R', { groupBy: undefined }), widget('R', { type: 'flexTable' })]);
  const { org, project } = await applied([charted('STAGE_NAME'), board]);
  const [bar, table] = org
    .resourceWrites()
    .at(-1)
    .body.components.map(({ properties }) => properties);
  expect(bar.groupings).toEqual([{ name: 'STAGE_NAME' }]);
  expect(table.visualizationProperties).toEqual({
    flexTableType: 'summary',
    tableColumns: [
      { column: 'STAGE_NAME', type: 'grouping' },
      { column: 's!AMOUNT', type: 'aggregate' },
    ],
  });
  project.declare(BASE, charted('TYPE'), board);
  await project.apply();
  expect(org.report('X').chart).toMatchObject({ groupings: ['TYPE'], summaries: ['s!AMOUNT'] });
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
  project.declare(BASE, report('X', { measures }), notification('N', { report: 'X' }));
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test('a subscription goes to another report in an org whose PUT cannot move it', async () => {
  const { org, project } = await applied([report('X'), notification('N', { report: 'X' })]);
  org.sim.intercept(({ method }) => (method === 'PUT' ? refusal(400, 'BAD_REQUEST', 'No.') : undefined));
  project.declare(BASE, notification('N', { report: 'R' }));
  await project.apply();
  expect(org.notifications()).toMatchObject([{ recordId: org.idOf('Report', 'R') }]);
  await project.expectNoChanges();
});

test("removing a widget's sort removes it, and removing a display option leaves it", async () => {
  const sorted = { groupBy: [{ column: 'STAGE_NAME', sortBy: 'sum(AMOUNT)' }], options: { displayUnits: 'whole' } };
  const { org, project } = await applied(dashboard('D', [widget('R', sorted)]));
  project.declare(BASE, dashboard('D', [widget('R')]));
  await project.apply();
  expect(org.dashboard('D').components[0].properties).toMatchObject({
    groupings: [{ sortAggregate: null }],
    visualizationProperties: { displayUnits: 'whole' },
  });
  await project.expectNoChanges('--refresh');
});

test('a change to a report warns of the unchanged widget that it breaks', async () => {
  const board = dashboard('D', [widget('X')]);
  const { project } = await applied([report('X'), board]);
  project.declare(BASE, report('X', { groupBy: ['TYPE'] }), board);
  const plan = await project.plan();
  expect(plan.diagnostics).toMatchObject([{ code: 'widget-mismatch', address: 'dashboard/D' }]);
  expect(await project.plan('--refresh')).toEqual(plan);
});

test('a widget that takes its data from its report follows a change to it, in a saved plan too', async () => {
  const board = dashboard('D', [{ report: 'X', type: 'bar' }]);
  const { org, project } = await applied([report('X'), board]);
  project.declare(BASE, report('X', { groupBy: ['TYPE'], measures: ['max(AMOUNT)'] }), board);
  await project.must('plan --out p.json');
  await project.must('apply p.json');
  expect(org.dashboard('D').components[0].properties).toMatchObject({
    groupings: [{ name: 'TYPE' }],
    aggregates: [{ name: 'mx!AMOUNT' }],
  });
  await project.expectNoChanges('--refresh');
});

test('a share is changed in an org that lists it under another id than it takes', async () => {
  const shared = (access) => folder('Open', { shares: [{ organization: true, access }] });
  const { org, project } = await applied(shared('edit'), { creatorShare: false });
  org.sim.intercept(({ method, path, body }) => {
    if (method === 'PATCH' && body.shareWithId === '00G000000000001AAA') return refusal(400, 'BAD_REQUEST', 'No.');
    const relabel = (answer) => void Object.assign(answer.body.shares[0], { sharedWithId: '00G000000000001AAA' });
    return path.endsWith('/shares') ? { after: relabel } : undefined;
  });
  project.declare(BASE, shared('view'));
  await project.apply();
  expect(org.shares('Open')).toMatchObject([{ accessType: 'view' }]);
});
