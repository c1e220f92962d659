// A dashboard from the org, in its manifest's spelling and order.

import { orderLike, partners } from '../../core/align.js';
import { compact, equal, own } from '../../core/json.js';
import type { LooseMatch } from '../../core/kind.js';
import type { Org } from '../../salesforce/org.js';
import { isRecordTypeColumn, recordTypeNames } from '../../salesforce/record-types.js';
import { normalizeText, sameValue, type Typed, withRecordTypes } from '../spelling.js';
import type { FilterValue } from '../values.js';
import { shape } from './shape.js';
import { type DashboardSpec, type FilterOption, filterKeys, type Widget } from './spec.js';

// The API reads this and null alike.
const AUTOMATIC_PRECISION = -1;

function normalizeOption(
  option: FilterOption,
  like: FilterOption[],
  column: Typed,
  looseMatch: LooseMatch,
): FilterOption {
  const spelled = <T extends FilterValue>(
    value: T | undefined,
    pick: (other: FilterOption) => T | undefined,
  ): T | undefined => {
    const known = like.map(pick).filter((other) => other !== undefined);
    if (value === undefined || known.some((other) => equal(other, value))) return value;
    return known.find((other) => sameValue(value, other, column, looseMatch)) ?? value;
  };
  return {
    ...option,
    value: spelled(option.value, (other) => other.value),
    from: spelled(option.from, (other) => other.from),
    to: spelled(option.to, (other) => other.to),
  };
}

function normalizeWidget(live: Widget, like: Widget | undefined): Widget {
  const widget = normalizeText(live, like);
  if (like?.options?.decimalPrecision !== AUTOMATIC_PRECISION) return widget;
  return { ...widget, options: { decimalPrecision: AUTOMATIC_PRECISION, ...widget.options } };
}

export async function normalize(
  live: DashboardSpec,
  like: DashboardSpec,
  org: Org,
  looseMatch: LooseMatch,
): Promise<DashboardSpec> {
  const widgets = orderLike(live.widgets ?? [], like.widgets, shape);
  const twins = partners(like.widgets, widgets, shape);
  // A filter has no column of its own: its widgets name one.
  const columns = filterKeys(live.filters).map(
    (key) => widgets.flatMap((widget) => own(widget.filterColumns, key) ?? [])[0] ?? '',
  );
  const recordTypes =
    columns.some(isRecordTypeColumn) && !equal(live.filters, like.filters) ? await recordTypeNames(org) : [];
  return compact({
    ...normalizeText({ ...live, widgets: undefined }, like),
    filters: live.filters?.map((filter, i) => {
      const declared = like.filters?.find(({ name }) => name === filter.name)?.options ?? [];
      const column = withRecordTypes(columns[i] ?? '', {}, recordTypes);
      return {
        ...filter,
        options: filter.options?.map((option) => normalizeOption(option, declared, column, looseMatch)),
      };
    }),
    widgets: widgets.map((widget, i) => normalizeWidget(widget, twins[i])),
  });
}
