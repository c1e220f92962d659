// A filter's value as REST takes it, in the spelling of XML. With no org, only the column's name hints at its type.
import { isRecordTypeColumn } from '../salesforce/record-types.js';
import { canonicalValue, type FilterValue, itemsOf } from './values.js';

const USER_COLUMN =
  /(^|[._])(OWNER(_?(ID|(FULL_)?NAME))?|(CREATED|UPDATED?|MODIFIED)_?BY(ID)?)$|^(CREATED|FULL_NAME)$/i;
const RELATIVE_DATE =
  /^(this|last|next|current|previous|\d+) .*\b(days?|weeks?|months?|quarters?|years?|f[qy])( ago)?$/i;

function itemInXml(column: string, item: string, refuse: (reason: string) => void): string {
  const [, year, month, day] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(item) ?? [];
  if (year) return `${Number(month)}/${Number(day)}/${year}`;
  const [, way, days] = /^(last|next) (\d+) days$/i.exec(item) ?? [];
  if (way) return `${way.toUpperCase()}_N_DAYS:${days}`;
  if (/^(true|false)$/i.test(item)) {
    if (!/__c$|^CDF\d+$/.test(column)) return /^t/i.test(item) ? '1' : '0';
    refuse('a custom column may hold text or a checkbox. For a checkbox, write 1 or 0');
  } else if (/^\d{4}-\d\d-\d\dT/.test(item)) refuse('the time zone of a time in XML is not known');
  else if (RELATIVE_DATE.test(item)) refuse('XML spells relative dates otherwise, as in THIS_YEAR or LAST_N_DAYS:30');
  else if (/^([A-Z]{3} ?|[$€£¥])-?\d[\d,.]*$/.test(item)) refuse('XML has only been seen to hold a plain number');
  else if (item && isRecordTypeColumn(column)) refuse('the two APIs name a record type differently');
  else if (item && USER_COLUMN.test(column)) refuse('how XML names a user in a filter is not known');
  return item;
}

/** Calls `refuse` at most once, if the two APIs are not known to agree on the value. */
export function filterValueInXml(column: string, value: FilterValue, refuse: (reason: string) => void): FilterValue {
  const reasons: string[] = [];
  const items = itemsOf(value).map((item) => itemInXml(column, item, (reason) => reasons.push(reason)));
  if (reasons[0]) refuse(reasons[0]);
  return canonicalValue(items);
}
