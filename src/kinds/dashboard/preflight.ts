import { error, type Finding, warning } from '../../core/diagnostics.js';
import { asText, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { inWords } from '../../core/words.js';
import { orRefused } from '../../salesforce/errors.js';
import { type ReportType, reportType } from '../../salesforce/report-types.js';
import { didYouMean } from '../../text/suggest.js';
import { checkSites } from '../filters/check-value.js';
import type { Surroundings } from '../kind.js';
import { measureFromApi } from '../measures.js';
import { hasColumn, isRedefined, suggestColumn } from '../report/preflight.js';
import { inRestSpelling as reportInRest } from '../report/sites.js';
import { groupingsOf, isJoined, measuresOf, type ReportSpec } from '../report/spec.js';
import { mapsIn } from '../shared.js';
import { newFilters } from './defaults.js';
import { overlaps } from './layout.js';
import { dashboardSites, inRestSpelling } from './sites.js';
import { type DashboardSpec, filterKeys, isChart, sameContents, type Widget } from './spec.js';

type Shown = { name: string; as: 'grouping' | 'measure' | 'column'; path: Path };

/** Each thing that a widget takes from its report. */
function* shownBy({ type, groupBy = [], measures = [], sortBy, options }: Widget): Generator<Shown> {
  for (const [i, { column, sortBy: measure }] of groupBy.entries()) {
    yield { name: column, as: 'grouping', path: ['groupBy', i] };
    if (measure) yield { name: measure, as: 'measure', path: ['groupBy', i, 'sortBy'] };
  }
  for (const [i, name] of measures.entries()) yield { name, as: 'measure', path: ['measures', i] };
  // These places spell a measure as the API does, and may name a grouping or a detail column instead.
  const inApiForm = (text: unknown, path: Path): Shown[] => {
    const name = measureFromApi(asText(text) ?? '');
    return name ? [{ name, as: name === text ? 'column' : 'measure', path }] : [];
  };
  yield* inApiForm(sortBy?.column, ['sortBy', 'column']);
  for (const [i, { column, type: holds }] of mapsIn(options?.tableColumns)) {
    const path = ['options', 'tableColumns', i, 'column'];
    if (type === 'flexTable' && holds === 'grouping') yield { name: String(column), as: 'grouping', path };
    else yield* inApiForm(column, path);
  }
  // Bands are for the widget's own measure, which is named above.
  for (const [i, { aggregateName }] of mapsIn(options?.breakPoints))
    yield* inApiForm(aggregateName, ['options', 'breakPoints', i, 'aggregateName']).filter(
      ({ name }) => !measures.includes(name),
    );
}

// Real orgs hold widgets like these, so they are only warnings.
function* checkAgainstReport(
  widget: Widget,
  report: ReportSpec,
  type: ReportType | undefined,
  path: Path,
): Generator<Finding> {
  const groupings = groupingsOf(report).map(({ column }) => column);
  const measures = ['count', ...measuresOf(report)];
  for (const { name, as, path: where } of shownBy(widget)) {
    const warn = (lack: string, hint: string): Finding =>
      warning(
        'widget-mismatch',
        [...path, ...where],
        `Report ${widget.report} ${lack} ${name}, so this widget may show an error.${hint}`,
      );
    if (as === 'grouping' && !groupings.includes(name)) yield warn('is not grouped by', didYouMean(name, groupings));
    if (as === 'measure' && !measures.includes(name)) yield warn('has no measure', didYouMean(name, measures));
    if (as === 'column' && type && !measures.includes(name) && !hasColumn(report, type, name))
      yield warn('has no column', suggestColumn(name, type));
  }
  if (isChart(widget) && !widget.groupBy && groupings.length === 0 && !report.limit) {
    yield warning(
      'widget-mismatch',
      [...path, 'type'],
      `A chart needs a grouped report, and ${widget.report} has no groupBy.`,
    );
  }
}

function checkFilterColumns(
  spec: DashboardSpec,
  index: number,
  report: ReportSpec,
  type: ReportType,
  live: DashboardSpec | undefined,
): Finding[] {
  const widget = spec.widgets?.[index] as Widget;
  return filterKeys(spec.filters).flatMap((key, i): Finding[] => {
    const column = own(widget.filterColumns, key);
    const held = live?.widgets?.some(
      (other) => other.report === widget.report && own(other.filterColumns, key) === column,
    );
    if (column === undefined || held) return [];
    // The column is written on the filter, unless this widget departs from the others.
    const shared = spec.widgets?.filter((other) => own(other.filterColumns, key) === column).length !== 1;
    const path =
      shared || spec.widgets?.length === 1 ? ['filters', i, 'column'] : ['widgets', index, 'filterColumns', key];
    if (!hasColumn(report, type, column)) {
      const message = `The filter ${key} uses ${column}, which report ${widget.report} (type ${type.name}) does not have.${suggestColumn(column, type)} A widget can name its own in filterColumns.`;
      return [
        {
          ...error('unknown-column', path, message),
          cause: `column ${type.name} ${column}`,
          missing: { column },
        },
      ];
    }
    const dataType = type.columns.get(column)?.dataType ?? '';
    const operators = own(type.operators, dataType) ?? [];
    const ranged = /^(int|double|number|currency|percent|date|datetime)$/.test(dataType);
    const misfit =
      spec.filters?.[i]?.options?.findIndex(({ operator = 'equals' }) =>
        operator === 'between' ? !ranged : !operators.includes(operator),
      ) ?? -1;
    if (misfit < 0 || operators.length === 0) return [];
    const message = `This option's operator does not suit ${column}, a ${dataType} column. Use ${inWords(ranged ? [...operators, 'between'] : operators, 'or')}.`;
    return [
      {
        ...error('invalid-operator', ['filters', i, 'options', misfit], message),
        cause: `operator ${spec.label} ${key}`,
      },
    ];
  });
}

/** What is checked under either API: each widget against its report, and each filter's column and values. */
export async function checkContents(
  declared: DashboardSpec,
  surroundings: Surroundings<DashboardSpec>,
): Promise<Finding[]> {
  const { org, planned } = surroundings;
  const spec = await inRestSpelling(org, declared, planned);
  const live = surroundings.live && (await inRestSpelling(org, surroundings.live, planned));
  const findings: Finding[] = [];
  for (const [i, widget] of (spec.widgets ?? []).entries()) {
    const source = widget.type && widget.report && (await planned({ type: 'report', name: widget.report }));
    if (!source || isJoined(asText(source.format))) continue;
    const report = await reportInRest(org, source as ReportSpec);
    const type = isRedefined(report.type, surroundings)
      ? undefined
      : await reportType(org, report.type).catch(orRefused);
    findings.push(
      ...checkAgainstReport(widget, report, type, ['widgets', i]),
      ...(type ? checkFilterColumns(spec, i, report, type, live) : []),
    );
  }
  // A value that the org holds for one column proves nothing for another.
  const sites = dashboardSites(org, spec, planned);
  const held = (live ? dashboardSites(org, live, planned) : []).filter(({ group, column }) =>
    sites.some((site) => site.group === group && site.column === column),
  );
  return [...findings, ...(await checkSites(org, sites, held))];
}

/** What a REST save may refuse or drop. */
function* checkRestLimits(spec: DashboardSpec, live: DashboardSpec | undefined): Generator<Finding> {
  const { widgets = [], filters = [] } = spec;
  for (const [i, widget] of widgets.entries()) {
    if (widget.type && !spec.layout?.classic && widgets.some((other) => !other.type && overlaps(other.at, widget.at))) {
      const message =
        'This widget overlaps one in the org that sfplan does not understand and keeps. Move it, or import the dashboard to see both.';
      yield warning('overlap', ['widgets', i, 'at'], message);
    }
  }
  if (widgets.some(({ type }) => !type) && !(live && sameContents(live, spec))) {
    const message =
      'This saves a widget of a form that sfplan does not know, such as rich text or an image. It is sent as it was read, but Salesforce may refuse or drop it.';
    yield warning('unknown-widget', ['widgets'], message);
  }
  for (const filter of newFilters(spec, live)) {
    const message = `Salesforce may refuse to create the filter ${filter.name} through its REST API. If so, the rest is saved, and you add \`via: metadata\` or add the filter once by hand.`;
    yield warning('new-dashboard-filter', ['filters', filters.indexOf(filter)], message);
  }
}

export const preflight = async (spec: DashboardSpec, surroundings: Surroundings<DashboardSpec>): Promise<Finding[]> => [
  ...(await checkContents(spec, surroundings)),
  ...checkRestLimits(spec, surroundings.live),
];
