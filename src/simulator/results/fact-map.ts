import type { Cells } from '../reports/report-type.js';
import type { Json } from '../shape.js';
import { type Group, groupRows } from './groups.js';
import { type Labelled, labelled, numberLabel } from './labels.js';
import type { RowTest } from './matching.js';
import { measureNamed } from './measures.js';
import { type Run, selectRows } from './rows.js';

const MAX_DETAIL_ROWS = 2000;

interface Slice {
  key: string;
  rows: Cells[];
  isLeaf: boolean;
}

/** The grand total and every group at every level. */
function slices(groups: Group[], rows: Cells[], key = 'T'): Slice[] {
  return [
    { key, rows, isLeaf: groups.length === 0 },
    ...groups.flatMap((group) => slices(group.groups, group.rows, group.key)),
  ];
}

function outline(groups: Group[]): Json[] {
  return groups.map(({ key, label, value, groups: inner }) => ({ groupings: outline(inner), key, label, value }));
}

/** The data of a report result. Totals cover every row; the details stop at 2,000 and sit in the innermost cells. */
export function computeFacts(run: Run, withDetails: boolean, extraTests: RowTest[] = []): Json {
  const { org, definition, fieldNamed } = run;
  const rows = selectRows(run, extraTests);
  const down = groupRows(run, definition.groupingsDown, rows);
  const across = groupRows(run, definition.groupingsAcross, rows);
  const measures = definition.aggregates.map((name) => measureNamed(name, definition, fieldNamed));
  const fields = definition.detailColumns.map(fieldNamed);
  const shown = new Set(rows.slice(0, MAX_DETAIL_ROWS));

  const totals = (members: Cells[]): Labelled[] =>
    measures.map((measure) => {
      const value = measure.compute(members);
      return { label: value === null ? '-' : numberLabel(Number(value), measure), value };
    });
  const details = (members: Cells[]): Json[] =>
    members
      .filter((cells) => shown.has(cells))
      .map((cells) => ({ dataCells: fields.map((field) => labelled(org, field, field.read(cells))) }));

  const factMap: Json = {};
  const rowSlices = slices(down, rows);
  for (const column of slices(across, rows)) {
    const inColumn = new Set(column.rows);
    for (const row of rowSlices) {
      const members = row.rows.filter((cells) => inColumn.has(cells));
      const listed = row.isLeaf && column.isLeaf ? members : [];
      factMap[`${row.key}!${column.key}`] = {
        aggregates: totals(members),
        rows: withDetails ? details(listed) : undefined,
      };
    }
  }
  return {
    allData: !withDetails || rows.length <= MAX_DETAIL_ROWS,
    factMap,
    groupingsAcross: { groupings: outline(across) },
    groupingsDown: { groupings: outline(down) },
    hasDetailRows: withDetails,
  };
}
