// A dashboard's widgets, and how they follow their reports.
import { describe, expect, test } from 'vitest';
import { applied, base } from '../support/mishaps.js';
import { codes, dashboard, report, trouble, widget, world } from '../support/world.js';

test('a widget does not follow a change to its report that onDrift: keep skips', async () => {
  const { org, project } = await world({}, { onDrift: 'keep' });
  const board = dashboard('D', [{ report: 'X', type: 'bar' }]);
  project.declare(base(), report('X'), board);
  await project.apply();
  org.editReport('X', { description: 'By hand' });
  project.declare(base(), report('X', { groupBy: ['TYPE'] }), board);
  expect((await project.plan()).changes).toEqual([]);
});

describe('a widget of unknown form', () => {
  async function withNote(unknownWidgets = 'kept') {
    const { org, project } = await applied(dashboard('D', [widget('R')]), { unknownWidgets });
    org.editDashboard('D', ({ components, layout }) => {
      components.push({ type: 'RichText', properties: { content: 'Note' } });
      layout.components.push({ row: 20, column: 0, colspan: 3, rowspan: 3 });
    });
    return { org, project };
  }

  test.each(['dropped', 'refused'])('survives a change elsewhere in an org where it would be %s', async (fate) => {
    const { org, project } = await withNote(fate);
    project.declare(base(), dashboard('D', [widget('R')], { description: 'New' }));
    await project.apply();
    expect(org.dashboard('D')).toMatchObject({ description: 'New', components: { length: 2 } });
  });

  test('is warned of when the widgets change, and its loss fails the apply', async () => {
    const { project } = await withNote('dropped');
    project.declare(base(), dashboard('D', [widget('R', { header: 'New' })]));
    expect(codes(await project.plan(), 'warning')).toEqual(['unknown-widget']);
    expect(trouble(await project.tryApply())).toMatch(/the org dropped.*content: Note/s);
  });

  test('that was edited stops a delete', async () => {
    const { org, project } = await withNote();
    await project.apply();
    org.editDashboard('D', ({ components }) => {
      components.find(({ type }) => type === 'RichText').properties.content = 'Longer';
    });
    project.declare(base());
    expect((await project.tryApply()).stderr).toContain('would overwrite drift');
  });

  test('is not taken for a declared one after a rollback', async () => {
    const { org, project } = await withNote();
    project.declare(base(), dashboard('D', [widget('R')], { description: 'New' }));
    await project.apply();
    await project.must('rollback --auto-approve');
    await project.apply();
    expect(org.dashboard('D').components).toHaveLength(2);
  });

  test('goes when its manifest stops declaring it', async () => {
    const note = { extra: { type: 'RichText', properties: { content: 'Note' } } };
    const { org, project } = await applied(dashboard('D', [widget('R'), note]));
    project.declare(base(), dashboard('D', [widget('R')]));
    await project.apply();
    expect(org.dashboard('D').components).toHaveLength(1);
  });
});

test('an org that clears the widgets which a PATCH leaves out gets them again', async () => {
  const { org, project } = await applied(dashboard('D', [widget('R')]));
  const empty = { components: [], layout: { gridLayout: true, components: [] } };
  org.sim.intercept(({ body }) => body?.dashboardType && { body: { ...empty, ...body } });
  project.declare(base(), dashboard('D', [widget('R')], { description: 'New' }));
  await project.apply();
  expect(org.dashboard('D').components).toHaveLength(1);
});

test("a widget's own order replaces the one it inherited from its report", async () => {
  const { org, project } = await applied(dashboard('D', [widget('R')]));
  org.editDashboard('D', ({ components: [{ properties }] }) => {
    properties.groupings = [{ name: 'STAGE_NAME', inheritedReportSort: 'reportGrouping' }];
  });
  await project.apply();
  project.declare(base(), dashboard('D', [widget('R', { groupBy: [{ column: 'STAGE_NAME', order: 'desc' }] })]));
  await project.apply();
  expect(org.resourceWrites().at(-1).body.components[0].properties.groupings).toEqual([
    { name: 'STAGE_NAME', sortOrder: 'Desc' },
  ]);
});

test("what a chart or a table leaves out comes from its report, and follows the report's changes", async () => {
  const charted = (column) => report('X', { groupBy: [column], chart: { type: 'Donut' } });
  const board = dashboard('D', [widget('R', { groupBy: undefined }), widget('R', { type: 'flexTable' })]);
  const { org, project } = await applied([charted('STAGE_NAME'), board]);
  const [bar, table] = org
    .resourceWrites()
    .at(-1)
    .body.components.map(({ properties }) => properties);
  expect(bar.groupings).toEqual([{ name: 'STAGE_NAME' }]);
  expect(table.visualizationProperties).toEqual({
    flexTableType: 'summary',
    tableColumns: [
      { column: 'STAGE_NAME', type: 'grouping' },
      { column: 's!AMOUNT', type: 'aggregate' },
    ],
  });
  project.declare(base(), charted('TYPE'), board);
  await project.apply();
  expect(org.report('X').chart).toMatchObject({ groupings: ['TYPE'], summaries: ['s!AMOUNT'] });
  await project.expectNoChanges('--refresh');
});

test("removing a widget's sort removes it, and removing a display option leaves it", async () => {
  const sorted = { groupBy: [{ column: 'STAGE_NAME', sortBy: 'sum(AMOUNT)' }], options: { displayUnits: 'whole' } };
  const { org, project } = await applied(dashboard('D', [widget('R', sorted)]));
  project.declare(base(), dashboard('D', [widget('R')]));
  await project.apply();
  expect(org.dashboard('D').components[0].properties).toMatchObject({
    groupings: [{ sortAggregate: null }],
    visualizationProperties: { displayUnits: 'whole' },
  });
  await project.expectNoChanges('--refresh');
});

test('a change to a report warns of the unchanged widget that it breaks', async () => {
  const board = dashboard('D', [widget('X')]);
  const { project } = await applied([report('X'), board]);
  project.declare(base(), report('X', { groupBy: ['TYPE'] }), board);
  const plan = await project.plan();
  expect(plan.diagnostics).toMatchObject([{ code: 'widget-mismatch', address: 'dashboard/D' }]);
  expect(await project.plan('--refresh')).toEqual(plan);
});

test('a widget that takes its data from its report follows a change to it, in a saved plan too', async () => {
  const board = dashboard('D', [{ report: 'X', type: 'bar' }]);
  const { org, project } = await applied([report('X'), board]);
  project.declare(base(), report('X', { groupBy: ['TYPE'], measures: ['max(AMOUNT)'] }), board);
  await project.must('plan --out p.json');
  await project.must('apply p.json');
  expect(org.dashboard('D').components[0].properties).toMatchObject({
    groupings: [{ name: 'TYPE' }],
    aggregates: [{ name: 'mx!AMOUNT' }],
  });
  await project.expectNoChanges('--refresh');
});

test("regrouping a report warns of someone else's dashboard that shows it", async () => {
  const { project } = await applied([dashboard('Theirs', [widget('R')], { label: 'Their board' })]);
  await project.must('forget dashboard/Theirs --auto-approve');
  project.declare(base().slice(0, 2), report('R', { groupBy: ['TYPE'] }));
  expect((await project.plan()).diagnostics).toMatchObject([
    {
      code: 'shown-elsewhere',
      message: expect.stringMatching(/loses STAGE_NAME.*"Their board"/),
      file: 'analytics/all.yaml',
    },
  ]);
});

describe.each([
  ['titles', { title: 'One' }, { title: 'Two' }],
  ['measures', { measures: ['count'] }, {}],
  ['options', {}, {}],
])('two widgets of one report that differ in their %s', (_, one, two) => {
  const [first, second] = [widget('R', { ...one, options: { showValues: true } }), widget('R', two)];
  const valuesShown = (org) => {
    const { components, layout } = org.dashboard('D');
    return components
      .map(({ properties }, i) => ({ ...layout.components[i], shown: properties.visualizationProperties.showValues }))
      .sort((a, b) => a.row - b.row || a.column - b.column)
      .map(({ shown }) => shown === true);
  };

  test('are drift when swapped in the org, which pull takes', async () => {
    const { org, project } = await applied(dashboard('D', [first, second]));
    org.editDashboard('D', ({ layout }) => layout.components.reverse());
    expect((await project.tryApply()).stderr).toContain('would overwrite drift');
    await project.must('pull');
    await project.apply();
    expect(valuesShown(org)).toEqual([false, true]);
    await project.expectNoChanges();
  });

  test('keep their own options when swapped in the manifest, and a rollback swaps them back', async () => {
    const { org, project } = await applied(dashboard('D', [first, second]));
    project.declare(base(), dashboard('D', [second, first]));
    await project.apply();
    expect(valuesShown(org)).toEqual([false, true]);
    await project.must('rollback --auto-approve');
    expect(valuesShown(org)).toEqual([true, false]);
  });
});
