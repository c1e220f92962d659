// A report type's columns, and what the resolver needs to know of the type.
import { asText } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import type { ReportTypeInfo, Source } from '../../fields/index.js';
import { mapParts, mapSites, mapUnnamed, type Site, withOverrides } from '../../fields/places.js';
import type { ReportType } from '../../salesforce/report-types.js';
import { isCustomType } from '../report/spec.js';
import { columnsOf, type ReportTypeSpec, tablesOf } from './spec.js';

const SITES: Site[] = [
  ['columns.#', 'column'],
  ['columns.#.field', 'column'],
];

/** Each column is given with its table, as in Account.Cases$Subject. Only the part after the `$` can be changed. */
export const mapColumns = withOverrides((type, whole, path, change) => {
  const sections = mapParts(type, 'sections.#', path, (section, at) =>
    mapSites(section, SITES, { path: at }, (field, place) => {
      const column = place.path.slice(at.length, at.length + 2);
      const table = asText(valueAt(section, [...column, 'table']) ?? section.table ?? whole.object) ?? '';
      const changed = change(`${table}$${field}`, place);
      return changed.startsWith(`${table}$`) ? changed.slice(table.length + 1) : field;
    }),
  );
  return mapUnnamed(sections, { path }, change, ['overrides']);
});

export type Known = { definition?: ReportTypeSpec; described?: ReportType; source?: Source };

/** `name` is the type as a report names it, such as With_Cases__c. */
export const typeInfo = (name: string, { definition, described, source }: Known): ReportTypeInfo => ({
  isCustom: isCustomType(name),
  tables: definition && tablesOf(definition),
  columns: definition && columnsOf(definition),
  described: described && [...described.columns.values()],
  source,
});
