// A filter's value on its way into the org and out again, in the forms that the locale switches choose.

import type { Call } from '../api.js';
import { relativeRange } from '../calendar.js';
import { longId } from '../org/ids.js';
import {
  hasDecimalComma,
  labelOf,
  numberFromLocale,
  numberInLocale,
  relativeDateFromWords,
  relativeDateInWords,
} from '../org/locale.js';
import { type Org, today } from '../org/org.js';
import type { Run } from '../results/rows.js';
import type { ReportDefinition } from './definition.js';
import { joinValues, respellRecordType, splitValues } from './filter-values.js';
import { type Column, isNumeric, isTemporal } from './report-type.js';

const isPicklist = ({ type, recordTypeOf }: Column): boolean => type.endsWith('picklist') && !recordTypeOf;

/** Text that no item of changes is left exactly as it is. */
function eachItem(value: string, column: Column, change: (item: string) => string): string {
  const items = splitValues(value, column);
  const changed = items.map(change);
  return changed.every((item, index) => item === items[index]) ? value : joinValues(changed);
}

const eachPart = (item: string, change: (part: string) => string): string => item.split(';').map(change).join(';');

/** A person types in the locale. Whether the API reads so too is a switch. */
export const readsInLocale = ({ org, viaUi }: Call): boolean =>
  hasDecimalComma(org) && (viaUi || org.switches.sentNumbers === 'locale');

/** The English form of a value that was sent. A label counts only when a person picked it. */
export function valueTaken(call: Call, column: Column, value: string): string {
  const { org } = call;
  if (isNumeric(column.type) && readsInLocale(call))
    return eachItem(value, { ...column, type: 'string' }, (item) => numberFromLocale(org, item));
  if (isTemporal(column.type)) return eachItem(value, column, (item) => relativeDateFromWords(org, item));
  if (!isPicklist(column) || !call.viaUi) return value;
  const named = (label: string): string => column.values?.find((each) => labelOf(org, each) === label) ?? label;
  return eachItem(value, column, (item) => eachPart(item, named));
}

export function valueShown(org: Org, column: Column, value: string): string {
  const { relativeDates, picklistSpelling } = org.switches;
  return eachItem(value, column, (item) => {
    if (isNumeric(column.type)) return numberInLocale(org, item);
    if (isTemporal(column.type) && relativeDates !== 'asSent' && relativeRange(item, today(org)))
      return relativeDateInWords(org, item);
    if (column.recordTypeOf && longId(item)) return respellRecordType(org, column, item);
    return isPicklist(column) && picklistSpelling === 'label' ? eachPart(item, (part) => labelOf(org, part)) : item;
  });
}

type Filters = Partial<Pick<ReportDefinition, 'reportFilters' | 'crossFilters'>>;

/** Whichever of the two lists is given, with each value changed. */
export function withValues(
  { type, fieldNamed }: Run,
  { reportFilters, crossFilters }: Filters,
  change: (column: Column, value: string) => string,
): Filters {
  const changed = <F extends { value: string }>(filter: F, column: Column | undefined): F =>
    column ? { ...filter, value: change(column, filter.value) } : filter;
  return {
    ...(reportFilters && {
      reportFilters: reportFilters.map((filter) =>
        filter.filterType === 'fieldToField' ? filter : changed(filter, fieldNamed(filter.column)),
      ),
    }),
    ...(crossFilters && {
      crossFilters: crossFilters.map((cross) => ({
        ...cross,
        criteria: cross.criteria.map((each) => changed(each, type.related.get(cross.relatedEntity)?.get(each.column))),
      })),
    }),
  };
}
