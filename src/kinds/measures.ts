import { error, type Finding } from '../core/diagnostics.js';
import { asList, asText, own } from '../core/json.js';
import type { Path } from '../core/path.js';
import { didYouMean } from '../text/suggest.js';

const PREFIXES: Record<string, string> = { sum: 's', avg: 'a', min: 'm', max: 'mx', unique: 'u' };
// The guide spells the maximum `x!`; orgs spell it `mx!`.
const FUNCTIONS: Record<string, string> = { s: 'sum', a: 'avg', m: 'min', mx: 'max', x: 'max', u: 'unique' };

export function parseMeasure(measure: string): { name: string; column: string } | undefined {
  const [, name, column] = /^(\w+)\s*\((.*)\)$/.exec(measure.trim()) ?? [];
  return name === undefined ? undefined : { name: name.toLowerCase(), column: column?.trim() ?? '' };
}

export function measureFromApi(aggregate: string): string {
  if (aggregate === 'RowCount') return 'count';
  const [, prefix = '', column] = /^(\w+)!(.+)$/.exec(aggregate) ?? [];
  const name = own(FUNCTIONS, prefix);
  return name ? `${name}(${column})` : aggregate;
}

export function measureToApi(measure: string): string {
  if (measure === 'count') return 'RowCount';
  const call = parseMeasure(measure);
  return call ? `${own(PREFIXES, call.name)}!${call.column}` : measure;
}

/** One spelling for `SUM( AMOUNT )`, `sum(AMOUNT)` and `s!AMOUNT`. */
export function canonicalMeasure(typed: string): string {
  if (/^count(\s*\(\s*\))?$/i.test(typed.trim())) return 'count';
  const call = parseMeasure(typed);
  return call ? `${call.name}(${call.column})` : measureFromApi(typed.trim());
}

/** The column that a measure summarises, if it is of that sort. */
export const summarised = (measure: string): string | undefined => parseMeasure(measure)?.column;

/** The axis that each of a chart's measures is on, unless its options say otherwise. */
export function usualAxes(chartType: string, measures: number): string[] {
  const second = /^(scatter|bubble)/i.test(chartType) ? 'X' : /column.*line/i.test(chartType) ? 'Y2' : 'Y';
  return Array.from({ length: measures }, (_, i) => (i === 1 ? second : 'Y'));
}

export function* checkMeasure(typed: unknown, path: Path): Generator<Finding> {
  const call = parseMeasure(canonicalMeasure(asText(typed) ?? ''));
  if (!call) return;
  const names = [...Object.keys(PREFIXES), 'median'];
  if (!names.includes(call.name)) {
    const message = `${call.name}() is not a measure. Use count, ${names.map((name) => `${name}()`).join(', ')}, or a formula's key.`;
    yield error('invalid-measure', path, message + didYouMean(call.name === 'average' ? 'avg' : call.name, names));
  } else if (!call.column) {
    yield error('invalid-measure', path, `${call.name}() needs a column, as in ${call.name}(AMOUNT).`);
  }
}

export function* checkMeasures(measures: unknown, path: Path): Generator<Finding> {
  for (const [i, measure] of asList(measures).entries()) yield* checkMeasure(measure, [...path, i]);
}
