// The places in a spec that hold a value for a column: filters, bucket groups, dashboard filter options and conditions.
import { asObject, equal, type Json, type JsonObject, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { APIS, writerIn } from '../../core/via.js';
import { respell } from '../../fields/index.js';
import type { Org } from '../../salesforce/org.js';
import type { Column, ReportType } from '../../salesforce/report-types.js';
import { infoOf } from '../spell-columns.js';
import type { FilterValue } from '../values.js';

/** What the org says of the column that a value is for. */
export type Field = {
  /** Missing when the org does not say. A subscription's condition has the type `measure`. */
  dataType?: string;
  /** For each picklist value, every way that the org names it. */
  values?: string[][];
  /** The report type or the object that has the column. */
  owner?: string;
  /** The currency that the report shows its amounts in, if it names one. */
  currency?: string;
};

export type Site = {
  path: Path;
  value: FilterValue;
  column: string;
  operator: string;
  /** Values are compared only within one group, such as the options of one dashboard filter. */
  group: string;
  /** Decides the order in a day such as 2/3/2026. */
  locale?: string;
  /** A record type here has to be sent as its id. */
  needsId?: boolean;
  /** These two may cost a call, so they are asked only when a value needs it. */
  field(): Promise<Field>;
  reportType(): Promise<ReportType | undefined>;
};

export const isNumeric = (dataType: string | undefined): boolean =>
  /^(int|double|number|currency|percent|measure)$/.test(dataType ?? '');

export const isTemporal = (dataType: string | undefined): boolean => dataType === 'date' || dataType === 'datetime';

/** Whether the operator compares whole values. `contains` and `lessThan` look at the text itself. */
export const comparesWhole = (operator: string): boolean => /^(equals|notEqual|includes|excludes)$/.test(operator);

/** Whether an operator looks for its value inside a text. */
export const matchesPart = (operator: string): boolean => /^(contains|notContain|startsWith)$/.test(operator);

export const asCheckbox = (text: string): boolean | undefined =>
  own({ true: true, 1: true, false: false, 0: false }, text.trim().toLowerCase());

export const localeOfDays = (org: Org, spec: JsonObject): string => APIS[writerIn(spec)].dayLocale ?? org.user.locale;

/** The describe's entry for a column in any spelling. */
export function describedColumn(type: ReportType | undefined, column: string): Column | undefined {
  if (!type) return undefined;
  const name = column.includes('$') ? (respell(column, infoOf(type.name, type), 'rest') ?? column) : column;
  // A historical column carries its snapshot date, and `.CONVERT` is a converted currency.
  return type.columns.get(name) ?? type.columns.get(name.replace(/(?<=__hst)\..*$|\.CONVERT$/, ''));
}

export function fieldOf(type: ReportType | undefined, column: string): Field {
  const found = describedColumn(type, column);
  return { dataType: found?.dataType || undefined, values: found?.values, owner: type?.name };
}

export const checkboxProblem = (column: string, text: string): string | undefined =>
  text === '' || asCheckbox(text) !== undefined
    ? undefined
    : `${column} is a checkbox, so "${text}" means nothing to it. Write true or false.`;

function withValueAt(holder: Json | undefined, [step, ...rest]: Path, value: Json): Json {
  if (step === undefined) return value;
  if (Array.isArray(holder)) return holder.with(Number(step), withValueAt(holder[Number(step)], rest, value));
  return { ...asObject(holder), [step]: withValueAt(own(asObject(holder), String(step)), rest, value) };
}

/** A copy of the spec with the value of each site changed. */
export async function mapSites<S extends JsonObject>(
  spec: S,
  sites: Site[],
  change: (site: Site) => Promise<FilterValue>,
): Promise<S> {
  let result: Json = spec;
  for (const site of sites) {
    const value = await change(site);
    if (!equal(value, site.value)) result = withValueAt(result, site.path, value);
  }
  return result as S;
}
