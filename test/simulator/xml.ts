// Small XML files and a bare SOAP caller, for the tests of the simulator's Metadata API.
import { DOMParser } from '@xmldom/xmldom';
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { xmlFile } from '../support/metadata.js';
import { ADMIN, type Body, type TestOrg } from './org.js';

/** Children in the order of their names, as the WSDL has them. A list repeats its element. */
export function tags(content: Body): string {
  if (typeof content !== 'object') return String(content).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return Object.keys(content)
    .sort()
    .flatMap((name) =>
      [content[name] ?? []]
        .flat()
        .map((value) => (value === NIL ? `<${name} xsi:nil="true"/>` : `<${name}>${tags(value)}</${name}>`)),
    )
    .join('');
}

export const NIL = {};

/** The other way. An element that occurs once is not a list. */
export function untag(xml: string): Body {
  function read(parent) {
    const inside = [...parent.childNodes].filter((node) => node.nodeType === 1);
    if (inside.length === 0) return parent.textContent;
    const result = {};
    for (const node of inside) {
      const name = node.localName;
      result[name] = name in result ? [result[name], read(node)].flat() : read(node);
    }
    return result;
  }
  return read(new DOMParser().parseFromString(xml, 'text/xml').documentElement);
}

export const DEALS = 'reports/Sales/Deals.report';
export const WALL = 'dashboards/Boards/Wall.dashboard';
export const TYPE = 'reportTypes/Served.reportType';
export const ON_TYPE = 'reports/Sales/Served_Accounts.report';

export const FOLDERS = {
  'reports/Sales-meta.xml': xmlFile('ReportFolder', '<name>Sales</name>'),
  'reports/Sales/East-meta.xml': xmlFile('ReportFolder', '<name>East</name>'),
  'dashboards/Boards-meta.xml': xmlFile('DashboardFolder', '<name>Boards</name>'),
};

export const grouping = (field: string) => ({ field, sortOrder: 'Asc' });
export const criterion = (column: string, value: string, operator = 'equals') => ({ column, operator, value });
export const HIGHLIGHT = {
  aggregate: 'Sum',
  columnName: 'AMOUNT',
  values: { backgroundColor: '#C23934', rangeUpperBound: '5.0' },
};

export const reportFile = (more: object = {}) =>
  xmlFile(
    'Report',
    tags({
      name: 'Deals',
      reportType: 'Opportunity',
      format: 'Summary',
      columns: [{ field: 'OPPORTUNITY_NAME' }, { field: 'AMOUNT', aggregateTypes: 'Sum' }],
      groupingsDown: grouping('STAGE_NAME'),
      ...more,
    }),
  );

export const chart = (chartType: string, more: object = {}) => ({
  chartType,
  chartSummaries: { column: 'RowCount' },
  groupingColumn: 'STAGE_NAME',
  ...more,
});

export const bar = (more: object = {}) => ({
  autoselectColumnsFromReport: false,
  chartAxisRange: 'Auto',
  chartSummary: { aggregate: 'Sum', column: 'AMOUNT' },
  componentType: 'Bar',
  groupingColumn: 'STAGE_NAME',
  report: 'Sales/Deals',
  sortBy: 'RowLabelAscending',
  ...more,
});

export const dashboardFile = (widgets: object[] = [bar()], more: object = {}) =>
  xmlFile(
    'Dashboard',
    tags({
      backgroundEndColor: '#FFFFFF',
      backgroundFadeDirection: 'Diagonal',
      backgroundStartColor: '#FFFFFF',
      dashboardGridLayout: {
        dashboardGridComponents: widgets.map((dashboardComponent, index) => ({
          colSpan: 6,
          columnIndex: 0,
          dashboardComponent,
          rowIndex: index * 4,
          rowSpan: 4,
        })),
        numberOfColumns: 12,
        rowHeight: 36,
      },
      isGridLayout: true,
      textColor: '#000000',
      title: 'Wall',
      titleColor: '#000000',
      titleSize: 12,
      ...more,
    }),
  );

export const SERVED = ['Account$Name', 'Account$Owner', 'Account.Cases$Subject', 'Account.Cases$Status'];

export const typeFile = (columns = SERVED, more: object = {}) =>
  xmlFile(
    'ReportType',
    tags({
      baseObject: 'Account',
      category: 'accounts',
      deployed: true,
      join: { outerJoin: true, relationship: 'Cases' },
      label: 'Served',
      sections: {
        masterLabel: 'All',
        columns: columns.map((name) => ({
          checkedByDefault: true,
          table: name.split('$')[0],
          field: name.split('$')[1],
        })),
      },
      ...more,
    }),
  );

export const reportOnType = (more: object = {}) =>
  reportFile({
    name: 'Served accounts',
    reportType: 'Served__c',
    columns: SERVED.slice(1).map((field) => ({ field })),
    groupingsDown: grouping('Account$Name'),
    ...more,
  });

const typesOf = (members: Record<string, string[]>) =>
  Object.entries(members).map(([name, each]) => ({ name, members: each }));
export const manifest = (members: Record<string, string[]>) =>
  xmlFile('Package', tags({ types: typesOf(members), version: '68.0' }));

export const zipOf = (files: Record<string, string>) =>
  Buffer.from(zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]))));

export const filesIn = (base64: string) =>
  Object.fromEntries(
    Object.entries(unzipSync(Buffer.from(base64, 'base64'))).map(([path, data]) => [path, strFromU8(data)]),
  );

/** Short ways to use an org's Metadata API. */
export function metadataOf(org: TestOrg) {
  const { sim } = org;
  /** The call's result, or its fault with the HTTP status. */
  async function soap(operation: string, inside: string, { token = sim.token, version = '68.0' } = {}) {
    const response = await fetch(`${sim.url}/services/Soap/m/${version}`, {
      method: 'POST',
      headers: { 'content-type': 'text/xml', soapaction: '""' },
      body: `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns="http://soap.sforce.com/2006/04/metadata"><s:Header><SessionHeader><sessionId>${token}</sessionId></SessionHeader></s:Header><s:Body><${operation}>${inside}</${operation}></s:Body></s:Envelope>`,
    });
    const { Body: body } = untag(await response.text());
    return body.Fault ? { http: response.status, ...body.Fault } : body[`${operation}Response`].result;
  }
  const send = (zip: Buffer, options: object = {}) =>
    soap(
      'deploy',
      `<ZipFile>${zip.toString('base64')}</ZipFile>${tags({ DeployOptions: { rollbackOnError: true, singlePackage: true, ...options } })}`,
    );
  const check = (id: string, includeDetails = true) =>
    soap('checkDeployStatus', tags({ asyncProcessId: id, includeDetails }));
  const ask = (members: Record<string, string[]>, more: object = {}) =>
    soap(
      'retrieve',
      tags({ retrieveRequest: { apiVersion: '68.0', unpackaged: { types: typesOf(members) }, ...more } }),
    );
  const collect = (id: string, includeZip = true) =>
    soap('checkRetrieveStatus', tags({ asyncProcessId: id, includeZip }));
  /** The problems of a deploy made in process, with the sample folders. Empty if it saved. */
  async function problems(files: Record<string, string>, options: object = {}, user = ADMIN) {
    await sim.deploy(ADMIN, (await sim.retrieve({ Report: ['Sales/'] }))['reports/Sales-meta.xml'] ? {} : FOLDERS);
    return (await sim.deploy(user, files, options)).componentFailures.map(({ problem }) => problem);
  }
  return {
    soap,
    send,
    check,
    ask,
    collect,
    problems,
    async put(files: Record<string, string>) {
      const found = await problems(files);
      if (found.length > 0) throw new Error(found.join('\n'));
    },
    read: async (path: string) => {
      const xml = (await sim.retrieve())[path];
      return xml && untag(xml);
    },
    list: async (...queries: object[]): Promise<Body[]> =>
      [(await soap('listMetadata', tags({ queries }))) ?? []].flat(),
    reportId: (name = 'Deals') => org.idOf('Report', `DeveloperName = '${name}'`),
    describe: (name = 'Deals') =>
      org.get(`/analytics/reports/${org.idOf('Report', `DeveloperName = '${name}'`)}/describe`).reportMetadata,
    wallPath: () => `/analytics/dashboards/${org.idOf('Dashboard', "DeveloperName = 'Wall'")}`,
  };
}
