// A gauge's bands and a table's columns, in words that an admin can guess.
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { sealed } from '../../src/engine/plan/make-plan.js';
import { dashboard, dashboardFolder, folder, report, world } from '../support/world.js';

const BANDS = [
  { upTo: 50, color: 'red' },
  { upTo: 80, color: '#123ABC' },
  { upTo: 100, color: 'green' },
];
const gauge = (more) => ({ report: 'Deals', type: 'gauge', measures: ['sum(AMOUNT)'], bands: BANDS, ...more });
const table = (more) => ({ report: 'Deals', type: 'flexTable', columns: ['OPPORTUNITY_NAME', 'AMOUNT'], ...more });
const GROUPED = ['STAGE_NAME', 'sum(AMOUNT)', 'count'];
const WIDGETS = [
  gauge({ header: 'Gauge' }),
  gauge({ header: 'Metric', type: 'metric', measures: undefined, bands: BANDS.with(2, { color: 'green' }) }),
  table({ header: 'Records' }),
  table({ header: 'Groups', columns: GROUPED }),
  table({ header: 'Classic', type: 'table', columns: GROUPED }),
];
const OTHERS = [folder('Sales'), dashboardFolder('Boards'), report('Deals')];
const IMPORTED = 'analytics/dashboards/boards/wall.yaml';

async function wall(via, widgets) {
  const { org, project } = await world();
  const declare = (list, more) => project.declare(OTHERS, dashboard('Wall', list, { via, ...more }));
  declare(widgets);
  const shown = (header) =>
    org.dashboard('Wall').components.find((one) => !header || one.header === header).properties.visualizationProperties;
  return { org, project, declare, shown };
}
const shortForms = (widgets) =>
  JSON.parse(JSON.stringify(widgets.map(({ bands, columns }) => ({ bands, columns }))).toLowerCase());
const bounds = ({ breakPoints }) => breakPoints[0].breaks.map(({ lowerBound, upperBound }) => [lowerBound, upperBound]);

describe.each([
  ['rest', 'metadata'],
  ['metadata', 'rest'],
])('under %s', (via, other) => {
  test('they reach the org, survive a change of API, and come back in an import', async () => {
    const { project, declare, shown } = await wall(via, WIDGETS);
    expect((await project.plan()).diagnostics).toEqual([]);
    await project.apply();
    const expectShown = () => {
      expect(shown('Gauge').breakPoints).toEqual([
        {
          aggregateName: 's!AMOUNT',
          breaks: [
            { color: 'c23934', lowerBound: 0, upperBound: 50 },
            { color: '123abc', lowerBound: 50, upperBound: 80 },
            { color: '00716b', lowerBound: 80, upperBound: 100 },
          ],
        },
      ]);
      expect(shown('Metric').breakPoints[0].aggregateName).toBe('s!AMOUNT');
      expect(bounds(shown('Metric')).flat()).toEqual([null, 50, 50, 80, 80, null]);
      const columns = (header) => shown(header).tableColumns.map(({ column, type }) => `${type} ${column}`);
      expect(columns('Records')).toEqual(['detail OPPORTUNITY_NAME', 'detail AMOUNT']);
      for (const header of ['Groups', 'Classic'])
        expect(columns(header)).toEqual(['grouping STAGE_NAME', 'aggregate s!AMOUNT', 'aggregate RowCount']);
    };
    expectShown();
    await project.expectNoChanges('--refresh');

    declare(WIDGETS, { via: other, description: 'Changed.' });
    await project.apply();
    expectShown();
    await project.expectNoChanges('--refresh');

    project.declare(OTHERS);
    await project.must(`import --dashboard Wall --via ${other}`);
    expect(shortForms(parse(project.read(IMPORTED)).widgets)).toEqual(shortForms(WIDGETS));
    await project.expectNoChanges('--refresh');
  });

  test('they survive an export and an import of its files', async () => {
    const { project } = await wall(via, WIDGETS);
    await project.must('export --dx out');
    const { project: reader } = await world();
    await reader.must(`import --dx ${project.path('out')}`);
    expect(shortForms(parse(reader.read(IMPORTED)).widgets)).toEqual(shortForms(WIDGETS));
  });

  test("a flexTable that names no columns gets its report's, and keeps them", async () => {
    const bare = table({ columns: undefined });
    const { org, project, declare, shown } = await wall(via, [bare]);
    async function expectColumns(...names) {
      await project.apply();
      expect(shown().tableColumns.map(({ column }) => column)).toEqual(names);
      await project.expectNoChanges('--refresh');
    }
    await expectColumns('OPPORTUNITY_NAME', 'AMOUNT');
    declare([bare], { via: other });
    await project.expectNoChanges();
    declare([table({ columns: ['CLOSE_DATE'] })]);
    await expectColumns('CLOSE_DATE');
    declare([bare]);
    await expectColumns('OPPORTUNITY_NAME', 'AMOUNT');
    project.declare(
      OTHERS,
      report('Plain', { columns: undefined }),
      dashboard('Wall', [{ ...bare, report: 'Plain' }], { via }),
    );
    await project.apply();
    expect(shown().tableColumns.map(({ column }) => column)).toEqual(org.report('Plain').detailColumns);
  });

  test('bands on a measure that the report lacks get one warning', async () => {
    const { project } = await wall(via, [gauge({ measures: ['avg(AMOUNT)'] })]);
    expect((await project.plan()).diagnostics.map(({ code }) => code)).toEqual(['widget-mismatch']);
  });

  test('removing the key removes the thing', async () => {
    const classic = (columns) => table({ header: 'Classic', type: 'table', columns });
    const { project, declare, shown } = await wall(via, [gauge({ header: 'G', type: 'metric' }), classic(GROUPED)]);
    await project.apply();
    declare([gauge({ header: 'G', type: 'metric', bands: undefined }), classic(undefined)]);
    await project.apply();
    expect([shown('G').breakPoints, shown('Classic').tableColumns]).toEqual([[], []]);
    await project.expectNoChanges('--refresh');
  });

  test('an edit in the org is drift in these words, which a pull takes and ignoreChanges leaves', async () => {
    const { org, project, declare } = await wall(via, [gauge()]);
    await project.apply();
    org.editDashboard('Wall', ({ components }) => {
      const { breaks } = components[0].properties.visualizationProperties.breakPoints[0];
      breaks[0].upperBound = breaks[1].lowerBound = 60;
    });
    expect((await project.run('plan')).stdout).toContain('red from 0 up to 60, #123ABC up to 80, green up to 100');
    declare([gauge()], { ignoreChanges: ['widgets[*].bands'] });
    expect((await project.plan()).changes).toEqual([]);
    declare([gauge()]);
    const before = project.read('analytics/all.yaml');
    await project.must('pull');
    expect(project.read('analytics/all.yaml')).toBe(before.replace('upTo: 50', 'upTo: 60'));
    await project.expectNoChanges();
  });

  test('a plan says them in words, in every format', async () => {
    const more = { sortBy: { column: 'AMOUNT', order: 'desc' }, options: { showChatterPhotos: true } };
    const { project, declare } = await wall(via, [gauge(), table(more)]);
    async function expectSaid(...phrases) {
      for (const format of ['text', 'markdown', 'html']) {
        const { stdout } = await project.run(`plan --format ${format}`);
        const said = stdout.replace(/<(style|script)>.*?<\/\1>/gs, '').replaceAll('\\', '');
        for (const phrase of phrases) expect(said).toContain(phrase);
        expect(said).not.toMatch(/[{}]|breakPoints|tableColumns/);
      }
    }
    await expectSaid('bands: red from 0 up to 50, #123ABC up to 80, green up to 100', 'sortBy: AMOUNT desc');
    await project.apply();
    declare([gauge({ bands: BANDS.with(2, { upTo: 120, color: 'blue' }) }), table({ columns: GROUPED })]);
    await expectSaid('blue up to 120', 'STAGE_NAME, sum(AMOUNT), count');
  });
});

test("a manifest that trades the API's options for the short forms has no change", async () => {
  const breaks = [
    { color: 'c23934', lowerBound: 0, upperBound: 50 },
    { color: '123abc', lowerBound: 50, upperBound: 80 },
    { color: '00716b', lowerBound: 80, upperBound: 100 },
  ];
  const tableColumns = ['OPPORTUNITY_NAME', 'AMOUNT'].map((column) => ({ column, type: 'detail' }));
  const { org, project, declare, shown } = await wall('rest', [
    gauge({ bands: undefined, options: { breakPoints: [{ aggregateName: 's!AMOUNT', breaks }] } }),
    table({ header: 'T', columns: undefined, options: { tableColumns } }),
  ]);
  await project.apply();
  declare([gauge(), table({ header: 'T' })]);
  await project.expectNoChanges('--refresh');

  // A total is more than `columns` can say, so an import keeps the long form.
  org.editDashboard('Wall', ({ components }) => {
    components.find(({ header }) => header).properties.visualizationProperties.tableColumns[1].showTotal = true;
  });
  await project.must('pull');
  project.declare(OTHERS);
  await project.must('import --dashboard Wall');
  expect(parse(project.read(IMPORTED)).widgets[1].options.tableColumns).toMatchObject([{}, { showTotal: true }]);
  expect(shown('T').tableColumns[1].showTotal).toBe(true);
});

test('a saved plan that has a field for each bound, as earlier releases wrote it, still applies', async () => {
  const { project, declare, shown } = await wall('rest', [gauge()]);
  await project.apply();
  declare([gauge({ bands: BANDS.with(0, { upTo: 60, color: 'red' }) })]);
  await project.must('plan --out p.json');
  const plan = JSON.parse(project.read('p.json'));
  plan.changes[0].fields = ['[0].upperBound', '[1].lowerBound'].map((bound) => ({
    path: `widgets[0].options.breakPoints[0].breaks${bound}`,
    before: 50,
    after: 60,
  }));
  project.write('p.json', JSON.stringify(sealed(plan)));
  await project.must('apply p.json');
  expect(bounds(shown())[0]).toEqual([0, 60]);
});

test("a flexTable that loses its columns by REST shows its report's", async () => {
  const { project, declare, shown } = await wall('rest', [table({ columns: ['TYPE'] })]);
  await project.apply();
  declare([table({ columns: undefined })]);
  await project.apply();
  expect(shown().tableColumns.map(({ column }) => column)).toEqual(['OPPORTUNITY_NAME', 'AMOUNT']);
  await project.expectNoChanges('--refresh');
});

test('uses and replace see a column of a table', async () => {
  const { project } = await wall('rest', [table({ columns: ['OPPORTUNITY_NAME', 'Opportunity.Fee__c'] })]);
  expect((await project.must('uses --column Opportunity.Fee__c --offline')).stdout).toContain('Wall');
  await project.must('replace --column Opportunity.Fee__c --with Opportunity.Charge__c');
  expect(project.read('analytics/all.yaml')).toContain('- Opportunity.Charge__c');
});

test.each([
  [gauge({ bands: BANDS.with(0, { upTo: 50, color: 'gren' }) }), 'Did you mean green?'],
  [gauge({ bands: BANDS.toReversed() }), 'starts at 100, so upTo must be more'],
  [gauge({ bands: BANDS.with(0, { from: 50, upTo: 50, color: 'red' }) }), 'starts at 50'],
  [gauge({ bands: BANDS.with(2, { color: 'red' }) }), 'needs upTo'],
  [gauge({ bands: BANDS.with(1, { from: 60, upTo: 80, color: 'red' }) }), "Only a gauge's first band"],
  [gauge({ bands: BANDS.slice(1) }), 'fewer or more bands than three'],
  [gauge({ type: 'bar' }), 'bands is for a gauge or a metric'],
  [gauge({ options: { breakPoints: [{ breaks: [{ color: 'c23934' }] }] } }), 'Remove one of them'],
  [table({ type: 'bar' }), 'columns is for a table'],
  [table({ options: { tableColumns: [{ column: 'AMOUNT' }] } }), 'Remove one of them'],
  [table({ columns: ['total(AMOUNT)'] }), 'total() is not a measure'],
])('validate refuses widget %#: $1', async (widget, message) => {
  const { project } = await wall('metadata', [widget]);
  expect(await project.run('validate')).toMatchObject({ code: 1, all: expect.stringContaining(message) });
});
