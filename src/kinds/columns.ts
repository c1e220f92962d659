// The columns that a definition of any kind names.
import type { JsonObject } from '../core/json.js';
import { own } from '../core/json.js';
import { type ChangeColumn, columnsOfSpec, type MapColumns, type Place } from '../fields/places.js';
import { mapColumns as dashboard } from './dashboard/columns.js';
import { mapColumns as notification } from './notification/columns.js';
import { mapColumns as report } from './report/columns.js';
import { mapColumns as reportType } from './report-type/columns.js';

const MAPPERS: Record<string, MapColumns> = { report, dashboard, notification, 'report-type': reportType };

/** Takes a spec, or a manifest as it is written. Gives the same object if no column changed. */
export const mapColumns = <S extends JsonObject>(kind: string, spec: S, change: ChangeColumn): S =>
  own(MAPPERS, kind)?.(spec, change) ?? spec;

export const columnsIn = (kind: string, spec: JsonObject): (Place & { column: string })[] =>
  columnsOfSpec((one, change) => mapColumns(kind, one, change), spec);
