// Every column that a report names, and what for.
import { asObject, asText, type JsonObject } from '../../core/json.js';
import { formatPath, type Path } from '../../core/path.js';
import {
  type ChangeColumn,
  columnsOfSpec,
  FORMULA,
  type Form,
  MEASURE,
  mapParts,
  mapSites,
  mapUnnamed,
  type Place,
  type Site,
  withOverrides,
} from '../../fields/places.js';
import type { ReportSpec } from './spec.js';

/** The grouping at which a formula is shown, unless that is all of them or the grand total. */
export const LEVEL: Form = (text, change) => (/^(all|grand_?total)$/i.test(text) ? text : change(text));

/** A standard type can name the lookup that it joins by: CustomEntity$Load__c@Load__c.Depot__c. */
export const TYPE: Form = (text, change) => text.replace(/(?<=@)[^@]+/g, (lookup) => change(lookup));

// A manifest may give a grouping or a sort as a bare column, so each has two sites.
const SITES: Site[] = [
  ['columns.#', 'column'],
  ...['groupBy', 'groupAcross'].flatMap((key): Site[] => [
    [`${key}.#`, 'grouping'],
    [`${key}.#.column`, 'grouping'],
    [`${key}.#.sortBy`, 'sort', MEASURE],
  ]),
  ['filters.#.column', 'filter'],
  ['filters.#.valueOf', 'filter'],
  ['dateFilter.column', 'date filter'],
  ['crossFilters.#.column', 'cross filter'],
  ['measures.#', 'measure', MEASURE],
  ...['sortBy', 'sortBy.column', 'sortBy.#', 'sortBy.#.column'].map((pattern): Site => [pattern, 'sort']),
  ['buckets.*.column', 'bucket'],
  ...['formulas', 'rowFormulas'].flatMap((key): Site[] => [
    [`${key}.*.formula`, 'formula', FORMULA, 'formula'],
    [`${key}.*.down`, 'formula', LEVEL],
    [`${key}.*.across`, 'formula', LEVEL],
  ]),
  ['chart.groupBy.#', 'chart'],
  ['chart.measures.#', 'chart', MEASURE],
  ['highlights.#.measure', 'highlight', MEASURE],
  ['colorRanges.#.measure', 'highlight', MEASURE],
  ['extendedColumns.#', 'column'],
  ['checks.#.measure', 'check', MEASURE],
  ['type', 'type', TYPE],
  ['formulas.*.reportType', 'type', TYPE],
];

const RELATED_SITES: Site[] = [
  ['joinOn', 'cross filter'],
  ['filters.#.column', 'cross filter'],
  ['filters.#.valueOf', 'cross filter'],
];

/** Here the columns are a map's keys. */
function mapHistorical(block: JsonObject, around: Omit<Place, 'use'>, change: ChangeColumn): JsonObject {
  const entries = Object.entries(asObject(block.historicalColumns));
  const keys = entries.map(([column]) =>
    change(column, { ...around, path: [...around.path, 'historicalColumns', column], use: 'column' }),
  );
  if (keys.every((key, i) => key === entries[i]?.[0])) return block;
  return { ...block, historicalColumns: Object.fromEntries(keys.map((key, i) => [key, entries[i]?.[1]])) };
}

/** A report, or one block of a joined report. */
function mapBlock(block: JsonObject, whole: JsonObject, path: Path, change: ChangeColumn): JsonObject {
  const around = { path, type: asText(whole.type) };
  const own = mapHistorical(mapSites(block, SITES, around, change), around, change);
  const related = mapParts(own, 'crossFilters.#', path, (cross, at) =>
    mapSites(cross, RELATED_SITES, { ...around, path: at, object: asText(cross.with ?? cross.without) }, change),
  );
  const unnamed = mapUnnamed(related, around, change, ['blocks', 'overrides']);
  return mapParts(unnamed, 'blocks.#', path, (inner, at) => mapBlock(inner, { ...whole, ...inner }, at, change));
}

export const mapColumns = withOverrides(mapBlock);

/** A field of a cross filter's related object has that `object`, and is named with it: Case.Status. */
export type NamedColumn = { column: string; path: Path; use: string; object?: string };

const UNCHECKED = ['highlight', 'setting', 'type'];

/** The columns that preflight checks against a report's type, each once for a place. A joined report's blocks are left out. */
export function columnsNamed(spec: ReportSpec): NamedColumn[] {
  const named = columnsOfSpec(mapColumns, { ...spec, blocks: undefined, extendedColumns: undefined })
    .filter(({ use }) => !UNCHECKED.includes(use))
    .map(({ column, path, use, object }) => ({
      column: object && !column.includes('.') ? `${object}.${column}` : column,
      // A lone sort counts as the first of a list.
      path: path[0] === 'sortBy' ? ['sortBy', typeof path[1] === 'number' ? path[1] : 0] : path,
      use,
      object,
    }));
  return [...new Map(named.map((one) => [`${formatPath(one.path)} ${one.column}`, one])).values()];
}
