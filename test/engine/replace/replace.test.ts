import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { replace } from '../../../src/index.js';
import {
  APP,
  columnsXml,
  dxProject,
  fieldPath,
  fieldXml,
  filterXml,
  lookupXml,
  reportPath,
  reportXml,
  shipping,
} from '../../support/dx.js';
import { report, yaml } from '../../support/world.js';

const FILE = 'analytics/all.yaml';
const FIELD = 'replace --column Account.Old__c --with Account.New__c';

function withManifests(text, files = {}, settings = {}) {
  const environments = 'environments:\n  uat: {}\n  prod: {}\nvars: { prefix: acme__, area: Account.Old__c }\n';
  return dxProject({ 'sfplan.yaml': `version: 1\nproject: sample\n${environments}`, [FILE]: text, ...files }, settings);
}

/** In `marked`, each « stands where the text is to change from `before` to `after`. */
async function expectRewrite(marked, command, before, after) {
  const project = withManifests(marked.replaceAll('«', before), {}, { namespace: 'acme' });
  await project.must(command);
  expect(project.read(FILE)).toBe(marked.replaceAll('«', after));
}

const EVERY_PLACE = `# Account.Old__c stays in a comment.
kind: Report
name: One
label: Account.Old__c
type: CustomEntity$Load__c@Account.«__c
columns: [ Account.«__c,  "Contact.Old__c", Account.Old__c_Too__c ]  # spaced
groupBy: ['Account$«__c', { column: Account.«__r.Name, sortBy: sum(Account.«__c) }]
groupAcross: [acme__Load__c.Account.acme__«__c]
measures: ["s!Account.«__c"]
sortBy: FK_$Account.«__c
dateFilter: { column: Account.«__c }
filters:
  - { column: Account.«__Latitude__s, operator: equals, valueOf: Case$Account.«__c }
  - { column: NAME, operator: equals, value: Account.Old__c }
crossFilters:
  - { with: Account, column: Account.«__c, joinOn: «__c, filters: [{ column: «__c }] }
  - { with: Contact, filters: [{ column: Old__c }] }
buckets: { BucketField_1: { column: Account.«__c } }
formulas:
  FORMULA1:
    down: Account.«__c
    formula: |
      Account.«__c:SUM /* Account.Old__c */
        + Contact.Old__c:SUM
rowFormulas: { CDF1: { formula: "IF(Account.«__c = \\"Account.Old__c\\",\\nAccount.«__c, 0)" } }
chart: { groupBy: [Account.«__c], measures: [avg(Account.«__c)] }
highlights: [{ measure: sum(Account.«__c) }]
historicalColumns: { Account.«__c: { showChanges: true } }
blocks: [{ columns: [Account$«__c] }]
overrides:
  uat: { columns: [Account.«__c] }
  prod: { columns: [Account.«__c] }
---
kind: Dashboard
name: Board
filters: [{ name: Old, column: Account.«__c }]
widgets:
  - { report: One, groupBy: [Account.«__c], filterColumns: { Old: Account.«__c } }
  - { report: One, type: flexTable, columns: [Account.«__c], sortBy: { column: Account.«__c } }
---
kind: ReportType
name: Clients
object: Account
sections:
  - columns: [«__c, { field: Parent.«__c, label: Old__c }, { field: Old__c, table: Account.Contacts }]
---
kind: Notification
name: Weekly
report: One
when: [{ measure: sum(Account.«__c), operator: greaterThan, value: 1 }]
---
kind: Report
name: By_\${each.key}
forEach: [a, b]
<<: &common { groupBy: [&field Account.«__c] }
sortBy: *field
columns: ["Account.\${prefix}«__c"]
`;

test.each(['\n', '\r\n'])('--column rewrites every place in its own form, and no other character (%j)', (eol) =>
  expectRewrite(EVERY_PLACE.replaceAll('\n', eol), FIELD, 'Old', 'New'),
);

const VALUES = `kind: Report
name: One
label: EMEA
filters:
  - { column: Account.Region__c, operator: equals, value: « }
  - { column: Account$Region__c, operator: notEqual, value: [APAC, «, EMEA North] }
  - { column: Account.Region__c, operator: includes, value: APAC;« }
  - { column: Contact.Region__c, operator: equals, value: EMEA }
crossFilters:
  - { with: Account, filters: [{ column: Region__c, operator: equals, value: '«' }] }
  - { with: Contact, filters: [{ column: Region__c, operator: equals, value: EMEA }] }
buckets: { B: { column: Account.Region__c, groups: [{ label: EMEA, values: [«] }] } }
overrides: { uat: { filters: [{ column: Account.Region__c, operator: equals, value: « }] } }
---
kind: Dashboard
name: Board
filters:
  - { name: EMEA, column: Account.Region__c, options: [«, { label: EMEA, value: [«, APAC] }] }
  - { name: Other, column: Contact.Region__c, options: [EMEA] }
widgets: [{ report: One }]
`;

test('--value changes that whole value in that column alone', () =>
  expectRewrite(VALUES, 'replace --column Account.Region__c --value EMEA --with Europe', 'EMEA', 'Europe'));

test.each(['null', '007', 'A, B: "c" # d', `\${x}`, 'Côte <&>', 'two\nlines'])(
  'the new value %j stays that text',
  async (value) => {
    const filters = [{ column: 'Account.Region__c', operator: 'equals', value: ['EMEA', 'APAC'] }];
    const project = withManifests(yaml(report('One', { filters })), {
      [reportPath('Two')]: reportXml('Two', filterXml('Account.Region__c', 'EMEA,APAC')),
    });
    await project.must(['replace', '--column', 'Account.Region__c', '--value', 'EMEA', '--with', value, '--dx', '.']);
    const back = await replace({ dir: project.dir, dx: '.', column: 'Account.Region__c', value, with: 'EMEA' });
    expect(back.edits.map(({ after }) => after)).toEqual(['EMEA', 'EMEA,APAC']);
  },
);

test('--user changes a whole username in runAs, shares and recipients', () =>
  expectRewrite(
    `kind: ReportFolder
name: Sales
description: ann@example.com
shares: [{ user: «@example.com, access: view }, { user: joann@example.com }, { user: ann@example.com.uat }]
---
kind: Dashboard
name: Board
runAs: «@example.com
overrides: { uat: { runAs: { user: «@example.com, team: true } } }
---
kind: Notification
name: Weekly
runAs: "«@example.com"
recipients: [{ user: «@example.com }, { group: ann@example.com }]
`,
    'replace --user ANN@example.com --with bob@example.com',
    'ann',
    'bob',
  ));

const VALUE = 'replace --column Account.Old__c --value A --with B';

test.each([
  [FIELD, 'Report', 'columns: [Depot__c.Unknown__r$Old__c]', 'Nothing says whether'],
  [FIELD, 'Report', `columns: ["\${area}"]`, 'comes from a variable'],
  [FIELD, 'Report', `forEach: [Old, Other]\ncolumns: ["Account.\${each.key}__c"]`, 'comes from a variable'],
  [FIELD, 'Report', 'columns: [&a Account.Old__c]\nlabel: *a', 'anchor'],
  [FIELD, 'Report', 'columns: [Account.Old__c]\ngroupBy: [Account.New__c]\nsortBy: Account.Old__c', 'there already'],
  [FIELD, 'ReportType', 'object: Account\nsections: [{ columns: [Old__c] }, { columns: [New__c] }]', 'there already'],
  [VALUE, 'Report', 'filters: [{ column: Account.Old__c, operator: contains, value: A }]', 'With contains'],
  [VALUE, 'Report', `rowFormulas: { F: { formula: 'TEXT(Account.Old__c) = "A"' } }`, 'The formula has both'],
  [
    VALUE,
    'Report',
    'buckets: { K: { column: Account.Old__c, groups: [{ values: [A] }, { values: [B] }] } }',
    'there already',
  ],
  [
    VALUE,
    'Dashboard',
    'filters: [{ name: F, column: Account.Old__c, options: [A] }]\nwidgets: [{ report: R }, { report: S, filterColumns: { F: TYPE } }]',
    'another column',
  ],
  [
    'replace --user a@example.com --with b@example.com',
    'ReportFolder',
    'shares: [{ user: a@example.com }, { user: b@example.com }]',
    'there already',
  ],
])('%s lists what it cannot settle: %s %s', async (command, kind, keys, reason) => {
  const text = `kind: ${kind}\nname: One\n${keys}\n`;
  const project = withManifests(text);
  const { code, stdout } = await project.run(command);
  expect([code, project.read(FILE)]).toEqual([1, text]);
  expect(stdout).toMatch(new RegExp(`${FILE}:[34]: .*${reason}`));
});

test.each([
  [
    'by a relationshipName',
    { 'Load__c.Depot__c': lookupXml('Depot__c', 'Depot__c', 'Loads'), 'Box__c.Weight__c': '' },
    'Mass',
    0,
  ],
  ['as the only file of that name', { 'Load__c.Weight__c': '' }, 'Mass', 0],
  ['once its file is renamed', { 'Load__c.Mass__c': '' }, 'Mass', 0],
  [
    "as another object's",
    { 'Box__c.Depot__c': lookupXml('Depot__c', 'Depot__c', 'Loads'), 'Load__c.Weight__c': '' },
    'Weight',
    0,
  ],
  ['not with two files of that name', { 'Load__c.Weight__c': '', 'Box__c.Weight__c': '' }, 'Weight', 1],
  ['not by a namesake, once its own file is gone', { 'Box__c.Weight__c': '' }, 'Weight', 1],
  ['not with no files', {}, 'Weight', 1],
])("a child table's column is settled %s", async (_, fields, name, code) => {
  const files = Object.entries(fields).map(([field, xml]) => [fieldPath(field), xml || fieldXml(field.split('.')[1])]);
  const text = (field) => yaml(report('One', { columns: [`Depot__c.Loads__r$${field}__c`, 'Other__c$Weight__c'] }));
  const project = withManifests(text('Weight'), Object.fromEntries(files));
  expect((await project.run('replace --column Load__c.Weight__c --with Load__c.Mass__c')).code).toBe(code);
  expect(project.read(FILE)).toBe(text(name));
});

const ODD_XML = reportXml(
  'Café',
  `<!-- <field>Account.Old__c</field> --><description>Account.Old__c</description><scope a=">"/>
  <columns><field><![CDATA[Account.«__c]]></field></columns>
  <groupingsDown><field
    >
      Account$«__c
  </field></groupingsDown>
  <aggregates><calculatedFormula>IF(Account.«__c:SUM &gt; 0,<!-- Old__c -->
&apos;Account.Old__c&apos;, &#48;)</calculatedFormula></aggregates>`,
);

test.each([
  ['UTF-8', (text) => Buffer.from(text)],
  ['UTF-8', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['ISO-8859-1', (text) => Buffer.from(text, 'latin1')],
])('XML in %s keeps every other byte', async (encoding, saved) => {
  const text = `<?xml version="1.0" encoding="${encoding}"?>${ODD_XML.replace(/^<\?xml.*?\?>/, '')}`;
  const project = dxProject({ [reportPath('One')]: saved(text.replaceAll('«', 'Old')) });
  await project.must(FIELD);
  expect(readFileSync(project.path(reportPath('One')))).toEqual(saved(text.replaceAll('«', 'New')));
});

test('after both sides are replaced, either can be edited next', async () => {
  const project = shipping();
  const [manifest, xml] = [
    'analytics/reports/shipping/late-in-emea.yaml',
    `${APP}/reports/Shipping/Late_in_EMEA.report-meta.xml`,
  ];
  const edit = (file, from, to) => project.write(file, project.read(file).replace(from, to));
  const replaceBoth = (from, to) =>
    project.must(`replace --column Account.${from} --with Account.${to} --dx force-app`);
  await project.must('import --dx force-app');

  await replaceBoth('Region__c', 'Territory__c');
  edit(manifest, 'value: EMEA', 'value: APAC');
  await project.must('export --dx force-app');
  expect(project.read(xml)).toContain('>APAC<');

  await replaceBoth('Territory__c', 'Zone__c');
  edit(xml, 'Zone__c', 'Territory__c');
  expect((await project.run('export --dx force-app')).code).toBe(1);
  await project.must('import --dx force-app');
  expect(project.read(manifest)).toContain('Account$Territory__c');

  // An edit that the manifest has not seen is still one afterwards.
  edit(xml, '>Late in EMEA<', '>Late<');
  await replaceBoth('Territory__c', 'Zone__c');
  expect((await project.run('export --dx force-app')).code).toBe(1);
  await project.must('import --dx force-app');
  expect(project.read(manifest)).toContain('label: Late\n');
});

test('manifests and their XML stay in step', async () => {
  const project = shipping();
  await project.must('import --dx force-app');
  const command = 'replace --column Account.Region__c --with Account.Territory__c';
  expect((await project.must(command)).stdout).toContain('It is also in 4 files of XML.');
  expect((await project.run('export --dx force-app --check')).code).toBe(2);
  for (const more of [
    command,
    'replace --column Shipment__c.Status__c --value Delayed --with Late',
    'replace --user lead@example.com --with ops@example.com',
  ]) {
    expect((await project.must(`${more} --dx force-app`)).stdout).toContain('Replaced');
    await project.must('export --dx force-app --check');
  }
  await project.must('validate');
  await project.must('import --dx force-app');
  await project.must('export --dx force-app');
  expect(project.read(`${APP}/reports/Shipping/Late_in_EMEA.report-meta.xml`)).toMatch(
    /Shipments__r\$Region__c.*Territory__c.*>Late</s,
  );
});

test('--dry-run shows the diff and writes nothing; nor does a run that meets a broken file', async () => {
  const project = withManifests(yaml(report('One', { columns: ['Account.Old__c'] })));
  const before = project.files();
  expect((await project.must(`${FIELD} --dry-run`)).stdout).toContain('-  - Account.Old__c\n+  - Account.New__c\n');
  expect(project.files()).toEqual(before);
  for (const [file, text] of [
    ['analytics/broken.yaml', 'columns: [Account.Old__c\n'],
    [reportPath('Two'), `<Report>${columnsXml('Account.Old__c')}`],
  ]) {
    project.write(file, text);
    expect(await project.run(`${FIELD} --dx .`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`${file}:`),
    });
  }
  expect(project.read(FILE)).toBe(before[FILE]);
});

test.each([
  ['--column Old__c --with New__c', 'Name each field with its object'],
  ['--column Account.Old__c --with Contact.New__c', 'not a field of Account'],
  ['--column Account.Old__c --with Account.Old__c', 'nothing to replace'],
  ['--column Account.Old__c --with Account.New__c]', 'Name each field'],
  ['--value A --with B', 'Say what to replace'],
  ['--column A --user B --with C', 'Say what to replace'],
  ['--user a@example.com --with viewer', 'edit its runAs'],
])('refuses %s', async (flags, message) => {
  expect(await withManifests('').run(`replace ${flags}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(message),
  });
});

test('a mistyped field gets a suggestion', async () => {
  const { stdout } = await shipping().must('replace --column Account.Regoin__c --with Account.Territory__c');
  expect(stdout).toMatch(/^Nothing uses it.*\nDid you mean Account.Region__c/);
});

test.each([
  ['Account.Teritory__c', /Account.Teritory__c has no field file here.* Did you mean Territory__c\?\n$/],
  ['Account.territory__c', /Nothing was written.\n$/],
  ['Account.Industry', /Nothing was written.\n$/],
])('a new name with no field file is pointed out: %s', async (name, ending) => {
  const { stdout } = await shipping().must(`replace --column Account.Region__c --with ${name} --dry-run`);
  expect(stdout).toMatch(ending);
});
