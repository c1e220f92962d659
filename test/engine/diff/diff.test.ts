import { expect, test } from 'vitest';
import { builder, component } from '../../support/hand-built.js';
import { floor, PROMOTE_ALL, sandboxAndProduction } from '../../support/promotion.js';
import { actions, CI_USER, checkout, org as newOrg } from '../../support/world.js';

const DIFF = 'diff --from uat --to prod';

/** The same things built by hand in two orgs, by different people, for people with different names. */
async function twins() {
  const uat = await newOrg({ name: 'uat', usernameSuffix: '.uat', extend: { groups: [{ name: 'Finance_Test' }] } });
  const prod = await newOrg({ name: 'prod' });
  for (const [make, group] of [
    [builder(uat), 'Finance_Test'],
    [builder(prod, CI_USER), 'Finance'],
  ]) {
    const sales = make.folder('Sales');
    make.share(sales, 'group', make.idWhere('Group', 'DeveloperName', group));
    const deals = make.report('Deals', make.folder(`Sub_${group}`, 'Deep', sales), floor('100'));
    make.dashboard('Board', make.folder('Boards', 'Boards', undefined, 'dashboard'), [component(deals)]);
  }
  const project = checkout({ uat, prod });
  project.configure(
    {},
    { environments: { uat: { usernameSuffix: '.uat', groups: { Finance: 'Finance_Test' } }, prod: {} } },
  );
  return { uat, prod, project };
}

test('orgs that differ only in names, ids and creators are the same, with no manifest and nothing written', async () => {
  const { uat, prod, project } = await twins();
  const files = project.files();
  expect((await project.must(DIFF)).stdout).toContain('No differences: 5 compared.');
  expect([project.files(), uat.writes(), prod.writes()]).toEqual([files, [], []]);
});

test('it lists what changed and what only one org has, in every format, and exits 2', async () => {
  const { uat, prod, project } = await twins();
  uat.editReport('Deals', floor('200'));
  uat.editDashboard('Board', ({ components }) => {
    components[0].header = '<b>Big</b>';
  });
  builder(uat).report('New', uat.idOf('Folder', 'Sales'));
  builder(prod).report('Hotfix', prod.idOf('Folder', 'Sales'));
  const { code, stdout } = await project.run(DIFF);
  expect([code, stdout.replace(/dashboard\/\w{30}/, 'dashboard/RANDOM')]).toEqual([
    2,
    `uat compared with prod

Changed (from the value in prod to the value in uat)
  ~ dashboard/RANDOM ("Board")
      + widget "<b>Big</b>" header: "<b>Big</b>"
  ~ report/Deals
      ~ filter: AMOUNT > 100 -> AMOUNT > 200

Only in uat
  + report/New ("New")

Only in prod
  - report/Hotfix ("Hotfix")

2 changed, 1 only in uat, 1 only in prod; 3 the same.
`,
  ]);
  expect(await project.json(DIFF)).toMatchObject({
    formatVersion: 1,
    summary: { same: 3, changed: 2, onlyInFrom: 1, onlyInTo: 1 },
    changes: [
      {},
      { fields: [{ path: 'filters[0].value', before: '100', after: '200' }] },
      { action: 'delete' },
      { action: 'create' },
    ],
  });
  for (const format of ['markdown', 'html']) {
    const page = await project.run(`${DIFF} --format ${format}`);
    expect([page.code, page.stdout]).toEqual([
      2,
      expect.stringMatching(/(?=.*Only in uat)(?=.*Only in prod)(?=.*(AMOUNT >|Amount &#62;) 200)/s),
    ]);
    expect(page.stdout).not.toMatch(/to delete|subscriptions|Digest/);
  }
  expect((await project.run(`${DIFF} --format html`)).stdout).not.toContain('<b>Big');
});

test("the HTML page is in people's words, and says who saved each side and when", async () => {
  const { uat, prod, project } = await twins();
  const chart = { chartType: 'Donut', summaries: ['s!AMOUNT'], groupings: ['STAGE_NAME'], legendPosition: 'Bottom' };
  uat.editReport('Deals', { ...floor('200'), chart, hasRecordCount: false });
  uat.editDashboard('Board', ({ components }) => {
    components[0].header = 'showMe.options';
    components[0].properties.visualizationProperties = { showValues: true };
  });
  const make = builder(prod);
  make.share(prod.idOf('Folder', 'Sales'), 'group', make.idWhere('Group', 'DeveloperName', 'Sales_Ops'), 'edit');
  make.dashboard('Other', prod.idOf('Folder', 'Boards'), [
    component(make.report('Hotfix', prod.idOf('Folder', 'Sales'), floor('5'))),
  ]);
  const { stdout } = await project.run(`${DIFF} --format html`);
  const text = stdout.replace(/<(style|script)>.*?<\/\1>|<[^>]+>/gs, ' ').replace(/\s+/g, ' ');
  expect(text).toMatch(
    /In prod, last saved by ci@example\.com on \d{4}-\d\d-\d\d at \d\d:\d\d UTC\. In uat, last saved by admin@/,
  );
  for (const words of [
    'chart legend position Bottom',
    'show values',
    'Amount &#62; 200',
    'Opportunity Name, Amount',
    'access for group Sales_Ops edit',
    'showMe.options',
  ])
    expect(text).toContain(words);
  expect(text.replace(/showMe\.options|dashboard\/\w+/g, '')).not.toMatch(
    /\b[a-z]+[A-Z]\w*|AMOUNT|STAGE_NAME|options|[{}]|\b(via|omit)\b/,
  );
});

test('a selection is looked up in both orgs, and a move is a change', async () => {
  const { uat, prod, project } = await twins();
  builder(prod).report('Hotfix', prod.sim.orgId);
  uat.editReport('Deals', { folderId: builder(uat).folder('Elsewhere') });
  expect(actions(await project.json(`${DIFF} --report Hotfix`))).toEqual(['delete report/Hotfix']);
  expect(actions(await project.json(`${DIFF} --folder Sales`))).toEqual([
    'create report-folder/Elsewhere',
    'update report/Deals',
  ]);
  expect(await project.run(`${DIFF} --report Nope`)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/uat has no.*prod has no/s),
  });
});

test("a promotion leaves no difference, seen from its own project or another's, at about a call a resource", async () => {
  const { uat, prod, orgs, make, sales, deals, project } = await sandboxAndProduction();
  for (let i = 0; i < 60; i++) make.report(`R${i}`, sales);
  make.dashboard('Board', make.folder('Boards', 'Boards', undefined, 'dashboard'), [component(deals)]);
  await project.must(PROMOTE_ALL);
  const other = checkout(orgs, {}, undefined, { project: 'other' });
  for (const [one, via] of [
    [project, 'rest'],
    [other, 'rest'],
    [other, 'metadata'],
  ]) {
    for (const org of [uat, prod]) org.forgetRequests();
    expect((await one.must(`${DIFF} --via ${via}`)).stdout).toContain('64 compared');
    for (const org of [uat, prod]) expect(org.sim.requests.length).toBeLessThan(64 + 20);
  }
});

test('what cannot be read is an error, and never counts as only in the other org', async () => {
  const { uat, prod, project } = await twins();
  builder(uat).report('Joined', uat.idOf('Folder', 'Sales'), { reportFormat: 'MULTI_BLOCK' });
  const byRest = `${DIFF} --via rest`;
  expect((await project.must(byRest)).stdout).toMatch(/report\/Joined in uat is not compared.*1 not compared/s);
  const id = prod.idOf('Report', 'Deals');
  prod.sim.intercept(({ path }) =>
    path.includes(id)
      ? { respond: { status: 403, body: [{ errorCode: 'FORBIDDEN', message: 'Obsolete.' }] } }
      : undefined,
  );
  expect(await project.json(byRest)).toMatchObject({ ok: false, changes: [] });
  expect((await project.run(byRest)).code).toBe(1);
});
