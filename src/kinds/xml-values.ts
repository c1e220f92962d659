// A filter's value in the spelling of XML, for a file. With no org, only the column's name hints at its type.
import { isRecordTypeColumn } from '../salesforce/record-types.js';
import { inUsOrder, isDay } from './filters/dates.js';
import { englishLiteral } from './filters/relative-dates.js';
import { canonicalValue, type FilterValue, itemsOf } from './values.js';

const USER_COLUMN =
  /(^|[._])(OWNER(_?(ID|(FULL_)?NAME))?|(CREATED|UPDATED?|MODIFIED)_?BY(ID)?)$|^(CREATED|FULL_NAME)$/i;
const DATE_COLUMN = /(^|[._$])(DATE|[Dd]ate)|[a-z]Date|^LAST_(UPDATE|ACTIVITY|LOGIN)$/;
const RELATIVE_DATE =
  /^(this|last|next|current|previous|\d+) .*\b(days?|weeks?|months?|quarters?|years?|f[qy])( ago)?$/i;

/** Gives the value to write, and calls `refuse` at most once if there is none. */
export type ValueInFile = (column: string, value: FilterValue, refuse: (reason: string) => void) => FilterValue;

/** A `via: metadata` manifest may have come from a file, so all goes back as it came but dates that a deploy would refuse. */
export const datesInXml: ValueInFile = (column, value) =>
  DATE_COLUMN.test(column)
    ? canonicalValue(itemsOf(value).map((item) => (item.includes(' ') && englishLiteral(item)) || inUsOrder(item)))
    : value;

function itemInXml(column: string, item: string, refuse: (reason: string) => void): string {
  if (isDay(item)) return inUsOrder(item);
  const isSpan = /^(last|next) \d+ days$/i.test(item);
  const literal = (isSpan || DATE_COLUMN.test(column)) && englishLiteral(item);
  if (literal) return literal;
  if (/^(true|false)$/i.test(item)) {
    if (!/__c$|^CDF\d+$/.test(column)) return /^t/i.test(item) ? '1' : '0';
    refuse('a custom column may hold text or a checkbox. For a checkbox, write 1 or 0');
  } else if (/^\d{4}-\d\d-\d\dT/.test(item)) refuse('the time zone of a time in XML is not known');
  else if (RELATIVE_DATE.test(item)) refuse('XML spells relative dates otherwise, as in THIS_YEAR or LAST_N_DAYS:30');
  else if (/^([A-Z]{3} ?|[$€£¥])-?\d[\d,.]*$/.test(item)) refuse('XML has only been seen to hold a plain number');
  else if (item && isRecordTypeColumn(column) && !/^\w+\.\w+$/.test(item))
    refuse('XML names a record type with its object, as in Case.Dev_Name');
  else if (item && USER_COLUMN.test(column)) refuse('how XML names a user in a filter is not known');
  return item;
}

/** A REST manifest's value, as far as the two APIs are known to agree on it. */
export const restValueInXml: ValueInFile = (column, value, refuse) => {
  const reasons: string[] = [];
  const items = itemsOf(value).map((item) => itemInXml(column, item, (reason) => reasons.push(reason)));
  if (reasons[0]) refuse(reasons[0]);
  return canonicalValue(items);
};
