import { PUBLIC_FOLDER } from '../../core/address.js';
import { compact, type Json, type JsonObject, keysOf, mapValues, omit, unless } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import { sameName } from '../../core/words.js';
import { canonicalMeasure } from '../measures.js';
import { mapDefined } from '../shared.js';
import { canonicalValue } from '../values.js';
import {
  DEFAULT_DECIMALS,
  type Filter,
  type Formula,
  type Grouping,
  impliedBucketType,
  impliedFormat,
  type ReportSpec,
  type Sort,
  sortsOf,
} from './spec.js';

/** A report as the schema allows it to be written: the canonical form, plus shorthand. */
type Written = Omit<ReportSpec, 'groupBy' | 'groupAcross' | 'sortBy' | 'limit'> & {
  groupBy?: (string | Grouping)[];
  groupAcross?: (string | Grouping)[];
  sortBy?: string | Sort | Sort[];
  limit?: number | ReportSpec['limit'];
};

const long = <T>(item: string | T): T => (typeof item === 'string' ? ({ column: item } as T) : item);

function grouping(written: string | Grouping): Grouping {
  const { column, by, order, sortBy, extra } = long(written);
  return {
    column,
    by: unless('None', by),
    order: unless('asc', order),
    sortBy: mapDefined(sortBy, canonicalMeasure),
    extra,
  };
}

const filter = (written: Filter): Filter => ({
  ...written,
  value: mapDefined(written.value, canonicalValue),
  locked: written.locked || undefined,
});

function formula(written: Formula): Formula {
  const level = (name: string | undefined): string | undefined =>
    sameName(name, 'all') ? undefined : /^grand_?total$/i.test(name ?? '') ? 'grandTotal' : name;
  return {
    ...written,
    description: written.description || undefined,
    type: unless('number', written.type),
    decimals: unless(DEFAULT_DECIMALS, written.decimals),
    down: level(written.down),
    across: level(written.across),
  };
}

/** Expands shorthand and drops defaults. What is read from an org passes through here too. */
export function fromManifest(manifest: JsonObject): ReportSpec {
  const written = manifest as Written;
  const { chart, dateFilter, show } = written;
  const sorts = [written.sortBy ?? []]
    .flat()
    .map((item) => long(item))
    .map(({ column, order }) => ({ column, order: unless('asc', order) }));
  const limit = typeof written.limit === 'number' ? { rows: written.limit } : written.limit;
  const measures = written.measures?.length ? written.measures.map(canonicalMeasure) : undefined;
  const spec: ReportSpec = {
    ...written,
    description: written.description || undefined,
    folder: sameName(written.folder, PUBLIC_FOLDER) ? PUBLIC_FOLDER : written.folder,
    groupBy: written.groupBy?.map(grouping),
    groupAcross: written.groupAcross?.map(grouping),
    measures: unless(['count'], measures),
    filters: written.filters?.map(filter),
    filterLogic: written.filterLogic?.trim() || undefined,
    dateFilter: dateFilter && { ...dateFilter, range: unless('CUSTOM', dateFilter.range?.toUpperCase()) },
    crossFilters: written.crossFilters?.map((cross) => ({ ...cross, filters: cross.filters?.map(filter) })),
    buckets: mapValues(written.buckets ?? {}, (bucket) => ({
      ...bucket,
      type: unless(impliedBucketType(bucket), bucket.type),
      other: bucket.other || undefined,
      blankAsZero: bucket.blankAsZero || undefined,
    })),
    formulas: mapValues(written.formulas ?? {}, formula),
    rowFormulas: mapValues(written.rowFormulas ?? {}, formula),
    sortBy: sorts.length > 1 ? sorts : sorts[0],
    limit: limit && { rows: limit.rows, order: unless(sorts[0]?.order ?? 'asc', limit.order) },
    chart: chart && { ...chart, title: chart.title || undefined, measures: chart.measures?.map(canonicalMeasure) },
    show: show && mapValues(show, (shown, key) => (key === 'stackedSummaries' ? shown : unless(true, shown))),
  };
  return compact({ ...spec, format: unless(impliedFormat(spec), written.format) });
}

const MOST_COLUMNS = 100;

const KEY_ORDER = [
  'label',
  'description',
  'folder',
  'type',
  'format',
  'scope',
  'columns',
  'groupBy',
  'groupAcross',
  'measures',
  'filters',
  'filterLogic',
  'dateFilter',
  'standardFilters',
  'crossFilters',
  'buckets',
  'formulas',
  'rowFormulas',
  'sortBy',
  'limit',
  'chart',
  'show',
];

export function toManifest(spec: ReportSpec): JsonObject {
  const short = (item: Grouping): Json => (keysOf(item).length === 1 ? item.column : item);
  return compact({
    ...Object.fromEntries(KEY_ORDER.map((key) => [key, undefined])),
    ...spec,
    // An org expands "all columns" to more than a manifest may list. Undeclared, they stay as they are.
    columns: (spec.columns?.length ?? 0) > MOST_COLUMNS ? undefined : spec.columns,
    groupBy: spec.groupBy?.map(short),
    groupAcross: spec.groupAcross?.map(short),
    limit: spec.limit?.order ? spec.limit : spec.limit?.rows,
    sortBy: sortsOf(spec).length > 1 ? spec.sortBy : sortsOf(spec)[0],
    // Orgs set this on every report.
    extra: spec.extra?.saveRoleHierarchy === false ? omit(spec.extra, ['saveRoleHierarchy']) : spec.extra,
  });
}

export function mapRefs(spec: ReportSpec, rename: Rename): ReportSpec {
  const { user, role } = spec.hierarchyFilter ?? {};
  return {
    ...spec,
    folder: rename('report-folder', spec.folder),
    ...(user && { hierarchyFilter: { user: rename('user', user) } }),
    ...(role && { hierarchyFilter: { role: rename('role', role) } }),
  };
}
