import { groupBy } from '../core/lists.js';
import type { TypeDetails } from '../engine/data/types.js';
import type { ReportTypeSummary } from '../salesforce/report-types.js';
import type { SharedField } from '../salesforce/shared-fields.js';
import { printable } from './printable.js';
import { renderTable, tableLines } from './table.js';
import { type Colours, paragraphs, section } from './text.js';

export function renderTypes(types: ReportTypeSummary[]): string {
  if (types.length === 0) return 'No report type matches.\n';
  const rows = types.map(({ name, label, category, hidden }) => [name, hidden ? `${label} (hidden)` : label, category]);
  return renderTable(['Type', 'Label', 'Category'], rows);
}

const listing = (entries: [string, string[]][]): string[] =>
  entries.map(([name, items]) => printable(`${name}: ${items.join(', ')}`));

const inOneLine = (names: string[]): string[] => (names.length > 0 ? [printable(names.join(', '))] : []);

export function renderType(
  { name, label, columns, scopes, standardFilters, dateRanges, restDateRanges }: TypeDetails,
  c: Colours,
): string {
  const unsettled = columns.flatMap(({ name: column, xmlChoices = [] }) =>
    xmlChoices.length > 0 ? printable(`${column}: ${xmlChoices.join(' or ')}`) : [],
  );
  const rows = columns.map((column) => [
    column.name,
    column.label,
    column.operators.length > 0 ? column.dataType : `${column.dataType} (no filter)`,
  ]);
  const filterable = columns.filter(({ operators }) => operators.length > 0);
  const operators = new Map(filterable.map((column) => [column.dataType, column.operators]));
  const picklists = columns.filter(({ values }) => values.length > 0);
  return paragraphs(
    [c.bold(printable(`${name} (${label})`))],
    rows.length > 0 ? tableLines(['Column', 'Label', 'Data type'], rows) : ['No column matches.'],
    section(c, 'With via: metadata, write instead', unsettled),
    section(c, 'Values', listing(picklists.map((column) => [column.name, column.values]))),
    section(c, 'Operators', listing([...operators])),
    section(c, 'Standard filters', listing(Object.entries(standardFilters))),
    section(c, 'Scopes', inOneLine(scopes)),
    section(c, 'Date ranges', inOneLine(dateRanges.filter((range) => !restDateRanges.includes(range)))),
    section(c, 'Date ranges, by REST only', inOneLine(restDateRanges)),
  );
}

export function renderSharedFields(fields: SharedField[], c: Colours): string {
  if (fields.length === 0) return 'These reports have no such field in common.\n';
  return paragraphs(
    ['One dashboard filter can use any one column of each report type in a group.'],
    ...fields.map(({ dataType, columns }) => {
      const byType = [...groupBy(columns, ({ type }) => type)];
      const lines = listing(byType.map(([type, members]) => [type, members.map(({ name }) => name)]));
      return section(c, printable(dataType || 'other'), lines);
    }),
  );
}
