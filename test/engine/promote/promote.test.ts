import { existsSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { builder, component } from '../../support/hand-built.js';
import {
  DEALS,
  floor,
  floorIn,
  manifestsOf,
  PROMOTE,
  PROMOTE_ALL,
  sandboxAndProduction,
} from '../../support/promotion.js';
import {
  actions,
  CI_USER,
  checkout,
  codes,
  dashboard,
  dashboardFolder,
  folder,
  org as newOrg,
  report,
  widget,
  yaml,
} from '../../support/world.js';

const FOLDER = 'analytics/reports/sales/_folder.yaml';
const sharedWith = (org) =>
  org
    .shares('Sales')
    .map(({ shareType, accessType }) => `${shareType} ${accessType}`.toLowerCase())
    .filter((share) => !share.startsWith('user'))
    .sort();
const remove = (org, label) => org.ui('DELETE', `/analytics/reports/${org.idOf('Report', label)}`);
function shareWith(org, group, access = 'view') {
  const make = builder(org);
  make.share(org.idOf('Folder', 'Sales'), 'group', make.idWhere('Group', 'DeveloperName', group), access);
}
function unshare(org, access) {
  const { shareId } = org.shares('Sales').find(({ accessType }) => accessType.toLowerCase() === access);
  org.ui('DELETE', `/folders/${org.idOf('Folder', 'Sales')}/shares/${shareId}`);
}

test('without approval, it says that the files have changed and the target has not', async () => {
  const { prod, project } = await sandboxAndProduction();
  for (const options of [{}, { answer: 'no' }]) {
    const { code, stderr } = await project.run('promote --from uat --to prod --all', options);
    expect([code, stderr]).toEqual([1, expect.stringContaining('Nothing was applied to prod; the files keep')]);
    expect(stderr).not.toContain('Nothing was written');
  }
  expect(prod.writes()).toEqual([]);
});

test('an error names the org that it is about', async () => {
  const { uat, prod, project } = await sandboxAndProduction();
  expect((await project.run('promote --from uat --to prod --report Nope')).stderr).toContain('uat has no report Nope');
  for (const [name, org] of Object.entries({ uat, prod })) {
    org.sim.intercept(() => ({
      respond: { status: 403, body: [{ errorCode: 'API_DISABLED_FOR_ORG', message: 'No API.' }] },
    }));
    expect((await project.run(PROMOTE)).stderr).toMatch(new RegExp(`error: In ${name}: (?!In )`));
    org.sim.intercept(undefined);
  }
});

test('a share that the target had before its folder was adopted stays drift', async () => {
  const { prod, project } = await sandboxAndProduction();
  builder(prod).folder('Sales');
  shareWith(prod, 'Finance');
  await project.must(PROMOTE);
  expect(codes(await project.json('apply --env prod --auto-approve'))).toEqual(['drift']);
  await project.must('pull --env prod');
  expect([project.read(FOLDER).includes('Finance'), sharedWith(prod)]).toEqual([true, ['group view']]);
});

describe('a folder that the source shares once a report has left it', () => {
  const FOLDER_ONLY = 'promote --from uat --to prod --folder Sales --auto-approve';
  async function withPayroll(inSubfolder = false) {
    const all = await sandboxAndProduction();
    all.make.report('Payroll', inSubfolder ? all.make.folder('Inner', 'Inner', all.sales) : all.sales);
    await all.project.must(PROMOTE_ALL);
    return { ...all, move: () => all.uat.editReport('Payroll', { folderId: all.make.folder('Closed') }) };
  }

  test.each([FOLDER_ONLY, `${FOLDER_ONLY} --prune`, PROMOTE, 'import --env uat --folder Sales'])(
    'stays closed after %s, and after the next apply, until the move is taken',
    async (command) => {
      const { uat, prod, project, move } = await withPayroll();
      move();
      shareWith(uat, 'Finance');
      for (const _ of [1, 2])
        expect(await project.run(command)).toMatchObject({
          code: 1,
          stderr: expect.stringContaining('--report Payroll'),
        });
      await project.apply('--env prod');
      expect(sharedWith(prod)).toEqual([]);
      await project.must(`${FOLDER_ONLY} --report Payroll`);
      expect([sharedWith(prod), prod.report('Payroll').folderId]).toEqual([
        ['group view'],
        prod.idOf('Folder', 'Closed'),
      ]);
    },
  );

  test('says that the report has left, also where no share is added', async () => {
    const { project, move } = await withPayroll();
    const notice = 'report/Payroll is not in report-folder/Sales, where its manifest keeps it';
    expect((await project.must(FOLDER_ONLY)).stdout).not.toContain(notice);
    move();
    expect((await project.must(FOLDER_ONLY)).stdout).toContain(`${notice}. To take that move, add --report Payroll.`);
    expect((await project.must(PROMOTE)).stdout).not.toContain(notice);
    expect((await project.must(`${FOLDER_ONLY} --report Payroll`)).stdout).not.toContain(notice);
  });

  test('stays closed when the share was imported before the move', async () => {
    const { uat, prod, project, move } = await withPayroll(true);
    shareWith(uat, 'Finance');
    await project.must('import --env uat --all');
    move();
    for (const flags of ['', ' --out prod.plan'])
      expect(codes(await project.json(FOLDER_ONLY + flags))).toEqual(['opens-early']);
    expect(sharedWith(prod)).toEqual([]);
  });

  test('stays closed over a report that the source deleted, until that is pruned', async () => {
    const { uat, prod, project } = await withPayroll();
    remove(uat, 'Payroll');
    shareWith(uat, 'Finance');
    expect(codes(await project.json(FOLDER_ONLY))).toEqual(['opens-early']);
    await project.must(`${FOLDER_ONLY} --prune`);
    expect([sharedWith(prod), prod.labels()]).toEqual([['group view'], ['Deals']]);
  });

  test('opens when the report only moved to a subfolder, and a move with no share stops nothing', async () => {
    const { uat, prod, make, sales, project, move } = await withPayroll();
    uat.editReport('Payroll', { folderId: make.folder('Inner', 'Inner', sales) });
    shareWith(uat, 'Finance');
    await project.must(PROMOTE);
    expect(sharedWith(prod)).toEqual(['group view']);
    move();
    await project.must(FOLDER_ONLY);
  });
});

test('a selected report that cannot be read fails the command, once the rest is done', async () => {
  const { uat, prod, make, sales, project } = await sandboxAndProduction();
  const broken = make.report('Broken', sales);
  const obsolete = { status: 400, body: [{ errorCode: 'BAD_REQUEST', message: 'The report definition is obsolete.' }] };
  uat.sim.intercept(({ path }) => (path.includes(broken) ? { respond: obsolete } : undefined));
  for (const command of [
    `${PROMOTE_ALL} --out prod.plan`,
    `${PROMOTE} --report Broken`,
    PROMOTE_ALL.replace('--all', '--folder Sales'),
    'import --env uat --all',
  ])
    expect(await project.run(command)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Not everything could be taken: report/Broken'),
    });
  expect(prod.labels()).toEqual(['Deals']);
  await project.must(PROMOTE);
});

describe('a sandbox that is a release ahead', () => {
  async function ahead() {
    const all = await sandboxAndProduction();
    const versions = { respond: { status: 200, body: [{ version: '64.0' }, { version: '65.0' }] } };
    all.prod.sim.intercept(({ path }) => (/^\/services\/data\/?$/.test(path) ? versions : undefined));
    return all;
  }
  const versionsUsed = ({ sim }) => new Set(sim.requests.flatMap(({ path }) => /\d\d\.0/.exec(path)?.[0] ?? []));

  test("is read in the target's API version, by promote and by diff", async () => {
    const { uat, project } = await ahead();
    await project.must(`${PROMOTE} --via metadata`);
    expect(versionsUsed(uat)).toEqual(new Set(['65.0']));
    uat.forgetRequests();
    await project.must('diff --from uat --to prod --refresh');
    expect(uat.sim.requests.filter(({ operation }) => operation === 'retrieve').map(({ path }) => path)).toEqual([
      expect.stringContaining('65.0'),
    ]);
  });

  test('and is pinned to it is refused with both versions, before any write', async () => {
    const { prod, project } = await ahead();
    project.configure({}, { environments: { uat: { apiVersion: '66.0' }, prod: {} } });
    const { code, stderr } = await project.run(`${PROMOTE} --via metadata`);
    expect([code, stderr, prod.writes()]).toEqual([1, expect.stringMatching(/66\.0.*65\.0/), []]);
  });
});

describe('--out', () => {
  const SAVE = 'promote --from uat --to prod --all --out prod.plan';

  test('writes to no org and needs no approval, and the plan applies from another checkout', async () => {
    const { uat, prod, make, deals, project } = await sandboxAndProduction();
    project.configure({ ciOnly: true });
    const metric = { visualizationType: 'Metric', visualizationProperties: { metricLabel: 'Total' } };
    make.dashboard('Board', make.folder('Boards', 'Boards', undefined, 'dashboard'), [component(deals, metric)]);
    const { stdout } = await project.must(`${SAVE} --format markdown`);
    expect(stdout).toMatch(/^## Plan for revenue in prod/);
    expect([...uat.writes(), ...prod.writes()]).toEqual([]);
    const applySaved = () => project.clone().must('apply prod.plan', { variables: { CI: 'true' } });
    await applySaved();

    uat.editDashboard('Board', ({ components }) => {
      components[0].properties.visualizationProperties = {};
    });
    expect(await project.json(SAVE)).toMatchObject({
      ok: true,
      plan: { summary: { update: 1 } },
      imported: { ok: true },
    });
    await applySaved();
    expect(prod.dashboard('Board').components[0].properties.visualizationProperties.metricLabel ?? null).toBeNull();
  });

  test('saves nothing after a conflict or an error', async () => {
    const { uat, project } = await sandboxAndProduction({ extend: { groups: [{ name: 'Pilots' }] } });
    shareWith(uat, 'Pilots');
    expect((await project.run(SAVE)).code).toBe(1);
    project.edit(DEALS, 'First', 'In git');
    uat.editReport('Deals', { description: 'Second' });
    expect((await project.run(`${SAVE} --no-shares`)).code).toBe(1);
    expect(existsSync(project.path('prod.plan'))).toBe(false);
  });
});

describe('a share that only the target has', () => {
  test.each(['', ' --no-shares'])('since it was adopted stays through promote%s and --prune', async (flag) => {
    const { prod, project } = await sandboxAndProduction();
    builder(prod).folder('Sales');
    shareWith(prod, 'Finance');
    await project.must('import --env prod --all');
    await project.apply('--env prod');
    for (const flags of [flag, ' --prune']) {
      await project.must(PROMOTE + flags);
      await project.expectNoChanges('--env prod');
    }
    expect(sharedWith(prod)).toEqual(['group view']);
  });

  test('since the source dropped it stays in the manifest until --prune', async () => {
    const { uat, prod, project } = await sandboxAndProduction();
    shareWith(uat, 'Finance', 'edit');
    await project.must(PROMOTE);
    unshare(uat, 'edit');
    for (const _ of [1, 2]) expect((await project.must(PROMOTE)).stdout).toContain('Gone from uat, and kept: share/');
    await project.expectNoChanges('--env prod');
    await project.must(`${PROMOTE} --prune`);
    expect([sharedWith(prod), project.read(FOLDER).includes('Finance')]).toEqual([[], false]);
  });
});

test('a share that the source dropped before it was promoted is not granted', async () => {
  const { uat, prod, project } = await sandboxAndProduction();
  shareWith(uat, 'Finance', 'edit');
  await project.must('import --env uat --all');
  unshare(uat, 'edit');
  await project.must(PROMOTE);
  expect(sharedWith(prod)).toEqual([]);
});

describe('--no-shares', () => {
  test('leaves no base for the shares that it did not take', async () => {
    const { uat, prod, project } = await sandboxAndProduction();
    shareWith(uat, 'Finance', 'edit');
    await project.must(`${PROMOTE} --no-shares`);
    project.write(FOLDER, `${project.read(FOLDER)}shares: [{ group: Sales_Ops, access: view }]\n`);
    await project.must(`${PROMOTE} --no-shares`);
    expect(await project.run(PROMOTE)).toMatchObject({ code: 1, stdout: expect.stringContaining('Finance') });
    await project.must(`${PROMOTE} --prefer org`);
    expect(sharedWith(prod)).toContain('group edit');
  });

  test("a new folder gets none of the sandbox's", async () => {
    const { uat, prod, project } = await sandboxAndProduction();
    shareWith(uat, 'Finance', 'edit');
    await project.must(`${PROMOTE} --no-shares`);
    await project.must(PROMOTE);
    expect([project.read(FOLDER).includes('shares'), sharedWith(prod)]).toEqual([false, []]);
  });

  test('declared shares stay as they are everywhere, and a later promotion still takes the edit', async () => {
    const { uat, prod, project } = await sandboxAndProduction();
    await project.must(PROMOTE);
    project.edit(FOLDER, 'shares: []', 'shares: [{ group: Sales_Ops, access: view }]');
    const text = project.read(FOLDER);
    shareWith(uat, 'Finance', 'edit');
    uat.editReport('Deals', floor('200'));
    await project.must(`${PROMOTE} --no-shares`);
    expect([project.read(FOLDER), sharedWith(prod), floorIn(prod)]).toEqual([text, [], '200']);
    await project.must(PROMOTE);
    expect(sharedWith(prod)).toEqual(['group edit', 'group view']);
  });
});

describe('--exact', () => {
  const EXACT = `${PROMOTE} --exact`;

  test('does not vouch for shares that the manifest leaves unmanaged', async () => {
    const { uat, project } = await sandboxAndProduction();
    shareWith(uat, 'Finance');
    await project.must(`${EXACT} --no-shares`);
    expect(await project.run(EXACT)).toMatchObject({ code: 1, stderr: expect.stringContaining('has no shares in') });
    rmSync(project.path('analytics/reports/sales/_folder.yaml'));
    expect((await project.must(EXACT)).stdout).toContain('Group Finance gains');
  });

  test('refuses a new report whose manifest leaves the columns to the org', async () => {
    const { prod, project } = await sandboxAndProduction();
    await project.must('import --env uat --all');
    project.edit(DEALS, 'columns: [OPPORTUNITY_NAME, AMOUNT]\n', '');
    expect(await project.run(EXACT)).toMatchObject({ code: 1, stderr: expect.stringContaining('columns: uat has') });
    expect(prod.writes()).toEqual([]);
  });

  test('passes manifests that were written by hand and applied to the source', async () => {
    const [uat, prod] = await Promise.all([newOrg({ name: 'uat' }), newOrg({ name: 'prod' })]);
    const project = checkout({ uat, prod });
    project.declare(
      folder('Sales', { shares: [] }),
      dashboardFolder('Boards', { shares: [] }),
      report('Deals', { chart: { type: 'Donut' } }),
      dashboard('Board', [widget('Deals')]),
    );
    await project.apply('--env uat');
    await project.must(`${PROMOTE_ALL} --exact`);
  });

  test('passes over maps and variables', async () => {
    const { uat, prod, project } = await sandboxAndProduction({ extend: { groups: [{ name: 'Finance_Test' }] } });
    const environments = {
      uat: { groups: { Finance: 'Finance_Test' }, vars: { floor: 100 } },
      prod: { vars: { floor: 900 } },
    };
    project.configure({}, { environments });
    shareWith(uat, 'Finance_Test');
    await project.must(EXACT);
    project.edit(DEALS, '"100"', '"${floor}"');
    uat.editReport('Deals', { description: 'Second' });
    await project.must(EXACT);
    await project.must(EXACT);
    expect([floorIn(prod), prod.report('Deals').description]).toEqual(['900', 'Second']);
  });

  test.each([
    [
      'a change in git',
      ({ project }) => project.edit(DEALS, 'First', 'Untested'),
      'description: uat has "First"; prod would have "Untested"',
    ],
    [
      'an override',
      ({ project }) => project.edit(DEALS, 'label:', 'overrides: { prod: { description: Other } }\nlabel:'),
      'prod would have "Other"',
    ],
    [
      'a value that the target is left to keep',
      ({ project, prod }) => {
        project.edit(DEALS, 'label:', 'ignoreChanges: [description]\nlabel:');
        prod.editReport('Deals', { description: 'By hand' });
      },
      'prod would have "By hand"',
    ],
    [
      'a share that only the target has',
      ({ prod }) => shareWith(prod, 'Finance'),
      'Finance: uat has nothing; prod would have "view"',
    ],
  ])('refuses %s, with the values', async (_, change, message) => {
    const all = await sandboxAndProduction();
    await all.project.must(EXACT);
    change(all);
    all.uat.editReport('Deals', floor('200'));
    all.prod.forgetRequests();
    for (const flags of ['', ' --out prod.plan'])
      expect(await all.project.run(EXACT + flags)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    expect([all.prod.writes(), existsSync(all.project.path('prod.plan'))]).toEqual([[], false]);
  });
});

describe('--prune', () => {
  async function withOld() {
    const all = await sandboxAndProduction();
    all.make.report('Old', all.sales);
    await all.project.must(PROMOTE_ALL);
    remove(all.uat, 'Old');
    return all;
  }
  const OLD = 'analytics/reports/sales/old.yaml';

  test.each(['--all', '--folder Sales', '--report Old --report Deals'])(
    'of %s removes what is gone, which is otherwise listed, and leaves what the source never held',
    async (selection) => {
      const { prod, project } = await withOld();
      project.write('analytics/own.yaml', yaml(report('Own')));
      await project.apply('--env prod');
      builder(prod).report('Stray', prod.idOf('Folder', 'Sales'));
      const command = `promote --from uat --to prod ${selection} --auto-approve`;
      expect((await project.must(command)).stdout).toMatch(/Gone from uat.*\n +report\/Old/);
      expect(prod.labels()).toEqual(['Deals', 'Old', 'Own', 'Stray']);
      const clone = project.clone();
      expect((await clone.must(`${command} --prune`)).stdout).toContain(OLD);
      expect(prod.labels()).toEqual(['Deals', 'Own', 'Stray']);
      expect(Object.keys(clone.files()).filter((path) => /\bold\b/.test(path))).toEqual([]);
      await clone.expectNoChanges('--env prod');
    },
  );

  test('leaves what is outside the selection', async () => {
    const { prod, project } = await withOld();
    expect((await project.must(`${PROMOTE} --prune`)).stdout).not.toContain('Old');
    expect(prod.labels()).toEqual(['Deals', 'Old']);
  });

  test('takes a whole folder, and a report that a dashboard stopped showing', async () => {
    const { uat, prod, make, deals, project } = await sandboxAndProduction();
    const other = make.folder('Other');
    make.dashboard('Board', make.folder('Boards', 'Boards', undefined, 'dashboard'), [
      component(make.report('Old', other)),
    ]);
    const command = 'promote --from uat --to prod --dashboard Board --auto-approve';
    await project.must(command);
    uat.editDashboard('Board', ({ components }) => {
      components[0].reportId = deals;
    });
    await project.must(command);
    remove(uat, 'Old');
    uat.sim.emptyRecycleBin();
    uat.ui('DELETE', `/folders/${other}`);
    await project.must(`${command} --prune`);
    expect(prod.labels()).toEqual(['Deals']);
    expect(Object.keys(project.files()).filter((path) => path.includes('other'))).toEqual([]);
  });

  test('removes a share that the source dropped, and not one that it never had', async () => {
    const { uat, prod, project } = await sandboxAndProduction();
    shareWith(uat, 'Finance', 'edit');
    await project.must(PROMOTE);
    shareWith(prod, 'Sales_Ops');
    unshare(uat, 'edit');
    await project.must(PROMOTE);
    expect(sharedWith(prod)).toEqual(['group edit', 'group view']);
    await project.must(`${PROMOTE} --prune`);
    expect(sharedWith(prod)).toEqual(['group view']);
  });

  test('stops at drift, then at the hotfix that was pulled, and keeps the manifest until it is settled', async () => {
    const { prod, project } = await withOld();
    prod.editReport('Old', { description: 'Hotfix' });
    expect(codes(await project.json(`${PROMOTE_ALL} --prune`))).toEqual(['drift']);
    await project.must('pull --env prod');
    await project.apply('--env prod');
    expect((await project.run(`${PROMOTE_ALL} --prune`)).stdout).toContain('deleted in uat and changed in git');
    await project.must(`${PROMOTE_ALL} --prune --prefer files`);
    expect([prod.labels(), existsSync(project.path(OLD))]).toEqual([['Deals', 'Old'], true]);
    await project.must(`${PROMOTE_ALL} --prune --prefer org`);
    expect([prod.labels(), existsSync(project.path(OLD))]).toEqual([['Deals'], false]);
  });

  test.each([
    ['is protected', ({ project }) => project.edit(OLD, 'label:', 'protect: true\nlabel:')],
    ['skips prod', ({ project }) => project.edit(OLD, 'label:', 'overrides: { prod: { skip: true } }\nlabel:')],
    ['has prune: false', ({ project }) => project.configure({ prune: false })],
    [
      'cannot see it',
      ({ uat }) =>
        uat.sim.intercept(({ path }) =>
          path.endsWith('/describe') && !path.includes(uat.idOf('Report', 'Deals'))
            ? { respond: { status: 403, body: [{ errorCode: 'FORBIDDEN', message: 'No access.' }] } }
            : undefined,
        ),
    ],
  ])('leaves the report and its manifest, and says why: %s', async (reason, change) => {
    const all = await withOld();
    change(all);
    expect((await all.project.must(`${PROMOTE_ALL} --prune`)).stdout).toContain(reason);
    expect([all.prod.labels(), existsSync(all.project.path(OLD))]).toEqual([['Deals', 'Old'], true]);
  });

  test('needs --allow-mass-delete for many, and removes no manifest before that', async () => {
    const { uat, prod, make, sales, project } = await sandboxAndProduction();
    const names = ['A', 'B', 'C', 'D', 'E', 'F'];
    for (const name of names) make.report(name, sales);
    await project.must(PROMOTE_ALL);
    for (const name of names) remove(uat, name);
    const files = manifestsOf(project);
    expect(codes(await project.json(`${PROMOTE_ALL} --prune`))).toEqual(['mass-delete']);
    expect(manifestsOf(project)).toEqual(files);
    await project.must(`${PROMOTE_ALL} --prune --allow-mass-delete`);
    expect(prod.labels()).toEqual(['Deals']);
  });

  test('is a conflict when the manifest has an override for the target', async () => {
    const { prod, project } = await withOld();
    project.edit(OLD, 'label:', 'overrides: { prod: { description: Own } }\nlabel:');
    await project.apply('--env prod');
    expect(await project.run(`${PROMOTE_ALL} --prune`)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('changed in git'),
    });
    expect(prod.labels()).toEqual(['Deals', 'Old']);
    await project.must(`${PROMOTE_ALL} --prune --prefer org`);
    expect(prod.labels()).toEqual(['Deals']);
  });

  test('holds the delete in each saved plan, until one is applied', async () => {
    const { project } = await withOld();
    const save = async () =>
      actions((await project.json('promote --from uat --to prod --folder Sales --prune --out prod.plan')).plan);
    expect([await save(), await save()]).toEqual([['delete report/Old'], ['delete report/Old']]);
    await project.must('apply prod.plan');
    expect(await save()).toEqual([]);
    expect(Object.keys(project.files()).filter((path) => /\bold\b/.test(path))).toEqual([]);
  });

  test('goes into a saved plan, and takes one document out of a file of several', async () => {
    const { prod, project } = await withOld();
    project.write('analytics/both.yaml', `${project.read(OLD)}---\n# Stays\n${project.read(DEALS)}`);
    const kept = `---\n# Stays\n${project.read(DEALS)}`;
    for (const file of [OLD, DEALS]) project.write(file, '');
    const { plan } = await project.json('promote --from uat --to prod --all --prune --out prod.plan');
    expect([actions(plan), project.read('analytics/both.yaml')]).toEqual([['delete report/Old'], kept]);
    await project.must('apply prod.plan');
    expect(prod.labels()).toEqual(['Deals']);
  });

  test("takes a report's subscription with it", async () => {
    const { uat, prod, make, sales, project } = await sandboxAndProduction();
    const recordId = make.report('Old', sales);
    const schedule = { frequency: 'daily', details: { time: 8 } };
    const thresholds = [
      { type: 'always', actions: [{ type: 'sendEmail', configuration: { recipients: [] } }], conditions: null },
    ];
    uat.ui(
      'POST',
      '/analytics/notifications',
      { name: 'Old', source: 'lightningReportSubscribe', recordId, schedule, thresholds, active: true },
      CI_USER,
    );
    await project.must(`${PROMOTE_ALL} --notifications`);
    expect(prod.notifications()).toHaveLength(1);
    remove(uat, 'Old');
    await project.must(`${PROMOTE_ALL} --prune`);
    expect([prod.labels(), prod.notifications()]).toEqual([['Deals'], []]);
    await project.expectNoChanges('--env prod');
  });
});
