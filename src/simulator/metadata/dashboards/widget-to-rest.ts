import { type Component, reportProperties, VISUALIZATION_DEFAULTS } from '../../dashboards/definition.js';
import { withoutUndefined } from '../../extension/format.js';
import type { Org } from '../../org/org.js';
import type { Report } from '../../org/records.js';
import { type Json, read } from '../../shape.js';
import { type Spelling, spellingFor } from '../reports/spelling.js';
import { child, children, type Element, flagOf, numberOf, textOf, textOfEach, texts } from '../xml/element.js';
import { deltaOf } from './rich-text.js';
import { familyOf, typeOf } from './widgets.js';

/** A table's column may be a measure, which XML spells as REST does: `s!AMOUNT`. */
export const respelled = (name: string, spell: (column: string) => string): string =>
  name.replace(/[^!]+$/, (column) => spell(column));

function breakPoints(widget: Element, aggregateName: string): Json[] {
  const bounds = ['gaugeMin', 'indicatorBreakpoint1', 'indicatorBreakpoint2', 'gaugeMax'].map(
    (name) => numberOf(widget, name) ?? null,
  );
  if (bounds.every((bound) => bound === null)) return [];
  const breaks = ['Low', 'Middle', 'High'].map((level, index) => ({
    color: textOf(widget, `indicator${level}Color`)?.replace('#', '').toLowerCase(),
    lowerBound: bounds[index],
    upperBound: bounds[index + 1],
  }));
  return [{ aggregateName, breaks }];
}

function tableColumns(spelling: Spelling, widget: Element): Json[] {
  const flexible = children(child(widget, 'flexComponentProperties'), 'flexTableColumn').map((column) => ({
    column: respelled(textOf(column, 'reportColumn') ?? '', spelling.restName),
    showSubTotal: flagOf(column, 'showSubTotal'),
    showTotal: flagOf(column, 'showTotal'),
    type: textOf(column, 'type'),
  }));
  const classic = children(widget, 'dashboardTableColumn').map((column) => {
    const [name = '', aggregate] = [textOf(column, 'column'), textOf(column, 'aggregateType')];
    return {
      column: aggregate ? spelling.restMeasure(name, aggregate) : spelling.restName(name),
      isPercent: flagOf(column, 'calculatePercent') ?? false,
      scale: numberOf(column, 'decimalPlaces') ?? null,
      showTotal: flagOf(column, 'showTotal') ?? false,
      type: aggregate || /^(RowCount|FORMULA\d+)$/.test(name) ? 'aggregate' : 'grouping',
    };
  });
  return [...flexible, ...classic];
}

function display(spelling: Spelling, widget: Element, measure: string): Json {
  const units = textOf(widget, 'displayUnits') ?? 'Integer';
  const expands = flagOf(widget, 'expandOthers');
  const columns = tableColumns(spelling, widget);
  const isManual = textOf(widget, 'chartAxisRange') === 'Manual';
  const [min = null, max = null] = ['Min', 'Max'].map((end) => numberOf(widget, `chartAxisRange${end}`));
  return withoutUndefined({
    axisRange: isManual ? { max, min, rangeType: 'manual' } : undefined,
    breakPoints: breakPoints(widget, measure),
    combineSmallGroups: expands === undefined ? undefined : !expands,
    decimalPrecision: numberOf(widget, 'decimalPrecision'),
    displayUnits: units === 'Integer' ? 'whole' : units.toLowerCase(),
    flexTableType: columns.some(({ type }) => type === 'grouping') ? 'summary' : undefined,
    groupByType: (/Cumulative/.exec(typeOf(widget)) ?? /Grouped|Stacked/.exec(typeOf(widget)))?.[0].toLowerCase(),
    legendPosition: textOf(widget, 'legendPosition'),
    metricLabel: textOf(widget, 'metricLabel'),
    showPercentages: flagOf(widget, 'showPercentage'),
    showRange: flagOf(widget, 'showRange'),
    showTotal: flagOf(widget, 'showTotal'),
    showValues: flagOf(widget, 'showValues'),
    tableColumns: columns,
  });
}

function groupings(spelling: Spelling, widget: Element): Json[] | null {
  const sorts = children(child(widget, 'groupingSortProperties'), 'groupingSorts');
  const found = texts(widget, 'groupingColumn').map((name, index) => {
    const sort = sorts.find((each) => textOf(each, 'groupingLevel') === `g${index + 1}`);
    const [order, by] = [textOf(sort, 'sortOrder'), textOf(sort, 'sortColumn')];
    return {
      name: spelling.restName(name),
      sortOrder: order === undefined ? null : order === 'd' ? 'Desc' : 'Asc',
      sortAggregate: by && respelled(by, spelling.restName),
    };
  });
  return found.length > 0 ? found : null;
}

function reportPart(org: Org, widget: Element, { definition }: Report): Json {
  const spelling = spellingFor(org, definition.reportType.type);
  const chosen = children(widget, 'chartSummary').map((summary) =>
    spelling.restMeasure(textOf(summary, 'column') ?? '', textOf(summary, 'aggregate')),
  );
  const isTable = typeOf(widget).endsWith('Table');
  const measures = chosen.length > 0 || isTable ? chosen : definition.aggregates.slice(0, 1);
  const sort = child(child(widget, 'flexComponentProperties'), 'flexTableSortInfo');
  const sortColumn = textOf(sort, 'sortColumn');
  const properties = read(reportProperties, {
    visualizationType: familyOf(widget),
    aggregates: measures.map((name) => ({ name })),
    autoSelectColumns: flagOf(widget, 'autoselectColumnsFromReport') ?? true,
    useReportChart: flagOf(widget, 'useReportChart'),
    drillUrl: textOf(widget, 'drillDownUrl'),
    filterColumns: textOfEach(widget, 'dashboardFilterColumns', 'column').map((name) => ({
      label: spelling.column(name)?.label ?? name,
      name: spelling.restName(name),
    })),
    groupings: groupings(spelling, widget),
    maxRows: Math.max(0, numberOf(widget, 'maxValuesDisplayed') ?? 0) || null,
    reportFormat: definition.reportFormat,
    sort: sortColumn
      ? {
          column: respelled(sortColumn, spelling.restName),
          sortOrder: textOf(sort, 'sortOrder') === '2' ? 'desc' : 'asc',
        }
      : null,
  });
  const shown = display(spelling, widget, measures[0] ?? 'RowCount');
  const visible = Object.entries(VISUALIZATION_DEFAULTS[properties.visualizationType]).map(([key, usual]) => [
    key,
    shown[key] ?? usual,
  ]);
  return { ...properties, visualizationProperties: Object.fromEntries(visible) };
}

function otherPart(widget: Element): Pick<Component, 'type' | 'properties'> {
  const type = typeOf(widget);
  if (type === 'VisualforcePage')
    return { type, properties: { height: numberOf(widget, 'pageHeightInPixels'), pageName: textOf(widget, 'page') } };
  const contents = child(widget, 'dashboardComponentContents');
  const content =
    type === 'RichText' ? { richTextContent: deltaOf(textOf(contents, 'richTextContent') ?? '') } : (contents ?? {});
  return { type: 'Dashboard', properties: { visualizationType: type, content } };
}

/** What REST sees of a widget. */
export function restWidget(
  org: Org,
  widget: Element,
  report: Report | undefined,
): Omit<Component, 'id' | 'lastModifiedDate'> {
  return {
    chartTheme: textOf(widget, 'componentChartTheme') ?? null,
    footer: textOf(widget, 'footer') ?? null,
    header: textOf(widget, 'header') ?? null,
    title: textOf(widget, 'title') ?? null,
    reportId: report?.id ?? null,
    ...(report && familyOf(widget)
      ? { type: 'Report', properties: reportPart(org, widget, report) }
      : otherPart(widget)),
  };
}
