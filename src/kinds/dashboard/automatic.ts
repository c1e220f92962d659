// The display options that only say "let the org choose". An import leaves them out, and a new widget is sent with them.

import { partners } from '../../core/align.js';
import { compact, equal, type JsonObject, omit, own } from '../../core/json.js';
import { shape } from './shape.js';
import type { DashboardSpec } from './spec.js';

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

export function withoutAutomatic(spec: DashboardSpec, declared?: DashboardSpec): DashboardSpec {
  const twins = partners(declared?.widgets, spec.widgets ?? [], shape);
  const widgets = spec.widgets?.map((widget, i) => {
    const automatic = Object.entries(automaticOptions(widget.type))
      .filter(([key, value]) => equal(value, own(widget.options, key)) && own(twins[i]?.options, key) === undefined)
      .map(([key]) => key);
    return compact({ ...widget, options: omit(widget.options ?? {}, automatic) });
  });
  return { ...spec, widgets };
}
