import type { JsonObject } from '../../../core/json.js';
import type { Member } from '../../../salesforce/metadata.js';
import { fromData } from '../../../xml/data.js';
import { METADATA_NAMESPACE, type XmlElement } from '../../../xml/tree.js';
import { writeXml } from '../../../xml/write.js';
import type { Names } from '../lab.js';

export type File = { member: Member; path: string; text: string };

const PLACES = {
  ReportType: ['reportTypes', 'reportType'],
  Report: ['reports', 'report'],
  Dashboard: ['dashboards', 'dashboard'],
};

function file(type: keyof typeof PLACES, name: string, data: JsonObject): File {
  const [directory, suffix] = PLACES[type];
  const [root] = fromData(type, { '@xmlns': METADATA_NAMESPACE, ...data }) as [XmlElement];
  return { member: { type, name }, path: `${directory}/${name}.${suffix}`, text: writeXml(root) };
}

/** A lookup, a field of the child table, and one more that can be removed. */
export const TYPE_COLUMNS = ['Account$Owner', 'Account.Cases$Subject', 'Account.Cases$Status'];

export const typeFile = ({ label, apiName }: Names, columns = TYPE_COLUMNS): File =>
  file('ReportType', apiName, {
    label,
    description: 'Made by sfplan doctor --probe, and safe to delete.',
    baseObject: 'Account',
    category: 'other',
    deployed: true,
    join: { outerJoin: true, relationship: 'Cases' },
    sections: {
      masterLabel: 'Probe',
      columns: ['Account$Name', ...columns].map((column) => {
        const [table, field] = column.split('$');
        return { checkedByDefault: false, table, field };
      }),
    },
  });

export const grouping = (field: string): JsonObject => ({ field, dateGranularity: 'Day', sortOrder: 'Asc' });

export const reportFile = ({ label, apiName }: Names, folder: string, more: JsonObject = {}): File =>
  file('Report', `${folder}/${apiName}`, {
    name: label,
    reportType: 'Opportunity',
    format: 'Summary',
    columns: [{ field: 'OPPORTUNITY_NAME' }, { field: 'AMOUNT', aggregateTypes: 'Sum' }],
    groupingsDown: grouping('STAGE_NAME'),
    ...more,
  });

/** The elements of a report whose type is the probe's own report type. */
export const onType = ({ apiName }: Names): JsonObject => ({
  reportType: `${apiName}__c`,
  columns: TYPE_COLUMNS.map((field) => ({ field })),
  groupingsDown: grouping('Account$Name'),
});

/** With no running user, it runs as the deployer. */
export const dashboardFile = ({ label, apiName }: Names, folder: string, widget: JsonObject): File =>
  file('Dashboard', `${folder}/${apiName}`, {
    title: label,
    backgroundEndColor: '#FFFFFF',
    backgroundFadeDirection: 'Diagonal',
    backgroundStartColor: '#FFFFFF',
    textColor: '#000000',
    titleColor: '#000000',
    titleSize: 12,
    isGridLayout: true,
    dashboardGridLayout: {
      numberOfColumns: 12,
      rowHeight: 36,
      dashboardGridComponents: {
        rowIndex: 0,
        columnIndex: 0,
        rowSpan: 8,
        colSpan: 6,
        dashboardComponent: {
          autoselectColumnsFromReport: false,
          chartAxisRange: 'Auto',
          chartSummary: { aggregate: 'Sum', column: 'AMOUNT' },
          sortBy: 'RowLabelAscending',
          ...widget,
        },
      },
    },
  });
