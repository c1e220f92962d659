import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { basics, changing, classic, everything, filtered, matrix, without } from '../support/shapes.js';
import {
  ADMIN,
  actions,
  codes,
  dashboard,
  folder,
  hasShared,
  report,
  SHARED,
  widget,
  world,
} from '../support/world.js';

const YEAR = 366 * 24 * 3600 * 1000;

describe.skipIf(!hasShared)('the reference example', () => {
  test('applies as written and then plans empty, from another checkout and a year later', async () => {
    const { org, project } = await world();
    cpSync(join(SHARED, 'example'), project.dir, { recursive: true });
    await project.apply('--env prod');
    expect(org.report('Big Deals').reportFilters[0].value).toBe('250000');
    await project.expectNoChanges('--env prod');
    await project.clone().expectNoChanges('--env prod');
    org.sim.advanceClock(YEAR);
    await project.expectNoChanges('--env prod --refresh');
  });

  test('applies with the rarer shapes beside it', async () => {
    const { project } = await world({ switches: { dashboardFilterCreation: 'allowed' } });
    cpSync(join(SHARED, 'example'), project.dir, { recursive: true });
    cpSync(join(SHARED, 'shapes.yaml'), project.path('analytics/shapes.yaml'));
    await project.must('validate');
    await project.apply('--env prod');
    await project.expectNoChanges('--env prod --refresh');
  });
});

test('every shape is created, read back, stripped and destroyed', async () => {
  const { org, project } = await world({ switches: { dashboardFilterCreation: 'allowed' } });
  project.declare(everything(), filtered());
  await project.apply();
  await project.expectNoChanges('--refresh');
  expect(org.report('Matrix')).toMatchObject({
    reportFormat: 'MATRIX',
    scope: 'team',
    aggregates: ['s!AMOUNT', 'mx!AMOUNT', 'm!AMOUNT', 'a!AMOUNT', 'FORMULA1', 'RowCount'],
    hasDetailRows: false,
  });
  expect(org.report('Matrix').reportFilters.slice(0, 2)).toMatchObject([
    { value: ',"Write, then call"' },
    { filterType: 'fieldToField', isRunPageEditable: false },
  ]);
  expect(org.report('Top')).toMatchObject({ topRows: { rowLimit: 10, direction: 'Desc' }, folderId: org.sim.orgId });
  expect(org.dashboard('Gallery').components).toHaveLength(12);
  expect(org.dashboard('Classic').layout.columns.map(({ components }) => components.length)).toEqual([1, 2]);

  const plain = [
    report('Matrix'),
    report('Top'),
    dashboard('Gallery', [widget('Won')]),
    dashboard('Filtered', [widget('Won')]),
    dashboard('Classic', [widget('Won')]),
  ];
  project.declare(basics(), plain);
  await project.apply();
  await project.expectNoChanges('--refresh');
  const stripped = org.report('Matrix');
  expect(stripped).toMatchObject({
    description: null,
    chart: null,
    reportBooleanFilter: null,
    reportFilters: [],
    crossFilters: [],
    scope: 'organization',
    hasDetailRows: true,
  });
  expect(stripped.standardDateFilter).toMatchObject({ durationValue: 'CUSTOM', startDate: null, endDate: null });
  expect(stripped.standardFilters).toContainEqual({ name: 'open', value: 'all' });
  expect([
    stripped.buckets,
    stripped.customSummaryFormula,
    stripped.customDetailFormula,
    org.report('Top').topRows,
  ]).toEqual(Array(4).fill(undefined));
  expect(org.dashboard('Gallery')).toMatchObject({
    chartTheme: 'light',
    colorPalette: 'wildflowers',
    dashboardType: 'SpecifiedUser',
  });

  await project.must('destroy --auto-approve');
  expect([org.labels(), org.labels('Dashboard'), org.notifications()]).toEqual([[], [], []]);
});

test('every type of share is granted, changed and removed', async () => {
  const { org, project } = await world();
  const [partner, customer] = ['partner', 'customer'].map(
    (kind) => org.query(`SELECT Username FROM User WHERE Username LIKE '${kind}%'`)[0].Username,
  );
  const [channel] = org.query("SELECT DeveloperName FROM Group WHERE Type = 'ChannelProgramGroup'");
  const recipients = {
    user: 'lead@example.com',
    group: 'Finance',
    role: 'CEO',
    roleAndSubordinates: 'CEO',
    roleAndSubordinatesInternal: 'VP_Sales',
    organization: true,
    allPrmUsers: true,
    allCspUsers: true,
    partnerUser: partner,
    customerPortalUser: customer,
    portalRole: 'Partner_Manager',
    portalRoleAndSubordinates: 'Partner_Manager',
    channelProgramGroup: channel.DeveloperName,
  };
  for (const access of ['view', 'edit']) {
    project.declare(
      folder('Sales', { shares: Object.entries(recipients).map(([type, name]) => ({ [type]: name, access })) }),
    );
    await project.apply();
    expect(
      org
        .shares('Sales')
        .filter((share) => share.accessType === access)
        .map((share) => share.shareType)
        .sort(),
    ).toEqual(
      Object.keys(recipients)
        .map((type) => type.toLowerCase())
        .sort(),
    );
    await project.expectNoChanges();
  }
  project.declare(folder('Sales', { shares: [] }));
  await project.apply();
  expect(org.shares('Sales').map((share) => share.accessType)).toEqual(['manage']);
  project.declare(folder('Sales', { shares: [{ user: 'ci@example.com', access: 'none' }] }));
  await project.apply();
  expect(org.shares('Sales')).toEqual([]);
});

test('a historical report keeps its snapshot dates', async () => {
  const { org, project } = await world();
  const { type } = org
    .ui('GET', '/analytics/reportTypes')
    .flatMap((group) => group.reportTypes)
    .find((item) => item.isHistorical);
  project.declare(
    folder('Sales'),
    report('Trend', {
      type,
      format: 'matrix',
      columns: undefined,
      groupBy: undefined,
      measures: undefined,
      historicalDates: ['N_DAYS_AGO:1', '2026-01-31'],
    }),
  );
  await project.apply();
  expect(org.report('Trend').historicalSnapshotDates).toEqual(['N_DAYS_AGO:1', '2026-01-31']);
  await project.expectNoChanges('--refresh');
});

test('a filter value reaches the org as it was typed, and a change of spelling in text is a change', async () => {
  const { org, project } = await world();
  const typed = ['010', '1.10', '1e3', 'NO', '2026-01-01', 'null'];
  const filters = typed.map((value) => `  - { column: NEXT_STEP, operator: equals, value: ${value} }\n`).join('');
  project.write(
    'analytics/r.yaml',
    `kind: Report\nname: R\nlabel: R\nfolder: unfiled$public\ntype: Opportunity\nfilters:\n${filters}`,
  );
  await project.apply();
  expect(org.report('R').reportFilters.map(({ value }) => value)).toEqual(typed);
  project.edit('analytics/r.yaml', '010', '10');
  expect((await project.plan()).changes[0].fields).toEqual([{ path: 'filters[0].value', before: '010', after: '10' }]);
});

describe('identity', () => {
  test('a move and a rename keep the id, and leave what refers to it alone', async () => {
    const { org, project } = await world();
    project.declare(basics());
    await project.apply();
    const id = org.idOf('Report', 'Won');
    const renamed = changing(basics(), 'Won', {
      name: 'Closed_Won',
      renamedFrom: 'Won',
      label: 'Closed',
      folder: 'Deep',
    });
    project.declare(
      changing(renamed, 'Overview', {
        widgets: [widget('Pipeline', { header: 'By stage' }), widget('Closed_Won', { type: 'donut' })],
      }),
    );
    expect(actions(await project.plan())).toEqual(['update report/Closed_Won']);
    await project.apply();
    expect(org.report('Closed')).toMatchObject({
      id,
      developerName: 'Closed_Won',
      folderId: org.idOf('Folder', 'Deep'),
    });
    await project.expectNoChanges();
  });

  test('a name in another letter case is the same resource', async () => {
    const { project } = await world();
    project.declare(basics());
    await project.apply();
    project.declare(changing(basics(), 'Won', { name: 'WON', folder: 'sales' }));
    await project.expectNoChanges();
  });

  test('without its ledger a project adopts everything, and makes and deletes nothing', async () => {
    const { org, project } = await world({
      switches: { reportNameOnCreate: 'ignored', folderName: 'refused', deletedDocumentKeepsName: true },
    });
    project.declare(everything());
    await project.apply();
    for (const { Id } of org.query('SELECT Id FROM Document')) org.ui('DELETE', `/sobjects/Document/${Id}`);
    project.declare(without(everything(), 'Top'));
    expect(await project.plan()).toMatchObject({
      newLedger: true,
      changes: [],
      summary: { adopt: everything().length - 1 },
    });
    org.forgetRequests();
    await project.apply();
    expect(org.resourceWrites()).toEqual([]);
    expect(await project.plan()).toMatchObject({ newLedger: false, summary: { adopt: 0 } });
  });

  test('a match that differs is drift, and several candidates are an error that lists them', async () => {
    const { org, project } = await world();
    const make = (developerName) =>
      org.ui('POST', '/analytics/reports', {
        reportMetadata: { name: 'Mine', developerName, folderId: org.sim.orgId, reportType: { type: 'Opportunity' } },
      });
    make('By_Hand');
    project.declare(report('Mine', { folder: 'unfiled$public' }));
    expect((await project.plan()).drift).toMatchObject([{ address: 'report/Mine', reason: 'unmanaged', by: ADMIN }]);
    expect((await project.tryApply()).code).toBe(1);
    make('By_Hand_Too');
    expect((await project.plan()).diagnostics[0]).toMatchObject({
      code: 'ambiguous',
      message: expect.stringContaining('By_Hand or By_Hand_Too'),
    });
    expect(org.writes()).toEqual([]);
  });

  test('a bare name never matches a packaged report, which can be used by its full name', async () => {
    const { org, project } = await world();
    const reportMetadata = {
      name: 'Theirs',
      developerName: 'Won',
      folderId: org.sim.orgId,
      reportType: { type: 'Opportunity' },
      groupingsDown: [{ name: 'STAGE_NAME' }],
      detailColumns: ['AMOUNT'],
      aggregates: ['s!AMOUNT'],
    };
    org.ui('POST', '/analytics/reports', { namespace: 'acme', reportMetadata });
    project.declare(basics(), dashboard('Uses', [widget('acme__Won')]));
    expect(actions(await project.plan())).toContain('create report/Won');
    await project.apply();
    expect(org.dashboard('Uses').components[0].reportId).toBe(org.idOf('Report', 'Theirs'));
  });

  test("what another project's ledger holds is refused", async () => {
    const { project } = await world();
    project.declare(basics());
    await project.apply();
    const other = project.clone();
    other.configure({}, { project: 'marketing' });
    other.declare(report('Won'));
    expect((await other.plan()).diagnostics[0]).toMatchObject({
      code: 'other-project',
      message: expect.stringContaining('revenue'),
    });
  });

  test("a notification is skipped by anyone's apply but its owner's", async () => {
    const { org, project } = await world();
    project.declare(basics());
    await project.apply();
    for (const documents of [basics(), without(basics(), 'Daily')]) {
      project.declare(documents);
      const plan = await project.plan('', { user: ADMIN });
      expect([plan.changes, codes(plan, 'warning')]).toEqual([[], ['other-owner']]);
      await project.apply('', { user: ADMIN });
    }
    expect([org.notifications().length, org.notifications(ADMIN).length]).toEqual([1, 0]);
    expect(actions(await project.plan())).toEqual(['delete notification/Daily']);
  });
});

describe('drift', () => {
  async function drifted(settings = {}) {
    const { org, project } = await world({}, settings);
    project.declare(basics());
    await project.apply();
    org.editReport('Pipeline', { description: 'Edited by hand' });
    return { org, project };
  }

  test('is told from changes in git, with who and when, and is overwritten only when named', async () => {
    const { org, project } = await drifted();
    project.declare(changing(basics(), 'Pipeline', { label: 'Renamed' }));
    const plan = await project.plan();
    expect(plan.drift).toEqual([
      {
        address: 'report/Pipeline',
        reason: 'edited',
        by: ADMIN,
        at: expect.stringMatching(/^\d{4}-.*Z$/),
        fields: [{ path: 'description', before: 'Open deals', after: 'Edited by hand' }],
      },
    ]);
    org.forgetRequests();
    expect((await project.tryApply('--overwrite report/Won')).stderr).toContain('would overwrite drift');
    expect(org.writes()).toEqual([]);
    await project.apply('--overwrite report/Pipeline');
    expect(org.report('Renamed').description).toBe('Open deals');
  });

  test('is none where the manifest agrees, or ignores the key', async () => {
    const { org, project } = await drifted();
    project.declare(changing(basics(), 'Pipeline', { description: 'Edited by hand' }));
    await project.expectNoChanges();
    project.declare(changing(basics(), 'Pipeline', { ignoreChanges: ['description'], label: 'Renamed' }));
    await project.apply();
    expect(org.report('Renamed').description).toBe('Edited by hand');
  });

  test('onDrift keeps it and applies the rest, or overwrites it', async () => {
    const { org, project } = await drifted({ onDrift: 'keep' });
    project.declare(changing(basics(), 'Won', { description: 'New' }));
    await project.apply();
    expect([org.report('Pipeline').description, org.report('Won').description]).toEqual(['Edited by hand', 'New']);
    expect((await project.plan()).drift).toMatchObject([{ address: 'report/Pipeline', kept: true }]);
    project.configure({ onDrift: 'overwrite' });
    await project.apply();
    expect(org.report('Pipeline').description).toBe('Open deals');
  });

  test('stops a delete, and a resource that is gone is not made again unasked', async () => {
    const { org, project } = await drifted();
    project.declare(without(basics(), 'Pipeline', 'Overview', 'Daily'));
    expect((await project.tryApply()).stderr).toContain('report/Pipeline');
    project.declare(changing(basics(), 'Pipeline', { description: 'Edited by hand' }));
    org.ui('DELETE', `/analytics/dashboards/${org.idOf('Dashboard', 'Overview')}`);
    expect((await project.plan()).drift).toMatchObject([{ address: 'dashboard/Overview', reason: 'gone' }]);
    expect((await project.tryApply()).code).toBe(1);
    await project.apply('--overwrite-drift');
    expect(org.labels('Dashboard')).toEqual(['Overview']);
  });

  test('a share that was added or removed in the org is drift', async () => {
    const { org, project } = await world();
    project.declare(basics());
    await project.apply();
    const path = `/folders/${org.idOf('Folder', 'Sales')}/shares`;
    org.ui('DELETE', `${path}/${org.shares('Sales').find((share) => share.shareType === 'role').shareId}`);
    org.ui('POST', path, {
      shares: [
        {
          accessType: 'view',
          shareType: 'group',
          shareWithId: org.query("SELECT Id FROM Group WHERE DeveloperName = 'Finance'")[0].Id,
        },
      ],
    });
    expect((await project.plan()).drift.map(({ address }) => address)).toEqual([
      'share/report-folder/Sales/group:Finance',
      'share/report-folder/Sales/role:VP_Sales',
    ]);
    expect((await project.tryApply()).code).toBe(1);
    await project.apply('--overwrite report-folder/Sales');
    await project.expectNoChanges();
  });

  test('an edit by the deployer right after an apply is seen', async () => {
    const { org, project } = await world();
    project.declare(basics());
    await project.apply();
    org.ui(
      'PATCH',
      `/analytics/reports/${org.idOf('Report', 'Won')}`,
      { reportMetadata: { description: 'At once' } },
      'ci@example.com',
    );
    expect((await project.plan()).drift).toHaveLength(1);
  });
});

test('what the manifest leaves to the org, and what sfplan does not understand, survives an update', async () => {
  const { org, project } = await world();
  const documents = changing(basics(), 'Won', { columns: undefined });
  project.declare(documents);
  await project.apply();
  org.editReport('Won', { detailColumns: ['AMOUNT', 'TYPE'], futureKey: { on: true } });
  org.editDashboard('Overview', ({ components, layout }) => {
    for (const { properties } of components) properties.visualizationProperties.legendPosition = 'Bottom';
    components.push({ type: 'RichText', properties: { content: '<b>Note</b>' } });
    layout.components.push({ row: 20, column: 0, colspan: 4, rowspan: 2 });
  });
  await project.expectNoChanges();
  project.declare(
    changing(changing(documents, 'Won', { description: 'New', groupBy: ['STAGE_NAME', 'LEAD_SOURCE'] }), 'Overview', {
      label: 'Board',
    }),
  );
  await project.apply();
  expect(org.report('Won')).toMatchObject({ detailColumns: ['AMOUNT', 'TYPE'], futureKey: { on: true } });
  const { components } = org.dashboard('Board');
  expect(components.filter(({ type }) => type === 'RichText')).toMatchObject([
    { properties: { content: '<b>Note</b>' } },
  ]);
  expect(components.flatMap(({ properties }) => properties.visualizationProperties?.legendPosition ?? [])).toEqual([
    'Bottom',
    'Bottom',
  ]);
});

test('environments map users, replace keys and skip without deleting', async () => {
  const { org, project } = await world(
    { usernameSuffix: '.uat' },
    {
      usernameSuffix: '.uat',
      users: { 'boss@example.com': 'head.of.sales@example.com.uat' },
      groups: { Ops: 'Sales_Ops' },
    },
  );
  const documents = [
    ...without(basics(), 'Sales'),
    folder('Sales', { shares: [{ group: 'Ops', access: 'view' }] }),
    { ...classic(), overrides: { prod: { runAs: 'boss@example.com' } } },
  ];
  project.declare(documents, matrix());
  await project.apply();
  const usernameOf = (label) =>
    org.query(`SELECT Username FROM User WHERE Id = '${org.dashboard(label).runningUser.id}'`)[0].Username;
  expect([usernameOf('Overview'), usernameOf('Classic')]).toEqual([
    'lead@example.com.uat',
    'head.of.sales@example.com.uat',
  ]);
  project.declare(documents, { ...matrix(), label: 'Other', overrides: { prod: { skip: true } } });
  await project.expectNoChanges();
  await project.must('destroy --auto-approve');
  expect(org.labels()).toEqual(['Matrix']);
});

test('--target takes a resource and what it needs, or one share', async () => {
  const { project } = await world();
  project.declare(changing(basics(), 'Sales', { shares: undefined }));
  expect(actions(await project.plan('--target report/pipeline'))).toEqual([
    'create report-folder/Sales',
    'create report-folder/Deep',
    'create report/Pipeline',
  ]);
  await project.apply();
  project.declare(basics());
  await project.apply('--target share/report-folder/Sales/role:VP_Sales');
  expect(await project.plan()).toMatchObject({
    changes: [{ address: 'share/report-folder/Sales/group:Sales_Ops' }],
    drift: [],
  });
  expect((await project.run('plan --target report/Pipelin')).stderr).toContain('Did you mean report/Pipeline?');
});

test('forget leaves the resource in the org, and state: file keeps the ledger out of it', async () => {
  const { org, project } = await world({ switches: { documentsAvailable: false } }, { state: 'file' });
  project.declare(basics(), matrix());
  await project.apply();
  project.declare(basics());
  expect(actions(await project.plan())).toEqual(['delete report/Matrix']);
  await project.must('forget report/Matrix --auto-approve');
  await project.expectNoChanges();
  expect(org.labels()).toContain('Matrix');
  expect(org.writes()).toEqual(org.resourceWrites());
});

test('a folder that the org will not delete yet is a warning, and goes at a later apply', async () => {
  const { org, project } = await world();
  project.declare(
    folder('Keep'),
    folder('Sales'),
    folder('Deep', { parent: 'Sales' }),
    report('R', { folder: 'Deep' }),
  );
  await project.apply();
  project.declare(folder('Keep'));
  expect((await project.apply()).stdout).toContain('will not delete this folder yet');
  const plan = await project.plan();
  expect([plan.changes, codes(plan, 'warning')]).toEqual([[], ['folder-lingers', 'folder-lingers']]);
  org.sim.emptyRecycleBin();
  await project.apply();
  expect(org.folders()).toEqual(['Keep']);
  expect((await project.plan()).diagnostics).toEqual([]);
});
