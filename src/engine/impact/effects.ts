// What a change would do to one use, in words.
import { kindNameOf } from '../../core/address.js';
import { own } from '../../core/json.js';
import type { Slot, Slotted } from '../../kinds/slots/slot.js';
import type { Cause } from './causes.js';

// Each table is by "KIND USE", or by the use alone.
const FIELD_GONE: Record<string, string> = {
  filter: 'the filter is dropped, so it shows more rows',
  'cross filter': 'the cross filter loses this condition, so it shows other rows',
  'date filter': 'the date range loses its field, so it shows other rows',
  column: 'the column is dropped',
  grouping: 'the grouping is dropped, with its subtotals',
  measure: 'the total is dropped',
  sort: 'the rows lose their order',
  bucket: 'the bucket has nothing to sort into its groups',
  formula: 'the formula cannot be worked out',
  chart: 'the chart loses what it plots',
  highlight: 'the highlighting is dropped',
  check: 'the check has nothing to measure',
  condition: 'the condition has nothing to measure',
  type: 'its report type is built on this lookup, and goes with it',
  join: 'the report type loses this object, and its reports lose those columns',
  'report-type column': 'the report type cannot be deployed',
  'dashboard filter': 'the filter no longer narrows the widget, so it shows more rows',
  'dashboard grouping': 'the widget loses its grouping',
  'dashboard measure': 'the widget loses what it measures',
  'page filter': 'the chart is no longer narrowed to the record',
  'layout filter': 'the chart is no longer narrowed to the record',
};

const FIELD_RETYPED: Record<string, string> = {
  filter: 'the filter may not fit the new type, and then shows other rows',
  'cross filter': 'the cross filter may not fit the new type, and then shows other rows',
  'date filter': 'the date range may not fit the new type, and then shows other rows',
  column: 'the column may lose its values or its totals',
  grouping: 'the groups may change',
  sort: 'the order may change',
  'report-type column': 'its reports get the new type',
};

const VALUE_GONE: Record<string, string> = {
  bucket: 'the group loses these records',
  formula: 'a comparison with this value is never true',
  'dashboard filter': 'the option matches nothing',
};

const ITEM_GONE: Record<string, string> = {
  widget: 'the widget has no report, and the dashboard cannot be deployed',
  link: "the widget's link leads nowhere",
  subscription: 'the subscription has nothing to send',
  component: 'the component has nothing to show',
};

export function effectOf(
  { kind, change }: Cause,
  { address, filterLogic }: Slotted,
  { use, operator = '' }: Slot,
): string {
  const from = (table: Record<string, string>): string | undefined =>
    own(table, `${kindNameOf(address)} ${use}`) ?? own(table, use);
  if (kind === 'report' || kind === 'dashboard') return from(ITEM_GONE) as string;
  if (kind !== 'field') {
    const excludes = /^(not|excludes)/.test(operator);
    const filter = excludes
      ? 'records that move to another value are no longer left out, so it shows more rows'
      : 'records that move to another value no longer match, so it shows fewer rows';
    return from(VALUE_GONE) ?? filter;
  }
  if (change === 'retyped') return from(FIELD_RETYPED) ?? `the ${use} may not fit the new type`;
  // Without one side of an OR, a report shows fewer rows.
  if (use === 'filter' && /\b(OR|NOT)\b/i.test(filterLogic))
    return 'the filter is dropped from the logic, so it shows other rows';
  return from(FIELD_GONE) ?? `the ${use} names a field that is gone`;
}

export const effectThrough = (address: string): string => `it shows ${address}, which is affected`;
