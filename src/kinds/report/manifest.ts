import { PUBLIC_FOLDER } from '../../core/address.js';
import { compact, type Json, type JsonObject, keysOf, mapValues, omit, unless } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import { type Via, writerIn } from '../../core/via.js';
import { sameName } from '../../core/words.js';
import { canonicalMeasure } from '../measures.js';
import { withoutUsual } from '../metadata.js';
import { mapDefined } from '../shared.js';
import { canonicalValue } from '../values.js';
import { canonicalForXml, usualBlock } from './metadata.js';
import {
  type Block,
  DEFAULT_DECIMALS,
  type Filter,
  type Formula,
  type Grouping,
  impliedBucketType,
  impliedFormat,
  impliesUseOther,
  MOST_COLUMNS,
  type ReportSpec,
  type Sort,
  sortsOf,
} from './spec.js';

/** A report as the schema allows it to be written: the canonical form, plus shorthand. */
type Written = Omit<Block, 'groupBy' | 'groupAcross' | 'sortBy' | 'limit'> & {
  groupBy?: (string | Grouping)[];
  groupAcross?: (string | Grouping)[];
  sortBy?: string | Sort | Sort[];
  limit?: number | ReportSpec['limit'];
};

/** How each API's canonical form differs. `usualBy` is what it says of a grouping that has no `by`. */
type Form = { via?: 'metadata'; usualBy: string; mostColumns: number; finish(block: Block): Block };

const FORMS: Record<Via, Form> = {
  rest: { usualBy: 'None', mostColumns: MOST_COLUMNS, finish: (block) => block },
  metadata: { via: 'metadata', usualBy: 'Day', mostColumns: Infinity, finish: canonicalForXml },
};

const formOf = (report: JsonObject): Form => FORMS[writerIn(report)];

const long = <T>(item: string | T): T => (typeof item === 'string' ? ({ column: item } as T) : item);

function grouping(written: string | Grouping, { usualBy }: Form): Grouping {
  const { column, by, order, sortBy, ...rest } = long(written);
  return {
    column,
    by: unless(usualBy, by),
    order: unless('asc', order),
    sortBy: mapDefined(sortBy, canonicalMeasure),
    ...rest,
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
    crossBlock: written.crossBlock || undefined,
  };
}

const withCanonicalMeasure = <T extends { measure: string }>(item: T): T => ({
  ...item,
  measure: canonicalMeasure(item.measure),
});

/** A report, or a block of a joined one. */
function expanded(written: Written, form: Form): Block {
  const { chart, dateFilter, show } = written;
  const sorts = [written.sortBy ?? []]
    .flat()
    .map((item) => long(item))
    .map(({ column, order }) => ({ column, order: unless('asc', order) }));
  const limit = typeof written.limit === 'number' ? { rows: written.limit } : written.limit;
  const measures = written.measures?.length ? written.measures.map(canonicalMeasure) : undefined;
  // Adding this many keys to a spread copy is several times slower.
  const spec: Block = Object.assign({}, written, {
    description: written.description || undefined,
    groupBy: written.groupBy?.map((item) => grouping(item, form)),
    groupAcross: written.groupAcross?.map((item) => grouping(item, form)),
    measures: unless(['count'], measures),
    filters: written.filters?.map(filter),
    filterLogic: written.filterLogic?.trim() || undefined,
    dateFilter:
      typeof dateFilter === 'object'
        ? { ...dateFilter, range: unless('CUSTOM', dateFilter.range?.toUpperCase()) }
        : dateFilter,
    crossFilters: written.crossFilters?.map((cross) => ({ ...cross, filters: cross.filters?.map(filter) })),
    buckets: mapValues(written.buckets ?? {}, (bucket) => ({
      ...bucket,
      type: unless(impliedBucketType(bucket), bucket.type),
      other: bucket.other || undefined,
      useOther: unless(impliesUseOther(bucket), bucket.useOther),
      blankAsZero: bucket.blankAsZero || undefined,
    })),
    formulas: mapValues(written.formulas ?? {}, formula),
    rowFormulas: mapValues(written.rowFormulas ?? {}, formula),
    sortBy: sorts.length > 1 ? sorts : sorts[0],
    limit: limit && { rows: limit.rows, order: unless(sorts[0]?.order ?? 'asc', limit.order) },
    chart: chart && { ...chart, title: chart.title || undefined, measures: chart.measures?.map(canonicalMeasure) },
    show:
      show &&
      mapValues(show, (shown, key) =>
        key === 'stackedSummaries' || key === 'currentDate' ? shown : unless(true, shown),
      ),
    highlights: written.highlights?.map(withCanonicalMeasure),
    colorRanges: written.colorRanges?.map(withCanonicalMeasure),
  });
  return form.finish(spec);
}

/** Expands shorthand and drops defaults. What is read from an org passes through here too. */
export function fromManifest(manifest: JsonObject): ReportSpec {
  const { folder, format, join, blocks } = manifest as ReportSpec;
  const form = formOf(manifest);
  const spec = expanded(manifest as Written, form);
  return compact({
    ...spec,
    via: form.via,
    columns: blocks?.length && !spec.columns?.length ? undefined : spec.columns,
    folder: sameName(folder, PUBLIC_FOLDER) ? PUBLIC_FOLDER : folder,
    format: blocks?.length ? (format ?? 'joined') : unless(impliedFormat(spec), format),
    join: unless(blocks?.[0]?.join, join),
    blocks: blocks?.map((block, i) => withoutUsual(expanded(block, form), usualBlock(i))),
  });
}

const KEY_ORDER = [
  'via',
  'label',
  'description',
  'folder',
  'type',
  'format',
  'id',
  'join',
  'scope',
  'columns',
  'groupBy',
  'groupAcross',
  'measures',
  'filters',
  'filterLogic',
  'filterLanguage',
  'dateFilter',
  'standardFilters',
  'crossFilters',
  'buckets',
  'formulas',
  'rowFormulas',
  'sortBy',
  'limit',
  'chart',
  'highlights',
  'show',
  'blocks',
];
const KEYS_IN_ORDER = Object.fromEntries(KEY_ORDER.map((key) => [key, undefined]));

function shortened(spec: Block): JsonObject {
  const short = (item: Grouping): Json => (keysOf(item).length === 1 ? item.column : item);
  return {
    ...KEYS_IN_ORDER,
    ...spec,
    groupBy: spec.groupBy?.map(short),
    groupAcross: spec.groupAcross?.map(short),
    limit: spec.limit?.order ? spec.limit : spec.limit?.rows,
    sortBy: sortsOf(spec).length > 1 ? spec.sortBy : sortsOf(spec)[0],
  };
}

export function toManifest(spec: ReportSpec): JsonObject {
  return compact({
    ...shortened(spec),
    // An org expands "all columns" to more than a REST manifest may list. Undeclared, they stay as they are.
    columns: (spec.columns?.length ?? 0) > formOf(spec).mostColumns ? undefined : spec.columns,
    blocks: spec.blocks?.map(shortened),
    // Orgs set this on every report.
    extra: spec.extra?.saveRoleHierarchy === false ? omit(spec.extra, ['saveRoleHierarchy']) : spec.extra,
  });
}

function mapPeople<T extends Block>(spec: T, rename: Rename): T {
  if (!spec.hierarchyFilter) return spec;
  const { user, role } = spec.hierarchyFilter;
  const renamed = { ...(user && { user: rename('user', user) }), ...(role && { role: rename('role', role) }) };
  return { ...spec, hierarchyFilter: { ...spec.hierarchyFilter, ...renamed } };
}

export function mapRefs(spec: ReportSpec, rename: Rename): ReportSpec {
  return {
    ...mapPeople({ ...spec, folder: rename('report-folder', spec.folder) }, rename),
    ...(spec.blocks && { blocks: spec.blocks.map((block) => mapPeople(block, rename)) }),
  };
}
