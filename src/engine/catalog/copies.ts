// Reports that are copies of one another, and those that differ only in the values that they filter by.
import { asObject, asObjects, asText, equal, type Json, type JsonObject, omit, sortKeys } from '../../core/json.js';
import { groupBy, unique } from '../../core/lists.js';
import type { Spec } from '../../core/plan.js';
import { isJoined, isUsualBy } from '../../kinds/report/spec.js';

/** One filter on which near copies differ. */
export type Difference = {
  /** As in `filters[0]`, `dateFilter`, `scope`, `standardFilters.open` or `blocks[1].filters[0]`. */
  filter: string;
  column?: string;
  operator?: string;
  /** Each report's, in the order of the group's addresses. Null where a report has none. */
  values: Json[];
};

export type NearCopies = { addresses: string[]; differences: Difference[] };

type Report = { address: string; spec: Spec };

type Values = Map<string, Pick<Difference, 'column' | 'operator'> & { value: Json }>;

/** `via` says which API writes a report, and `order` how its XML is arranged. Neither changes what it shows. */
const NOT_DEFINING = ['label', 'description', 'folder', 'via', 'order'];
const DATE_VALUES = ['range', 'from', 'to'];

const withoutUsualBy = (groupings: Json | undefined): JsonObject[] =>
  asObjects(groupings).map((grouping) => (isUsualBy(grouping.by) ? omit(grouping, ['by']) : grouping));

/** A report, or one of its blocks, without its filters' values. Those go into `values`. */
function withoutValues(block: JsonObject, at: string, values: Values): JsonObject {
  const blanked = (filters: Json | undefined, path: string): JsonObject[] =>
    asObjects(filters).map(({ value = null, ...rest }, i) => {
      values.set(`${path}filters[${i}]`, { column: asText(rest.column), operator: asText(rest.operator), value });
      return rest;
    });
  const { scope, hierarchyFilter, standardFilters, dateFilter, ...rest } = block;
  const standard = Object.entries(asObject(standardFilters)).map(([name, value]) => [`standardFilters.${name}`, value]);
  for (const [name, value] of Object.entries({ scope, hierarchyFilter, ...Object.fromEntries(standard) }))
    if (value !== undefined) values.set(at + name, { value: value as Json });
  const dates = asObject(dateFilter);
  if (dates.column) {
    const { range, from, to } = dates;
    values.set(`${at}dateFilter`, { column: asText(dates.column), value: sortKeys({ range, from, to }) });
  }
  return {
    ...rest,
    groupBy: withoutUsualBy(block.groupBy),
    groupAcross: withoutUsualBy(block.groupAcross),
    dateFilter: dates.column ? omit(dates, DATE_VALUES) : dateFilter,
    filters: blanked(block.filters, at),
    crossFilters: asObjects(block.crossFilters).map((cross, i) => ({
      ...cross,
      filters: blanked(cross.filters, `${at}crossFilters[${i}].`),
    })),
    blocks: asObjects(block.blocks).map((inner, i) => withoutValues(inner, `${at}blocks[${i}].`, values)),
  };
}

function differencesAmong(all: Values[]): Difference[] {
  return unique(all.flatMap((values) => [...values.keys()])).flatMap((filter) => {
    const values = all.map((one) => one.get(filter)?.value ?? null);
    const { column, operator } = all[0]?.get(filter) ?? {};
    return values.every((value) => equal(value, values[0])) ? [] : [{ filter, column, operator, values }];
  });
}

/** REST shows only a part of a joined report, which proves nothing of the rest. */
const isWhole = ({ spec }: Report): boolean => !isJoined(asText(spec.format)) || spec.blocks !== undefined;

/** The largest groups come first. A group of near copies may hold duplicates too. */
export function copiesAmong(reports: Report[]): { duplicates: string[][]; nearCopies: NearCopies[] } {
  const parted = reports.filter(isWhole).map(({ address, spec }) => {
    const values: Values = new Map();
    const rest = JSON.stringify(sortKeys(withoutValues(omit(spec, NOT_DEFINING), '', values)));
    return { address, rest, values };
  });
  const alike = [...groupBy(parted, ({ rest }) => rest).values()].filter((group) => group.length > 1);
  const duplicates = alike
    .flatMap((group) => [
      ...groupBy(group, ({ values }) => JSON.stringify(sortKeys(Object.fromEntries(values)))).values(),
    ])
    .filter((group) => group.length > 1)
    .map((group) => group.map(({ address }) => address));
  const nearCopies = alike
    .map((group) => ({
      addresses: group.map(({ address }) => address),
      differences: differencesAmong(group.map(({ values }) => values)),
    }))
    .filter(({ differences }) => differences.length > 0);
  return {
    duplicates: duplicates.sort((a, b) => b.length - a.length),
    nearCopies: nearCopies.sort((a, b) => b.addresses.length - a.addresses.length),
  };
}
