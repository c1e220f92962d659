// A manifest may spell a custom type's column either way: Account.Cases$Subject as the XML does, or Case.Subject as REST
// does. Each API gets its own spelling. One that is not certain goes as it was written, and preflight names it.

import { idOf, isIdRef } from '../core/address.js';
import { asText, type JsonObject } from '../core/json.js';
import { memo } from '../core/lists.js';
import type { Via } from '../core/via.js';
import { columnsOfSpec, type Place, type ReportTypeInfo, respell } from '../fields/index.js';
import type { MapColumns } from '../fields/places.js';
import { orRefused } from '../salesforce/errors.js';
import type { Org } from '../salesforce/org.js';
import { type ReportType, reportType, typeNameOfReport } from '../salesforce/report-types.js';
import type { SpecOf } from './kind.js';
import { isCustomType } from './report/spec.js';
import { typeInfo } from './report-type/columns.js';
import { definitionIn } from './report-type/definition.js';
import type { ReportTypeSpec } from './report-type/spec.js';

/** Formulas and Lightning tables take REST's spelling even in XML. */
const targetOf = ({ spelling }: Place, via: Via): 'rest' | 'xml' => (spelling || via === 'rest' ? 'rest' : 'xml');

/** Whether a column has the form that the other API gives one of a custom type. */
function looksForeign(column: string, place: Place, via: Via): boolean {
  if (place.object || place.use === 'setting' || place.use === 'type') return false;
  return targetOf(place, via) === 'xml' ? /^[^$]+\.[^$]+$/.test(column) : column.includes('$');
}

/** `onUnknown` is told of each column whose spelling for this API is not certain. */
export const spellColumns = <S extends JsonObject>(
  mapColumns: MapColumns,
  spec: S,
  via: Via,
  infoAt: (place: Place) => ReportTypeInfo | undefined,
  onUnknown?: (column: string, place: Place) => void,
): S =>
  mapColumns(spec, (column, place) => {
    const info = looksForeign(column, place, via) ? infoAt(place) : undefined;
    const spelled = info && respell(column, info, place.spelling ?? targetOf(place, via));
    if (info && !spelled) onUnknown?.(column, place);
    return spelled ?? column;
  });

// The resolver indexes what it is told of a type, so each is made once.
const infos = new WeakMap<object, Map<ReportTypeSpec | undefined, ReportTypeInfo>>();

export function infoOf(name: string, described?: ReportType, definition?: ReportTypeSpec): ReportTypeInfo {
  const holder = described ?? definition ?? {};
  const known = memo(infos, holder, () => new Map<ReportTypeSpec | undefined, ReportTypeInfo>());
  return memo(known, definition, () => typeInfo(name, { described, definition }));
}

/** The type of the report that another resource refers to: by id, or by a name that `specOf` knows. */
export const typeNameOfReferred = async (org: Org, name: string, specOf?: SpecOf): Promise<string | undefined> =>
  isIdRef(name) ? typeNameOfReport(org, idOf(name)) : asText((await specOf?.({ type: 'report', name }))?.type);

/** Asks the org only about the types of columns that look foreign. Gives the same object if there is none. */
export async function spellColumnsIn<S extends JsonObject>(
  org: Org,
  mapColumns: MapColumns,
  spec: S,
  via: Via,
  specOf?: SpecOf,
): Promise<S> {
  // Most reports are on a standard type, whose columns have one spelling.
  if (typeof spec.type === 'string' && !spec.blocks && !isCustomType(spec.type)) return spec;
  const keyOf = (place: Place): string => `${place.type} ${place.report} ${targetOf(place, via)}`;
  async function infoFor(place: Place): Promise<ReportTypeInfo | undefined> {
    const name = place.type ?? (place.report && (await typeNameOfReferred(org, place.report, specOf)));
    if (!name || !isCustomType(name)) return undefined;
    const definition = targetOf(place, via) === 'xml' ? await definitionIn(org, name) : undefined;
    return infoOf(name, await reportType(org, name).catch(orRefused), definition);
  }
  const found = new Map<string, ReportTypeInfo | undefined>();
  for (const place of columnsOfSpec(mapColumns, spec))
    if (looksForeign(place.column, place, via) && !found.has(keyOf(place)))
      found.set(keyOf(place), await infoFor(place));
  return found.size > 0 ? spellColumns(mapColumns, spec, via, (place) => found.get(keyOf(place))) : spec;
}
