import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { basics, changing, classic, filtered } from '../../support/shapes.js';
import { CI_USER, folder, report, world } from '../../support/world.js';

const ORDERS = [
  ['East', 'Web', 'Ann', 100],
  ['East', 'Web', 'Ann', 50],
  ['East', 'Web', 'Bob', 25],
  ['East', 'Shop', 'Bob', 10],
  ['West', 'Web', 'Cy', 1000],
].map(([REGION, CHANNEL, SELLER, TOTAL], i) => ({ NAME: `Order ${i + 1}`, REGION, CHANNEL, SELLER, TOTAL }));

/** An org with a report type of so few rows that every figure can be checked by eye. */
async function shop(keys = {}, rows = ORDERS, limits = {}, more = []) {
  const columns = [
    ...more,
    ...['NAME', 'REGION', 'CHANNEL', 'SELLER'].map((name) => ({ name })),
    { name: 'TOTAL', type: 'currency' },
  ];
  const { org, project } = await world({ extend: { reportTypes: [{ name: 'Orders', columns, rows }], limits } });
  const usual = { type: 'Orders', columns: ['NAME', 'TOTAL'], groupBy: undefined, measures: ['sum(TOTAL)', 'count'] };
  const declare = (more = {}) => project.declare(folder('Sales'), report('Orders', { ...usual, ...keys, ...more }));
  declare();
  return { org, project, declare };
}

const cells = (text) => text.split('\n').map((line) => line.trim().split(/ {2,}/));
const texts = (path) => path.map(({ text }) => text).join('/');
const figures = ({ totals }) =>
  totals.map(({ down, across, values }) => [texts(down), texts(across), ...values.map(({ value }) => value)]);
const grandTotal = (ran) => figures(ran).at(-1).slice(2);
const filtering = (filters, ...flags) => ['run', 'report/Orders', ...filters.flatMap((f) => ['--filter', f]), ...flags];
const asJson = async (project, args) => JSON.parse((await project.must([...args, '--format', 'json'])).stdout);

describe('the fact map', () => {
  test('of a tabular report gives its rows and totals, and nothing is saved', async () => {
    const { org, project } = await shop();
    const { stdout } = await project.must('run report/Orders');
    expect(cells(stdout)).toEqual(
      expect.arrayContaining([
        ['NAME', 'TOTAL'],
        ['Order 5', '$1,000.00'],
      ]),
    );
    expect(stdout).toMatch(/Sum of TOTAL: \$1,185\.00\nRecord Count: 5\n$/);
    expect(org.writes()).toEqual([]);
    expect(org.labels()).toEqual([]);
  });

  test('of a three-level summary gives each group before its subtotal', async () => {
    const { project } = await shop({ groupBy: ['REGION', 'CHANNEL', 'SELLER'] });
    expect(figures(await project.json('run report/Orders'))).toEqual([
      ['East/Shop/Bob', '', 10, 1],
      ['East/Shop', '', 10, 1],
      ['East/Web/Ann', '', 150, 2],
      ['East/Web/Bob', '', 25, 1],
      ['East/Web', '', 175, 3],
      ['East', '', 185, 4],
      ['West/Web/Cy', '', 1000, 1],
      ['West/Web', '', 1000, 1],
      ['West', '', 1000, 1],
      ['', '', 1185, 5],
    ]);
    expect(cells((await project.must('run report/Orders')).stdout)).toEqual(
      expect.arrayContaining([
        ['East', 'Web', 'Ann', '$150.00', '2'],
        ['East', 'Web', 'Subtotal', '$175.00', '3'],
        ['East', 'Subtotal', '$185.00', '4'],
        ['Total', '$1,185.00', '5'],
      ]),
    );
    expect((await project.must('run report/Orders --format csv')).stdout.split('\n')).toEqual([
      'REGION,CHANNEL,SELLER,NAME,TOTAL',
      'East,Shop,Bob,Order 4,10',
      'East,Web,Ann,Order 1,100',
      'East,Web,Ann,Order 2,50',
      'East,Web,Bob,Order 3,25',
      'West,Web,Cy,Order 5,1000',
      '',
    ]);
  });

  test('of a matrix gives a table for each measure, and each row once', async () => {
    const { project } = await shop({ groupBy: ['REGION', 'SELLER'], groupAcross: ['CHANNEL'] });
    const ran = await project.json('run report/Orders');
    expect(figures(ran)).toEqual(
      expect.arrayContaining([
        ['East/Bob', 'Shop', 10, 1],
        ['East', 'Web', 175, 3],
        ['East/Bob', '', 35, 2],
        ['', 'Web', 1175, 4],
        ['', '', 1185, 5],
      ]),
    );
    expect(ran.rows.map(texts)).toEqual([
      'East/Ann/Web/Order 1/$100.00',
      'East/Ann/Web/Order 2/$50.00',
      'East/Bob/Shop/Order 4/$10.00',
      'East/Bob/Web/Order 3/$25.00',
      'West/Cy/Web/Order 5/$1,000.00',
    ]);
    expect(cells((await project.must('run report/Orders')).stdout)).toEqual(
      expect.arrayContaining([
        ['Sum of TOTAL, across CHANNEL'],
        ['REGION', 'SELLER', 'Shop', 'Web', 'Total'],
        ['East', 'Bob', '$10.00', '$25.00', '$35.00'],
        ['Total', '$10.00', '$1,175.00', '$1,185.00'],
        ['Record Count, across CHANNEL'],
        ['Total', '1', '4', '5'],
      ]),
    );
  });

  test.each([{}, { groupBy: ['REGION'] }, { groupBy: ['REGION'], groupAcross: ['CHANNEL'] }])(
    'of no rows is a count of zero (%j)',
    async (keys) => {
      const { project } = await shop(keys, []);
      expect(grandTotal(await project.json('run report/Orders')).at(-1)).toBe(0);
      expect((await project.must('run report/Orders')).stdout).toMatch(/ 0\n$/);
      expect((await project.must('run report/Orders --format csv')).stdout).toMatch(/^[A-Z,]+\n$/);
    },
  );

  test('that is missing is an error, not an empty report', async () => {
    const { org, project } = await shop();
    org.sim.intercept(({ path }) =>
      path.includes('/reports/query') ? { respond: { status: 200, body: {} } } : undefined,
    );
    expect(await project.run('run report/Orders')).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('came without its figures'),
    });
  });
});

describe('CSV', () => {
  test('keeps as text what a spreadsheet would take for a formula, and numbers as numbers', async () => {
    const names = ['=1+1', '+SUM(A1)', '-2+3', '@A1', ' =A1', '＝A1', 'a;=A1', 'say "hi", twice', 'two\nlines'];
    const { project } = await shop(
      {},
      names.map((NAME) => ({ NAME, TOTAL: -5.5 })),
    );
    const fields = [
      "'=1+1",
      "'+SUM(A1)",
      "'-2+3",
      "'@A1",
      "' =A1",
      "'＝A1",
      '"a;=A1"',
      '"say ""hi"", twice"',
      '"two\nlines"',
    ];
    expect((await project.must('run report/Orders --format csv')).stdout).toBe(
      `NAME,TOTAL\n${fields.map((field) => `${field},-5.5\n`).join('')}`,
    );
  });

  test.each(['', ' --live', ' --async'])('has the rows of a report that hides them%s', async (flag) => {
    const { org, project } = await shop({ groupBy: ['REGION'], show: { details: false } });
    await project.apply();
    const { stderr } = await project.must(`run report/Orders --out orders.csv${flag}`);
    expect(project.read('orders.csv')).toContain('West,Order 5,1000\n');
    expect(stderr).not.toContain('did not take');
    expect(org.report('Orders').hasDetailRows).toBe(false);
  });
});

describe('a report of over 2,000 rows', () => {
  const REGIONS = ['West', 'East', 'North'];
  const orders = (size, perId = 1) =>
    Array.from({ length: size }, (_, i) => ({
      ID: `a01${String(Math.floor(((i * 7919) % size) / perId)).padStart(12, '0')}`,
      NAME: `Order ${i}`,
      REGION: REGIONS[i % 3],
      DAY: `2026-0${(i % 2) + 1}-1${i % 9}`,
      TOTAL: i,
    }));
  const names = (ran) => ran.rows.map((row) => row.at(-2).text);
  const withIds = (keys, rows) =>
    shop(keys, rows, {}, [
      { name: 'ID', type: 'id' },
      { name: 'DAY', type: 'date' },
    ]);

  test.each([
    ['', 1],
    [' --live', 1],
    [' --async', 7],
  ])("comes whole and in the report's order%s, with %i rows to an id", async (flag, perId) => {
    const either = ['West', 'East'].map((value) => ({ column: 'REGION', operator: 'equals', value }));
    const rows = orders(6300, perId);
    const keys = { filters: either, filterLogic: '1 OR 2', sortBy: { column: 'TOTAL', order: 'desc' } };
    const { project } = await withIds(keys, rows);
    await project.apply();
    const { stdout } = await project.must(`run report/Orders --format csv${flag}`);
    const expected = rows.filter(({ REGION }) => REGION !== 'North').map(({ NAME, TOTAL }) => `${NAME},${TOTAL}\n`);
    expect(stdout).toBe(`NAME,TOTAL\n${expected.reverse().join('')}`);
  });

  test.each(['', ' --live'])('keeps its groups, with dates by period%s', async (flag) => {
    const groupBy = ['REGION', { column: 'DAY', by: 'month' }];
    const { project } = await withIds({ groupBy, measures: ['sum(TOTAL)'] }, orders(2500));
    await project.apply();
    const ran = await project.json(`run report/Orders${flag}`);
    const groups = ran.rows.map((row) => texts(row.slice(0, 2))).filter((one, i, all) => one !== all[i - 1]);
    expect([ran.truncated, ran.rows.length, new Set(names(ran)).size]).toEqual([false, 2500, 2500]);
    expect(groups).toEqual(REGIONS.toSorted().flatMap((one) => [`${one}/January 2026`, `${one}/February 2026`]));
  });

  test('is cut in text, which says how to get the rest', async () => {
    const { project } = await withIds({}, orders(2001));
    const { stdout, stderr } = await project.must('run report/Orders');
    expect([stdout.match(/^Order /gm).length, stderr]).toEqual([2000, expect.stringContaining('--format csv')]);
  });

  test('is exit 1 when its type has no id, and no file is written over', async () => {
    const { project } = await shop(
      {},
      orders(2001).map(({ NAME, TOTAL }) => ({ NAME, TOTAL })),
    );
    project.write('o.csv', 'yesterday');
    const { code, stderr } = await project.run('run report/Orders --out o.csv');
    expect([code, stderr, project.read('o.csv')]).toEqual([1, expect.stringContaining('no id column'), 'yesterday']);
    const json = await project.run('run report/Orders --format json');
    expect([json.code, JSON.parse(json.stdout).truncated]).toEqual([1, true]);
  });

  test("is exit 1 when the rows do not add up to the report's count", async () => {
    const { org, project } = await withIds({}, orders(2500));
    const after = ({ body }) => void (body.allData && body.factMap['T!T'].rows.pop());
    org.sim.intercept(({ path }) => (path.includes('/reports/query') ? { after } : undefined));
    expect(await project.run('run report/Orders --format csv')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('gave 2499 rows, and the report counts 2500'),
    });
  });

  test('is exit 1 from a stored run', async () => {
    const { project } = await withIds({}, orders(2001));
    await project.apply();
    const [, id] = /Started run (\w+)/.exec((await project.must('run report/Orders --async')).stderr);
    expect((await project.run(`run report/Orders --show-run ${id} --format csv`)).code).toBe(1);
  });
});

describe('a report', () => {
  test("runs as its manifest has it, or with --live as the org's copy does", async () => {
    const { org, project, declare } = await shop();
    await project.apply();
    declare({ filters: [{ column: 'REGION', operator: 'equals', value: 'East' }] });
    org.forgetRequests();
    const [written, live] = [await project.json('run report/Orders'), await project.json('run report/orders --live')];
    expect([written.source, grandTotal(written)]).toEqual(['manifest', [185, 4]]);
    expect([live.source, grandTotal(live)]).toEqual(['org', [1185, 5]]);
    expect(org.writes()).toEqual([]);
    expect(grandTotal(await project.json('run report/Orders --async'))).toEqual([185, 4]);
    expect(org.report('Orders').reportFilters).toEqual([]);
  });

  test('that no manifest declares runs by its API name', async () => {
    const { org, project } = await shop();
    const reportMetadata = { name: 'By hand', developerName: 'By_Hand', reportType: { type: 'Orders' } };
    org.ui('POST', '/analytics/reports', { reportMetadata: { ...reportMetadata, folderId: org.sim.orgId } });
    expect(await project.json('run report/By_Hand')).toMatchObject({ source: 'org', label: 'By hand' });
  });

  test.each([[[]], [['--live']], [['--async']]])(
    'is narrowed by --filter, whatever its own logic (%j)',
    async (flags) => {
      const { org, project } = await shop({
        filters: [
          { column: 'SELLER', operator: 'equals', value: 'Bob' },
          { column: 'REGION', operator: 'equals', value: 'West' },
        ],
        filterLogic: '1 or 2',
      });
      await project.apply();
      const total = async (...filters) => grandTotal(await asJson(project, filtering(filters, ...flags)));
      expect(await total('CHANNEL=Web')).toEqual([1025, 2]);
      expect(await total('TOTAL >= 1,000')).toEqual([1000, 1]);
      expect(await total('NAME contains 3,4', 'TOTAL<20')).toEqual([10, 1]);
      expect(org.report('Orders').reportFilters).toHaveLength(2);
    },
  );

  test('fails when Salesforce passed over a filter of the run', async () => {
    const { org, project } = await shop();
    await project.apply();
    org.sim.intercept(({ method }) => (method === 'POST' ? { body: {} } : undefined));
    expect(await project.run(filtering(['REGION=East'], '--live'))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("did not take this run's filters"),
    });
  });

  test('downloads as a workbook once it is saved', async () => {
    const { project, declare } = await shop();
    expect((await project.run('run report/Orders --out o.xlsx')).stderr).toContain('Only a saved report downloads');
    await project.apply();
    expect((await project.must('run report/Orders --out o.xlsx')).stderr).toBe('Wrote o.xlsx.\n');
    expect(readFileSync(project.path('o.xlsx')).toString('latin1')).toMatch(/^PK.*xl\/workbook\.xml/s);
    declare({ groupBy: ['REGION'] });
    expect((await project.must('run report/Orders --out o.xlsx')).stderr).toContain('differs from its manifest');
  });

  test('says so when the hourly runs are spent, and waits when only the places are', async () => {
    const { org, project } = await shop({}, ORDERS, { HourlySyncReportRuns: 1 });
    let refusals = 2;
    const body = [{ errorCode: 'FORBIDDEN', message: 'Only 20 requests at a time can run reports synchronously.' }];
    org.sim.intercept(({ method }) =>
      method === 'POST' && refusals-- > 0 ? { respond: { status: 403, body } } : undefined,
    );
    expect(grandTotal(await project.json('run report/Orders'))).toEqual([1185, 5]);
    expect((await project.json('run report/Orders')).diagnostics).toMatchObject([{ code: 'org-limit' }]);
  });

  test.each([
    ['run Orders', 'Did you mean report/Orders?'],
    ['run report/Order', 'Did you mean report/Orders?'],
    ['run report/Orders --live', 'leave out --live'],
    ['run report/Orders --async', 'Only a saved report runs asynchronously'],
    ['run report/Orders --filter TOTAL', 'is not a filter'],
    ['run report/Orders --filter TOTL>1', 'Did you mean TOTAL?'],
    ['run report/Orders --format xlsx', 'add --out FILE'],
    ['run report/Orders --sticky', '--sticky does not go with a report'],
    ['run dashboard/Any --format csv', '--format csv does not go with a dashboard'],
  ])('`%s` is refused before anything runs', async (line, message) => {
    const { org, project } = await shop();
    expect(await project.run(line)).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
    expect(org.sim.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
  });
});

describe('asynchronous runs', () => {
  test('are listed, fetched and deleted', async () => {
    const { project } = await shop();
    await project.apply();
    const { run } = await asJson(project, filtering(['REGION=West'], '--async'));
    expect((await project.json('run report/Orders --list-runs')).runs).toMatchObject([{ id: run, status: 'success' }]);
    expect(grandTotal(await project.json(`run report/Orders --show-run ${run.slice(0, 15)}`))).toEqual([1000, 1]);
    expect((await project.run(`run report/Orders --delete-run ${run}`)).stderr).toContain('needs approval');
    await project.must(`run report/Orders --delete-run ${run}`, { answer: 'yes' });
    expect((await project.run(`run report/Orders --show-run ${run}`)).stderr).toContain(`has no run ${run}`);
  });

  test("outlast a command in a project's own simulator", async () => {
    const { project } = await world();
    project.declare(folder('Sales'), report('Deals'));
    project.configure({}, { environments: { local: { simulator: true, state: 'file' } } });
    await project.apply();
    const { run } = await project.json('run report/Deals --async');
    expect((await project.must('run report/Deals --list-runs')).stdout).toContain(`${run}  success`);
  });

  test.each([
    ['Error', /failed\. Salesforce gave no reason/],
    ['Running', /has not finished after 15 minutes\. Fetch it later with --show-run 0LG/],
  ])('that stay at %s end the command with an error', async (status, message) => {
    const { org, project } = await shop();
    await project.apply();
    const respond = { status: 200, body: { attributes: { status }, factMap: null } };
    org.sim.intercept(({ path }) => (path.includes('/instances/') ? { respond } : undefined));
    expect(await project.run('run report/Orders --async')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
  });
});

async function boards() {
  const { org, project } = await world({ switches: { dashboardFilterCreation: 'allowed' } });
  const documents = [...basics(), filtered(), classic()];
  project.declare(documents);
  await project.apply();
  org.forgetRequests();
  return { org, project, documents };
}

const firstTotal = ({ widgets }) => grandTotal(widgets[0].result)[0];

describe('a dashboard', () => {
  test("shows each widget's result or its error, in reading order", async () => {
    const { org, project } = await boards();
    org.editReport('Won', { groupingsDown: [{ name: 'TYPE', sortOrder: 'Asc', dateGranularity: 'None' }] });
    const { stdout } = await project.must('run dashboard/Overview');
    expect(stdout).toMatch(/^Overview\nViewed as lead@example\.com\n/);
    expect(stdout).toMatch(/\nBy stage\n {2}Stage +Sum of Amount\n.*\nWon\n {2}error: .*\(error 208\)\n$/s);
    expect((await project.json('run dashboard/Classic')).widgets.map(({ title }) => title)).toEqual([
      'Won',
      'Pipeline',
    ]);
    expect(org.writes()).toEqual([]);
  });

  test('takes filters by name, and saves them as sticky only when asked', async () => {
    const { org, project } = await boards();
    const choosing = ['run', 'dashboard/Filtered', '--filter', 'type=new business'];
    const [whole, part] = [await project.json('run dashboard/Filtered'), await asJson(project, choosing)];
    expect(part.filters.map(({ selected }) => selected)).toEqual(['New Business', undefined]);
    expect(firstTotal(part)).toBeGreaterThan(0);
    expect(firstTotal(part)).toBeLessThan(firstTotal(whole));
    expect((await project.run([...choosing, '--sticky'])).code).toBe(1);
    expect(org.writes()).toEqual([]);

    const path = `/analytics/dashboards/${org.idOf('Dashboard', 'Filtered')}/describe`;
    const sticky = () => org.ui('GET', path, undefined, CI_USER).filters.map(({ selectedOption }) => selectedOption);
    await project.must('run dashboard/Filtered --filter Type=Others --sticky --auto-approve');
    expect(sticky()).toEqual([1, null]);
    await project.expectNoChanges('--refresh');
    await project.must('run dashboard/Filtered --sticky --auto-approve');
    expect(sticky()).toEqual([null, null]);
  });

  test('of a team is viewed as the user who is named', async () => {
    const { project } = await boards();
    const admin = await project.json('run dashboard/Classic --run-as admin@example.com');
    expect(admin.runAs).toBe('admin@example.com');
    expect(firstTotal(admin)).toBeGreaterThan(firstTotal(await project.json('run dashboard/Classic')));
  });

  test('that runs as its viewer is not said to show the data of its creator', async () => {
    const { org, project, documents } = await boards();
    project.declare(changing(documents, 'Overview', { runAs: 'viewer' }));
    await project.apply();
    const [{ Id: id }] = org.query("SELECT Id FROM User WHERE Username = 'admin@example.com'");
    const after = ({ body }) => void Object.assign(body.dashboardMetadata ?? {}, { runningUser: { id } });
    org.sim.intercept(({ path }) => (path.includes('/dashboards/') ? { after } : undefined));
    expect((await project.json('run dashboard/Overview')).runAs).toBe(CI_USER);
  });

  test('refuses a filter, an option or a user that it does not have', async () => {
    const { project } = await boards();
    for (const [flags, message] of [
      ['Filtered --filter Typ=Others', 'Did you mean Type?'],
      ['Filtered --filter Type=Nothing', 'It has "New Business" and "Others"'],
      ['Filtered --filter Type=Others --filter Type=Others', 'given twice'],
      ['Overview --sticky --auto-approve', 'has no filters'],
      ['Overview --run-as analyst@example.com', 'cannot be viewed as another user'],
      ['Classic --run-as former@example.com', 'is inactive'],
      ['Classic --run-as nobody@example.com', 'has no user'],
    ])
      expect(await project.run(`run dashboard/${flags}`)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(message),
      });
  });
});

test('a refresh that leaves a widget as it was is exit 1', async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  const after = ({ body }) => void Object.assign(body.componentStatus[0], { refreshDate: '2026-01-01T00:00:00Z' });
  org.sim.intercept(({ path }) => (path.includes('/status') ? { after } : undefined));
  expect(await project.run('refresh dashboard/Overview --auto-approve')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('left 1 widget out of date'),
  });
});
