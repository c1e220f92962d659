import { addDays, isDay, isInstant } from '../calendar.js';
import { isSeedFor, type People } from '../org/directory.js';
import {
  byName,
  type Cell,
  type Cells,
  type Column,
  isNumeric,
  isTemporal,
  type ReportType,
  type Row,
  type StandardFilter,
} from '../reports/report-type.js';
import { blankType } from '../sample/report-types.js';
import {
  flag,
  type Json,
  json,
  list,
  map,
  matching,
  nullable,
  number,
  optional,
  read,
  type Shape,
  ShapeError,
  scalarText,
  text,
} from '../shape.js';
import { type ColumnExtension, type TypeExtension, withoutUndefined } from './format.js';

const RELATIVE_DAY = /^today([+-]\d{1,5})?$/;
const date = matching<string>(
  'a date such as 2026-01-31, today or today-30',
  (value) => typeof value === 'string' && (isDay(value) || isInstant(value) || RELATIVE_DAY.test(value)),
);

function cellShape({ type }: Column): Shape<Cell> {
  if (isNumeric(type)) return number;
  return type === 'boolean' ? flag : isTemporal(type) ? date : scalarText;
}

function readCells(columns: Map<string, Column> | undefined, given: Json, path: string): Cells {
  const entries = Object.entries(given).map(([name, value]) => {
    const column = columns?.get(name);
    if (!column) throw new ShapeError(`${path}.${name} is not a column that is declared`);
    return [name, read(nullable(cellShape(column)), value, 'refused', `${path}.${name}`)];
  });
  return Object.fromEntries(entries);
}

function datedCells(columns: Map<string, Column> | undefined, cells: Cells, today: string): Cells {
  const entries = Object.entries(cells).map(([name, value]) => {
    const relative = isTemporal(columns?.get(name)?.type ?? 'string') && RELATIVE_DAY.exec(String(value));
    return [name, relative ? addDays(today, Number(relative[1] ?? 0)) : value];
  });
  return Object.fromEntries(entries);
}

/** Checks a row now, and gives a function that dates it for the day on which a report is run. */
function readRow(type: ReportType, people: People, given: Json, path: string): (today: string) => Row {
  const { owner: givenOwner, related: givenRelated, ...givenCells } = given;
  const owner = read(optional(text), givenOwner, 'refused', `${path}.owner`);
  if (owner && !people.users.some((user) => isSeedFor(user, owner)))
    throw new ShapeError(`${path}.owner is ${owner}, who does not exist`);
  const cells = readCells(type.columns, givenCells, path);
  const related = Object.entries(read(map(list(json)), givenRelated, 'refused', `${path}.related`)).map(
    ([name, children]) => ({
      name,
      children: children.map((child, index) =>
        readCells(type.related.get(name), child, `${path}.related.${name}[${index}]`),
      ),
    }),
  );
  return (today) => ({
    owner,
    cells: datedCells(type.columns, cells, today),
    related: Object.fromEntries(
      related.map(({ name, children }) => [
        name,
        children.map((child) => datedCells(type.related.get(name), child, today)),
      ]),
    ),
  });
}

function withColumns(base: Map<string, Column> | undefined, added: ColumnExtension[]): Map<string, Column> {
  return byName<Column>([
    ...(base?.values() ?? []),
    ...added.map((column) => ({ ...column, label: column.label ?? column.name })),
  ]);
}

/** The simulator cannot know what a project's standard filter means, so each choice keeps every row. */
function standardFilter(label: string, names: string[]): StandardFilter {
  if (names.length === 0) throw new ShapeError(`the standard filter ${label} needs a value`);
  return { label, choices: names.map((name) => ({ name, label: name, keeps: () => true })) };
}

function checkType({ columns, defaultColumns, dateColumn, ownerColumn, scopes }: ReportType, path: string): void {
  if (columns.size === 0) throw new ShapeError(`${path} is a new report type, so it needs columns`);
  if (scopes.length === 0) throw new ShapeError(`${path}.scopes must not be empty`);
  const missing = [...defaultColumns, dateColumn, ownerColumn].find((name) => name !== undefined && !columns.has(name));
  if (missing) throw new ShapeError(`${path} names the column ${missing}, which is not declared`);
  if (dateColumn && !isTemporal(columns.get(dateColumn)?.type ?? 'string'))
    throw new ShapeError(`${path}.dateColumn must be a date or datetime column`);
}

function extendType(base: ReportType, added: TypeExtension, people: People, path: string): ReportType {
  const { columns: addedColumns, standardFilters, related, rows, ...plain } = added;
  const columns = withColumns(base.columns, addedColumns);
  const type: ReportType = {
    ...base,
    ...withoutUndefined(plain as Partial<ReportType>),
    columns,
    dateColumn:
      added.dateColumn ?? base.dateColumn ?? [...columns.values()].find((column) => isTemporal(column.type))?.name,
    standardFilters: new Map([
      ...base.standardFilters,
      ...Object.entries(standardFilters).map(([name, values]) => [name, standardFilter(name, values)] as const),
    ]),
    related: new Map([
      ...base.related,
      ...Object.entries(related).map(([name, each]) => [name, withColumns(base.related.get(name), each)] as const),
    ]),
  };
  checkType(type, path);
  const addedRows = rows.map((row, index) => readRow(type, people, row, `${path}.rows[${index}]`));
  return {
    ...type,
    defaultColumns: type.defaultColumns.length > 0 ? type.defaultColumns : [...columns.keys()].slice(0, 8),
    rows: (today) => [...base.rows(today), ...addedRows.map((row) => row(today))],
  };
}

export function extendTypes(base: ReportType[], added: TypeExtension[], people: People): Map<string, ReportType> {
  const types = byName(base);
  for (const [index, entry] of added.entries()) {
    types.set(
      entry.name,
      extendType(types.get(entry.name) ?? blankType(entry.name), entry, people, `reportTypes[${index}]`),
    );
  }
  return types;
}
