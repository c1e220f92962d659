// `via` chooses the writer, not the meaning.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { editXml, xmlOf } from '../support/metadata.js';
import {
  codes,
  dashboard,
  dashboardFolder,
  folder,
  hasShared,
  notification,
  ROOT,
  report,
  SHARED,
  widget,
  world,
} from '../support/world.js';

const VIA = { via: 'metadata' };
const FOLDERS = [folder('Sales'), dashboardFolder('Boards')];
const MAKES_FILTERS = { switches: { dashboardFilterCreation: 'allowed' } };
const BOTH = ['rest', 'metadata'];

const documentsIn = (file) => parseAllDocuments(readFileSync(file, 'utf8')).map((document) => document.toJS());
const documentsUnder = (dir) => readdirSync(dir).flatMap((file) => documentsIn(join(dir, file)));
const withVia = (documents, via) =>
  documents.map((one) => (/^(Report|Dashboard)$/.test(one.kind) ? { ...one, via } : one));

/** What a person sees of each report, and the id of each report and dashboard. */
function seenIn(org) {
  const reports = org.labels().map((label) => {
    const { reportMetadata, factMap } = org.ui('GET', `/analytics/reports/${org.idOf('Report', label)}`);
    const { id, detailColumns, standardDateFilter } = reportMetadata;
    const rows = Object.entries(factMap).map(([key, fact]) => [key, fact.rows?.length]);
    return { id, detailColumns, standardDateFilter, rows };
  });
  const dashboards = org.labels('Dashboard').map((label) => org.dashboard(label));
  return { reports, dashboards: dashboards.map(({ id, colorPalette }) => ({ id, colorPalette })) };
}

async function goesThereAndBack(documents, vars = {}) {
  const { org, project } = await world(MAKES_FILTERS);
  project.configure({}, { vars });
  const declare = (via) => project.declare(withVia(documents, via).map(({ overrides: _, ...one }) => one));
  declare(undefined);
  await project.apply();
  const before = seenIn(org);
  declare('metadata');
  expect((await project.plan()).changes.filter(({ address }) => address.startsWith('report/'))).toEqual([]);
  // The new description makes each step a write, and not only a change of reader.
  for (const [via, suffix] of [
    ['metadata', ''],
    ['metadata', '.'],
    [undefined, '.'],
    [undefined, ''],
  ]) {
    documents = documents.map((one) =>
      'label' in one && /^(Report|Dashboard)$/.test(one.kind) ? { ...one, description: `Step${suffix}` } : one,
    );
    declare(via);
    await project.apply();
    await project.expectNoChanges('--refresh');
    expect(seenIn(org)).toEqual(before);
  }
}

describe('adding via by hand, and taking it out again, keeps ids, columns, dates and rows', () => {
  test('of the revenue example', () =>
    goesThereAndBack(documentsUnder(join(ROOT, 'examples/revenue/analytics')), { large_deal: 100000 }));

  test.skipIf(!hasShared)('of the shared example and shapes', () => {
    const shapes = documentsIn(join(SHARED, 'shapes.yaml'));
    // The XML has no place for the label of a filter's option.
    for (const option of shapes.flatMap(({ kind, filters }) => (kind === 'Dashboard' ? filters[0].options : [])))
      if (option.label) option.label = undefined;
    return goesThereAndBack([...documentsUnder(join(SHARED, 'example/analytics')), ...shapes], { big_deal: 100000 });
  });

  test('of a report that leaves its columns to the org, and every type of widget', () =>
    goesThereAndBack([
      ...FOLDERS,
      report('Deals', { columns: undefined }),
      dashboard(
        'Wall',
        ['bar', 'column', 'line', 'donut', 'pie', 'funnel', 'gauge', 'metric', 'table', 'flexTable'].map((type) =>
          widget('Deals', { type, header: type, ...(/gauge|metric/.test(type) && { groupBy: undefined }) }),
        ),
      ),
    ]));

  test('unless an option that was left to the org would go', async () => {
    const { org, project } = await world();
    const declare = (more) => project.declare(FOLDERS, report('Deals'), dashboard('Wall', [widget('Deals')], more));
    declare();
    await project.apply();
    org.editDashboard('Wall', ({ components }) => {
      components[0].properties.visualizationProperties.showValues = true;
    });
    declare(VIA);
    const refused = await project.tryApply();
    expect(refused).toMatchObject({ code: 1, all: expect.stringContaining('showValues') });
    expect(org.dashboard('Wall').components[0].properties.visualizationProperties.showValues).toBe(true);
    await project.apply('--overwrite dashboard/Wall');
    await project.expectNoChanges();
  });
});

describe('a plain value', () => {
  const filters = [
    { column: 'CLOSED', operator: 'equals', value: false },
    { column: 'CLOSE_DATE', operator: 'greaterThan', value: '2026-01-31' },
    { column: 'CREATED_DATE', operator: 'equals', value: 'LAST 30 DAYS' },
    { column: 'RECORDTYPE', operator: 'equals', value: 'Enterprise' },
    { column: 'OPPORTUNITY_NAME', operator: 'notEqual', value: ['2026-01-31', 'false'] },
  ];

  test("is deployed in the XML's spelling, as far as its column's type calls for", async () => {
    const { org, project } = await world();
    project.declare(FOLDERS, report('Deals', { ...VIA, filters }));
    await project.apply();
    const [, xml] = await xmlOf(org.sim, 'Deals');
    const values = [...xml.matchAll(/<criteriaItems>.*?<value>(.*?)<\/value>/gs)].map(([, value]) => value);
    expect(values).toEqual(['0', '1/31/2026', 'LAST_N_DAYS:30', 'Opportunity.Enterprise', '2026-01-31,false']);
    await project.expectNoChanges('--refresh');
  });

  test.each(BOTH)("or the XML's spelling of it, settles under %s", async (via) => {
    const { project } = await world();
    const values = ['0', '1/31/2026', 'LAST_N_DAYS:30', 'Opportunity.Enterprise'];
    project.declare(FOLDERS, report('Deals', { via, filters: values.map((value, i) => ({ ...filters[i], value })) }));
    expect((await project.plan()).diagnostics).toEqual([]);
    await project.apply();
    await project.expectNoChanges('--refresh');
  });

  test('stays as it was written when a pull converts the manifest', async () => {
    const { org, project } = await world();
    project.declare(FOLDERS, report('Deals', { filters, columns: undefined, chart: { type: 'Donut' } }));
    await project.apply();
    const before = project.read('analytics/all.yaml');
    const rule =
      '<formattingRules><aggregate>Sum</aggregate><columnName>AMOUNT</columnName><values><backgroundColor>#C23934</backgroundColor></values></formattingRules>';
    await editXml(org.sim, 'Deals', (xml) => xml.replace('<groupingsDown>', `${rule}<groupingsDown>`));
    await project.must('pull');
    const after = parseAllDocuments(project.read('analytics/all.yaml')).map((one) => one.toJS());
    expect(after.at(-1)).toEqual({
      ...parseAllDocuments(before).at(-1).toJS(),
      ...VIA,
      highlights: [{ measure: 'sum(AMOUNT)', ranges: [{ color: '#C23934' }] }],
    });
    await project.expectNoChanges();

    // The base has the highlighting now, and a manifest for REST has not removed it.
    project.write('analytics/all.yaml', before);
    await project.must('import --report Deals --via metadata');
    expect(project.read('analytics/all.yaml')).toContain('highlights');
  });

  test('stays as it was written when its exported file is edited and imported', async () => {
    const { project } = await world();
    project.declare(folder('Sales'), report('Deals', { filters: filters.slice(0, 3) }));
    await project.must('export --dx out');
    const file = Object.keys(project.files()).find((path) => path.endsWith('Deals.report-meta.xml'));
    project.edit(file, '<name>Deals</name>', '<name>Wins</name>');
    await project.must('import --dx out --prefer org');
    expect(documentsIn(project.path('analytics/all.yaml')).at(-1)).toEqual(
      report('Deals', { ...VIA, label: 'Wins', filters: filters.slice(0, 3) }),
    );
  });
});

describe.each(BOTH)('preflight under %s', (via) => {
  test.each([
    [{ filters: [{ column: 'CLOSED', operator: 'equals', value: 'Yes' }] }, 'invalid-filter'],
    [{ filters: [{ column: 'CLOSED', operator: 'contains', value: true }] }, 'invalid-operator'],
    [{ columns: ['AMOUNT', 'AMOUNTT'] }, 'unknown-column'],
    [{ type: 'Oportunity' }, 'unknown-report-type'],
  ])('refuses %j', async (keys, code) => {
    const { org, project } = await world();
    project.declare(FOLDERS, report('Deals', { via, ...keys }));
    expect(codes(await project.plan())).toEqual([code]);
    expect((await project.tryApply()).code).toBe(1);
    expect(org.resourceWrites()).toEqual([]);
  });

  test("refuses a dashboard filter's value that is no checkbox's", async () => {
    const { project } = await world();
    const filters = [{ name: 'Closed', column: 'CLOSED', options: ['Yes'] }];
    project.declare(FOLDERS, report('Deals'), dashboard('Wall', [widget('Deals')], { via, filters }));
    expect(codes(await project.plan())).toEqual(['invalid-filter']);
  });
});

describe.each(BOTH)('columns under %s', (via) => {
  test("are the type's own when none is listed, and then stay as the org has them", async () => {
    const { org, project } = await world();
    const declare = (more) => project.declare(FOLDERS, report('Deals', { via, columns: undefined, ...more }));
    declare();
    await project.apply();
    expect(org.report('Deals').detailColumns).toContain('OPPORTUNITY_NAME');
    org.editReport('Deals', { detailColumns: ['AMOUNT', 'TYPE'] });
    declare({ description: 'Changed.' });
    await project.apply();
    expect(org.report('Deals').detailColumns).toEqual(['AMOUNT', 'TYPE']);
    await project.expectNoChanges('--refresh');
  });
});

test('`columns: []` says none. An import writes it, and REST is not asked for it', async () => {
  const { org, project } = await world();
  const declare = (more) => project.declare(FOLDERS, report('Deals', { measures: undefined, ...more }));
  declare();
  await project.apply();
  declare({ columns: [] });
  expect(codes(await project.plan())).toEqual(['needs-metadata']);
  declare({ columns: [], ...VIA });
  await project.apply();
  expect(org.report('Deals').detailColumns).toEqual([]);
  await project.expectNoChanges('--refresh');
  project.declare(FOLDERS);
  await project.must('import --report Deals');
  expect(documentsIn(project.path('analytics/reports/sales/deals.yaml'))).toMatchObject([{ ...VIA, columns: [] }]);
});

describe('a custom type', () => {
  const TYPE = {
    kind: 'ReportType',
    name: 'With_Deals',
    label: 'With deals',
    description: 'Sample type.',
    object: 'Account',
    joins: ['Opportunities'],
    sections: [
      { label: 'Accounts', columns: ['Name', 'Industry', 'CreatedDate'] },
      { label: 'Deals', table: 'Account.Opportunities', columns: ['Name', 'Amount', 'IsClosed'] },
    ],
  };
  const SPELLINGS = {
    rest: ['Account.Name', 'Account.Industry', 'Opportunity.Amount', 'Opportunity.IsClosed'],
    xml: ['Account$Name', 'Account$Industry', 'Account.Opportunities$Amount', 'Account.Opportunities$IsClosed'],
  };
  function manifests(via, [name, industry, amount, closed], value = false) {
    const shown = { measures: [`sum(${amount})`], groupBy: [industry] };
    const filters = [{ column: closed, operator: 'equals', value }];
    const checks = [{ measure: `sum(${amount})`, min: 1 }];
    return [
      ...FOLDERS,
      TYPE,
      report('Deals', { via, type: 'With_Deals__c', columns: [name, amount], filters, checks, ...shown }),
      dashboard('Wall', [widget('Deals', shown)], { via, filters: [{ name: 'Name', column: name, options: ['A'] }] }),
      notification('Big', {
        report: 'Deals',
        when: [{ measure: `sum(${amount})`, operator: 'greaterThan', value: 1 }],
      }),
    ];
  }

  test.each(BOTH.flatMap((via) => Object.keys(SPELLINGS).map((spelling) => [spelling, via])))(
    'takes the %s spelling under %s, in every command',
    async (spelling, via) => {
      const { org, project } = await world(MAKES_FILTERS);
      project.declare(manifests(via, SPELLINGS[spelling]));
      await project.apply();
      expect(org.report('Deals').detailColumns).toEqual(['Account.Name', 'Opportunity.Amount']);
      expect(org.dashboard('Wall').components[0].properties.aggregates).toMatchObject([
        { name: 's!Opportunity.Amount' },
      ]);
      expect(JSON.stringify(org.notifications())).toContain('s!Opportunity.Amount');
      await project.expectNoChanges('--refresh');

      project.declare(manifests(via, SPELLINGS[spelling], true));
      const { previews, diagnostics } = await project.plan('--preview-data');
      expect(diagnostics).toEqual([]);
      expect(previews[0].skipped).toBeUndefined();
      expect(previews[0].after).not.toEqual(previews[0].before);
      expect((await project.json('run report/Deals')).source).toBe('manifest');
      expect((await project.must('test report/Deals')).stdout).toMatch(/1 passed/);

      project.declare(manifests(via, SPELLINGS[spelling === 'xml' ? 'rest' : 'xml']));
      await project.expectNoChanges();
    },
  );

  test.each(BOTH)('that is new does not let a word through for a checkbox under %s', async (via) => {
    const { org, project } = await world();
    project.declare(manifests(via, SPELLINGS.rest, 'Yes'));
    expect(await project.tryApply()).toMatchObject({ code: 1, all: expect.stringContaining('is a checkbox') });
    expect(org.labels()).toEqual([]);
  });

  test.each(BOTH)("is exported in the XML's spelling from a manifest for %s", async (via) => {
    const { project } = await world();
    const [, , type, deals] = manifests(via, SPELLINGS.rest);
    project.declare(folder('Sales'), type, { ...deals, dateFilter: { column: 'Account.CreatedDate' } });
    await project.must('export --dx out');
    const xml = Object.entries(project.files()).find(([path]) => path.endsWith('Deals.report-meta.xml'))[1];
    expect(xml).toContain('<field>Account.Opportunities$Amount</field>');
    expect(xml).toContain('<dateColumn>Account$CreatedDate</dateColumn>');
  });

  test.each(BOTH)('that is new holds back the preview, and later suggests its columns, under %s', async (via) => {
    const { project } = await world();
    const declare = (columns) =>
      project.declare(
        FOLDERS,
        TYPE,
        report('Deals', { via, type: 'With_Deals__c', columns, groupBy: undefined, measures: undefined }),
      );
    declare(['Account.Name']);
    expect((await project.plan('--preview-data')).previews).toEqual([
      { address: 'report/Deals', skipped: 'It can run once report-type/With_Deals is applied.' },
    ]);
    await project.apply();
    declare(['Opportunities.IsClosed']);
    expect((await project.plan()).diagnostics[0].message).toMatch(/Did you mean \S+IsClosed\?/);
  });

  test('that has one object twice asks for the spelling that tells the tables apart', async () => {
    const { project } = await world();
    const sections = ['Account', 'Account.ChildAccounts'].map((table) => ({ label: table, table, columns: ['Name'] }));
    const twice = { ...TYPE, joins: ['ChildAccounts'], sections };
    const keys = { ...VIA, type: 'With_Deals__c', columns: ['Account.Name'], groupBy: undefined, measures: undefined };
    project.declare(FOLDERS, twice, report('Deals', keys));
    const { diagnostics } = await project.plan();
    expect(diagnostics).toMatchObject([
      { message: expect.stringContaining('Account$Name or Account.ChildAccounts$Name') },
    ]);
  });
});

describe('an unapplied via: metadata report', () => {
  test('runs without its display settings', async () => {
    const { project } = await world();
    const highlights = [{ measure: 'sum(AMOUNT)', ranges: [{ color: '#C23934' }] }];
    project.declare(FOLDERS, report('Plain'), report('Bright', { ...VIA, label: 'Plain', highlights }));
    const [plain, bright] = [await project.json('run report/Plain'), await project.json('run report/Bright')];
    expect(bright.rows).toEqual(plain.rows);
    expect(plain.rows.length).toBeGreaterThan(0);
  });

  test('says what REST cannot be sent', async () => {
    const { project } = await world();
    project.declare(
      FOLDERS,
      report('Deals', { ...VIA, measures: ['median(AMOUNT)'], checks: [{ measure: 'count', min: 1 }] }),
    );
    expect(await project.run('run report/Deals')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('a median'),
    });
    expect((await project.plan('--preview-data')).previews[0].skipped).toContain('a median');
    expect((await project.run('test')).stdout).toContain('a median');
  });
});

describe('via in sfplan.yaml', () => {
  test('is the default, which a manifest may overrule and an import leaves unsaid', async () => {
    const { org, project } = await world();
    project.configure({}, VIA);
    project.declare(FOLDERS, report('Deployed'), report('Saved', { via: 'rest' }));
    await project.apply();
    expect(org.writes().filter(({ path }) => path.endsWith('/analytics/reports'))).toHaveLength(1);
    await project.expectNoChanges('--refresh');

    project.declare(FOLDERS);
    await project.must('import --report Deployed');
    await project.must('import --report Saved --via rest');
    expect(project.read('analytics/reports/sales/deployed.yaml')).not.toContain('via');
    expect(project.read('analytics/reports/sales/saved.yaml')).toContain('via: rest');
    await project.expectNoChanges();
  });
});
