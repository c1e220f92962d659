import { type Finding, warning } from '../../core/diagnostics.js';
import { asList, asObject, asText, isObject, type JsonObject } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { inWords } from '../../core/words.js';
import { didYouMean } from '../../text/suggest.js';
import { checkXml } from '../metadata.js';
import { mapsIn } from '../shared.js';
import { tablesOf } from './spec.js';

const MOST_JOINS = 3;

// These are warnings, because files in real projects break them and must still import.
export function* check(type: JsonObject): Generator<Finding> {
  yield* checkXml(type.xml);
  const joins = asList(type.joins).map((join) => (isObject(join) ? join : { relationship: join }));
  if (joins.length > MOST_JOINS) {
    yield warning('too-many', ['joins'], `This type has ${joins.length} joins, and Salesforce allows ${MOST_JOINS}.`);
    return;
  }
  for (const [i, join] of joins.entries()) {
    if (joins[i - 1]?.optional !== true || join.optional === true) continue;
    yield warning(
      'invalid-join',
      ['joins', i],
      'A join below an optional one must be optional too. Add optional: true.',
    );
  }
  // Salesforce's own generated types name no object.
  const object = asText(type.object);
  if (!object) return;
  const tables = tablesOf({ object, joins: joins.map((join) => ({ relationship: String(join.relationship) })) });
  const known = new Set(tables.map((table) => table.toLowerCase()));
  function* checkTable(table: string | undefined, path: Path): Generator<Finding> {
    if (table === undefined || known.has(table.toLowerCase())) return;
    // Once is enough for a table that many columns name.
    known.add(table.toLowerCase());
    const message = `${table} is not one of this type's tables.${didYouMean(table, tables)} It has ${inWords(tables)}.`;
    yield warning('unknown-table', [...path, 'table'], message);
  }
  for (const [i, section] of mapsIn(type.sections)) {
    yield* checkTable(asText(section.table), ['sections', i]);
    for (const [j, column] of mapsIn(section.columns))
      yield* checkTable(asText(asObject(column).table), ['sections', i, 'columns', j]);
  }
}
