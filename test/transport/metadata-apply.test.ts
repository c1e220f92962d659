// The life of a resource that goes by the Metadata API.

import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { unzip } from '../../src/salesforce/zip.js';
import { deployXml, editXml, notRetrieving, retrieving, xmlOf } from '../support/metadata.js';
import {
  afterPlanning,
  applied,
  casesReport,
  casesType,
  deployed,
  HIGHLIGHTS,
  operations,
  VIA,
  withCaseColumns,
} from '../support/metadata-shapes.js';
import { basics, changing, without } from '../support/shapes.js';
import {
  ADMIN,
  actions,
  CI_USER,
  codes,
  dashboard,
  dashboardFolder,
  folder,
  hasShared,
  report,
  SHARED,
  widget,
  world,
} from '../support/world.js';

const statuses = ({ results }) => Object.fromEntries(results.map(({ address, status }) => [address, status]));

test.skipIf(!hasShared)('the shapes that only the Metadata API carries apply as written', async () => {
  const { project } = await world();
  project.write('analytics/all.yaml', '');
  cpSync(join(SHARED, 'shapes-metadata.yaml'), project.path('analytics/all.yaml'));
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test('types, reports and dashboards go in three deploys, and an unchanged plan retrieves nothing', async () => {
  const { org, project } = await world();
  project.declare(deployed());
  const result = await project.json('apply --auto-approve');
  expect([result.ok, operations(org, 'deploy').length]).toEqual([true, 3]);
  expect((await xmlOf(org.sim, 'Wall'))[1]).toContain('<report>Sales/Deep/Deals</report>');
  org.forgetRequests();
  await project.expectNoChanges();
  expect(operations(org, 'retrieve')).toEqual([]);
  await project.expectNoChanges('--refresh');
  expect(operations(org, 'retrieve')).toHaveLength(1);
});

test('a project with only REST manifests never calls the Metadata API', async () => {
  const { org, project } = await applied(await world(), basics());
  project.declare(changing(basics(), 'Won', { description: 'New' }));
  await project.apply();
  expect(org.sim.requests.filter(({ operation }) => operation)).toEqual([]);
});

test.each([
  [{ omittedSettings: 'defaulted', widgetReportPath: 'leaf', deployKeepsId: false }],
  [{ widgetReportPath: 'full', reportBesideNewType: 'refused', folderName: 'refused', deployOverDeleted: 'restored' }],
])('changes, a rollback and a destroy converge in an org where %j', async (switches) => {
  const { org, project } = await applied(await world({ switches }));
  const before = await org.sim.retrieve();
  project.declare(
    changing(changing(deployed(), 'Deals', { highlights: undefined, folder: 'Sales' }), 'Wall', { label: 'Board' }),
  );
  const plan = await project.plan();
  expect(plan.changes.map(({ fields }) => fields.map(({ path }) => path))).toEqual([
    ['folder', 'highlights[0]'],
    ['label'],
  ]);
  await project.apply();
  await project.expectNoChanges('--refresh');
  expect(org.labels()).toEqual(['Cases', 'Deals']);
  await project.must('rollback --auto-approve');
  expect(await org.sim.retrieve()).toEqual(before);
  await project.must('destroy --auto-approve');
  expect(Object.keys(await org.sim.retrieve()).filter((path) => !path.endsWith('-meta.xml'))).toEqual([]);
});

test('a move is one deploy, and deletes nothing', async () => {
  const { org, project } = await applied(await world());
  const id = org.idOf('Report', 'Deals');
  project.declare(changing(deployed(), 'Deals', { folder: 'Sales' }));
  await project.apply();
  expect([org.resourceWrites().map(({ operation }) => operation), org.idOf('Report', 'Deals')]).toEqual([
    ['deploy'],
    id,
  ]);
  await project.expectNoChanges('--refresh');
});

test('a saved plan applies, and a REST report can be planned with its new type', async () => {
  const { project } = await world();
  project.declare(
    deployed(),
    casesReport('By_Rest', { via: 'rest', columns: ['Case.Subject'], groupBy: ['Account.Name'] }),
  );
  await project.must('plan --out saved.plan');
  await project.must('apply saved.plan');
  await project.expectNoChanges('--refresh');
});

test('adding via: metadata keeps the id and makes no twin, even under a generated API name', async () => {
  const { org, project } = await applied(await world({ switches: { dashboardNameOnCreate: 'generated' } }), basics());
  const ids = () => [org.query('SELECT Id, DeveloperName FROM Dashboard'), org.query('SELECT Id FROM Report')];
  const before = ids();
  expect(before[0][0].DeveloperName).not.toBe('Overview');
  project.declare(
    changing(changing(basics(), 'Overview', { ...VIA, description: 'New' }), 'Won', { ...VIA, highlights: HIGHLIGHTS }),
  );
  expect(await project.plan()).toMatchObject({ drift: [], diagnostics: [] });
  await project.apply();
  await project.expectNoChanges('--refresh');
  expect(ids()).toEqual(before);
});

describe('an API name', () => {
  test.each(['created', 'refused', 'restored', 'renamed'])(
    'that the recycle bin holds does not stop a rollback, where it would be %s',
    async (deployOverDeleted) => {
      const documents = [...deployed(), report('Fresh', VIA)];
      const { org, project } = await applied(await world({ switches: { deployOverDeleted } }), documents);
      project.declare(without(deployed(), 'Wall'));
      await project.apply();
      await project.must('rollback --auto-approve');
      project.declare(documents);
      await project.expectNoChanges('--refresh');
      expect([org.labels(), org.labels('Dashboard')]).toEqual([['Cases', 'Deals', 'Fresh'], ['Wall']]);
    },
  );

  test('that a renamed report still has can be declared again', async () => {
    const { org, project } = await applied(await world(), [folder('Sales'), report('Old', VIA)]);
    project.declare(folder('Sales'), report('New', { ...VIA, renamedFrom: 'Old' }));
    await project.apply();
    project.declare(folder('Sales'), report('New', VIA), report('Old', VIA));
    await project.apply();
    await project.expectNoChanges('--refresh');
    expect(org.labels()).toEqual(['New', 'Old']);
  });

  test('that somebody changes after the plan makes no twin', async () => {
    const { org, project } = await applied(await world());
    project.declare(changing(deployed(), 'Deals', { description: 'New' }));
    afterPlanning(org, () => org.editReport('Deals', { developerName: 'Theirs' }));
    await project.tryApply();
    expect(org.labels()).toEqual(['Cases', 'Deals']);
  });
});

test('a setting that is removed goes, in an org that keeps what a file leaves out', async () => {
  const set = changing(changing(deployed(), 'Deals', { scope: 'user', show: { details: false } }), 'Wall', {
    theme: 'dark',
    palette: 'fire',
  });
  const { project } = await applied(await world({ switches: { omittedSettings: 'kept' } }), set);
  project.declare(deployed());
  await project.apply();
  await project.expectNoChanges('--refresh');
});

describe('--overwrite of one that cannot be read', () => {
  test('keeps the report when the org refuses the new definition', async () => {
    const { org, project } = await applied(await world());
    project.declare(changing(deployed(), 'Cases', { columns: ['Account$No_Such'] }));
    notRetrieving(org, 'Sales/Cases');
    expect([(await project.tryApply('--overwrite report/Cases')).code, org.labels()]).toEqual([1, ['Cases', 'Deals']]);
  });

  test('never deletes a report type', async () => {
    const { org, project } = await applied(await world({ switches: { deletingTypeInUse: 'deletesReports' } }));
    project.declare(changing(deployed(), 'With_Cases', { description: 'New' }));
    notRetrieving(org, 'With_Cases');
    const { code } = await project.tryApply('--overwrite report-type/With_Cases');
    expect([code, org.labels()]).toEqual([1, ['Cases', 'Deals']]);
  });

  test('takes no column that is in use from a report type', async () => {
    const { org, project } = await applied(await world());
    project.declare(without(deployed(), 'With_Cases'), withCaseColumns('Subject'));
    notRetrieving(org, 'With_Cases');
    const { stderr } = await project.tryApply('--overwrite report-type/With_Cases');
    expect([stderr, org.writes()]).toEqual([expect.stringContaining('report/Cases still uses'), []]);
  });
});

describe('a refusal', () => {
  const withBad = () => [
    ...changing(deployed(), 'Sales', { shares: [{ organization: true, access: 'view' }] }),
    // Preflight only warns of a scope that the type does not list.
    report('Bad', { ...VIA, scope: 'NO_SUCH_SCOPE' }),
    dashboard('On_Bad', [widget('Bad')], VIA),
  ];

  test.each(['each', 'first', 'none'])(
    'fails only its report and what needs it, when %s failures are listed',
    async (deployFailuresListed) => {
      const { org, project } = await world({ switches: { deployFailuresListed } });
      project.declare(withBad());
      expect(statuses(await project.json('apply --auto-approve'))).toMatchObject({
        'report/Bad': 'failed',
        'report/Cases': 'succeeded',
        'report/Deals': 'succeeded',
        'dashboard/Wall': 'succeeded',
        'dashboard/On_Bad': 'skipped',
        'share/report-folder/Sales/organization': 'skipped',
      });
      expect(org.shares('Sales').map(({ shareType }) => shareType)).not.toContain('organization');
    },
  );

  test.each(['each', 'first', 'none'])(
    'shows at its place with plan --validate, which saves nothing, when %s failures are listed',
    async (deployFailuresListed) => {
      const { org, project } = await world({ switches: { deployFailuresListed } });
      project.declare(withBad());
      const { code, stdout } = await project.run('plan --validate --format json');
      const { diagnostics } = JSON.parse(stdout);
      const line =
        project
          .read('analytics/all.yaml')
          .split('\n')
          .findIndex((text) => text.includes('NO_SUCH_SCOPE')) + 1;
      expect([code, diagnostics.filter(({ severity }) => severity === 'error')]).toMatchObject([
        1,
        [{ address: 'report/Bad', file: 'analytics/all.yaml', ...(deployFailuresListed !== 'none' && { line }) }],
      ]);
      expect(diagnostics.find((item) => item.code === 'not-validated').message).toMatch(
        /report\/Cases.*dashboard\/On_Bad/,
      );
      expect([org.writes(), org.labels(), org.folders()]).toEqual([[], [], []]);
      project.declare(deployed());
      expect((await project.must('plan --validate')).stderr).toContain('The org refused nothing');
    },
  );
});

test("a column that REST's list lacks stops a deploy only if the org refuses it too", async () => {
  const { org, project } = await world({ openSchema: true });
  project.declare(folder('Sales'), report('Deals', { ...VIA, columns: ['UNLISTED', 'AMOUNT'] }));
  expect((await project.must('plan')).stdout).not.toContain('no column');
  expect(org.writes()).toEqual([]);
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test('without the permission, a plan that needs it says so by name and nothing is written', async () => {
  const { org, project } = await world({ metadataPermission: false });
  project.declare(folder('Sales'), report('Deals', VIA));
  const { code, stderr } = await project.tryApply();
  expect([code, stderr, org.writes()]).toEqual([
    1,
    expect.stringContaining('Modify Metadata Through Metadata API Functions'),
    [],
  ]);
});

describe('the running user', () => {
  test('is always sent: by name, as the deployer, and for a dashboard that runs as its viewer', async () => {
    const { org, project } = await world({ usernameSuffix: '.uat' }, { usernameSuffix: '.uat' });
    project.declare(
      dashboardFolder('Boards'),
      ['lead@example.com', 'deployer', 'viewer'].map((runAs, i) => dashboard(`B${i}`, [], { ...VIA, runAs })),
    );
    await project.apply();
    await project.expectNoChanges('--refresh');
    const [, zipped] = /<ZipFile>([^<]+)/.exec(operations(org, 'deploy')[0].body);
    const sent = [...unzip(Buffer.from(zipped, 'base64'), (name) => name.endsWith('.dashboard')).values()];
    expect(sent.map((xml) => /<runningUser>([^<]+)/.exec(Buffer.from(xml).toString())?.[1])).toEqual([
      'lead@example.com.uat',
      `${CI_USER}.uat`,
      `${CI_USER}.uat`,
    ]);
  });

  test('that the org replaces is found by the read-back, and the dashboard is removed', async () => {
    const { org, project } = await applied(await world(), without(deployed(), 'Wall'));
    project.declare(deployed());
    const [{ Id: RunningUserId }] = org.query(`SELECT Id FROM User WHERE Username = '${CI_USER}'`);
    org.sim.intercept(({ path }) =>
      path.includes('RunningUserId')
        ? {
            after: (reply) => ({
              ...reply,
              body: { ...reply.body, records: reply.body.records.map((row) => ({ ...row, RunningUserId })) },
            }),
          }
        : undefined,
    );
    expect((await project.tryApply()).stdout).toMatch(/other access than was declared. So it was removed again/);
    expect(org.labels('Dashboard')).toEqual([]);
  });
});

describe('a report type', () => {
  const theirs = async (org) => {
    const [, xml] = await xmlOf(org.sim, 'Cases');
    await deployXml(org.sim, {
      'reports/unfiled$public/Theirs.report': xml.replace('<name>Cases<', '<name>Their cases<'),
    });
  };
  const narrowed = () => [
    ...without(deployed(), 'With_Cases', 'Cases'),
    withCaseColumns('Subject'),
    casesReport('Cases', { columns: ['Account.Cases$Subject'] }),
  ];

  test.each([
    ['is not deleted', () => without(deployed(), 'With_Cases', 'Cases')],
    ['loses no column', narrowed],
  ])("%s while someone else's report uses it", async (_, documents) => {
    const { org, project } = await applied(await world());
    await theirs(org);
    project.declare(documents());
    const { code, stderr } = await project.tryApply();
    expect([code, stderr, org.writes()]).toEqual([1, expect.stringContaining('"Their cases"'), []]);
  });

  describe.each([
    ['is not deleted', () => without(deployed(), 'With_Cases', 'Cases')],
    ['loses no column', narrowed],
  ])('%s', (_, documents) => {
    const inUse = async () => applied(await world({ switches: { deletingTypeInUse: 'deletesReports' } }));

    test('when somebody makes a report on it after the plan', async () => {
      const { org, project } = await inUse();
      project.declare(documents());
      afterPlanning(org, () => theirs(org));
      expect((await project.tryApply()).stdout).toMatch(/"Their cases" .* after the plan/);
      expect((await xmlOf(org.sim, 'Theirs'))[1]).toContain('Account.Cases$Status');
    });

    test('while a report that may use it cannot be read', async () => {
      const { org, project } = await inUse();
      await theirs(org);
      project.declare(documents());
      const id = org.idOf('Report', 'Their cases');
      notRetrieving(org, 'unfiled$public/Theirs', ({ path }) =>
        path.includes(id)
          ? { respond: { status: 403, body: [{ errorCode: 'FORBIDDEN', message: 'No.' }] } }
          : undefined,
      );
      const { code, stderr } = await project.tryApply();
      expect([code, stderr, org.writes()]).toEqual([1, expect.stringContaining('"Their cases"'), []]);
    });

    const privateReport = (org) =>
      org.ui('POST', '/analytics/reports', {
        reportMetadata: { name: 'Secret', reportType: { type: 'With_Cases__c' }, detailColumns: ['Case.Status'] },
      });

    test("while someone's private report uses it", async () => {
      const { org, project } = await inUse();
      project.declare(documents());
      expect(codes(await project.plan(), 'warning')).not.toContain('private-reports');
      privateReport(org);
      const { code, stderr } = await project.tryApply();
      expect([code, stderr, org.writes()]).toEqual([1, expect.stringContaining('private report "Secret"'), []]);
    });

    test('when somebody makes a private report on it after the plan', async () => {
      const { org, project } = await inUse();
      project.declare(documents());
      afterPlanning(org, () => privateReport(org));
      expect((await project.tryApply()).stdout).toMatch(/"Secret" .* after the plan/);
    });

    test('without a warning, for a user who cannot see private reports', async () => {
      const users = [{ username: CI_USER, permissions: { ManagePvtRptsAndDashbds: false } }];
      const { project } = await applied(await world({ extend: { users } }));
      project.declare(documents());
      expect(codes(await project.plan(), 'warning')).toContain('private-reports');
    });
  });

  test("is not deleted while a report names it with the org's namespace", async () => {
    const { org, project } = await applied(await world());
    await theirs(org);
    project.declare(without(deployed(), 'With_Cases', 'Cases'));
    retrieving(
      org,
      (xml) => xml.replace('>With_Cases__c<', '>acme__With_Cases__c<'),
      ({ operation }) =>
        operation === 'listMetadata'
          ? {
              after: (reply) => ({
                ...reply,
                body: reply.body.replace('<type>', '<namespacePrefix>acme</namespacePrefix><type>'),
              }),
            }
          : undefined,
    );
    expect((await project.run('plan')).stderr).toMatch(/"Their cases" .* is on it/);
  });

  test("loses no column that only a dashboard's filter uses", async () => {
    const filtered = dashboard('By_Status', [widget('Cases', { measures: ['count'], groupBy: ['Account$Name'] })], {
      ...VIA,
      filters: [{ name: 'Status', column: 'Account.Cases$Status', options: ['New'] }],
    });
    const { project } = await applied(await world(), [...deployed(), filtered]);
    project.declare(narrowed(), filtered);
    expect((await project.run('plan')).stderr).toMatch(/would lose Account.Cases\$Status, which dashboard\/By_Status/);
  });

  describe('loses no column that only a Lightning table shows', () => {
    const wide = (...columns) =>
      casesType({ sections: [{ label: 'Accounts', table: 'Account', columns }, casesType().sections[1]] });
    const narrow = casesReport('Cases', { columns: ['Account.Cases$Subject'] });
    const rest = [...without(deployed(), 'With_Cases', 'Cases'), narrow];
    const table = (column) =>
      dashboard('Table', [{ report: 'Cases', type: 'flexTable', options: { tableColumns: [{ column }] } }], VIA);

    test.each([
      ['Account.Industry', wide('Name', 'Type'), 'Account$Industry'],
      ['Case.Status', withCaseColumns('Subject'), 'Account.Cases$Status'],
    ])('%s', async (column, type, lost) => {
      const { project } = await applied(await world(), [...rest, wide('Name', 'Industry', 'Type'), table(column)]);
      project.declare(rest, wide('Name', 'Industry'), table(column));
      await project.apply();
      project.declare(rest, type, table(column));
      expect(await project.tryApply()).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(`would lose ${lost}, which dashboard/Table`),
      });
    });

    test('when the table is saved after the plan', async () => {
      const { org, project } = await applied(await world(), [...rest, casesType(), table('Case.Subject')]);
      project.declare(rest, withCaseColumns('Subject'), table('Case.Subject'));
      afterPlanning(org, () => editXml(org.sim, 'Table', (xml) => xml.replace('Case.Subject', 'Case.Status')));
      expect((await project.tryApply()).stdout).toMatch(/dashboard "Table" .* after the plan/);
    });
  });

  test("loses no column that someone's report spells with its table's object", async () => {
    const { org, project } = await applied(await world());
    await theirs(org);
    project.declare(narrowed());
    retrieving(org, (xml) => (xml.includes('Their cases') ? xml.replaceAll('Cases$', 'Cases*Case$') : xml));
    expect((await project.run('plan')).stderr).toMatch(/would lose Account.Cases\$Status, which "Their cases"/);
  });

  test('loses a column that a REST report does not use, or lets go of, though a table has a field of that name', async () => {
    const byRest = (...columns) => casesReport('Cases', { via: undefined, groupBy: undefined, columns });
    const type = (...columns) =>
      casesType({
        sections: [
          { label: 'Accounts', table: 'Account', columns },
          { label: 'Cases', table: 'Account.Cases', columns: ['Type'] },
        ],
      });
    const { project } = await applied(await world(), [
      folder('Sales'),
      type('Name', 'Type', 'Rating'),
      byRest('Case.Type', 'Account.Rating'),
    ]);
    project.declare(folder('Sales'), type('Name', 'Type'), byRest('Case.Type', 'Account.Rating'));
    expect((await project.run('plan')).stderr).toMatch(/would lose Account\$Rating, which report\/Cases/);
    project.declare(folder('Sales'), type('Name'), byRest('Case.Type'));
    await project.apply();
  });

  test('loses no object while our own report uses it', async () => {
    const { project } = await applied(await world());
    project.declare(
      without(deployed(), 'With_Cases'),
      casesType({ joins: [], sections: casesType().sections.slice(0, 1) }),
    );
    expect((await project.run('plan')).stderr).toMatch(/would lose Account.Cases.*report\/Cases/);
  });

  test.each(['stripped', 'refused', 'obsolete'])(
    'loses a column after our report lets go of it, where it would be %s',
    async (removingTypeColumn) => {
      const { project } = await applied(await world({ switches: { removingTypeColumn } }));
      project.declare(narrowed());
      expect(actions(await project.plan())).toEqual(['update report/Cases', 'update report-type/With_Cases']);
      await project.apply();
      await project.must('rollback --auto-approve');
      project.declare(deployed());
      await project.expectNoChanges('--refresh');
    },
  );

  test('that gains a field in the org has drift', async () => {
    const { org, project } = await applied(await world());
    await editXml(org.sim, 'With_Cases', (xml) => xml.replace('Sample type.', 'By hand'));
    expect((await project.plan()).drift).toMatchObject([
      { address: 'report-type/With_Cases', by: ADMIN, fields: [{ path: 'description' }] },
    ]);
  });
});

test.each(['plan --validate', 'apply --auto-approve'])(
  '%s takes filters in English in an org without Translation Workbench',
  async (command) => {
    const { project } = await world({ translationWorkbench: false });
    const filters = [{ column: 'TYPE', operator: 'equals', value: 'New Business' }];
    project.declare(folder('Sales'), report('Deals', { ...VIA, filters, filterLanguage: 'en_US' }));
    await project.must(command);
    project.declare(folder('Sales'), report('Deals', { ...VIA, filters, filterLanguage: 'de' }));
    expect((await project.run(command)).all).toContain('Translation Workbench');
  },
);

test('the currency that an org gives a report is left to it', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('Deals', VIA));
  retrieving(org, (xml) =>
    xml.includes('<currency>') ? xml : xml.replace('<format>', '<currency>USD</currency><format>'),
  );
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test('a comma that a retrieve puts before record types is no difference', async () => {
  const { org, project } = await world();
  const filters = [{ column: 'RECORDTYPE', operator: 'equals', value: 'Opportunity.Small_Business' }];
  project.declare(folder('Sales'), report('Deals', { ...VIA, filters }));
  retrieving(org, (xml) => xml.replace('<value>Opportunity.', '<value>,Opportunity.'));
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test("where REST cannot express a report, run and test use the org's copy, and say so", async () => {
  const beyondRest = { filters: [], dateFilter: { column: 'CLOSE_DATE', range: 'INTERVAL_CURNEXT1' } };
  const checked = (more = {}) =>
    changing(deployed(), 'Deals', { checks: [{ measure: 'count', min: 0 }], ...beyondRest, ...more });
  const { project } = await applied(await world(), checked());
  expect(await project.json('run report/Deals')).toMatchObject({ source: 'org' });
  await project.must('test report/Deals');
  project.declare(checked({ filters: [{ column: 'AMOUNT', operator: 'lessThan', value: 0 }] }));
  expect((await project.must('run report/Deals')).stderr).toContain("the org's copy");
  expect(await project.json('test report/Deals')).toMatchObject({ ok: false, summary: { skipped: 1 } });
  expect((await project.plan('--preview-data')).previews).toMatchObject([
    { skipped: expect.stringContaining('INTERVAL_CURNEXT1') },
  ]);
});
