import { ApiError, type Call, notFound, ok, type Reply, type Routes } from '../api.js';
import { longId } from '../org/ids.js';
import { newId } from '../org/org.js';
import { type Json, sameText } from '../shape.js';
import { comparable, compileCondition, namedIds } from './conditions.js';
import type { SoqlRecord } from './objects.js';
import { malformed, type Ordering, parseQuery, type Query } from './parse.js';
import { attributes, fieldsFor, findObject, type NamedObject, type Path, resolvePath } from './paths.js';

const MAX_CURSORS = 100;
const MAX_OFFSET = 2000;

function project(object: NamedObject, paths: Path[], record: SoqlRecord, base: string): Json {
  const result = attributes(object, record, base);
  for (const path of paths) path.write(record, result, base);
  return result;
}

function comparator(orderings: (Ordering & { path: Path })[]): (a: SoqlRecord, b: SoqlRecord) => number {
  return (a, b) => {
    for (const { path, descending, nullsLast } of orderings) {
      const left = comparable(path, path.value(a));
      const right = comparable(path, path.value(b));
      if (left === right) continue;
      if (left === null || right === null) return (left === null) === nullsLast ? 1 : -1;
      return (left < right ? -1 : 1) * (descending ? -1 : 1);
    }
    return 0;
  };
}

function pageReply({ org, base }: Call, locator: string, start: number): Reply {
  const cursor = org.cursors.get(locator);
  if (!cursor || !(start >= 0 && start <= cursor.size))
    throw new ApiError(400, 'INVALID_QUERY_LOCATOR', 'invalid query locator');
  const records = cursor.page(base, start);
  const end = start + records.length;
  const done = end >= cursor.size;
  return ok({
    totalSize: cursor.size,
    done,
    nextRecordsUrl: done ? undefined : `${base}/query/${locator}-${end}`,
    records,
  });
}

/** Which records a query may find. Without the permission that a scope needs, rows are refused and a count ignores it. */
function inScope(call: Call, object: NamedObject, { scope, fields }: Query): (record: SoqlRecord) => boolean {
  const isVisible = (record: SoqlRecord): boolean => object.visible?.(record, call) ?? true;
  if (scope === undefined) return isVisible;
  const { isPrivate } = object;
  if (!isPrivate || !sameText(scope, 'allPrivate')) throw malformed(`${object.name} has no scope ${scope}.`);
  if (call.user.permissions.has('ManagePvtRptsAndDashbds')) return (record) => isPrivate(record, call);
  if (fields.length === 0) return isVisible;
  throw new ApiError(400, 'INSUFFICIENT_ACCESS', 'This scope needs the ManagePvtRptsAndDashbds permission.');
}

function runQuery(call: Call, includeDeleted: boolean): Reply {
  const { org } = call;
  const query = parseQuery(call.query.get('q') ?? '');
  const object = findObject(call, query.object);
  if (!object) throw new ApiError(400, 'INVALID_TYPE', `sObject type '${query.object}' is not supported.`);
  if (query.offset > MAX_OFFSET) throw new ApiError(400, 'NUMBER_OUTSIDE_VALID_RANGE', 'OFFSET is at most 2000.');
  const resolve = (field: string): Path => resolvePath(call, object, field);
  const paths = query.fields.map(resolve);
  const repeated = paths.find((path, index) => paths.findIndex(({ name }) => name === path.name) < index);
  if (repeated) throw malformed(`duplicate field selected: ${repeated.name}`);
  const matches = query.where ? compileCondition(query.where, resolve) : () => true;
  const order = comparator(query.orderBy.map((ordering) => ({ ...ordering, path: resolve(ordering.field) })));

  const isInScope = inScope(call, object, query);

  const source = object.source(call);
  const records = (namedIds(query.where)?.flatMap((id) => source.get(id) ?? []) ?? source.all())
    .filter((record) => (includeDeleted || !record.deleted) && matches(record) && isInScope(record))
    .sort(order)
    .slice(query.offset, query.offset + query.limit);
  if (paths.length === 0) return ok({ totalSize: records.length, done: true, records: [] });

  const page = (base: string, start: number): Json[] =>
    records.slice(start, start + org.pageSize).map((record) => project(object, paths, record, base));
  if (records.length <= org.pageSize) return ok({ totalSize: records.length, done: true, records: page(call.base, 0) });
  const locator = newId(org, '01g');
  org.cursors.set(locator, { size: records.length, page });
  for (const old of [...org.cursors.keys()].slice(0, -MAX_CURSORS)) org.cursors.delete(old);
  return pageReply(call, locator, 0);
}

export const queryRoutes: Routes = {
  'GET /query': (call) => runQuery(call, false),
  'GET /queryAll': (call) => runQuery(call, true),

  'GET /query/*': (call, position) => {
    const [locator = '', start] = position.split('-');
    return pageReply(call, locator, Number(start));
  },

  'GET /sobjects/*/*': (call, name, id) => {
    const object = findObject(call, name);
    const record = object?.source(call).get(longId(id) ?? '');
    if (!object || !record || record.deleted || object.visible?.(record, call) === false) throw notFound();
    const fields = call.query.get('fields')?.split(',') ?? fieldsFor(call, object).map(([field]) => field);
    const paths = fields.map((field) => resolvePath(call, object, field.trim()));
    return ok(project(object, paths, record, call.base));
  },
};
