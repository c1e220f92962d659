// An org does not save a deploy as it was sent. What a manifest means must hold all the same.
import { describe, expect, test } from 'vitest';
import { editXml, retrieving, xmlOf } from '../support/metadata.js';
import { applied, casesReport, casesType, VIA } from '../support/metadata-shapes.js';
import { changingAnswers } from '../support/mishaps.js';
import { actions, dashboard, dashboardFolder, folder, report, widget, world } from '../support/world.js';

const deals = (more = {}) => [folder('Sales'), report('Deals', { ...VIA, ...more })];
const wall = (...widgets) => [
  ...deals({ groupBy: ['STAGE_NAME', 'TYPE'] }),
  dashboardFolder('Boards'),
  dashboard('Wall', widgets, VIA),
];
const saved = async (org, name) => (await xmlOf(org.sim, name))[1].replace(/>\s+</g, '><');
const allTime = (column) => `<dateColumn>${column}</dateColumn><interval>INTERVAL_CUSTOM</interval></timeFrameFilter>`;
const drifted = async (project) => (await project.plan()).drift.flatMap(({ fields }) => fields.map(({ path }) => path));

async function settled(documents, options = {}) {
  const { org, project } = await applied(await world(options), documents);
  await project.expectNoChanges('--refresh');
  async function change(next) {
    project.declare(next);
    await project.apply();
    await project.expectNoChanges('--refresh');
  }
  return { org, project, change };
}

describe('a report with no dateFilter', () => {
  test('covers all time, when it is new and when the key is taken out', async () => {
    const { org, project, change } = await settled(deals());
    expect(await saved(org, 'Deals')).toContain(allTime('CLOSE_DATE'));
    await change(deals({ dateFilter: { column: 'CLOSE_DATE', range: 'THIS_YEAR' } }));
    await change(deals());
    expect(await saved(org, 'Deals')).toContain(allTime('CLOSE_DATE'));
    await editXml(org.sim, 'Deals', (xml) => xml.replace('INTERVAL_CUSTOM', 'INTERVAL_CURRENT'));
    expect(await drifted(project)).toEqual(['dateFilter']);
  });

  test('still covers all time when it leaves REST', async () => {
    const { org, change } = await settled(deals({ via: 'rest' }));
    await change(deals({ description: 'New' }));
    expect(await saved(org, 'Deals')).toContain(allTime('CLOSE_DATE'));
  });

  test('differs from none, which the org saves as this quarter', async () => {
    const { org, project, change } = await settled(deals({ dateFilter: 'none' }));
    expect(await saved(org, 'Deals')).toContain('INTERVAL_CURRENT');
    project.declare(deals());
    expect(actions(await project.plan())).toEqual(['update report/Deals']);
    await change(deals());
    expect(await saved(org, 'Deals')).toContain(allTime('CLOSE_DATE'));
  });

  test("takes a custom type's date column as XML spells it, and its default scope", async () => {
    const [accounts, cases] = casesType().sections;
    const dated = casesType({ sections: [accounts, { ...cases, columns: [...cases.columns, 'CreatedDate'] }] });
    const options = { switches: { customTypeScope: 'user' } };
    const { org, project } = await settled([folder('Sales'), dated, casesReport('Cases')], options);
    expect(await saved(org, 'Cases')).toContain(allTime('Account.Cases$CreatedDate'));
    await editXml(org.sim, 'Cases', (xml) => xml.replace('<scope>user<', '<scope>organization<'));
    expect(await drifted(project)).toEqual(['scope']);
  });
});

test("a type's own filters, a legend and a language are the org's to add, and an edit to them is kept", async () => {
  const columns = [
    { name: 'SUBJECT', type: 'string' },
    { name: 'STATUS', type: 'string' },
  ];
  const extend = { reportTypes: [{ name: 'CaseList', columns }] };
  const keys = { type: 'CaseList', columns: ['SUBJECT'], groupBy: ['STATUS'], measures: ['count'] };
  const cases = (more = {}) =>
    deals({
      ...keys,
      filters: [{ column: 'STATUS', operator: 'equals', value: 'New' }],
      chart: { type: 'Donut' },
      ...more,
    });
  const { org, change } = await settled(cases(), { extend, switches: { userLocale: 'de_DE' } });
  expect(await saved(org, 'Deals')).not.toContain('timeFrameFilter');
  await editXml(org.sim, 'Deals', (xml) => xml.replace('<value>h<', '<value>d<').replace('>Right<', '>Bottom<'));
  await change(cases({ description: 'New' }));
  expect(await saved(org, 'Deals')).toMatch(/>Bottom<.*<language>de<.*<name>units<\/name><value>d</);
  await change(cases({ standardFilters: { units: 'm' } }));
  await change(cases());
  expect(await saved(org, 'Deals')).toContain('<name>units</name><value>h<');
});

test.each([
  ['Activity', '<name>closed</name>'],
  ['User', '<name>active</name>'],
  ['CampaignList', '<name>scopeid</name>'],
])('a report on %s settles with the params that the org adds', async (type, param) => {
  const extend = { reportTypes: [{ name: type, columns: [{ name: 'NAME', type: 'string' }] }] };
  const keys = { type, columns: ['NAME'], groupBy: undefined, measures: undefined };
  const { org, change } = await settled(deals(keys), { extend });
  await change(deals({ ...keys, description: 'New' }));
  expect(await saved(org, 'Deals')).toContain(param);
});

test.each([
  [{ type: 'Vertical Column', options: { expandOthers: false } }],
  [{ type: 'Horizontal Bar', options: { legendPosition: 'Right' } }],
])('a chart setting that has no effect warns, and settles: %j', async (chart) => {
  const { project } = await settled(deals({ chart }));
  expect((await project.must('validate')).stderr).toContain('has no effect');
});

describe.each([
  ['report', (value) => deals({ filters: [{ column: 'CLOSE_DATE', operator: 'equals', value }] })],
  [
    'dashboard',
    (value) => [
      ...wall().slice(0, -1),
      dashboard('Wall', [widget('Deals')], {
        ...VIA,
        filters: [{ name: 'Day', column: 'CLOSE_DATE', options: [value] }],
      }),
    ],
  ],
])("a day in a %s's filter", (_, documents) => {
  const german = { switches: { userLocale: 'de_DE' } };
  const DESCRIBE = /(reports|dashboards)\/.*describe/;

  test('fails the apply where the org reads it with the day first', async () => {
    const { org, project } = await world(german);
    const swap = (body) => Object.assign(body, JSON.parse(JSON.stringify(body).replaceAll('2026-02-03', '2026-03-02')));
    changingAnswers(org, DESCRIBE, swap);
    project.declare(documents('2026-02-03'));
    const { code, stdout } = await project.tryApply();
    const failure = stdout.slice(stdout.indexOf('\nFailed'));
    expect([code, failure.match(/2026-\d\d-\d\d/g)?.sort()]).toEqual([1, ['2026-02-03', '2026-03-02']]);
  });

  test.each([
    [german, true],
    [{}, false],
  ])('settles where the org reads it in US order, with %j', async (options, asksRest) => {
    const { org } = await settled(documents('2026-02-03'), options);
    expect(org.sim.requests.some(({ path }) => DESCRIBE.test(path))).toBe(asksRest);
  });
});

test('show.recordCount is the param co', async () => {
  const { org, project } = await settled(deals({ show: { recordCount: false } }));
  expect(org.report('Deals').hasRecordCount).toBe(false);
  project.declare(deals({ standardFilters: { co: 0 } }));
  await project.expectNoChanges('--refresh');
});

test('grouped, stacked and overridden widgets settle, and a donut combines small groups as declared', async () => {
  const groupBy = ['STAGE_NAME', 'TYPE'];
  const { org, project } = await settled(
    wall(
      widget('Deals', { groupBy, options: { showChatterPhotos: false } }),
      widget('Deals', { groupBy, options: { groupByType: 'stacked', showValues: true } }),
      widget('Deals', { type: 'column', options: { combineSmallGroups: true } }),
      widget('Deals', { type: 'column', options: { combineSmallGroups: false } }),
      widget('Deals', { type: 'donut', options: { combineSmallGroups: true } }),
      widget('Deals', { type: 'donut', options: { combineSmallGroups: false } }),
    ),
  );
  const donuts = org.dashboard('Wall').components.slice(4);
  expect(donuts.map(({ properties }) => properties.visualizationProperties.combineSmallGroups)).toEqual([true, false]);
  expect((await project.must('validate')).stderr.match(/has no effect/g)).toHaveLength(2);
});

test.each([
  ['whole', []],
  ['auto', ['update dashboard/Wall']],
])('a widget with no displayUnits shows the full number, beside %s', async (displayUnits, changes) => {
  const { org, project } = await settled(wall(widget('Deals', { options: { displayUnits } })));
  retrieving(org, (xml) => xml.replace(/<displayUnits>\w+<\/displayUnits>/, ''));
  expect(actions(await project.plan('--refresh'))).toEqual(changes);
});
