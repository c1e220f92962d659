// Manifests that people write: what they become in XML, and what validation says of them.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { refsOf } from '../../src/core/kind.js';
import { neededColumns } from '../../src/kinds/report/defaults.js';
import { mapBlocks } from '../../src/kinds/report/spec.js';
import { parseXml } from '../../src/xml/read.js';
import { writeXml } from '../../src/xml/write.js';
import { ROOT, SHARED } from '../support/world.js';
import { hasXsd, manifestOf, readManifest, refusedBySchema, roundTrip } from '../support/xml.js';
import { CONTEXT, SAMPLES, xmlOf } from './samples.js';

const REPORT = 'kind: Report\nname: A\nlabel: A\nfolder: Sales\ntype: Opportunity\n';
const DASHBOARD = 'kind: Dashboard\nname: A\nlabel: A\nfolder: Sales\nrunAs: lead@example.com\n';
const VIA = 'via: metadata\n';
const IN_SALES = { reportFolder: () => 'Sales' };

function encoded(text, context = IN_SALES) {
  const { errors, spec, codec } = readManifest(text);
  expect(errors).toEqual([]);
  return writeXml(codec.encode(spec, context));
}
const squeezed = (text, context?) => encoded(text, context).replace(/>\s+</g, '><');

const widget = (keys) => `${DASHBOARD}${VIA}widgets:\n  - { ${keys} }\n`;
const SHORTHAND = [
  `${REPORT}${VIA}groupBy: [{ column: CLOSE_DATE, by: Day }]\nmeasures: [count, SUM( AMOUNT )]\nchart: { type: vertical bar }`,
  `${REPORT}${VIA}dateFilter: { column: CLOSE_DATE, range: interval_cury }\nstandardFilters: { co: 1, open: all }`,
  `${REPORT}${VIA}columns: [AMOUNT]\nsortBy: AMOUNT\nlimit: 5\nshow: { details: true, grandTotal: false }`,
  `${REPORT}${VIA}formulas:\n  FORMULA10: { label: A, formula: "1" }\n  FORMULA9: { label: B, formula: "2", down: grandTotal }\nmeasures: [FORMULA10, FORMULA9]`,
  `${REPORT}${VIA}blocks:\n  - { label: A, type: Opportunity, join: o, id: B0, measures: [avg(AMOUNT)] }\njoin: o`,
  widget('report: R, type: flexTable, groupBy: [{ column: TYPE, order: desc }], measures: [sum(AMOUNT)]'),
  widget('report: R, type: gauge, measures: [count]'),
  widget('report: R, type: table'),
  widget(
    'report: R, type: line, groupBy: [A, B], measures: [count], options: { groupByType: cumulative, showValues: false }',
  ),
  widget('report: R, type: metric, options: { breakPoints: [{ breaks: [{ color: c23934 }, { lowerBound: 5 }] }] }'),
  widget('report: R, type: donut, useReportChart: true, drillUrl: /00O000000000001AAA'),
  widget('type: text, text: [{ insert: "Plain\\n" }]'),
  widget('type: image, image: { asset: Logo, fit: fitwidth }'),
  widget('type: visualforce, page: P'),
  `${DASHBOARD}${VIA}layout: classic\ntheme: light\nwidgets: [{ report: A, type: bar }, { report: B, type: pie }, { report: C, type: metric }]`,
  `${DASHBOARD.replace('lead@example.com', 'Deployer')}${VIA}palette: wildflowers`,
  'kind: ReportType\nname: A\nlabel: A\nobject: Account\njoins: [Cases]\nsections: [{ label: A, columns: [Name] }]',
];

const SHAPES = join(SHARED, 'shapes-metadata.yaml');
const documented = [
  ...readFileSync(join(ROOT, 'docs/manifests.md'), 'utf8').matchAll(/```yaml\n(kind.*?)```/gs),
].filter(([, text]) => /^(via: metadata|kind: ReportType)$/m.test(text));
const WRITTEN = [
  ...SHORTHAND,
  ...documented.flatMap(([, text]) => text.split(/^---\n/m)),
  ...(existsSync(SHAPES) ? readFileSync(SHAPES, 'utf8').split(/^---\n/m) : []),
].map((text) => text.replace(/^type: \w+__c$/m, '$&\ndateFilter: none'));

test.each(WRITTEN.map((text, i) => [i, text]))('written manifest %i has one canonical spec', (_, text) => {
  const { kind, spec, codec } = readManifest(text);
  const xml = encoded(text);
  expect(readManifest(manifestOf(kind, spec)).spec).toEqual(spec);
  // A file has to name the column on which a report covers all time, and leaves no columns to the org.
  const dated = (block) => ({ dateFilter: { column: 'CLOSE_DATE' }, columns: neededColumns(block), ...block });
  const explicit = kind === 'Report' ? mapBlocks(spec, dated) : spec;
  expect(codec.decode(parseXml(xml, 'a.xml'), { file: 'a.xml', folder: spec.folder, ...IN_SALES })).toEqual(explicit);
});

test.skipIf(!hasXsd)("written manifests become XML that Salesforce's schema accepts", async () => {
  expect(await refusedBySchema(Object.fromEntries(WRITTEN.map((text) => [text, encoded(text)])))).toEqual({});
});

describe('the XML holds what a deploy requires', () => {
  test.each([
    [
      widget('report: R, type: bar, measures: [count], groupBy: [TYPE]'),
      '<autoselectColumnsFromReport>false</autoselectColumnsFromReport><chartAxisRange>Auto</chartAxisRange><chartSummary><axisBinding>y</axisBinding><column>RowCount</column>',
    ],
    [widget('report: R, type: bar'), '<report>Sales/R</report>'],
    [widget('report: R, type: pie'), '<sortBy>RowLabelAscending</sortBy>'],
    [widget('report: R, type: table'), '<indicatorLowColor>#C23934</indicatorLowColor>'],
    [widget('report: R, type: flexTable, measures: [count]'), '<flexTableSortInfo><sortOrder>1</sortOrder>'],
    [
      widget(`type: text, text: "\\"a\\" & 'b' <€>/"`),
      String.raw`[{\&amp;quot;insert\&amp;quot;:\&amp;quot;\\\&amp;quot;a\\\&amp;quot; &amp;amp; \&amp;#39;b\&amp;#39; &amp;lt;\u20AC&amp;gt;\/\\n\&amp;quot;}]`,
    ],
    [
      `${widget('report: R, type: bar')}filters: [{ name: T, column: TYPE, options: [A] }]`,
      '<dashboardFilterColumns><column>TYPE</column>',
    ],
    [
      `${REPORT}${VIA}groupBy: [TYPE]\nchart: { type: Donut }`,
      '<column>RowCount</column></chartSummaries><chartType>Donut</chartType>',
    ],
  ])('%#', (text, expected) => expect(squeezed(text)).toContain(expected));
});

test('a key wins over xml and omit', () => {
  const xml = squeezed(
    `${REPORT}${VIA}scope: user\nshow: { grandTotal: false }\nomit: [showGrandTotal, showDetails, name]\nxml: { scope: team, later: 007 }`,
  );
  for (const kept of ['<scope>user<', '<showGrandTotal>false<', '<name>A<', '<later>007<']) expect(xml).toContain(kept);
  expect(xml).not.toMatch(/showDetails|team/);
});

test('deployer is no user, and xml cannot name one', () => {
  const format = readManifest(`${DASHBOARD.replace('lead@example.com', 'deployer')}${VIA}`);
  expect(refsOf(format, format.spec)).toEqual([{ type: 'dashboard-folder', name: 'Sales' }]);
  const xml = {
    runningUser: 'boss@example.com',
    dashboardType: 'MyTeamUser',
    folderName: 'Open',
    'm:runningUser': 'x',
  };
  expect(writeXml(format.codec.encode({ ...format.spec, xml }))).not.toMatch(/runningUser|MyTeamUser|Open/);
});

test('every reference of a decoded report is visited', () => {
  const { spec } = roundTrip(xmlOf(...SAMPLES.matrix));
  const blocks = [{ label: 'A', type: 'T', hierarchyFilter: { role: 'Inner' } }];
  const names = refsOf(readManifest(REPORT), { ...spec, blocks }).map(({ name }) => name);
  expect(names).toEqual(['Sales', 'lead@example.com', 'Sales_Lead', 'Inner']);
});

test("a widget keeps its report's path only where the project does not give it, and never from an org", () => {
  const { codec } = readManifest(DASHBOARD);
  const decode = (live) =>
    codec.decode(parseXml(xmlOf(...SAMPLES.grid), ''), { ...CONTEXT, file: '', folder: 'F', live });
  expect(
    decode(false)
      .widgets.map(({ reportFolder }) => reportFolder)
      .slice(0, 2),
  ).toEqual([undefined, 'Top/Other']);
  expect(JSON.stringify(decode(true))).not.toContain('reportFolder');
  expect(writeXml(codec.encode(decode(false), { live: true, reportFolder: () => 'Moved' }))).toContain('Moved/Absent');
  expect(() => encoded(widget('report: R, type: bar'), {})).toThrow('give the widget a reportFolder');
});

test("a folder's shares decide access, whatever its xml says", () => {
  const written =
    '[{ accessLevel: Manage, sharedTo: allInternalUsers, sharedToType: Organization }, { accessLevel: View, sharedTo: Old, sharedToType: Group }]';
  const xml = squeezed(
    `kind: ReportFolder\nname: A\nlabel: A\nshares: [{ organization: true, access: view }, { role: R, access: none }]\nxml: { folderShares: ${written} }`,
  );
  expect(xml.match(/<folderShares>.*<\/folderShares>/)[0]).toBe(
    '<folderShares><accessLevel>View</accessLevel><sharedTo>allInternalUsers</sharedTo><sharedToType>Organization</sharedToType></folderShares>',
  );
});

test('via: rest gives the spec that no via gives', () => {
  for (const text of [REPORT, DASHBOARD])
    expect(readManifest(`${text}via: rest`).spec).toStrictEqual(readManifest(text).spec);
});

const LONG = `description: ${'x'.repeat(256)}\n`;
test.each([
  [`${REPORT}highlights: [{ measure: count }]`, 'error', 'Add `via: metadata`'],
  [`${REPORT}format: joined`, 'error', 'Add `via: metadata`'],
  [`${REPORT}columns: [A]\nmeasures: [median(A)]`, 'error', 'Add `via: metadata`'],
  [`${REPORT}filters: [{ column: A, operator: equals, value: 1, xml: { a: b } }]`, 'error', 'carries filters[0].xml'],
  [`${DASHBOARD}widgets: [{ type: text, text: Hello }]`, 'error', 'Add `via: metadata`'],
  [`${REPORT}${LONG}`, 'error', 'has 256 characters, and the most is 255'],
  [`${DASHBOARD}${LONG}`, 'error', 'has 256 characters, and the most is 255'],
  [`${REPORT}${VIA}extra: { a: 1 }`, 'error', 'no known form of extra'],
  [`${REPORT}${VIA}show: { stackedSummaries: false }`, 'error', 'no known form of show.stackedSummaries'],
  [`${REPORT}chart: { type: Banana }`, 'error', 'no chart type Banana'],
  [`${REPORT}dateFilter: none`, 'error', 'for all time, remove the key'],
  [`${REPORT}${VIA}dateFilter: always`, 'error', 'dateFilter must be a map'],
  [
    `${REPORT}${VIA}chart: { type: Vertical Bar Stacked, options: { showChartValues: true } }`,
    'error',
    'stacked chart',
  ],
  [widget('report: R, type: flexTable, measures: [count], maxRows: 5'), 'error', 'maxRows on a flexTable'],
  [widget('report: R, type: bar, groupBy: [A, B], options: { showChatterPhotos: true }'), 'error', 'not grouped'],
  [`${REPORT}${VIA}chart: { type: Donut, options: { hasLegend: true } }`, 'error', 'chart.options.hasLegend'],
  [`${REPORT}${VIA}chart: { type: Dounut }`, 'error', 'Did you mean Donut?'],
  [`${REPORT}${VIA}dateFilter: { column: A, range: "LAST_N_DAYS:45" }`, 'error', 'no range LAST_N_DAYS:45'],
  [`${REPORT}${VIA}xml: { folderName: Open }`, 'error', 'xml cannot set folderName'],
  [`${DASHBOARD}${VIA}xml: { runningUser: boss@example.com }`, 'error', 'xml cannot set runningUser'],
  [`${DASHBOARD}${VIA}palette: mineral`, 'error', 'the palette mineral'],
  [widget('type: text, text: A, report: R'), 'error', 'report means nothing'],
  [`${DASHBOARD}${VIA}widgets: [${'{ type: text, text: A }, '.repeat(201)}]`, 'error', '201 widgets'],
  [`${REPORT}${VIA}${LONG}filterLogic: 1 AND 2`, 'warning', 'filterLogic'],
  [`${REPORT}${VIA}blocks: [{ label: A, type: T, join: o, filterLogic: "1" }]`, 'warning', 'filterLogic'],
  [
    'kind: ReportType\nname: A\nlabel: A\nobject: Account\nsections: [{ label: A, table: Acount }]',
    'warning',
    'Did you mean Account?',
  ],
  [
    'kind: ReportType\nname: A\nlabel: A\nobject: A\njoins: [{ relationship: B, optional: true }, C]',
    'warning',
    'optional too',
  ],
])('validation finding %#', (text, severity, words) => {
  expect(readManifest(text).findings).toMatchObject([{ severity, message: expect.stringContaining(words) }]);
});

describe('a REST manifest', () => {
  const LISTED = `${REPORT}columns: [AMOUNT]\n`;
  const filter = (column, value) => `${LISTED}filters: [{ column: ${column}, operator: equals, value: ${value} }]`;
  test.each([
    [filter('WON', 'True'), '<value>1</value>'],
    [filter('CLOSE_DATE', '2026-01-05'), '<value>1/5/2026</value>'],
    [filter('CLOSE_DATE', 'LAST 30 DAYS'), '<value>LAST_N_DAYS:30</value>'],
    [filter('CLOSE_DATE', 'THIS FISCAL YEAR'), '<value>THIS_FISCAL_YEAR</value>'],
    [filter('TYPE', '[A, "B, C", "007"]'), '<value>A,&quot;B, C&quot;,007</value>'],
    [LISTED, '<dateColumn>CLOSE_DATE</dateColumn><interval>INTERVAL_CUSTOM</interval>'],
    [LISTED.replace('Opportunity', () => 'CustomEntity$Deal__c'), '<dateColumn>CUST_CREATED_DATE</dateColumn>'],
    [`${LISTED}show: { recordCount: false }`, '<name>co</name><value>0</value>'],
    [`${LISTED}dateFilter: { column: CLOSE_DATE, range: THIS_YEAR }`, '<interval>INTERVAL_CURY</interval>'],
    [`${LISTED}standardFilters: { open: closed }`, '<name>open</name><value>closed</value>'],
    [`${DASHBOARD}widgets: [{ report: R, type: metric, measures: [sum(AMOUNT)] }]`, '<aggregate>Sum</aggregate>'],
  ])('is written as XML where the mapping is settled: %#', (text, expected) =>
    expect(squeezed(text)).toContain(expected),
  );

  test.each([
    [`${REPORT.replace('Opportunity', 'Deals__c')}columns: [Deal__c.Name]`, 'columns[0] ("Deal__c.Name")'],
    [REPORT, 'leaves its columns to the org'],
    [LISTED.replace('Opportunity', 'QuoteList'), 'dateFilter: none'],
    [filter('AMOUNT', 'USD 100'), 'filters[0].value ("USD 100")'],
    [filter('RECORDTYPE', 'New'), 'filters[0].value ("New")'],
    [filter('CLOSE_DATE', 'CURRENT FY'), 'CURRENT FY'],
    [filter('Opportunity.Flag__c', 'true'), 'write 1 or 0'],
    [filter('FULL_NAME', 'Sample User'), 'Sample User'],
    [`${REPORT}standardFilters: { units: h }\nextra: { a: 1 }`, /extra \(\{"a":1\}\).*standardFilters.units \("h"\)/],
    [`${REPORT}chart: { type: Vertical Bar Grouped }`, 'chart.type'],
    [`${DASHBOARD}palette: mineral`, 'palette ("mineral")'],
    [`${DASHBOARD}widgets: [{ report: R, type: bar, measures: [count] }]`, 'widgets[0].type'],
    [`${DASHBOARD}widgets: [{ report: R, type: bar, drillUrl: "/{report/B}" }]`, 'the id of the report B'],
  ])('names the value that is not settled: %#', (text, words) => expect(() => encoded(text)).toThrow(words));

  test("does not guess at a widget's columns of a custom type", () => {
    const text = `${DASHBOARD}widgets: [{ report: R, type: metric, measures: [sum(Account.Size__c)] }]`;
    expect(() => encoded(text, { ...IN_SALES, reportType: () => 'Deals__c' })).toThrow('widgets[0].measures[0]');
  });
});
