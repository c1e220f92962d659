// Filters typed on a command line, added to those that a report has.
import { SfplanError } from '../../core/diagnostics.js';
import { own } from '../../core/json.js';
import { sameName } from '../../core/words.js';
import { isNumeric } from '../../kinds/filters/sites.js';
import type { Filter, ReportSpec } from '../../kinds/report/spec.js';
import { itemsOf, valueFromApi } from '../../kinds/values.js';
import { type Column, reportType } from '../../salesforce/report-types.js';
import { didYouMean } from '../../text/suggest.js';
import type { Session } from '../session.js';
import { requireValid } from './definition.js';

const MOST_FILTERS = 20;

const SIGNS: Record<string, string> = {
  '=': 'equals',
  '==': 'equals',
  '!=': 'notEqual',
  '<': 'lessThan',
  '>': 'greaterThan',
  '<=': 'lessOrEqual',
  '>=': 'greaterOrEqual',
};
const OPERATORS = [...Object.values(SIGNS), 'contains', 'notContain', 'startsWith', 'includes', 'excludes', 'within'];

/** Reads `AMOUNT>=5000`, `STAGE_NAME=Won,Lost` or `ACCOUNT_NAME contains Labs`. */
export function parseFilter(typed: string): Filter {
  const [, named = '', word = '', rest = ''] = /^(\S+)\s+([A-Za-z]+)(?:\s+(.*))?$/s.exec(typed.trim()) ?? [];
  const operator = OPERATORS.find((name) => sameName(name, word));
  if (operator && !/[=<>]/.test(named)) return { column: named, operator, value: valueFromApi(rest) };
  const [, column, sign = '', value = ''] = /^([^=!<>]+?)\s*([=!<>]+)\s*(.*)$/s.exec(typed.trim()) ?? [];
  const signed = own(SIGNS, sign);
  if (column && signed) return { column, operator: signed, value: valueFromApi(value) };
  const message = `"${typed}" is not a filter. Write a column, an operator and a value, as in "AMOUNT>=5000" or "ACCOUNT_NAME contains Labs".`;
  throw new SfplanError('invalid-filter', message + (word && didYouMean(word, OPERATORS)));
}

/** On a numeric column, 100,000 is one number and not two. */
function withWholeNumber(filter: Filter, column: Column | undefined): Filter {
  const text = itemsOf(filter.value ?? '').join(',');
  return isNumeric(column?.dataType ?? '') && /^-?\d{1,3}(,\d{3})+(\.\d+)?$/.test(text)
    ? { ...filter, value: text.replaceAll(',', '') }
    : filter;
}

// A picklist can hold values that it does not list, so this is no error.
function unlistedValues({ operator, value = '' }: Filter, column: Column | undefined): string[] {
  if (!column?.dataType.endsWith('picklist') || !/^(equals|notEqual|includes|excludes)$/.test(operator)) return [];
  const listed = column.values.flat();
  return itemsOf(value)
    .map((item) => item.trim())
    .filter((item) => item && listed.length > 0 && !listed.some((name) => sameName(name, item)))
    .map((item) => `${column.name} does not list the value "${item}".${didYouMean(item, listed)}`);
}

/** The spec, narrowed: a row must pass its own filters and each of these. */
export function narrow(spec: ReportSpec, added: Filter[]): ReportSpec {
  if (added.length === 0) return spec;
  const filters = [...(spec.filters ?? []), ...added];
  if (filters.length > MOST_FILTERS) {
    const message = `A run can have ${MOST_FILTERS} filters, and with the report's own this one would have ${filters.length}.`;
    throw new SfplanError('invalid-filter', message);
  }
  const numbers = added.map((_, i) => filters.length - added.length + i + 1);
  return { ...spec, filters, filterLogic: spec.filterLogic && [`(${spec.filterLogic})`, ...numbers].join(' AND ') };
}

/** Narrows a spec by filters that somebody typed, after checking them against the report's type. */
export async function withFilters({ org, emit }: Session, spec: ReportSpec, typed: Filter[]): Promise<ReportSpec> {
  if (typed.length === 0) return spec;
  const columns = (await reportType(org, spec.type))?.columns;
  const added = typed.map((filter) => withWholeNumber(filter, columns?.get(filter.column)));
  const narrowed = narrow(spec, added);
  await requireValid(org, narrowed, spec);
  for (const message of added.flatMap((filter) => unlistedValues(filter, columns?.get(filter.column))))
    emit({ type: 'notice', message });
  return narrowed;
}
