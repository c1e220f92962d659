// The display options that only say "let the org choose". An import leaves them out, and a new widget is sent with them.

import { partners } from '../../core/align.js';
import { asObjects, compact, equal, type JsonObject, mapValues, omit, own, unless } from '../../core/json.js';
import { shape } from './shape.js';
import type { DashboardSpec, Widget } from './spec.js';

const UNITS = { displayUnits: 'auto' };
const ROUND = { ...UNITS, decimalPrecision: -1 };
const AXES = { ...ROUND, axisRange: { rangeType: 'auto' }, groupByType: 'none' };

// By type of widget, as far as recorded dashboards show.
const AUTOMATIC: Record<string, JsonObject> = {
  bar: AXES,
  column: AXES,
  line: AXES,
  donut: ROUND,
  funnel: ROUND,
  gauge: UNITS,
  metric: UNITS,
  table: UNITS,
};

export const automaticOptions = (type: string | undefined): JsonObject => own(AUTOMATIC, type ?? '') ?? {};

/** A Classic table's columns, with the switches that recorded dashboards have. */
export function withSwitches({ type, options }: Widget): JsonObject | undefined {
  if (type !== 'table' || !options?.tableColumns) return options;
  const tableColumns = asObjects(options.tableColumns).map((column) => ({
    isPercent: false,
    showTotal: false,
    ...column,
  }));
  return { ...options, tableColumns };
}

/** The org gives each column of a table its switches, such as `showTotal: false`. */
function withoutSwitchesOff(columns: JsonObject[], declared: JsonObject[]): JsonObject[] {
  const twins = partners(declared, columns, shape);
  return columns.map((column, i) =>
    mapValues(column, (value, key) => (own(twins[i], key) === undefined ? unless(false, value) : value)),
  );
}

export function withoutAutomatic(spec: DashboardSpec, declared?: DashboardSpec): DashboardSpec {
  const twins = partners(declared?.widgets, spec.widgets ?? [], shape);
  const widgets = spec.widgets?.map((widget, i) => {
    const automatic = Object.entries(automaticOptions(widget.type))
      .filter(([key, value]) => equal(value, own(widget.options, key)) && own(twins[i]?.options, key) === undefined)
      .map(([key]) => key);
    const tableColumns = withoutSwitchesOff(
      asObjects(widget.options?.tableColumns),
      asObjects(twins[i]?.options?.tableColumns),
    );
    return compact({ ...widget, options: omit({ ...widget.options, tableColumns }, automatic) });
  });
  return { ...spec, widgets };
}
