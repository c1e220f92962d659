import { describe, expect, test } from 'vitest';
import { SWITCHES } from '../../../src/simulator/index.js';
import { METADATA_PROBES } from '../../simulator/metadata-probes.js';
import { basics } from '../../support/shapes.js';
import { CI_USER, world } from '../../support/world.js';

const notOk = ({ checks }) =>
  Object.fromEntries(checks.filter(({ status }) => status !== 'ok').map(({ name, ...rest }) => [name, rest]));
const refusal = (message = 'No.') => ({ respond: { status: 403, body: [{ errorCode: 'FORBIDDEN', message }] } });
const lacking = (permissions) => ({ extend: { users: [{ username: CI_USER, permissions }] } });

describe('doctor', () => {
  test("fails when the limits do not answer, and does not blame the user's permissions", async () => {
    const { org, project } = await world();
    const respond = { status: 503, body: '<html>Down</html>' };
    org.sim.intercept(({ path }) => (/\d\/limits$/.test(path) ? { respond } : undefined));
    expect(notOk(await project.json('doctor'))['hourly report runs']).toMatchObject({ status: 'failed' });
  });

  test('finds nothing wrong before or after an apply, and only reads', async () => {
    const { org, project } = await world({ production: true });
    expect((await project.must('doctor')).stdout).toMatch(
      /ci@example\.com in production org .*There is none yet.*0 failed, 0 warnings, 0 unknown/s,
    );
    expect(org.writes()).toEqual([]);
    project.declare(basics());
    await project.apply();
    org.forgetRequests();
    expect((await project.must('doctor')).stdout).toMatch(/holds 7 resources.*0 failed, 0 warnings, 0 unknown/s);
    expect(org.writes()).toEqual([]);
  });

  test('says how to mend a sign-in, and does not show the token', async () => {
    const { project } = await world();
    const { code, all } = await project.run('doctor', { variables: { SFPLAN_PROD_ACCESS_TOKEN: 'not-a-real-token' } });
    expect(code).toBe(1);
    expect(all).toMatch(/^FAILED {2}sign-in: .*\n +Fix: .*SFPLAN_PROD_/);
    expect(all).not.toContain('not-a-real-token');
  });

  test.each([
    [
      lacking({ ManageReportsInPubFolders: false }),
      true,
      'permissions',
      'warning',
      '"Manage Reports in Public Folders"',
    ],
    [lacking({ CustomizeApplication: false }), true, 'permissions', 'warning', '"Customize Application"'],
    [lacking({ ViewRoles: false }), true, 'permissions', 'warning', '"View Roles and Role Hierarchy"'],
    [lacking({ ManageDynamicDashboards: false }), true, 'permissions', 'warning', '"Manage Dynamic Dashboards"'],
    [lacking({ RunReports: false }), false, 'permissions', 'failed', '"Run Reports"'],
    [lacking({ ModifyAllData: false }), false, 'ledger', 'failed', 'Have an admin create that folder'],
    [{ switches: { documentsAvailable: false } }, false, 'ledger', 'failed', 'state: file'],
    [{ extend: { limits: { HourlySyncReportRuns: 0 } } }, true, 'hourly report runs', 'warning', 'Wait'],
    [{ extend: { limits: { Subscriptions: 0 } } }, true, 'report subscriptions', 'warning', 'Remove one'],
  ])('names the trouble and its fix in %j', async (options, ok, name, status, fix) => {
    const found = await (await world(options)).project.json('doctor');
    expect(notOk(found)[name]).toMatchObject({ status, fix: expect.stringContaining(fix) });
    expect(found.ok).toBe(ok);
  });

  test('passes over a permission that the edition does not have', async () => {
    const { org, project } = await world(lacking({ ViewAllData: false }));
    const message = "No such column 'PermissionsManageDynamicDashboards' on entity 'UserPermissionAccess'.";
    const respond = { status: 400, body: [{ errorCode: 'INVALID_FIELD', message }] };
    org.sim.intercept(({ path }) => (path.includes('ManageDynamicDashboards') ? { respond } : undefined));
    expect(notOk(await project.json('doctor')).permissions.fix).toContain('with "View All Data",');
  });

  test('needs no Documents with a ledger in a file', async () => {
    const { project } = await world({ switches: { documentsAvailable: false } }, { state: 'file' });
    expect(notOk(await project.json('doctor'))).toEqual({});
  });

  test('calls unknown what the org will not tell, and does not fail for it', async () => {
    const { org, project } = await world();
    org.sim.intercept(({ path }) => (/\d\/limits$|UserPermissionAccess/.test(path) ? refusal() : undefined));
    const found = await project.json('doctor');
    expect(found.ok).toBe(true);
    expect(notOk(found)).toMatchObject({
      permissions: { status: 'unknown' },
      'hourly report runs': { status: 'unknown' },
    });
    expect(notOk(found)).not.toHaveProperty('daily API requests');
  });
});

describe('doctor --probe', () => {
  const PROBE = 'doctor --probe --auto-approve';
  const NEVER_TRIED = ['notificationRecipientTypes', 'hiddenFolderReaders', 'refreshTokenRotation'];
  const TRIED = Object.keys(SWITCHES).filter((name) => !NEVER_TRIED.includes(name) && !(name in METADATA_PROBES));

  const contents = (org) => ({
    reports: org.labels(),
    dashboards: org.labels('Dashboard'),
    folders: org.folders(),
    documents: org.sim.switches.documentsAvailable
      ? org.query('SELECT Name FROM Document').map(({ Name }) => Name)
      : [],
    notifications: [...org.notifications(), ...org.notifications(CI_USER, 'lightningDashboardSubscribe')],
  });
  const NOTHING = { reports: [], dashboards: [], folders: [], documents: [], notifications: [] };
  const values = ({ findings }) =>
    Object.fromEntries(findings.flatMap(({ name, value }) => (value === undefined ? [] : [[name, value]])));

  // These show only in a locale.
  const NEEDS = Object.fromEntries(
    ['valueLocale', 'sentNumbers', 'relativeDates', 'picklistSpelling'].map((name) => [name, { userLocale: 'de_DE' }]),
  );
  const POSITIONS = [
    {},
    ...TRIED.flatMap((name) => SWITCHES[name].values.slice(1).map((value) => ({ ...NEEDS[name], [name]: value }))),
  ];

  test.each(POSITIONS)('finds every switch, and cleans up, with %j', async (switches) => {
    const { org, project } = await world({ switches });
    // The deploys are slow to repeat this often, and have tests of their own.
    org.sim.intercept(({ path }) => (path.includes('/Soap/') ? refusal() : undefined));
    const probed = await project.json(PROBE);
    // Some facts can be tried only where another holds.
    const { userLocale, orgLocale, valueLocale } = org.sim.switches;
    const hasComma = (locale) => /^(de|fr)/.test(locale);
    const unknowable = [
      ...(hasComma(userLocale) === hasComma(orgLocale) ? ['valueLocale'] : []),
      ...(hasComma(valueLocale === 'org' ? orgLocale : userLocale) ? [] : ['sentNumbers']),
      ...(userLocale === 'en_US' ? ['picklistSpelling'] : []),
      ...(switches.documentsAvailable === false ? ['deletedDocumentKeepsName', 'duplicateDocumentCode'] : []),
      ...(switches.shareTypes === 'basic' ? ['roleShareId', 'organizationShareId'] : []),
    ];
    const expected = TRIED.filter((name) => !unknowable.includes(name)).map((name) => [name, org.sim.switches[name]]);
    expect(values(probed)).toEqual(Object.fromEntries(expected));
    expect(
      probed.findings
        .filter(({ reason }) => reason)
        .map(({ name }) => name)
        .sort(),
    ).toEqual([...unknowable, ...NEVER_TRIED, ...Object.keys(METADATA_PROBES)].sort());
    expect(probed).toMatchObject({ ok: true, left: [] });
    expect(contents(org)).toEqual(NOTHING);
  });

  test('tells the switches apart when all have moved at once', async () => {
    const moved = TRIED.filter((name) => !['documentsAvailable', 'shareTypes'].includes(name));
    const switches = Object.fromEntries(moved.map((name) => [name, SWITCHES[name].values.at(-1)]));
    const { org, project } = await world({ switches });
    expect(values(await project.json(PROBE))).toMatchObject(switches);
    expect(contents(org)).toEqual(NOTHING);
  });

  test('leaves alone what the org already holds', async () => {
    const { org, project } = await world();
    project.declare(basics());
    await project.apply();
    const before = contents(org);
    await project.must(PROBE);
    expect(contents(org)).toEqual(before);
    await project.expectNoChanges('--refresh');
  });

  test('refuses production, an org that does not say what it is, and a run with no approval', async () => {
    const production = await world({ production: true });
    expect(await production.project.run(PROBE)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is a production org'),
    });
    const { org, project } = await world();
    expect((await project.run('doctor --probe')).stderr).toContain('needs approval');
    expect((await project.run('doctor --probe', { answer: 'no' })).stderr).toContain('Cancelled');
    org.sim.intercept(({ path }) => (path.includes('Organization') ? refusal() : undefined));
    expect(await project.run(PROBE)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('does not say whether'),
    });
    expect([...production.org.writes(), ...org.writes()]).toEqual([]);
  });

  test('runs in a Developer org', async () => {
    const { org, project } = await world({ production: true });
    const after = ({ body }) => void Object.assign(body.records[0], { OrganizationType: 'Developer Edition' });
    org.sim.intercept(({ path }) => (path.includes('IsSandbox') ? { after } : undefined));
    expect(await project.json(PROBE)).toMatchObject({ ok: true, orgType: 'developer' });
  });

  test('names what Salesforce would not let it delete, and exits 1', async () => {
    const { org, project } = await world();
    org.sim.intercept(({ method, path }) =>
      method === 'DELETE' && /folders\/\w+$/.test(path) ? refusal() : undefined,
    );
    const { code, stdout } = await project.run(PROBE);
    expect(code).toBe(1);
    const named = [...stdout.matchAll(/folder "(.*)": Salesforce answered 403/g)].map(([, label]) => label);
    expect(named).not.toEqual([]);
    expect(contents(org)).toEqual({ ...NOTHING, folders: named.sort() });
  });

  test('finds and deletes an item whose creation got no answer', async () => {
    const { org, project } = await world();
    org.sim.intercept(({ method, path }) =>
      method === 'POST' && /dashboards$|Document$/.test(path) ? { drop: 'after' } : undefined,
    );
    expect((await project.json(PROBE)).findings).toContainEqual({
      name: 'dashboardMoves',
      reason: 'Salesforce did not answer.',
    });
    expect(contents(org)).toEqual(NOTHING);
  });

  test('cleans up when it is interrupted', async () => {
    const { org, project } = await world();
    const interrupt = new AbortController();
    org.sim.intercept(
      ({ method, path }) => void (method === 'POST' && path.endsWith('/dashboards') && interrupt.abort()),
    );
    const { code, stdout } = await project.run(PROBE, { interrupt });
    expect([code, stdout]).toEqual([1, expect.stringContaining('(interrupted)')]);
    expect(contents(org)).toEqual(NOTHING);
  });

  test.each(['text', 'json'])('prints no id, username or host as %s, even when errors hold them', async (format) => {
    const { org, project } = await world();
    const telling = refusal(`${CI_USER} of ${org.sim.orgId} may not do that at ${org.sim.url}.`);
    for (const isRefused of [() => false, ({ method }) => method === 'PATCH' || method === 'DELETE']) {
      org.sim.intercept((request) => (isRefused(request) ? telling : undefined));
      const { all } = await project.run(`${PROBE} --format ${format}`);
      expect(all).toContain('reportNameOnCreate');
      expect(all).not.toMatch(/\b0[0-9A-Za-z]{14,17}\b|@|example\.com|127\.0\.0\.1|https?:|Sample/);
    }
  });
});
