// Every column that a dashboard names, and what for.
import { asText } from '../../core/json.js';
import { COLUMN, MEASURE, mapParts, mapSites, mapUnnamed, type Site, withOverrides } from '../../fields/places.js';

const WIDGET_SITES: Site[] = [
  ['groupBy.#', 'grouping'],
  ['groupBy.#.column', 'grouping'],
  ['groupBy.#.sortBy', 'sort', MEASURE],
  ['groupSorts.#.sortBy', 'sort', MEASURE],
  ['measures.#', 'measure', MEASURE],
  ['options.breakPoints.#.aggregateName', 'measure', MEASURE],
  ['filterColumns.*', 'filter'],
];

/** A Lightning table spells these as REST does, and a Classic one as its report does. */
const tableSites = (spelling: 'table' | undefined): Site[] => [
  ['columns.#', 'column', COLUMN, spelling],
  ['options.tableColumns.#.column', 'column', COLUMN, spelling],
  ['sortBy.column', 'sort', COLUMN, spelling],
];

export const mapColumns = withOverrides((dashboard, _whole, path, change) => {
  const widgets = mapParts(dashboard, 'widgets.#', path, (widget, at) => {
    const around = { path: at, report: asText(widget.report) };
    const sites = [...WIDGET_SITES, ...tableSites(widget.type === 'flexTable' ? 'table' : undefined)];
    return mapUnnamed(mapSites(widget, sites, around, change), around, change);
  });
  // In a manifest, a filter's own `column` serves each widget that names none, so it belongs to no one report.
  const filters = mapSites(widgets, [['filters.#.column', 'filter']], { path }, change);
  return mapUnnamed(filters, { path }, change, ['widgets', 'overrides']);
});
