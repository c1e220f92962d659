import { cpSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runs } from '../../support/depth.js';
import { build, builder, component, described, orgState } from '../../support/hand-built.js';
import { fileDifferences } from '../../support/metadata.js';
import { manifestsOf, withoutStamps } from '../../support/promotion.js';
import { basics, everything, filtered } from '../../support/shapes.js';
import { ADMIN, CI_USER, checkout, org as newOrg, ROOT, report, world } from '../../support/world.js';

async function twoOrgs(source = {}, target = {}) {
  const [uat, prod] = await Promise.all([
    newOrg({ name: 'uat', ...source }),
    newOrg({ name: 'prod', switches: { dashboardFilterCreation: 'allowed' }, ...target }),
  ]);
  return { uat, prod, project: checkout({ uat, prod }) };
}

test('any org imports to an empty plan, imports again with no byte changed, and promotes to its equal', async () => {
  const property = fc.asyncProperty(orgState, async (state) => {
    const { uat, prod, project } = await twoOrgs();
    build(uat, state);
    expect(await project.json('import --all --env uat --via rest')).toMatchObject({
      leftOut: [],
      counts: { folders: 5, reports: state.reports.length, dashboards: state.dashboards.length },
    });
    await project.expectNoChanges('--env uat');
    const files = project.files();
    await project.must('import --all --env uat --via rest --refresh');
    expect(project.files()).toEqual(files);
    // A look at the XML is news to the stamps, and to nothing else.
    await project.must('import --all --env uat');
    expect(withoutStamps(project.files())).toEqual(withoutStamps(files));
    for (const path of Object.keys(files))
      expect(path).toMatch(/^(?=.{1,150}$)(?!.*(^|\/)(con|aux)[./])(?!.*\.\.)[^<>:"\\|?*A-Z ]+$/);
    await project.must('promote --from uat --to prod --all --auto-approve');
    expect(described(prod)).toEqual(described(uat));
    expect(uat.writes()).toEqual([]);
    await Promise.all([uat.sim.close(), prod.sim.close()]);
  });
  await fc.assert(property, { seed: 11, numRuns: runs(10, 40), endOnFailure: true });
});

test('any org promotes by either API to the same XML, and imports again with no byte changed', async () => {
  const property = fc.asyncProperty(orgState, fc.constantFrom('', ' --via metadata'), async (state, flag) => {
    const { uat, prod, project } = await twoOrgs();
    build(uat, state);
    await project.must(`promote --from uat --to prod --all --auto-approve${flag}`);
    const files = project.files();
    await project.must('import --all --env uat');
    expect(project.files()).toEqual(files);
    await project.expectNoChanges('--env prod --refresh');
    await project.must('diff --from uat --to prod');
    // REST cannot give a dashboard its API name.
    if (flag)
      expect(fileDifferences(await uat.sim.retrieve(), await prod.sim.retrieve(), [ADMIN, CI_USER])).toEqual([]);
    await Promise.all([uat.sim.close(), prod.sim.close()]);
  });
  await fc.assert(property, { seed: 12, numRuns: runs(4, 12), endOnFailure: true });
});

test('every shape that a manifest can make is imported whole', async () => {
  const { project } = await world({ switches: { dashboardFilterCreation: 'allowed' } }, { state: 'file' });
  project.declare(everything(), filtered());
  await project.apply();
  const before = manifestsOf(project);
  await project.must('import --all --notifications');
  expect(manifestsOf(project)).toEqual(before);
  const fresh = project.clone();
  fresh.declare();
  expect(await fresh.json('import --all --notifications')).toMatchObject({
    leftOut: [],
    counts: { folders: 3, reports: 4, dashboards: 4, notifications: 5 },
  });
  await fresh.expectNoChanges();
});

test('a manifest is as short as a person would write it, in directories that mirror the folders', async () => {
  const { org, project } = await world({ usernameSuffix: '.uat' }, { usernameSuffix: '.uat' });
  const make = builder(org);
  const sales = make.folder('Sales', 'Sales & Co');
  make.share(sales, 'user', make.idWhere('User', 'Username', 'lead@example.com.uat'));
  make.share(sales, 'user', make.idWhere('User', 'Username', `${CI_USER}.uat`), 'manage');
  make.report('Open_Deals', make.folder('EMEA', 'EMEA', sales), {
    reportFilters: [{ column: 'TYPE', operator: 'equals', value: 'New Business,Renewal' }],
  });
  expect((await project.must('import --all')).stdout).toMatch(/an apply records the baseline[^\n]*\n$/);
  const { 'sfplan.yaml': _, ...files } = manifestsOf(project);
  expect(files).toEqual({
    'analytics/reports/sales-co/_folder.yaml':
      'kind: ReportFolder\nname: Sales\nlabel: Sales & Co\nshares:\n  - { user: lead@example.com, access: view }\n',
    'analytics/reports/sales-co/emea/_folder.yaml': 'kind: ReportFolder\nname: EMEA\nlabel: EMEA\nparent: Sales\n',
    'analytics/reports/sales-co/emea/open-deals.yaml': `kind: Report
name: Open_Deals
label: Open Deals
folder: EMEA
type: Opportunity
columns: [OPPORTUNITY_NAME, AMOUNT]
groupBy: [STAGE_NAME]
measures: [sum(AMOUNT), count]
filters:
  - { column: TYPE, operator: equals, value: [New Business, Renewal] }
dateFilter: { column: CLOSE_DATE, range: THIS_FISCAL_QUARTER }
`,
  });
});

describe('selection', () => {
  async function built() {
    const { org, project } = await world();
    const make = builder(org);
    const [sales, other] = [make.folder('Sales'), make.folder('Other', 'Something else')];
    const ids = ['One', 'Two'].map((name, i) =>
      make.report(name, i ? other : make.folder('Deep', 'Deep', sales), { name: 'Twin' }),
    );
    make.dashboard('Overview', make.folder('Sales', 'Boards', undefined, 'dashboard'), [component(ids[0])]);
    const addresses = async (...flags) =>
      JSON.parse((await project.clone().must(['import', ...flags, '--format', 'json'])).stdout).addresses;
    return { org, project, ids, addresses };
  }

  test('is by API name, label, id or URL, and brings what it needs', async () => {
    const { ids, addresses } = await built();
    for (const typed of [
      'two',
      ids[1],
      ids[1].slice(0, 15),
      `https://acme.lightning.force.com/lightning/r/Report/${ids[1]}/view?queryScope=userFolders`,
    ]) {
      expect(await addresses('--report', typed)).toEqual(['report-folder/Other', 'report/Two']);
    }
    expect(await addresses('--folder', 'Something else')).toEqual(['report-folder/Other', 'report/Two']);
    expect(await addresses('--folder', 'report-folder/Sales')).toEqual([
      'report-folder/Deep',
      'report-folder/Sales',
      'report/One',
    ]);
    expect(await addresses('--dashboard', 'Overview')).toEqual([
      'dashboard-folder/Sales',
      expect.stringMatching(/^dashboard\//),
      'report-folder/Deep',
      'report-folder/Sales',
      'report/One',
    ]);
  });

  test('that is ambiguous or unknown lists the choices, and writes nothing', async () => {
    const { project } = await built();
    const { code, stderr } = await project.run('import --report Twin --folder Salez');
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/Did you mean Sales\?.*One \(in Deep\) or Two \(in Something else\)/s),
    ]);
    expect(Object.keys(project.files())).toEqual(['sfplan.yaml']);
  });
});

test('what cannot be managed is listed with its reason, and widgets keep their references to it', async () => {
  const { org, project } = await world();
  const make = builder(org, CI_USER);
  const sales = make.folder('Sales');
  const odd = [
    make.report('Private', make.idWhere('User', 'Username', CI_USER)),
    make.report('Packaged', sales, {}, { namespace: 'acme' }),
    make.report('Joined', sales, { reportFormat: 'MULTI_BLOCK' }),
  ];
  const broken = make.report('Broken', sales);
  make.report('Fine', sales);
  make.dashboard('Board', make.folder('Boards', 'Boards', undefined, 'dashboard'), [
    ...odd.map((id) => component(id)),
    { type: 'RichText', properties: { content: 'Note' } },
  ]);
  org.sim.intercept(({ path }) =>
    path.includes(broken)
      ? { respond: { status: 403, body: [{ errorCode: 'FORBIDDEN', message: 'The report definition is obsolete.' }] } }
      : undefined,
  );
  const { leftOut, addresses } = await project.json('import --all --via rest');
  expect(leftOut.map(({ address, reason }) => [address, /package|obsolete|joined|private/.exec(reason)?.[0]])).toEqual([
    ['report/acme__Packaged', 'package'],
    ['report/Broken', 'obsolete'],
    ['report/Joined', 'joined'],
    ['report/Private', 'private'],
  ]);
  expect(addresses).toContain('report/Fine');
  expect(project.read('analytics/dashboards/boards/board.yaml')).toMatch(
    /report: Private.*report: acme__Packaged.*report: Joined.*extra:.*RichText/s,
  );
  await project.expectNoChanges();
});

test('list shows what the org holds, and which project manages it', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  builder(org).report('Loose', org.idOf('Folder', 'Sales'));
  const other = project.clone();
  other.configure({}, { project: 'marketing' });
  const { items } = await other.json('list');
  expect(
    items
      .filter(({ address }) => address.startsWith('report/'))
      .map(({ address, folder, project: by }) => [address, folder, by]),
  ).toEqual([
    ['report/Loose', 'Sales', undefined],
    ['report/Pipeline', 'Deep', 'revenue'],
    ['report/Won', 'Sales', 'revenue'],
  ]);
  other.declare();
  expect((await other.json('import --folder Sales')).addresses).toEqual(['report/Loose']);
});

test('3,000 reports in 200 folders import with a progress bar, matching counts and about a call each', async () => {
  const { org, project } = await world();
  const make = builder(org);
  const folders = Array.from({ length: 200 }, (_, i) => make.folder(`F${i}`));
  for (let i = 0; i < 3000; i++) make.report(`R${i}`, folders[i % 200]);
  const { stdout, stderr } = await project.must('import --all');
  expect(stdout).toContain('200 folders, 3000 reports, 0 dashboards');
  expect(stderr).toMatch(/Reading \[#+-+\] \d+\/3200\n.*\[#+\] 3200\/3200/s);
  expect(Object.keys(manifestsOf(project))).toHaveLength(3201);
  expect(org.sim.requests.length).toBeLessThanOrEqual(3200 * 1.1);
});

describe('promote', () => {
  test('applies only the selection, deletes nothing, and carries a later edit', async () => {
    const { uat, prod, project } = await twoOrgs();
    project.declare(report('Kept', { folder: 'unfiled$public' }));
    await project.apply('--env prod');
    project.declare(report('Unrelated', { folder: 'unfiled$public' }));
    const make = builder(uat);
    make.report('Chosen', make.folder('Sales'));
    make.report('Ignored', uat.sim.orgId);
    const promote = 'promote --from uat --to prod --report Chosen --via rest --auto-approve';
    expect((await project.must(promote)).stdout).toContain('does not carry every display setting');
    expect(prod.labels()).toEqual(['Chosen', 'Kept']);
    uat.editReport('Chosen', { description: 'Later' });
    await project.must(promote);
    expect(prod.report('Chosen').description).toBe('Later');
    expect(uat.writes()).toEqual([]);
  });

  test('holds back a dashboard whose report cannot be promoted, and applies the rest', async () => {
    const { uat, prod, project } = await twoOrgs();
    const make = builder(uat);
    const [sales, boards] = [make.folder('Sales'), make.folder('Boards', 'Boards', undefined, 'dashboard')];
    make.dashboard('Fine', boards, [component(make.report('R', sales))]);
    make.dashboard('Odd', boards, [component(make.report('J', sales, { reportFormat: 'MULTI_BLOCK' }))]);
    const { stdout } = await project.must('promote --from uat --to prod --all --via rest --auto-approve');
    expect(stdout).toMatch(/dashboard\/\w+ is not promoted: it uses report\/J/);
    expect(prod.labels('Dashboard')).toEqual(['Fine']);
  });

  test("points a drill URL at the target's own report, and resets an option that was cleared", async () => {
    const { uat, prod, project } = await twoOrgs();
    const make = builder(uat);
    const sales = make.folder('Sales');
    const drillUrl = (id) => `/lightning/r/Report/${id}/view?fv0=x`;
    const properties = {
      visualizationType: 'Metric',
      visualizationProperties: { metricLabel: 'Total' },
      drillUrl: drillUrl(make.report('Detail', sales)),
    };
    const boards = make.folder('Boards', 'Boards', undefined, 'dashboard');
    make.dashboard('Board', boards, [component(make.report('R', sales), properties)]);
    const promote = () => project.must('promote --from uat --to prod --dashboard Board --auto-approve');
    const promoted = () => prod.dashboard('Board').components[0].properties;
    await promote();
    expect(project.read('analytics/dashboards/boards/board.yaml')).toContain('/{report/Detail}/');
    expect(project.read('analytics/dashboards/boards/board.yaml')).not.toContain('displayUnits');
    expect(promoted().drillUrl).toBe(drillUrl(prod.idOf('Report', 'Detail')));
    uat.editDashboard('Board', ({ components }) => {
      components[0].properties.visualizationProperties = {};
    });
    await promote();
    expect(promoted().visualizationProperties.metricLabel ?? null).toBeNull();
  });

  test('warns that a change which is only in git goes along', async () => {
    const { project } = await twoOrgs();
    project.declare(basics());
    await project.apply('--env uat');
    const promote = async () => (await project.must('promote --from uat --to prod --all --auto-approve')).stdout;
    expect(await promote()).not.toContain('never applied');
    project.edit('analytics/all.yaml', 'Open deals', 'Untested');
    expect(await promote()).toMatch(/never applied to uat.*: report\/Pipeline\./);
  });

  test('refuses when both are one org', async () => {
    const one = await newOrg();
    const project = checkout({ uat: one, prod: one });
    builder(one).report('R', one.sim.orgId);
    expect((await project.run('promote --from uat --to prod --all --auto-approve')).stderr).toContain('the same org');
    expect(Object.keys(project.files())).toEqual(['sfplan.yaml']);
  });

  test('reports everything that the target lacks at once, with the lines to add, and ids become variables', async () => {
    const extend = {
      users: [{ username: 'only.here@example.com' }],
      groups: [{ name: 'Pilots' }],
      reportTypes: [{ name: 'Opportunity', columns: [{ name: 'Opportunity.Tier__c' }] }],
    };
    const { uat, prod, project } = await twoOrgs({ extend });
    const make = builder(uat);
    const [sales, local] = [make.folder('Sales'), make.idWhere('User', 'Username', 'only.here@example.com')];
    make.share(sales, 'group', make.idWhere('Group', 'DeveloperName', 'Pilots'));
    const id = make.report('R', sales, {
      detailColumns: ['AMOUNT', 'Opportunity.Tier__c'],
      reportFilters: [{ column: 'NEXT_STEP', operator: 'equals', value: local }],
      userOrHierarchyFilterId: make.idWhere('User', 'Username', ADMIN),
    });
    make.dashboard(
      'Board',
      make.folder('Boards', 'Boards', undefined, 'dashboard'),
      [component(id, { drillUrl: `/${id}?pv0=x` })],
      { runningUser: { id: local } },
    );
    const { code, stdout, stderr } = await project.run('promote --from uat --to prod --all --auto-approve');
    expect([code, prod.writes()]).toEqual([1, []]);
    expect(stdout).toContain('An id became the variable');
    expect(stderr).toContain('no column Opportunity.Tier__c');
    expect(stderr).toMatch(
      /environments:\n +prod:\n +users:\n +only.here@example.com: \w+\n +groups:\n +Pilots: \w+\n +vars:\n +user_\w+: /,
    );
    const { 'sfplan.yaml': settings, ...manifests } = manifestsOf(project);
    expect(settings).toContain(local);
    expect(Object.values(manifests).join()).not.toMatch(new RegExp(`${local.slice(0, 15)}|${id.slice(0, 15)}`));
    expect(manifests['analytics/reports/sales/r.yaml']).toContain('hierarchyFilter: { user: admin@example.com }');
    await project.expectNoChanges('--env uat');
  });

  test('works in the two-environment example', async () => {
    const project = checkout({});
    cpSync(join(ROOT, 'examples/promotion'), project.dir, { recursive: true });
    await project.must('validate');
    await project.apply('--env sandbox');
    await project.must([
      'promote',
      '--from',
      'sandbox',
      '--to',
      'production',
      '--dashboard',
      'Renewals',
      '--auto-approve',
    ]);
    await project.expectNoChanges('--env production');
    expect((await project.json('list --env production')).items.map(({ address }) => address)).toContain(
      'report/Renewals_Due',
    );
  });
});
