// Deployers who lack a permission, and orgs with namespaces.
import { describe, expect, test } from 'vitest';
import { handFolder, handReport } from '../support/by-hand.js';
import { basics, changing, without } from '../support/shapes.js';
import {
  actions,
  CI_USER,
  checkout,
  codes,
  dashboard,
  dashboardFolder,
  report,
  widget,
  world,
} from '../support/world.js';

const lacking = (name, more = {}) => ({
  extend: { users: [{ username: CI_USER, permissions: { [name]: false } }] },
  ...more,
});
const messages = ({ diagnostics }, code) =>
  diagnostics
    .filter((one) => one.code === code)
    .map(({ message }) => message)
    .join('\n');

describe('without Customize Application', () => {
  const limited = () => world(lacking('CustomizeApplication'));

  test('a project is applied, planned, listed and destroyed', async () => {
    const { org, project } = await limited();
    project.declare(basics());
    await project.apply();
    await project.expectNoChanges('--refresh');
    expect((await project.plan()).diagnostics).toEqual([]);
    expect((await project.must('list')).stdout).toContain('report/Won');
    await project.must('destroy --auto-approve');
    expect(org.labels()).toEqual([]);
  });

  test("a report in a package's folder is the package's", async () => {
    const { org, project } = await limited();
    const theirs = handReport(org, 'Won', handFolder(org, 'Theirs', { namespace: 'acme' }), {}, 'acme');
    project.declare(basics(), dashboard('Uses', [widget('acme__Won')]));
    expect(actions(await project.plan())).toContain('create report/Won');
    await project.apply();
    expect(org.dashboard('Uses').components[0].reportId).toBe(theirs);
    const fresh = checkout({ prod: org });
    expect((await fresh.must('import --all')).all).toMatch(/acme__Won.*managed package/);
  });

  test('a namesake in another folder is refused, even with leave to overwrite', async () => {
    const { org, project } = await limited();
    handReport(org, 'Won', org.sim.orgId, {}, 'acme');
    project.declare(basics());
    const result = await project.tryApply('--overwrite report/Won');
    expect([result.code, result.all]).toEqual([
      1,
      expect.stringMatching(/"Customize Application".*report\/Won is not adopted/),
    ]);
    expect(org.resourceWrites()).toEqual([]);
  });

  test('one in the declared folder is adopted with a warning, unless the name is held twice', async () => {
    const { org, project } = await limited();
    const sales = handFolder(org, 'Sales');
    handReport(org, 'Won', sales);
    project.declare(report('Won'));
    const plan = await project.plan();
    expect([plan.adoptions, codes(plan), codes(plan, 'warning')]).toEqual([['report/Won'], [], ['may-be-packaged']]);
    handReport(org, 'Won', sales, {}, 'acme');
    expect(codes(await project.plan())).toEqual(['may-be-packaged']);
  });
});

describe('without View Roles and Role Hierarchy', () => {
  test.each(['role', 'group'])(
    'a role share that holds a %s id is applied and imported by name',
    async (roleShareId) => {
      const { org, project } = await world(lacking('ViewRoles', { switches: { roleShareId } }));
      project.declare(basics());
      await project.apply();
      await project.expectNoChanges('--refresh');
      const fresh = checkout({ prod: org });
      await fresh.must('import --folder Sales');
      expect(Object.values(fresh.files()).join()).toContain('role: VP_Sales');
    },
  );

  test('a role that cannot be found names the permission', async () => {
    const { project } = await world(lacking('ViewRoles'));
    project.declare(changing(basics(), 'Sales', { shares: [{ role: 'VP_Sale', access: 'view' }] }));
    expect(messages(await project.plan(), 'missing-permission')).toMatch(
      /"View Roles and Role Hierarchy".*Did you mean VP_Sales/,
    );
  });
});

describe('dashboards that run as the viewer', () => {
  const viewers = (...names) => [
    dashboardFolder('Boards'),
    ...names.map((name) => dashboard(name, [], { runAs: 'viewer' })),
  ];

  test('the plan names the permission that they take', async () => {
    const { project } = await world(lacking('ManageDynamicDashboards'));
    project.declare(viewers('A'));
    expect(messages(await project.plan(), 'missing-permission')).toContain('"Manage Dynamic Dashboards"');
  });

  test('replacing one at the quota says what to do, and that works', async () => {
    const { org, project } = await world();
    const replaced = viewers('A', 'B', 'C', 'D', 'New');
    project.declare(viewers('A', 'B', 'C', 'D', 'Old'));
    await project.apply();
    project.declare(replaced);
    expect(messages(await project.plan(), 'dynamic-quota')).toMatch(/delete dashboard\/Old first.*Recycle Bin/);
    project.declare(without(replaced, 'New'));
    await project.apply();
    project.declare(replaced);
    expect(messages(await project.plan(), 'dynamic-quota')).toContain('has 5, 1 of them in the Recycle Bin');
    org.sim.emptyRecycleBin();
    expect((await project.plan()).diagnostics).toEqual([]);
    await project.apply();
  });

  test('list shows the API name that the org gave', async () => {
    const { org, project } = await world();
    project.declare(viewers('A'));
    await project.apply();
    const [{ DeveloperName }] = org.query('SELECT DeveloperName FROM Dashboard');
    expect(DeveloperName).toHaveLength(30);
    expect((await project.json('list')).items).toContainEqual(
      expect.objectContaining({ address: 'dashboard/A', apiName: DeveloperName }),
    );
    expect((await project.must('list')).stdout).toMatch(new RegExp(`dashboard/A .* ${DeveloperName}\n`));
  });
});

describe("an org's own namespace", () => {
  test.each([{}, lacking('CustomizeApplication').extend])(
    'is imported and adopted, unlike a package (%j)',
    async (more) => {
      const { org, project } = await world({ extend: { namespace: 'ours', ...more } });
      handReport(org, 'Mine', handFolder(org, 'Sales'));
      handReport(org, 'Installed', handFolder(org, 'Theirs', { namespace: 'acme' }), {}, 'acme');
      await project.must('import --all');
      const plan = await project.plan();
      expect([plan.adoptions, plan.changes]).toEqual([['report-folder/Sales', 'report/Mine'], []]);
      await project.apply();
      await project.expectNoChanges('--refresh');
    },
  );

  test('may be written in a reference, or left out', async () => {
    const { org, project } = await world({ extend: { namespace: 'ours' } });
    const id = handReport(org, 'Mine', handFolder(org, 'Sales'));
    project.declare(dashboardFolder('Boards'), dashboard('Both', [widget('Mine'), widget('ours__Mine')]));
    await project.apply();
    expect(org.dashboard('Both').components.map(({ reportId }) => reportId)).toEqual([id, id]);
    await project.expectNoChanges('--refresh');
  });

  test('is not asked for by an unchanged plan in an org that has none, even beside a package', async () => {
    const { org, project } = await world();
    handReport(org, 'Installed', handFolder(org, 'Theirs', { namespace: 'acme' }), {}, 'acme');
    project.declare(basics());
    await project.apply();
    org.forgetRequests();
    await project.expectNoChanges();
    expect(org.sim.requests.filter(({ path }) => /FROM(%20|\+| )Organization/.test(path))).toEqual([]);
  });
});
