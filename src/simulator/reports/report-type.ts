export type Cell = string | number | boolean | null;
export type Cells = Record<string, Cell>;

const EQUALITY = ['equals', 'notEqual'];
const ORDERED = [...EQUALITY, 'lessThan', 'greaterThan', 'lessOrEqual', 'greaterOrEqual'];
const TEXTUAL = [...ORDERED, 'contains', 'notContain', 'startsWith'];

/** Each data type, with the filter operators that it takes. */
export const OPERATORS = {
  string: TEXTUAL,
  textarea: TEXTUAL,
  picklist: TEXTUAL,
  multipicklist: [...EQUALITY, 'includes', 'excludes'],
  email: TEXTUAL,
  phone: TEXTUAL,
  url: TEXTUAL,
  id: [...EQUALITY, 'startsWith'],
  reference: EQUALITY,
  boolean: EQUALITY,
  int: ORDERED,
  double: ORDERED,
  currency: ORDERED,
  percent: ORDERED,
  date: ORDERED,
  datetime: ORDERED,
};

export type DataType = keyof typeof OPERATORS;

export const isNumeric = (type: DataType): boolean => ['int', 'double', 'currency', 'percent'].includes(type);
export const isTemporal = (type: DataType): boolean => type === 'date' || type === 'datetime';

export interface Column {
  name: string;
  label: string;
  type: DataType;
  values?: string[];
  /** A cell in such a column shows a name and holds the id of the record that has it. */
  idPrefix?: string;
  /** Set on a record type column, to the object whose record types are its values. */
  recordTypeOf?: string;
  /** Set in a deployed type, whose columns XML spells in its own way. */
  xmlName?: string;
}

export interface Row {
  cells: Cells;
  /** A username. Everyone can see a row that has no owner. */
  owner?: string;
  /** Child records by object, for cross filters. */
  related?: Record<string, Cells[]>;
}

export interface StandardFilter {
  label: string;
  /** The first is the default. */
  choices: { name: string; label: string; keeps: (cells: Cells) => boolean }[];
}

export interface ReportType {
  name: string;
  label: string;
  category: string;
  historical: boolean;
  /** Set on a custom type whose `deployed` is false, which only administrators see. */
  inDevelopment?: boolean;
  columns: Map<string, Column>;
  /** In a deployed type, the name of each column by its `xmlName`. */
  restNames?: Map<string, string>;
  defaultColumns: string[];
  dateColumn?: string;
  /** The column that shows the name of a row's owner. */
  ownerColumn?: string;
  /** The first is the default. */
  scopes: string[];
  standardFilters: Map<string, StandardFilter>;
  related: Map<string, Map<string, Column>>;
  rows: (today: string) => Row[];
}

export function byName<T extends { name: string }>(items: Iterable<T>): Map<string, T> {
  return new Map(Array.from(items, (item) => [item.name, item]));
}
