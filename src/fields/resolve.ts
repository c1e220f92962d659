// From a column and its report type to a field, by the type's definition, the org's describe and the DX source.
import { groupBy } from '../core/lists.js';
import { type Named, nameKey, sameObject } from './names.js';
import { objectOfTable, type Route, routeOf, type Step, sameRoute, tableKey } from './route.js';
import { NO_SOURCE, only, type Source } from './source.js';
import { isCode, parseColumn } from './spelling.js';

/** A column as REST describes it. `entityColumnName` is its object and field, and `fullyQualifiedName` the way there. */
export type DescribedColumn = {
  name: string;
  label?: string;
  dataType?: string;
  entityColumnName?: string;
  fullyQualifiedName?: string;
};

/** All that is known of a report type. Any part may be missing. It is indexed at first use, so do not change it. */
export type ReportTypeInfo = {
  /** False for a standard type, whose columns both APIs spell alike. */
  isCustom?: boolean;
  /** From a custom type's manifest or XML: its tables (Account.Cases) and its columns (Account.Cases$Subject). */
  tables?: string[];
  columns?: string[];
  described?: DescribedColumn[];
  source?: Source;
};

/** `through` holds the lookups on the way. It has no `object` where nothing says which. */
export type Field = Named & { through: string[] };

/** Only a `certain` field may be rewritten. `route` tells apart two columns that show one field. */
export type Resolved = { field: Field; certain: boolean; route: Route };

export type Listed = { name: string; route: Route };

/** A type's columns in each API's spelling, by the name of their first step. */
type Index = { xml: Map<string, Listed[]>; rest: Map<string, Listed[]>; described: Map<string, Resolved> };

export const firstKey = ({ steps }: Route): string => nameKey(steps[0]?.name ?? '');

function resolved(route: Route, isSure = true): Resolved {
  const { object, name, part } = route.steps.at(-1) as Step;
  const through = route.steps.slice(0, -1).map((step) => step.name);
  return { field: { object, name, part, through }, certain: isSure && object !== undefined, route };
}

const endingIn = (route: Route, object: string | undefined): Route => ({
  ...route,
  steps: route.steps.map((step, i, { length }) =>
    i === length - 1 ? { ...step, object: step.object ?? object } : step,
  ),
});

/** Undefined for a name that does not say its object, such as AMOUNT or CDF1. */
function qualified(text: string | undefined, { source = NO_SOURCE, tables }: ReportTypeInfo): Route | undefined {
  const spelling = parseColumn(text ?? '');
  const isQualified = spelling && !isCode(spelling) && (spelling.table || spelling.words.length > 1);
  return isQualified ? routeOf(spelling, { source, tables }) : undefined;
}

/** The parts of a name or an address share one `entityColumnName`, so a shared one alone settles nothing. */
function fromDescribe(column: DescribedColumn, isShared: boolean, type: ReportTypeInfo): Resolved | undefined {
  const entity = qualified(column.entityColumnName, type);
  const [own, full] = [qualified(column.name, type), qualified(column.fullyQualifiedName, type)];
  const target = entity?.steps.at(-1);
  const isTarget = (route: Route): boolean => nameKey(route.steps.at(-1)?.name ?? '') === nameKey(target?.name ?? '');
  const way = own?.start || !full ? own : full;
  if (way && (way === own || isShared || isTarget(way)))
    return resolved(endingIn(way, isShared || isTarget(way) ? target?.object : undefined));
  return entity ? resolved(entity, !isShared) : way && resolved(way);
}

const indexes = new WeakMap<ReportTypeInfo, Index>();

export function indexOf(type: ReportTypeInfo): Index {
  const known = indexes.get(type);
  if (known) return known;
  const sharing = groupBy(type.described ?? [], ({ entityColumnName = '' }) => entityColumnName);
  const described = (type.described ?? []).flatMap((column) => {
    const found = fromDescribe(column, (sharing.get(column.entityColumnName ?? '')?.length ?? 0) > 1, type);
    return found ? [{ name: column.name, found, route: found.route }] : [];
  });
  const index: Index = {
    described: new Map(described.map(({ name, found }) => [name.toLowerCase(), found])),
    rest: groupBy(described, ({ route }) => firstKey(route)),
    xml: new Map(),
  };
  // The type's own columns are resolved with the describe's help, so that half is stored first.
  indexes.set(type, index);
  const listed = (type.columns ?? []).flatMap((name) => {
    const route = resolve(name, type)?.route;
    return route ? [{ name, route }] : [];
  });
  index.xml = groupBy(listed, ({ route }) => firstKey(route));
  return index;
}

/** A child table's object, by the describe: the one object there that has this field, and is no other table's. */
function describedObject(type: ReportTypeInfo, path: string, field: string): string | undefined {
  const { source = NO_SOURCE, tables = path.split('.').slice(0, 1), columns = [] } = type;
  const taken = tables.flatMap((table) => objectOfTable(table.split('.'), source) ?? []);
  function objectsWith(name: string): string[] {
    const route = routeOf({ words: [{ text: name, at: 0 }] }, { source });
    const starts = (indexOf(type).rest.get(firstKey(route)) ?? []).flatMap((column) => column.route.start ?? []);
    return starts.filter((object) => !taken.some((other) => sameObject(other, object)));
  }
  let objects = objectsWith(field);
  // Where two objects have the field, the table's other columns may tell them apart.
  for (const column of columns) {
    if (objects.length === 0 || only(objects)) break;
    const { table = [], words = [] } = parseColumn(column) ?? {};
    const having =
      tableKey(table.join('.'), source) === tableKey(path, source) ? objectsWith(words[0]?.text ?? '') : [];
    if (having.length > 0) objects = objects.filter((object) => having.includes(object));
  }
  return only(objects);
}

/**
 * Undefined for what is no field, such as RowCount or a bucket.
 * `object` is the related object of a cross filter, to which a bare name there belongs.
 */
export function resolve(column: string, type: ReportTypeInfo = {}, object?: string): Resolved | undefined {
  const spelling = parseColumn(column);
  if (!spelling) return undefined;
  const { source = NO_SOURCE, tables, described } = type;
  const isListed = described && !object;
  const listed = isListed
    ? indexOf(type).described.get(column.replace(/^B\d+#|\.CONVERT$/gi, '').toLowerCase())
    : undefined;
  if (listed) return listed;
  if (isCode(spelling) && !object) {
    const name = spelling.words.map(({ text }) => text).join('.');
    return resolved({ steps: [{ name, word: { text: name, at: spelling.words[0]?.at ?? 0 } }], isXml: false });
  }
  const tableObject = isListed ? (path: string, first: string) => describedObject(type, path, first) : undefined;
  const route = routeOf(spelling, { source, tables, object, tableObject });
  if (!isListed || route.steps.at(-1)?.object) return resolved(route);
  // The describe says where a custom lookup leads.
  const same = (indexOf(type).rest.get(firstKey(route)) ?? []).filter(
    (one) => one.route.steps.length === route.steps.length && sameRoute(route, one.route, source) === 'exact',
  );
  return resolved(endingIn(route, only(same.map((one) => one.route.steps.at(-1)?.object))));
}
