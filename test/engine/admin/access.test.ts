import { describe, expect, test } from 'vitest';
import { handDashboard, handFolder, handReport, handSubscription, userId } from '../../support/by-hand.js';
import { basics, changing } from '../../support/shapes.js';
import { ADMIN, CI_USER, dashboard, dashboardFolder, folder, report, widget, world } from '../../support/world.js';

const [LEAD, ANALYST, HEAD, PARTNER] = ['lead', 'analyst', 'head.of.sales', 'partner'].map(
  (name) => `${name}@example.com`,
);
const groups = [
  { name: 'Outer', groups: ['Inner'] },
  { name: 'Inner', groups: ['Outer', 'Finance'], roles: ['Sales_Rep'] },
  { name: 'Field', rolesAndSubordinates: ['VP_Sales'] },
];

async function sharedWith(shares, options = {}) {
  const { org, project } = await world({ ...options, extend: { groups, ...options.extend } });
  project.declare(changing(basics(), 'Sales', { shares }));
  await project.apply();
  org.forgetRequests();
  return { org, project };
}

const others = ({ access }) => access.map(({ user }) => user).filter((user) => ![CI_USER, ADMIN].includes(user));

describe.each(['role', 'group'])('where a role share holds a %s id', (roleShareId) => {
  test.each([
    [{ user: LEAD }, [LEAD]],
    [{ group: 'Outer' }, [ANALYST, HEAD]],
    [{ group: 'Field' }, [ANALYST, LEAD, PARTNER]],
    [{ role: 'VP_Sales' }, [LEAD]],
    [{ roleAndSubordinates: 'VP_Sales' }, [ANALYST, LEAD, PARTNER]],
    [{ roleAndSubordinatesInternal: 'VP_Sales' }, [ANALYST, LEAD]],
    [{ organization: true }, [ANALYST, HEAD, LEAD]],
    [{ allPrmUsers: true }, [PARTNER]],
  ])('%j reaches those whom the org lets in', async (share, expected) => {
    const { org, project } = await sharedWith([{ ...share, access: 'view' }], { switches: { roleShareId } });
    expect(others(await project.json('access report/Pipeline'))).toEqual(expected);
    const path = `/analytics/reports/${org.idOf('Report', 'Pipeline')}/describe`;
    const everyone = [ANALYST, 'customer@example.com', HEAD, LEAD, PARTNER];
    expect(everyone.filter((user) => org.sim.call(user, 'GET', path).status === 200)).toEqual(expected);
  });
});

test('each way in is told, the one that gives most first', async () => {
  const { project } = await sharedWith([
    { roleAndSubordinatesInternal: 'VP_Sales', access: 'view' },
    { group: 'Outer', access: 'edit' },
  ]);
  expect((await project.json(`access report/Pipeline --user ${ANALYST}`)).access).toMatchObject([
    {
      access: 'edit',
      why: [
        'report-folder/Sales is shared with group Outer > group Inner > role Sales_Rep (edit)',
        'report-folder/Sales is shared with role VP_Sales and internal subordinates > role Sales_Rep (view)',
      ],
    },
  ]);
});

test('--user gives a row for each folder and item, for a call a root folder, and says whose data shows', async () => {
  const { org, project } = await sharedWith([{ group: 'Outer', access: 'edit' }]);
  handReport(org, 'Open', org.sim.orgId);
  handReport(org, 'Closed', handFolder(org, 'Secret'));
  const { access, notes } = await project.json(`access --user ${ANALYST}`);
  expect(access.map((row) => `${row.address} ${row.access}`)).toEqual([
    'dashboard-folder/Boards view',
    'dashboard/Overview view',
    'report-folder/Deep edit',
    'report-folder/Sales edit',
    'report/Open view',
    'report/Pipeline edit',
    'report/Won edit',
  ]);
  expect(access[1].shows).toBe(`the data that ${LEAD} can see`);
  expect(notes.join()).toContain('View All Data');
  const beyondQueries = org.sim.requests.filter(({ path }) => /\/(folders|analytics)\//.test(path));
  expect(beyondQueries.map(({ path }) => path.endsWith('/shares'))).toEqual([true, true, true]);
  expect(org.writes()).toEqual([]);
});

test("names what this user's permissions do not reach, and exits 1 only for a read that they do", async () => {
  const users = [{ username: CI_USER, permissions: { ViewRoles: false } }];
  const { org, project } = await sharedWith([{ roleAndSubordinates: 'VP_Sales', access: 'view' }], {
    extend: { users },
  });
  const { stdout } = await project.must('access report-folder/Deep');
  expect(stdout).toMatch(/lead@.*Not seen.*below VP_Sales.*"View Roles and Role Hierarchy"/s);
  const respond = { status: 403, body: [{ errorCode: 'FORBIDDEN', message: 'No.' }] };
  org.sim.intercept(({ path }) => (path.endsWith('/shares') ? { respond } : undefined));
  const named = expect.stringContaining('report-folder/Sales: Its shares cannot be read');
  expect(await project.run('access report/Won')).toMatchObject({ code: 1, stdout: named });
  expect(await project.run('access report/Won', { user: LEAD })).toMatchObject({ code: 0, stdout: named });
});

test('an inactive user, a viewer-run dashboard, and what is no address', async () => {
  const { project } = await world();
  project.declare(basics(), dashboard('Own', [], { runAs: 'viewer' }));
  await project.apply();
  expect((await project.must('access --user former@example.com')).stdout).toContain('former@example.com is inactive');
  project.declare(basics(), dashboard('Own', [], { runAs: 'viewer' }), report('Open', { folder: 'unfiled$public' }));
  await project.apply();
  expect((await project.must('access report/Open --user former@example.com')).stdout).toContain(
    'Once active, former@example.com could open report/Open.',
  );
  expect((await project.must('access dashboard/Own')).stdout).toContain("each viewer's own data");
  for (const line of [
    'access',
    'access Won',
    'access notification/Daily',
    'access report/Nothing',
    'access --user nobody',
  ])
    expect((await project.run(line)).code, line).toBe(1);
});

describe("a plan that takes away a subscription's recipient's access", () => {
  const warnings = async (project) =>
    (await project.plan()).diagnostics.filter(({ code }) => code === 'recipient-loses-access');
  const [OPS, VP] = basics()[0].shares;

  test('warns at the shares, naming the subscription, unless another share lets them in', async () => {
    const { project } = await sharedWith([OPS, VP]);
    project.declare(changing(basics(), 'Sales', { shares: [OPS] }));
    expect(await warnings(project)).toEqual([]);
    project.declare(changing(basics(), 'Sales', { shares: [{ group: 'Field', access: 'view' }] }));
    expect(await warnings(project)).toEqual([]);
    project.declare(changing(basics(), 'Sales', { shares: [{ group: 'Outer', access: 'view' }] }));
    expect(await warnings(project)).toMatchObject([
      {
        address: 'report-folder/Sales',
        line: expect.any(Number),
        message: expect.stringMatching(/lead@example\.com open report\/Pipeline, so notification\/Daily/),
      },
    ]);
  });

  test("covers other people's subscriptions, and a move to a folder that is not shared", async () => {
    const { org, project } = await sharedWith([OPS, VP]);
    handSubscription(org, org.idOf('Report', 'Won'), [{ type: 'user', id: userId(org, ANALYST) }]);
    project.declare(changing(basics(), 'Won', { folder: 'Deep' }));
    expect(await warnings(project)).toEqual([]);
    project.declare(changing(basics(), 'Won', { folder: 'Quiet' }), folder('Quiet'), report('Other'));
    expect(await warnings(project)).toMatchObject([
      { address: 'report/Won', message: expect.stringMatching(/analyst@.* a subscription of admin@/) },
    ]);
  });
});

describe("a plan that takes a report away from a dashboard's running user", () => {
  const LEAD = 'lead@example.com';
  const documents = (shares, where = 'Sales', runAs = LEAD) => [
    folder('Sales', { shares: shares.map((user) => ({ user, access: 'view' })) }),
    folder('Quiet'),
    dashboardFolder('Boards'),
    report('Shown', { folder: where }),
    report('Unshown'),
    dashboard('Wall', [widget('Shown')], { runAs }),
  ];
  async function warnings(before, after, options = {}, act = (_org) => {}) {
    const { org, project } = await world(options);
    project.declare(before);
    await project.apply();
    act(org);
    project.declare(after);
    const { diagnostics } = await project.plan();
    return diagnostics.filter(({ code }) => code === 'running-user-loses-access').map(({ message }) => message);
  }

  test.each([
    ['a share', documents([])],
    ['a move', documents([LEAD], 'Quiet')],
  ])('by %s names each such dashboard, managed or not', async (_, after) => {
    const theirs = (org) =>
      handDashboard(org, 'Theirs', org.idOf('Report', 'Shown'), { runningUser: { id: userId(org, LEAD) } });
    expect((await warnings(documents([LEAD]), after, {}, theirs)).sort()).toEqual([
      expect.stringMatching(/lead@example.com open report\/Shown.*dashboard\/Wall/),
      expect.stringMatching(/lead@example.com open report\/Shown.*"Theirs"/),
    ]);
  });

  test.each([
    ["another user's share goes", documents([LEAD]), {}],
    ['the dashboard gets another running user', documents([ANALYST], 'Sales', ANALYST), {}],
    ['the user sees every folder', documents([]), { ViewPublicReports: true }],
  ])('says nothing when %s', async (_, after, permissions) => {
    const options = { extend: { users: [{ username: LEAD, permissions }] } };
    expect(await warnings(documents([LEAD, ANALYST]), after, options)).toEqual([]);
  });
});
