import { asText, type JsonObject, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import type { XmlRest } from '../metadata.js';
import type { Extra, Order } from '../shared.js';
import type { FilterValue } from '../values.js';

export type Grouping = Extra & XmlRest & { column: string; by?: string; order?: Order; sortBy?: string };

/** A field-to-field filter has the key `valueOf` in place of `value`: see `otherColumn`. */
export type Filter = Extra &
  XmlRest & { column: string; operator: string; value?: FilterValue; locked?: boolean; snapshot?: string };

export type CrossFilter = Extra &
  XmlRest & {
    with?: string;
    without?: string;
    column: string;
    joinOn: string;
    filters?: Filter[];
  };

export type Bucket = Extra &
  XmlRest & {
    label: string;
    column: string;
    type?: string;
    ranges?: (XmlRest & { label: string; upTo?: number })[];
    groups?: (XmlRest & { label: string; values?: string[] })[];
    other?: string;
    useOther?: boolean;
    blankAsZero?: boolean;
  };

export type Formula = Extra &
  XmlRest & {
    label: string;
    description?: string;
    formula: string;
    type?: string;
    decimals?: number;
    down?: string;
    across?: string;
    crossBlock?: boolean;
    reportType?: string;
  };

export type Sort = { column: string; order?: Order };
export type Chart = XmlRest & {
  type: string;
  title?: string;
  measures?: string[];
  groupBy?: string[];
  options?: JsonObject;
};
export type DateFilter = XmlRest & { column: string; range?: string; from?: string; to?: string };
export type Show = {
  details?: boolean;
  recordCount?: boolean;
  subtotals?: boolean;
  grandTotal?: boolean;
  stackedSummaries?: boolean;
  currentDate?: boolean;
};

export type Highlight = XmlRest & { measure: string; ranges?: (XmlRest & { upTo?: number; color?: string })[] };
export type ColorRange = XmlRest & {
  measure: string;
  lowBreakpoint?: number;
  highBreakpoint?: number;
  lowColor: string;
  midColor: string;
  highColor: string;
};

/** What a report and each block of a joined report have alike. */
export type Block = Extra &
  XmlRest & {
    label: string;
    description?: string;
    type: string;
    format?: string;
    scope?: string;
    columns?: string[];
    groupBy?: Grouping[];
    groupAcross?: Grouping[];
    measures?: string[];
    filters?: Filter[];
    filterLogic?: string;
    /** Absent, it is all time. `none` is XML with no date filter, which an org saves as this fiscal quarter. */
    dateFilter?: DateFilter | 'none';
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
    hierarchyFilter?: { user?: string; role?: string; territory?: string };
    dashboardSetting?: JsonObject;
    currency?: string;
    division?: string;
    // Only the Metadata API carries the rest.
    filterLanguage?: string;
    highlights?: Highlight[];
    colorRanges?: ColorRange[];
    extendedColumns?: string[];
    join?: string;
    showFormulas?: string[];
    /** Keys of standard filters, buckets and formulas, where the XML lists them in an unusual order. */
    order?: string[];
  };

export type ReportSpec = Block & { via?: 'metadata'; folder: string; blocks?: (Block & { id?: string })[] };

/** As many as a REST manifest may list. */
export const MOST_COLUMNS = 100;

/** A standard type on a custom object has a $ in its name, as in CustomEntity$Invoice__c. */
export const isCustomType = (type: string): boolean => type.endsWith('__c') && !/[$@]/.test(type);

/** A grouping with no `by` is saved with either of these. */
export const isUsualBy = (by: unknown): boolean => by === 'Day' || by === 'None';

/** The name of a custom type's own manifest, which has no __c. */
export const customTypeOf = (type: string): string | undefined =>
  isCustomType(type) ? type.slice(0, -'__c'.length) : undefined;

export const customTypesOf = (spec: ReportSpec): string[] => [
  ...new Set([spec, ...(spec.blocks ?? [])].flatMap(({ type = '' }) => customTypeOf(type) ?? [])),
];

export const DEFAULT_DECIMALS = 2;

export const otherColumn = (filter: JsonObject): string | undefined => asText(own(filter, 'valueOf'));

export const dateFilterOf = ({ dateFilter }: Block): DateFilter | undefined =>
  dateFilter === 'none' ? undefined : dateFilter;

/** The parts that choose rows, each with its path: the blocks of a joined report, or else the report itself. */
export const blocksOf = (spec: ReportSpec): [Block, Path][] =>
  spec.blocks?.map((block, i) => [block, ['blocks', i]]) ?? [[spec, []]];

/** The report with each of `blocksOf` changed. */
export const mapBlocks = (spec: ReportSpec, change: (block: Block, index: number) => Block): ReportSpec =>
  spec.blocks ? { ...spec, blocks: spec.blocks.map(change) } : (change(spec, 0) as ReportSpec);

/** The block of `spec` at this place, if it is on the same type as `block`. */
export function twinIn(spec: ReportSpec | undefined, block: Block, index: number): Block | undefined {
  const [twin] = (spec && blocksOf(spec)[index]) ?? [];
  return twin?.type === block.type ? twin : undefined;
}

export const sortsOf = (spec: Block): Sort[] => [spec.sortBy ?? []].flat();

export const groupingsOf = (spec: Block): Grouping[] => [...(spec.groupBy ?? []), ...(spec.groupAcross ?? [])];

export const measuresOf = (spec: Block): string[] => spec.measures ?? ['count'];

export const impliedFormat = (spec: Block): string =>
  spec.groupAcross?.length ? 'matrix' : spec.groupBy?.length ? 'summary' : 'tabular';

export const formatOf = (spec: ReportSpec): string => spec.format ?? impliedFormat(spec);

export const impliedBucketType = (bucket: Bucket): string => (bucket.ranges?.length ? 'number' : 'picklist');

/** A picklist's bucket with an `other` label gathers the values that are in no group. */
export const impliesUseOther = (bucket: Bucket): boolean =>
  Boolean(bucket.other) && (bucket.type ?? impliedBucketType(bucket)) === 'picklist';

/** As a manifest, a describe or a listing spells it. */
export const isJoined = (format: string | undefined): boolean => /^(multi_?block|joined)$/.test(format ?? '');
