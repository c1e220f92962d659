import { asText, type JsonObject, own } from '../../core/json.js';
import type { Extra, Order } from '../shared.js';
import type { FilterValue } from '../values.js';

export type Grouping = Extra & { column: string; by?: string; order?: Order; sortBy?: string };

/** A field-to-field filter has the key `valueOf` in place of `value`: see `otherColumn`. */
export type Filter = Extra & { column: string; operator: string; value?: FilterValue; locked?: boolean };

export type CrossFilter = Extra & {
  with?: string;
  without?: string;
  column: string;
  joinOn: string;
  filters?: Filter[];
};

export type Bucket = Extra & {
  label: string;
  column: string;
  type?: string;
  ranges?: { label: string; upTo?: number }[];
  groups?: { label: string; values?: string[] }[];
  other?: string;
  blankAsZero?: boolean;
};

export type Formula = Extra & {
  label: string;
  description?: string;
  formula: string;
  type?: string;
  decimals?: number;
  down?: string;
  across?: string;
};

export type Sort = { column: string; order?: Order };
export type Chart = { type: string; title?: string; measures?: string[]; groupBy?: string[]; options?: JsonObject };
export type DateFilter = { column: string; range?: string; from?: string; to?: string };
export type Show = {
  details?: boolean;
  recordCount?: boolean;
  subtotals?: boolean;
  grandTotal?: boolean;
  stackedSummaries?: boolean;
};

export type ReportSpec = Extra & {
  label: string;
  description?: string;
  folder: string;
  type: string;
  format?: string;
  scope?: string;
  columns?: string[];
  groupBy?: Grouping[];
  groupAcross?: Grouping[];
  measures?: string[];
  filters?: Filter[];
  filterLogic?: string;
  dateFilter?: DateFilter;
  standardFilters?: Record<string, string>;
  crossFilters?: CrossFilter[];
  buckets?: Record<string, Bucket>;
  formulas?: Record<string, Formula>;
  rowFormulas?: Record<string, Formula>;
  sortBy?: Sort | Sort[];
  limit?: { rows: number; order?: Order };
  chart?: Chart;
  show?: Show;
  historicalDates?: string[];
  historicalColumns?: JsonObject;
  hierarchyFilter?: { user?: string; role?: string };
  dashboardSetting?: JsonObject;
  currency?: string;
  division?: string;
};

export const DEFAULT_DECIMALS = 2;

export const otherColumn = (filter: JsonObject): string | undefined => asText(own(filter, 'valueOf'));

export const sortsOf = (spec: ReportSpec): Sort[] => [spec.sortBy ?? []].flat();

export const groupingsOf = (spec: ReportSpec): Grouping[] => [...(spec.groupBy ?? []), ...(spec.groupAcross ?? [])];

export const measuresOf = (spec: ReportSpec): string[] => spec.measures ?? ['count'];

export const impliedFormat = (spec: ReportSpec): string =>
  spec.groupAcross?.length ? 'matrix' : spec.groupBy?.length ? 'summary' : 'tabular';

export const formatOf = (spec: ReportSpec): string => spec.format ?? impliedFormat(spec);

export const impliedBucketType = (bucket: Bucket): string => (bucket.ranges?.length ? 'number' : 'picklist');
