import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { builder, component } from '../../support/hand-built.js';
import { basics } from '../../support/shapes.js';
import { ADMIN, actions, dashboard, widget, world } from '../../support/world.js';

const FILE = 'analytics/all.yaml';
const TEXT = `# Kept by the revenue team
kind: ReportFolder
name: Sales
label:   'Sales'   # odd spacing
shares:
    - {group: Sales_Ops, access: edit}  # they build them
    - {user: ci@example.com, access: none}
---
kind: Report
name: Deals
label: "Deals"
description: \${note}
folder: Sales
type: Opportunity
columns: [ OPPORTUNITY_NAME, AMOUNT ]
groupBy:
- { column: STAGE_NAME, order: asc }
measures: [SUM(AMOUNT), count]
filters:
  # the floor
  - column: AMOUNT
    operator: greaterThan
    value: 5000 # agreed with finance
  # still open
  - { column: CLOSED, operator: equals, value: false }
overrides:
  prod: { scope: team }
---
kind: DashboardFolder
name: Boards
label: Boards
---
kind: Dashboard
name: Board
label: Board
folder: Boards
runAs: lead@example.com
widgets:
  - report: Deals # first
    type: bar
    header: One
  - { report: Deals, type: donut, header: Two }
`;

async function applied(text = TEXT) {
  const { org, project } = await world();
  project.configure({}, { vars: { note: 'From a variable' } });
  project.write(FILE, text);
  await project.apply();
  return { org, project };
}

const withFloor = (org, value) => ({
  reportFilters: org.report('Deals').reportFilters.map((filter, i) => (i === 0 ? { ...filter, value } : filter)),
});

test('drift lists edits field by field and the unmanaged items in managed folders, and exits 2', async () => {
  const { org, project } = await applied();
  builder(org).report('Stray', org.idOf('Folder', 'Sales'));
  expect(await project.run('drift')).toMatchObject({ code: 0, stdout: expect.stringContaining('report/Stray') });
  org.editReport('Deals', withFloor(org, '10000'));
  expect(await project.run('drift')).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('filter: AMOUNT > 5000 -> AMOUNT > 10000'),
  });
  expect((await project.json('drift')).drift).toMatchObject([
    { by: ADMIN, fields: [{ path: 'filters[0].value', before: '5000', after: '10000' }] },
  ]);
});

test.each([
  ['LF', (text) => Buffer.from(text)],
  ['CRLF with a BOM', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16 with no last newline', (text) => Buffer.from(`\ufeff${text.trimEnd()}`, 'utf16le')],
])('only the changed values move, in a file with %s', async (_, encode) => {
  const { org, project } = await applied();
  writeFileSync(project.path(FILE), encode(TEXT));
  org.editReport('Deals', {
    ...withFloor(org, '10000'),
    name: 'Big: deals',
    detailColumns: ['OPPORTUNITY_NAME', 'TYPE', 'AMOUNT'],
    showGrandTotal: false,
  });
  org.ui('PATCH', `/folders/${org.idOf('Folder', 'Sales')}`, { label: "Sam's" });
  await project.must('pull');
  const expected = TEXT.replace('5000', '10000')
    .replace('"Deals"', '"Big: deals"')
    .replace('NAME, AMOUNT ]', 'NAME, TYPE, AMOUNT ]')
    .replace("'Sales'", "'Sam''s'")
    .replace('overrides:', 'show: { grandTotal: false }\noverrides:');
  expect(readFileSync(project.path(FILE))).toEqual(encode(expected));
  await project.expectNoChanges();
});

test('list items come, go and change places with their comments', async () => {
  const { org, project } = await applied();
  const [floor, open] = org.report('Deals').reportFilters;
  org.editReport('Deals', {
    reportFilters: [open, floor, { column: 'TYPE', operator: 'equals', value: 'Renewal' }],
    reportBooleanFilter: '1 AND (2 OR 3)',
  });
  const make = builder(org);
  make.share(org.idOf('Folder', 'Sales'), 'role', make.idWhere('UserRole', 'DeveloperName', 'CEO'));
  await project.must('pull');
  expect(project.read(FILE)).toContain(`filters:
  # still open
  - { column: CLOSED, operator: equals, value: false }
  # the floor
  - column: AMOUNT
    operator: greaterThan
    value: 5000 # agreed with finance
  - { column: TYPE, operator: equals, value: Renewal }
filterLogic: "1 AND (2 OR 3)"
`);
  expect(project.read(FILE)).toContain(
    '# they build them\n    - {user: ci@example.com, access: none}\n    - { role: CEO, access: view }\n',
  );
  await project.expectNoChanges();
});

test('a widget that moves or is added leaves the others where they are', async () => {
  const { org, project } = await applied();
  org.editDashboard('Board', ({ components, layout }) => {
    layout.components[components.findIndex(({ header }) => header === 'One')].row = 10;
    components.push(component(org.idOf('Report', 'Deals'), {}, { header: 'Three' }));
    layout.components.push({ row: 20, column: 0, colspan: 12, rowspan: 4 });
  });
  await project.must('pull');
  expect(project.read(FILE)).toMatch(/# first.*row: 10.*header: Three/s);
  await project.expectNoChanges();
});

test('a change that is only in git stays', async () => {
  const { org, project } = await applied();
  project.edit(FILE, '"Deals"', 'Renamed');
  org.editReport('Deals', withFloor(org, '1'));
  await project.must('pull');
  expect(await project.plan()).toMatchObject({
    changes: [{ fields: [{ path: 'label', after: 'Renamed' }] }],
    drift: [],
  });
});

test('a value changed on both sides, or from a variable or an override, is a conflict, and the rest is merged', async () => {
  const { org, project } = await applied();
  project.edit(FILE, 'value: false', 'value: true');
  org.editReport('Deals', { ...withFloor(org, '1'), description: 'By hand', scope: 'user', name: 'Merged' });
  const expected = project.read(FILE).replace('"Deals"', '"Merged"');
  const { ok, conflicts } = await project.json('pull');
  expect([
    ok,
    conflicts.map(({ message, fields, line }) => [/both|variable|override/.exec(message)[0], fields[0].path, line]),
  ]).toEqual([
    false,
    [
      ['both', 'filters[0].value', 23],
      ['override', 'scope', 27],
      ['variable', 'description', 12],
    ],
  ]);
  expect(project.read(FILE)).toBe(expected);
  expect((await project.run('pull')).code).toBe(1);
});

test('a value that an anchor shares is not changed for the others', async () => {
  const { org, project } = await applied(
    TEXT.replace('header: One', 'header: &same One').replace('header: Two', 'header: *same'),
  );
  const before = project.read(FILE);
  org.editDashboard('Board', ({ components }) => {
    components.find(({ properties }) => properties.visualizationType === 'Bar').header = 'Changed';
  });
  expect((await project.run('pull')).stdout).toContain('Edit it by hand');
  expect(project.read(FILE)).toBe(before);
});

test('a resource that is gone keeps its manifest', async () => {
  const { org, project } = await applied();
  org.ui('DELETE', `/analytics/dashboards/${org.idOf('Dashboard', 'Board')}`);
  expect(await project.run('pull')).toMatchObject({ code: 1, stdout: expect.stringContaining('gone from the org') });
  expect(project.read(FILE)).toBe(TEXT);
});

test('copy makes a second manifest with its comments and variables, which plans as a new resource', async () => {
  const { project } = await applied();
  await project.must('copy report/deals Deals_EMEA');
  expect(project.read('analytics/deals-emea.yaml')).toMatch(
    /^kind: Report\nname: Deals_EMEA\nlabel: "Deals EMEA"\ndescription: \$\{note\}.*agreed with finance/s,
  );
  expect(actions(await project.plan())).toEqual(['create report/Deals_EMEA']);
  const files = project.files();
  for (const args of ['report/Deals Deals_EMEA', 'report/Deals ../x', 'report/Nope Other'])
    expect((await project.run(`copy ${args}`)).code).toBe(1);
  expect(project.files()).toEqual(files);
});

test("a notification's edits are pulled too", async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  const [saved] = org.notifications();
  org.ui(
    'PUT',
    `/analytics/notifications/${saved.id}`,
    { ...saved, schedule: { frequency: 'weekly', details: { time: 9, daysOfWeek: ['tue'] } } },
    'ci@example.com',
  );
  await project.must('pull');
  expect(project.read(FILE)).toContain('frequency: weekly\n  days: [tue]\n  hour: 9');
  await project.expectNoChanges();
});

const REPORT = 'kind: Report\nname: Deals\nlabel: Deals\nfolder: unfiled$public\ntype: Opportunity\n';

test.each([
  [
    'an item added to a [ ] of several lines',
    'columns: [\n  AMOUNT, # money\n  TYPE # kind\n]\n',
    { detailColumns: ['AMOUNT', 'TYPE', 'NEXT_STEP'] },
    'columns: [\n  AMOUNT, # money\n  TYPE, # kind\n  NEXT_STEP\n]\n',
  ],
  [
    'the last item removed from one',
    'columns: [\n  AMOUNT, # money\n  TYPE, # kind\n]\n',
    { detailColumns: ['AMOUNT'] },
    'columns: [\n  AMOUNT, # money\n]\n',
  ],
  [
    'a list of one',
    'columns: [AMOUNT, TYPE]\nsortBy:\n  # first\n  - column: AMOUNT # here\n',
    { sortBy: [{ sortColumn: 'TYPE', sortOrder: 'Asc' }] },
    'columns: [AMOUNT, TYPE]\nsortBy:\n  # first\n  - column: TYPE # here\n',
  ],
  [
    'a format that no longer fits',
    'format: tabular\ncolumns: [AMOUNT] # one\n',
    { reportFormat: 'SUMMARY', groupingsDown: [{ name: 'TYPE' }] },
    'columns: [AMOUNT] # one\ngroupBy: [TYPE]\n',
  ],
])('comments stay where they belong with %s', async (_, before, edit, after) => {
  const { org, project } = await world();
  project.write(FILE, REPORT + before);
  await project.apply();
  org.editReport('Deals', edit);
  await project.must('pull');
  expect(project.read(FILE)).toBe(REPORT + after);
});

test('a widget that would shift when another goes gains its place and nothing else', async () => {
  const { org, project } = await world();
  const board = (widgets) => `${REPORT}groupBy: [TYPE]\n---\nkind: DashboardFolder\nname: B\nlabel: B\n---
kind: Dashboard\nname: D\nlabel: D\nfolder: B\nrunAs: viewer\nwidgets:\n${widgets}`;
  project.write(FILE, board('  - { report: Deals, type: bar, header: One }\n  - { report: Deals, type: pie }\n'));
  await project.apply();
  org.editDashboard('D', ({ components, layout }) => {
    const i = components.findIndex(({ header }) => header);
    for (const list of [components, layout.components]) list.splice(i, 1);
  });
  await project.must('pull');
  expect(project.read(FILE)).toBe(
    board('  - { report: Deals, type: pie, at: { row: 0, column: 4, width: 4, height: 8 } }\n'),
  );
});

test('after a pull, recording the baseline is asked for like any write', async () => {
  const { org, project } = await applied();
  org.editReport('Deals', withFloor(org, '10000'));
  await project.must('pull');
  expect(await project.run('apply')).toMatchObject({ code: 1, stderr: expect.stringContaining('--auto-approve') });
  expect((await project.must('apply', { answer: 'yes' })).stderr).toContain('baseline');
  await project.must('apply');
});

test('an option that was set back to automatic stays declared, so that other orgs follow', async () => {
  const { org, project } = await world();
  project.declare(basics(), dashboard('D', [widget('Won', { options: { displayUnits: 'thousands' } })]));
  await project.apply();
  org.editDashboard('D', ({ components }) => {
    components[0].properties.visualizationProperties.displayUnits = 'auto';
  });
  await project.must('pull');
  expect(project.read(FILE)).toContain('displayUnits: auto');
});
