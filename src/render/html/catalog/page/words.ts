// API names, operators and dates as a person would say them.
import { own } from '../../../../core/json.js';
import type { Origin } from '../../../../engine/catalog/holdings.js';

export const catalogTitle = (origin: Origin): string =>
  `Reports in ${origin.from === 'org' ? origin.environment : origin.from === 'dx' ? origin.repository : origin.project}`;

export const number = (n: number): string => n.toLocaleString('en');
export const counted = (n: number, one: string, many = `${one}s`): string => `${number(n)} ${n === 1 ? one : many}`;
export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const day = (instant: string): string =>
  new Date(instant).toLocaleDateString('en-GB', { day: 'numeric', month: 'short', year: 'numeric', timeZone: 'UTC' });

const KIND_WORDS: Record<string, string> = { notification: 'subscription' };
export const kindInWords = (kind: string): string => own(KIND_WORDS, kind) ?? kind.replace('-', ' ');

/** STAGE_NAME reads Stage Name, CloseDate reads Close Date, and acme__Net_Weight__c reads Net Weight. */
export function nameInWords(name: string): string {
  const bare = name.replace(/%%%\w+%%%/, '').replace(/^\w+?__(?=\w+__\w+$)/, '');
  const isCode = !/[a-z]/.test(bare);
  const words = bare.replace(/__p?[crs]$/, '').replace(/([a-z\d])([A-Z])/g, '$1 $2');
  return (isCode ? words.toLowerCase() : words)
    .split(/[\s_.$]+/)
    .map(capitalised)
    .join(' ');
}

/** CustomEntityCustomEntity$Depot__c$Load__c reads Depot with Load. After an @ comes the lookup that it joins by. */
export const typeInWords = (type: string): string =>
  type
    .replace(/@.*/, '')
    .split('$')
    .map((part) => part.replaceAll('CustomEntity', ''))
    .filter(Boolean)
    .map(nameInWords)
    .join(' with ');

/** Several objects in one report have these, so the object is said too. */
const COMMON = /^(Name|Id|Type|Status)$/;

/** Case$Owner.Email reads Owner: Email, and Account$Name reads Account Name. */
export function columnInWords(column: string): string {
  if (!/[a-z]/.test(column)) return nameInWords(column.replace(/^(CUST|FK)_/, ''));
  const [table = '', ...path] = column.replace(/^.*[.*](?=[^.]*\$)/, '').split(/[$.]/);
  if (path.length === 0) return nameInWords(table);
  const said = path.map(nameInWords).join(': ');
  return COMMON.test(said) ? `${nameInWords(table.replace(/^FK_$/, ''))} ${said}`.trim() : said;
}

const OPERATORS: Record<string, string> = {
  equals: 'is',
  notEqual: 'is not',
  lessThan: 'is less than',
  greaterThan: 'is more than',
  lessOrEqual: 'is at most',
  greaterOrEqual: 'is at least',
  notContain: 'does not contain',
};

export const operatorInWords = (operator = 'equals'): string =>
  own(OPERATORS, operator) ?? nameInWords(operator).toLowerCase();

/** LAST_N_DAYS:30 reads last 30 days. */
export function datesInWords({ range, from, to }: { range?: string; from?: string; to?: string }): string {
  if (!range) return [from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(' ') || 'any time';
  const [name = '', n = 'N'] = range.split(':');
  return name
    .replace(/(^|_)N_/, `$1${n}_`)
    .replaceAll('_', ' ')
    .toLowerCase();
}

/** A filter's value, where it may be a relative date. */
export const literalInWords = (value: string): string =>
  /^((LAST|NEXT|THIS)_[A-Z\d_]+(:\d+)?|N_[A-Z_]+_AGO:\d+)$/.test(value) ? datesInWords({ range: value }) : value;

const SCOPES: Record<string, string> = { organization: 'all records', user: 'my records', team: "my team's records" };
export const scopeInWords = (scope: string): string => own(SCOPES, scope) ?? scope;

const MEASURES: Record<string, string> = {
  sum: 'Sum',
  avg: 'Average',
  min: 'Lowest',
  max: 'Highest',
  unique: 'Unique count',
};
export const functionInWords = (name: string): string => own(MEASURES, name) ?? capitalised(name);
