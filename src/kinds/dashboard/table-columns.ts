// `columns` is the manifest's short form of a table's `options.tableColumns`. A spec holds only the long one.
import { error, type Finding } from '../../core/diagnostics.js';
import { asList, asObject, asObjects, asText, type JsonObject } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { canonicalMeasure, checkMeasure, measureFromApi, measureToApi, parseMeasure } from '../measures.js';
import type { Widget } from './spec.js';

const isMeasure = (name: string): boolean => /^(count|FORMULA\d+)$/.test(name) || parseMeasure(name) !== undefined;

/** A flexTable with no measure lists records. Any other table has a row for each group. */
export function tableOptionsOf(columns: string[], type: string | undefined): JsonObject {
  const names = columns.map(canonicalMeasure);
  const listsRecords = type === 'flexTable' && !names.some(isMeasure);
  return {
    flexTableType: type === 'flexTable' ? (listsRecords ? 'tabular' : 'summary') : undefined,
    tableColumns: names.map((name) => ({
      column: measureToApi(name),
      type: isMeasure(name) ? 'aggregate' : listsRecords ? 'detail' : 'grouping',
    })),
  };
}

/** `sum(AMOUNT)`, whether it is held as `s!AMOUNT`, or as a column with an `aggregate`. */
export const tableColumnName = ({ column, aggregate }: JsonObject): string =>
  aggregate ? `${aggregate}(${column})` : measureFromApi(String(column ?? ''));

/** A column of a Classic table as the XML has it: with no type, and with its summary apart. */
export function classicInXml(item: JsonObject): JsonObject {
  if (item.type === undefined) return item;
  const call = parseMeasure(tableColumnName(item));
  return { ...item, type: undefined, ...(call && { column: call.column, aggregate: call.name }) };
}

/** The valid columns that come nearest to a widget's table columns. They may say less. */
export function columnsNear({ type, options }: Pick<Widget, 'type' | 'options'>): string[] | undefined {
  const columns = asObjects(options?.tableColumns).map(tableColumnName);
  return columns.length > 0 && columns.every(Boolean) && checkColumns({ type, columns }, []).next().done
    ? columns
    : undefined;
}

export function* checkColumns(widget: JsonObject, widgetPath: Path): Generator<Finding> {
  if (widget.columns === undefined) return;
  const path = [...widgetPath, 'columns'];
  if (widget.type !== 'table' && widget.type !== 'flexTable')
    return yield error('invalid-widget', path, 'columns is for a table or a flexTable. Use measures and groupBy here.');
  for (const key of ['tableColumns', 'flexTableType'].filter((name) => name in asObject(widget.options)))
    yield error('invalid-widget', path, `columns already sets options.${key}. Remove one of them.`);
  for (const [i, column] of asList(widget.columns).entries()) {
    yield* checkMeasure(column, [...path, i]);
    if (canonicalMeasure(asText(column) ?? '').startsWith('median('))
      yield error('invalid-widget', [...path, i], 'columns cannot name a median. Use options.tableColumns.');
  }
}
