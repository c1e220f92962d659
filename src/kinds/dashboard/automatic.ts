// The display options that only say "let the org choose". An import leaves them out, and a new widget is sent with them.
import { equal, type JsonObject, own } from '../../core/json.js';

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

export const withoutAutomatic = (type: string | undefined, options: JsonObject = {}): JsonObject =>
  Object.fromEntries(Object.entries(options).filter(([key, value]) => !equal(value, own(automaticOptions(type), key))));
