import { describe, expect, test } from 'vitest';
import { xmlFile } from '../support/metadata.js';
import { ADMIN, CI, LEAD, openOrg, REPORTS } from './org.js';
import {
  bar,
  chart,
  criterion,
  DEALS,
  dashboardFile,
  grouping,
  manifest,
  metadataOf,
  NIL,
  ON_TYPE,
  reportFile,
  reportOnType,
  SERVED,
  TYPE,
  tags,
  typeFile,
  WALL,
} from './xml.js';

async function start(options = {}) {
  const org = await openOrg(options);
  const api = metadataOf(org);
  await api.put({ [DEALS]: reportFile() });
  const paths = async () => Object.keys(await org.sim.retrieve()).filter((path) => !path.endsWith('-meta.xml'));
  const widget = async () => (await api.read(WALL)).dashboardGridLayout.dashboardGridComponents.dashboardComponent;
  const remove = (members) => api.problems({ 'destructiveChanges.xml': manifest(members) });
  return { org, paths, widget, remove, ...api };
}

const only = (text: string) => [expect.stringContaining(text)];
const where = (...args: Parameters<typeof criterion>) => ({ criteriaItems: criterion(...args) });

describe('names', () => {
  test('deploying under another folder moves an item, and deleting the old path then deletes it', async () => {
    const { put, paths, remove, reportId } = await start();
    const id = reportId();
    await put({ 'reports/Sales/East/Deals.report': reportFile() });
    expect([await paths(), reportId()]).toEqual([['reports/Sales/East/Deals.report'], id]);
    expect(await remove({ Report: ['Sales/Deals'] })).toEqual([]);
    expect(await paths()).toEqual([]);
  });

  test('a deploy replaces the whole definition', async () => {
    const { put, read } = await start();
    await put({ [DEALS]: reportFile({ description: 'Old', chart: chart('Pie') }) });
    await put({ [DEALS]: reportFile() });
    expect(Object.keys(await read(DEALS))).toEqual([
      'columns',
      'format',
      'groupingsDown',
      'name',
      'params',
      'reportType',
      'scope',
      'timeFrameFilter',
    ]);
  });

  test.each([
    [{ 'reports/Nowhere/A.report': reportFile() }, 'Cannot find folder:Nowhere'],
    [{ 'reports/Other/East/A.report': reportFile() }, 'Cannot find folder:Other/East'],
    [{ 'reports/East/A.report': reportFile(), 'reports/Sales/East/B.report': reportFile() }, 'Cannot find folder:East'],
    [{ 'reports/Sales/1st.report': reportFile() }, 'not a valid unique name'],
    [{ 'dashboards/unfiled$public/A.dashboard': dashboardFile() }, 'Cannot find folder:unfiled$public'],
  ])('a bad path is refused (%#)', async (files, problem) => {
    expect(await (await start()).problems(files)).toEqual(only(problem));
  });

  test('a widget follows its report, which cannot be deleted before its dashboard', async () => {
    const { put, widget, remove, paths } = await start();
    await put({ [WALL]: dashboardFile() });
    await put({ 'reports/Sales/East/Deals.report': reportFile() });
    expect((await widget()).report).toBe('Sales/East/Deals');
    expect(await remove({ Report: ['Sales/East/Deals'] })).toEqual(only('dashboards use it'));
    expect(await remove({ Report: ['Sales/East/Deals'], Dashboard: ['Boards/Wall'] })).toEqual([]);
    expect(await paths()).toEqual([]);
  });

  test("a managed package's report has its prefix and cannot be replaced", async () => {
    const { org, paths, problems } = await start();
    org.ui('POST', REPORTS, {
      namespace: 'pkg',
      reportMetadata: { name: 'Kit', reportType: { type: 'Opportunity' }, folderId: org.sim.orgId },
    });
    expect(await paths()).toContain('reports/unfiled$public/pkg__Kit.report');
    expect(await problems({ 'reports/Sales/pkg__Kit.report': reportFile() })).toEqual(only('managed'));
  });
});

describe('folders', () => {
  const SALES = 'reports/Sales-meta.xml';
  const share = (sharedToType: string, sharedTo: string, accessLevel = 'View') => ({
    accessLevel,
    sharedTo,
    sharedToType,
  });
  const folder = (more: object) => ({ [SALES]: xmlFile('ReportFolder', tags({ name: 'Selling', ...more })) });

  test('shares are deployed and retrieved by name, and REST has them', async () => {
    const { org, put, read } = await start({ usernameSuffix: '.uat' });
    const folderShares = [
      share('User', LEAD, 'Manage'),
      share('Group', 'Finance', 'EditAllContents'),
      share('RoleAndSubordinates', 'CEO'),
      share('Organization', 'AllInternalUsers'),
    ];
    await put(folder({ folderShares }));
    expect(await read(SALES)).toEqual({ folderShares, name: 'Selling' });
    const { shares } = org.get(`/folders/${org.idOf('Folder', "Name = 'Selling'")}/shares`);
    expect(shares.map((each) => `${each.accessType} ${each.sharedWithLabel}`)).toEqual([
      'manage Sample Lead',
      'edit Finance',
      'view CEO',
      'view All Internal Users',
    ]);
  });

  test('the old accessType becomes a share', async () => {
    const { put, read } = await start();
    await put(folder({ accessType: 'Public', publicFolderAccess: 'ReadWrite' }));
    expect((await read(SALES)).folderShares).toEqual(share('Organization', 'AllInternalUsers', 'EditAllContents'));
  });

  test.each([
    ['User', 'User'],
    ['Group', 'Group'],
    ['Role', 'UserRole'],
  ])('an unknown %s is refused, unless the schema is open', async (type, object) => {
    const files = folder({ folderShares: share(type, 'Stranger') });
    expect(await (await start()).problems(files)).toEqual([`In field: sharedTo - no ${object} named Stranger found`]);
    const { org, put } = await start({ openSchema: true });
    await put(files);
    expect(org.soql(`SELECT Id FROM ${object} WHERE Name = 'Stranger'`)).toHaveLength(1);
  });
});

describe('reports', () => {
  const block = (blockId: unknown) => ({
    blockInfo: { blockId, joinTable: 'o' },
    columns: { field: 'AMOUNT' },
    format: 'Summary',
    name: 'Block',
    reportType: 'Opportunity',
  });
  const joined = (...blocks: object[]) => ({
    block: blocks,
    blockInfo: { blockId: NIL, joinTable: 'o' },
    columns: undefined,
    format: 'MultiBlock',
  });

  test.each([
    [{ reportType: 'Nothing' }, 'invalid report type'],
    [{ filter: where('NOTHING', 'x') }, 'filters-criteriaItems-column: Invalid value specified: NOTHING'],
    [{ filter: where('AMOUNT', '1', 'contains') }, 'filters-criteriaItems-operator'],
    [{ filter: where('RECORDTYPE', ',Opportunity.Small_Business') }, 'filters-criteriaItems-value'],
    [{ filter: { ...where('WON', '1'), language: 'en_US' } }, 'Translation Workbench'],
    [{ filter: { ...where('WON', '1'), booleanFilter: '1 OR 2' } }, 'filter logic'],
    [{ groupingsDown: grouping('AMOUNT') }, "can't include groupings"],
    [{ chart: chart('HorizontalBar', { legendPosition: 'Right' }) }, 'legendPosition'],
    [{ chart: chart('Pie', { chartSummaries: undefined }) }, 'chartSummaries'],
    [{ chart: chart('Teapot') }, "'Teapot' is not a valid value"],
    [{ format: undefined }, 'Required field is missing: format'],
    [{ name: ['One', 'Two'] }, 'is duplicated'],
    [{ name: 'x'.repeat(41) }, 'too large'],
    [{ name: 'Bell \u0007' }, 'invalid XML character'],
    [{ description: { b: 'bold' } }, '}b invalid'],
    [{ userFilter: 'stranger@example.com' }, 'no User named'],
    [joined(), 'MultiBlock'],
    [joined(block('B0'), block('B0')), 'blockId'],
    [joined({ ...block('B0'), columns: { field: 'NOTHING' } }), 'columns-field'],
    [{ columns: { field: 'FIRST' }, filter: where('SECOND', 'x') }, 'FIRST'],
  ])('%j is refused, with one error', async (more, problem) => {
    const { problems } = await start({ translationWorkbench: false });
    expect(await problems({ [DEALS]: reportFile(more) })).toEqual(only(problem));
  });

  test('a DOCTYPE is refused', async () => {
    const xml = reportFile().replace('<Report', '<!DOCTYPE Report [<!ENTITY a "b">]><Report');
    expect(await (await start()).problems({ [DEALS]: xml })).toEqual(only('DOCTYPE'));
  });

  test('text comes back exactly', async () => {
    const { org, put, describe: rest } = await start();
    await put({
      [DEALS]: reportFile({ description: 'TEXT' }).replace('TEXT', ' 007 &lt;a&gt;\r\n&#13;<![CDATA["&]]>\u2028 '),
    });
    expect(rest().description).toBe(' 007 <a>\n\r"&\u2028 ');
    expect((await org.sim.retrieve())[DEALS]).toContain(
      '<description> 007 &lt;a&gt;\n&#13;&quot;&amp;\u2028 </description>',
    );
  });

  test('a chart summary that the report lacks is dropped without a word', async () => {
    const { put, read } = await start();
    const kept = { aggregate: 'Sum', column: 'AMOUNT' };
    await put({
      [DEALS]: reportFile({ chart: chart('Pie', { chartSummaries: [{ ...kept, aggregate: 'Average' }, kept] }) }),
    });
    expect((await read(DEALS)).chart.chartSummaries).toEqual(kept);
  });

  test('a joined report keeps its blocks and its nil blockId, and REST sees no block', async () => {
    const { org, put, read, describe: rest, reportId } = await start();
    await put({ [DEALS]: reportFile(joined(block('B0'), block('B1'))) });
    const added = {
      scope: 'organization',
      timeFrameFilter: { dateColumn: 'CLOSE_DATE', interval: 'INTERVAL_CURRENT' },
      params: expect.any(Array),
    };
    expect((await read(DEALS)).block).toEqual(['B0', 'B1'].map((id) => ({ ...block(id), ...added })));
    expect((await org.sim.retrieve())[DEALS]).toContain('<blockId xsi:nil="true"/>');
    expect(rest()).toMatchObject({ reportFormat: 'MULTI_BLOCK', detailColumns: [] });
    expect(org.api('GET', `${REPORTS}/${reportId()}`).status).toBe(501);
  });

  test.each([
    [{ [DEALS]: reportFile({ chart: chart('VerticalColumnStacked', { showValues: true }) }) }, 'showValues'],
    [
      { [WALL]: dashboardFile([bar({ componentType: 'BarGrouped', showPicturesOnCharts: false })]) },
      'showPicturesOnCharts',
    ],
  ])('a setting that a chart does not take is refused: %#', async (files, setting) => {
    expect(await (await start()).problems(files)).toEqual([expect.stringContaining(setting)]);
  });

  test('a failed report fails its dashboards', async () => {
    const files = {
      'reports/Sales/New.report': reportFile({ reportType: 'Nothing' }),
      [WALL]: dashboardFile([bar({ report: 'Sales/New' })]),
    };
    expect(await (await start()).problems(files)).toEqual([
      'invalid report type',
      'In field: report - no Report named Sales/New found',
    ]);
  });
});

describe('dashboards', () => {
  const COLOURS = { indicatorHighColor: '#00716B', indicatorLowColor: '#C23934', indicatorMiddleColor: '#FFB75D' };
  const metric = (more = {}) => ({ componentType: 'Metric', report: 'Sales/Deals', ...COLOURS, ...more });
  const text = (richTextContent: string) => ({
    componentType: 'RichText',
    dashboardComponentContents: { richTextContent },
  });
  const image = (asset: string) => ({
    componentType: 'Image',
    dashboardComponentContents: { additionalInfo: `{"fileAssetName":"${asset}"}` },
  });
  const bound = bar({ dashboardFilterColumns: { column: 'TYPE' } });
  const EQUALS = { operator: 'equals', values: 'New Business' };
  const filters = (options: object = EQUALS, count = 1) => ({
    dashboardFilters: Array(count).fill({ name: 'Type', dashboardFilterOptions: options }),
  });

  test.each<[object[], object, string]>([
    ...[
      'backgroundEndColor',
      'backgroundFadeDirection',
      'backgroundStartColor',
      'textColor',
      'title',
      'titleColor',
      'titleSize',
    ].map((name): [object[], object, string] => [[], { [name]: undefined }, `Required field is missing: ${name}`]),
    [[bar({ sortBy: undefined })], {}, 'sortBy'],
    [[bar({ chartAxisRange: undefined })], {}, 'chartAxisRange'],
    [[metric({ indicatorMiddleColor: undefined })], {}, 'indicatorMiddleColor'],
    [[{ componentType: 'FlexTable', report: 'Sales/Deals' }], {}, 'flexTableSortInfo'],
    [[bar({ autoselectColumnsFromReport: undefined })], {}, 'autoselectColumnsFromReport'],
    [[bar({ chartSummary: { aggregate: 'Sum', column: 'RowCount' } })], {}, 'takes no aggregate'],
    [[bar({ chartSummary: { aggregate: 'Sum', column: 'FORMULA1' } })], {}, 'takes no aggregate'],
    [[], { runningUser: 'stranger@example.com' }, 'no User named stranger@example.com found'],
    [[], { colorPalette: 'mineral' }, "'mineral' is not a valid value"],
    [[bar()], filters(), 'Wrong number of dashboardFilterColumns'],
    [[bound], {}, 'Wrong number of dashboardFilterColumns'],
    [
      [bound, { ...text('[]'), dashboardFilterColumns: { column: 'TYPE' } }],
      filters(),
      'Wrong number of dashboardFilterColumns',
    ],
    [[bar({ dashboardFilterColumns: { column: 'NOTHING' } })], filters(), 'Invalid value specified: NOTHING'],
    [[], filters(EQUALS, 6), 'the limit is 5'],
    [[], filters(Array(51).fill(EQUALS)), 'the limit is 50'],
    [[], filters({ operator: 'equals', values: ['a', 'b'] }), 'Wrong number of values'],
    [[], filters({ operator: 'between', values: '1,2' }), 'Wrong number of values'],
    [[image('Unknown')], {}, 'no ContentAsset named Unknown found'],
  ])('a faulty one is refused (%#)', async (widgets, more, problem) => {
    expect(await (await start()).problems({ [WALL]: dashboardFile(widgets, more) })).toEqual(only(problem));
  });

  test("its elements must be in the WSDL's order", async () => {
    const xml = dashboardFile().replace(/(<textColor>.*<\/textColor>)(<title>.*<\/title>)/, '$2$1');
    expect(await (await start()).problems({ [WALL]: xml })).toEqual(only('}textColor invalid at this location'));
  });

  test('a retrieve adds to it, and the running user is the deployer unless one is named', async () => {
    const { org, put, read, widget } = await start({ usernameSuffix: '.uat' });
    await put({ [WALL]: dashboardFile([metric()]) });
    expect(await read(WALL)).toMatchObject({ dashboardType: 'SpecifiedUser', owner: ADMIN, runningUser: ADMIN });
    expect(await widget()).toEqual(metric({ groupingSortProperties: '', showRange: 'false' }));
    for (const runningUser of [LEAD, `${LEAD}.uat`]) {
      await org.sim.deploy(CI, { [WALL]: dashboardFile([], { runningUser }) });
      expect(await read(WALL)).toMatchObject({ owner: ADMIN, runningUser: LEAD });
    }
    await org.sim.deploy(CI, { [WALL]: dashboardFile([]) });
    expect(org.soql('SELECT RunningUser.Username FROM Dashboard')[0].RunningUser.Username).toBe(`${CI}.uat`);
  });

  test('REST shows a text widget as a plain delta', async () => {
    const { org, put, wallPath } = await start();
    await put({
      [WALL]: dashboardFile([
        text(String.raw`[{\&quot;insert\&quot;:\&quot;\\\&quot;a\/b\&#39; &amp; \u20AC\\n\&quot;}]`),
        image('Sample_Logo'),
      ]),
    });
    const [{ properties }] = org.get(`${wallPath()}/describe`).components;
    expect(properties.visualizationType).toBe('RichText');
    expect(JSON.parse(properties.content.richTextContent)).toEqual([{ insert: `"a/b' & €\n` }]);
  });

  test.each(['<p>Hello</p>', '[{"insert":"Hello"}]', '[{&quot;insert&quot;:&quot;Hello&quot;}]'])(
    'the text %s deploys, and blanks the dashboard',
    async (content) => {
      const { org, put, read, wallPath } = await start();
      await put({ [WALL]: dashboardFile([bar(), text(content)]) });
      expect(org.get(wallPath()).componentData).toEqual([]);
      expect((await read(WALL)).dashboardGridLayout.dashboardGridComponents).toHaveLength(2);
    },
  );

  test.each<[object[], string]>([
    [[bar()], 'DATA'],
    [[bar({ chartSummary: { aggregate: 'Average', column: 'AMOUNT' } })], 'ERROR'],
    [[bar({ groupingColumn: 'TYPE' })], 'ERROR'],
    [[metric({ report: 'Sales/Flat' })], 'ERROR'],
    [Array(20).fill(bar()), 'DATA'],
    [Array(21).fill(bar()), 'ERROR'],
    [[bar(), ...Array(25).fill(text('[]'))], 'ERROR'],
    [[bar(), ...Array(4).fill(image('Sample_Logo'))], 'ERROR'],
  ])('some deploy but are broken (%#)', async (widgets, status) => {
    const { org, put, wallPath } = await start();
    await put({
      'reports/Sales/Flat.report': reportFile({ format: 'Tabular', groupingsDown: undefined }),
      [WALL]: dashboardFile(widgets),
    });
    expect(org.get(wallPath()).componentData[0].status.componentDataStatus).toBe(status);
  });

  test('a record type in a filter matches only as an id', async () => {
    const { org, put, wallPath } = await start();
    const [{ Id, DeveloperName }] = org.soql('SELECT Id, DeveloperName FROM RecordType');
    const options = [Id.slice(0, 15), `Opportunity.${DeveloperName}`].map((values) => ({ operator: 'equals', values }));
    await put({ [WALL]: dashboardFile([bar({ dashboardFilterColumns: { column: 'RECORDTYPE' } })], filters(options)) });
    const matches = ({ id }) =>
      org.get(`${wallPath()}?filter1=${id}`).componentData[0].reportResult.groupingsDown.groupings.length > 0;
    expect(org.get(`${wallPath()}/describe`).filters[0].options.map(matches)).toEqual([true, false]);
  });

  test('reference lines are not in the XML, and go when their widget changes', async () => {
    const { org, put, wallPath } = await start();
    await put({ [WALL]: dashboardFile() });
    const { components, layout } = org.get(`${wallPath()}/describe`);
    const display = components[0].properties.visualizationProperties;
    expect(display).toMatchObject({ referenceLineValues: [], referenceLineColors: [] });
    Object.assign(display, { referenceLineValues: [5], referenceLineColors: ['c23934'] });
    expect(org.api('PATCH', wallPath(), { components, layout }).status).toBe(200);
    const lines = () =>
      org.get(`${wallPath()}/describe`).components[0].properties.visualizationProperties.referenceLineValues;
    const xml = (await org.sim.retrieve())[WALL];
    expect(xml).not.toMatch(/reference/i);
    await put({ [WALL]: xml.replace('>Wall<', '>Renamed<') });
    expect(lines()).toEqual([5]);
    await put({ [WALL]: dashboardFile([bar({ header: 'Changed' })]) });
    expect(lines()).toEqual([]);
  });

  test("the label of a filter's option is not in the XML, and goes with any deploy", async () => {
    const { org, put, wallPath } = await start();
    const dashboardFilters = { dashboardFilterOptions: { operator: 'equals', values: 'New Business' }, name: 'Type' };
    await put({ [WALL]: dashboardFile([bar({ dashboardFilterColumns: { column: 'TYPE' } })], { dashboardFilters }) });
    const described = () => org.get(`${wallPath()}/describe`).filters;
    const filters = described();
    filters[0].options[0].alias = 'Fresh';
    expect(org.api('PATCH', wallPath(), { filters }).status).toBe(200);
    expect(described()[0].options[0].alias).toBe('Fresh');
    const xml = (await org.sim.retrieve())[WALL];
    expect(xml).not.toContain('Fresh');
    await put({ [WALL]: xml });
    expect(described()[0].options[0].alias).toBeNull();
  });

  test('a deleted one that runs as its viewer counts toward the quota until it is purged', async () => {
    const { org, put, problems, wallPath } = await start({ extend: { limits: { DynamicDashboards: 1 } } });
    const dynamic = dashboardFile([], { dashboardType: 'LoggedInUser' });
    await put({ [WALL]: dynamic });
    await put({ [WALL]: dynamic });
    org.api('DELETE', wallPath());
    const other = { 'dashboards/Boards/Other.dashboard': dynamic };
    expect(await problems(other)).toEqual(only('limit for dynamic dashboards'));
    org.sim.emptyRecycleBin();
    expect(await problems(other)).toEqual([]);
  });
});

describe('report types', () => {
  const chain = (...steps: [string, boolean][]) =>
    steps.reduceRight(
      (join: object | undefined, [relationship, outerJoin]) => ({ relationship, outerJoin, join }),
      undefined,
    );

  test.each([
    [typeFile(['Opportunity$Name'], { baseObject: 'Opportunity', join: undefined }), 'baseObject cannot be changed'],
    [typeFile([], { join: chain(['Cases', true], ['CaseComments', false]) }), 'inner join cannot follow'],
    [
      typeFile([], { join: chain(['Contacts', true], ['Cases', true], ['CaseComments', true], ['More', true]) }),
      'at most 4 objects',
    ],
    [typeFile([], { join: chain(['Teapots', true]) }), 'No such relationship: Account.Teapots'],
    [typeFile(['Account$OwnerId']), 'Could not find field OwnerId in table Account'],
    [typeFile(['Account.Contacts$Name']), 'Could not find field Name in table Account.Contacts'],
  ])('a faulty one is refused (%#)', async (xml, problem) => {
    const { put, problems } = await start();
    await put({ [TYPE]: typeFile() });
    expect(await problems({ [TYPE]: xml })).toEqual(only(problem));
  });

  test("a report on one cannot use REST's spelling", async () => {
    const { put, problems } = await start();
    await put({ [TYPE]: typeFile() });
    expect(await problems({ [ON_TYPE]: reportOnType({ columns: { field: 'Case.Subject' } }) })).toEqual(
      only('Invalid value specified: Case.Subject'),
    );
  });

  test('REST lists and describes one, but shows only administrators one that is not deployed', async () => {
    const { org, put, remove } = await start();
    const listed = (user: string) => JSON.stringify(org.get('/analytics/reportTypes', user)).includes('"Served__c"');
    await put({ [TYPE]: typeFile([...SERVED, 'Account$Owner.Email'], { deployed: false }) });
    expect([listed(CI), listed(LEAD)]).toEqual([true, false]);
    expect(
      org.get('/analytics/reportTypes/Served__c').reportTypeMetadata.categories[0].columns['Account.Owner.Email']
        .dataType,
    ).toBe('email');
    await put({ [TYPE]: typeFile() });
    expect(listed(LEAD)).toBe(true);
    expect([await remove({ ReportType: ['Served'] }), listed(CI)]).toEqual([[], false]);
  });

  test('SOQL has CustomReportType from 68.0', async () => {
    const { org, put } = await start();
    await put({ [TYPE]: typeFile() });
    const ask = async (version: string) =>
      (
        await org.http(`/services/data/v${version}/query?q=SELECT+DeveloperName,LastModifiedDate+FROM+CustomReportType`)
      ).json();
    expect(await ask('68.0')).toMatchObject({
      records: [{ DeveloperName: 'Served', LastModifiedDate: expect.any(String) }],
    });
    expect(await ask('67.0')).toMatchObject([{ errorCode: 'INVALID_TYPE' }]);
  });

  test('removing an object strips it from every report and dashboard on the type', async () => {
    const { put, read, widget, describe: rest } = await start({ switches: { removingTypeColumn: 'refused' } });
    const STATUS = 'Account.Cases$Status';
    const shown = bar({
      report: 'Sales/Served_Accounts',
      chartSummary: { column: 'RowCount' },
      groupingColumn: ['Account$Name', STATUS],
      dashboardFilterColumns: { column: STATUS },
    });
    await put({
      [TYPE]: typeFile(),
      [ON_TYPE]: reportOnType({
        columns: SERVED.slice(1, 3).map((field) => ({ field })),
        groupingsDown: ['Account$Name', STATUS].map(grouping),
        filter: where(STATUS, 'New'),
      }),
      [WALL]: dashboardFile([shown], {
        dashboardFilters: { name: 'Status', dashboardFilterOptions: { operator: 'equals', values: 'New' } },
      }),
    });
    await put({ [TYPE]: typeFile(SERVED.slice(0, 2), { join: undefined }) });
    expect(JSON.stringify([await read(ON_TYPE), await read(WALL)])).not.toMatch(/Cases|Status/);
    expect((await widget()).groupingColumn).toBe('Account$Name');
    expect(rest('Served_Accounts')).toMatchObject({ detailColumns: ['Account.Owner.Name'], reportFilters: [] });
  });
});
