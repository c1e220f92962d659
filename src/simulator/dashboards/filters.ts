import { badRequest, type Call, checkCount } from '../api.js';
import { longId } from '../org/ids.js';
import { type Actor, newId, type Org } from '../org/org.js';
import { checkOperator, respell } from '../reports/filter-values.js';
import { valueShown, valueTaken } from '../reports/locale-values.js';
import { runOf } from '../reports/merge.js';
import type { Column } from '../reports/report-type.js';
import { type Component, type Filter, type FilterOption, propertiesOf, type SentFilter } from './definition.js';

export const MAX_FILTER_OPTIONS = 50;

/** A filter has no column of its own: each component binds one, by position. */
function boundColumns(actor: Actor, components: Component[], position: number): Column[] {
  return components.flatMap((component) => {
    const name = propertiesOf(component)?.filterColumns[position]?.name;
    const report = actor.org.reports.get(component.reportId ?? '');
    return name && report ? [runOf(actor, report.definition).fieldNamed(name)] : [];
  });
}

function withValues(option: FilterOption, change: (value: string) => string): FilterOption {
  const { value, startValue, endValue } = option;
  return {
    ...option,
    value: value && change(value),
    startValue: startValue && change(startValue),
    endValue: endValue && change(endValue),
  };
}

/** A filter's options as a describe gives them. */
export function optionsShown(actor: Actor, filter: Filter, components: Component[], position: number): FilterOption[] {
  const name = components.map((component) => propertiesOf(component)?.filterColumns[position]?.name).find(Boolean);
  // Its report may have lost the column since, and a describe still answers.
  const column = components
    .map(({ reportId }) => actor.org.reports.get(reportId ?? '')?.definition.reportType.type ?? '')
    .map((type) => actor.org.reportTypes.get(type)?.columns.get(name ?? ''))
    .find(Boolean);
  return filter.options.map((option) =>
    withValues(option, (value) => (column ? valueShown(actor.org, column, value) : value)),
  );
}

/** Checks an option against every column that it applies to, and respells it for the first. A record type stays as sent. */
export function fitOption(org: Org, option: FilterOption, columns: Column[]): FilterOption {
  const between = option.operation === 'between';
  if (between && (option.startValue === null || option.endValue === null))
    throw badRequest('A between option needs a startValue and an endValue.');
  for (const column of columns) checkOperator(column, between ? 'lessOrEqual' : option.operation);
  const spell = (value: string | null): string =>
    columns.map((column) => (column.recordTypeOf ? value : respell(org, column, value ?? '')))[0] ?? value ?? '';
  return between
    ? { ...option, value: null, startValue: spell(option.startValue), endValue: spell(option.endValue) }
    : { ...option, value: spell(option.value), startValue: null, endValue: null };
}

function withBindings(component: Component, positions: number[]): Component {
  const properties = propertiesOf(component);
  if (!properties) return component;
  return {
    ...component,
    properties: {
      ...properties,
      filterColumns: positions.flatMap((position) => properties.filterColumns[position] ?? []),
    },
  };
}

/** Gives the filters that the org keeps, and the components without their bindings to any others. */
export function saveFilters(
  call: Call,
  sent: SentFilter[],
  saved: Filter[],
  components: Component[],
): { filters: Filter[]; components: Component[] } {
  const { org } = call;
  checkCount('dashboard filters', sent, 5);
  const creation = call.viaUi ? 'allowed' : org.switches.dashboardFilterCreation;
  const kept = sent.flatMap((filter, position) => {
    const old = saved.find(({ id }) => id === longId(filter.id ?? ''));
    if (!old && creation === 'refused') throw badRequest(`The dashboard filter "${filter.name}" could not be created.`);
    return old || creation === 'allowed' ? [{ filter, old, position }] : [];
  });

  const filters = kept.map(({ filter, old, position }): Filter => {
    if (filter.options.length === 0) throw badRequest(`The dashboard filter "${filter.name}" needs an option.`);
    checkCount('filter options', filter.options, MAX_FILTER_OPTIONS);
    const columns = boundColumns(call, components, position);
    const [first] = columns;
    const taken = (value: string): string => (first && sent !== saved ? valueTaken(call, first, value) : value);
    const options = filter.options.map((option) => ({
      ...fitOption(org, withValues(option, taken), columns),
      id: old?.options.find(({ id }) => id === longId(option.id ?? ''))?.id ?? newId(org, '0IC'),
    }));
    return {
      ...filter,
      id: old?.id ?? newId(org, '0IB'),
      dataType: columns[0]?.type ?? old?.dataType ?? 'string',
      options,
      selectedOption: null,
    };
  });
  const positions = kept.map(({ position }) => position);
  return { filters, components: components.map((component) => withBindings(component, positions)) };
}
