import { type Component, propertiesOf, type ReportProperties } from '../../dashboards/definition.js';
import type { Org } from '../../org/org.js';
import { isJson, type Json } from '../../shape.js';
import { type Spelling, spellingFor } from '../reports/spelling.js';
import type { Element, Value } from '../xml/element.js';
import { CONTENTS, PATTERNS } from '../xml/grammar.js';
import { contentOf } from './rich-text.js';
import { respelled } from './widget-to-rest.js';
import { hasIndicators, isChart } from './widgets.js';

// REST keeps display settings unchecked, so each is read with care.
const asJson = (value: unknown): Json => (isJson(value) ? value : {});
const asList = (value: unknown): Json[] => (Array.isArray(value) ? value.map(asJson) : []);
const scalar = (value: unknown): Value => (typeof value === 'object' ? undefined : (value as Value));

/** Salesforce prints a double as Java does: 60.0, and from ten million 1.0E7. */
function double(value: unknown): Value {
  if (typeof value !== 'number') return scalar(value);
  const text = Math.abs(value) < 1e7 ? String(value) : value.toExponential().replace('e+', 'E');
  return text.includes('.') ? text : text.replace(/\d+/, '$&.0');
}

function word(type: string, value: unknown): string | undefined {
  const capitalised = String(value).replace(/^./, (first) => first.toUpperCase());
  return PATTERNS.get(type)?.test(capitalised) ? capitalised : undefined;
}

function componentType({ visualizationType: type, visualizationProperties, groupings }: ReportProperties): string {
  const { groupByType } = visualizationProperties;
  const isDouble = (groupings?.length ?? 0) > 1;
  const variant =
    groupByType === 'cumulative'
      ? `${isDouble ? 'Grouped' : ''}Cumulative`
      : groupByType === 'stacked'
        ? 'Stacked'
        : '';
  const isGrouped = groupByType === 'grouped' || isDouble;
  return word('WidgetType', type + (variant || (isGrouped ? 'Grouped' : ''))) ?? type;
}

function indicators(type: string, display: Json): Element {
  const [low, middle, high] = asList(asList(display.breakPoints)[0]?.breaks);
  const color = (range: Json | undefined, usual: string): string => `#${String(range?.color ?? usual).toUpperCase()}`;
  return {
    indicatorLowColor: color(low, 'C23934'),
    indicatorMiddleColor: color(middle, 'FFB75D'),
    indicatorHighColor: color(high, '00716B'),
    indicatorBreakpoint1: double(low?.upperBound),
    indicatorBreakpoint2: double(middle?.upperBound),
    ...(type === 'Gauge' && { gaugeMin: double(low?.lowerBound), gaugeMax: double(high?.upperBound) }),
  };
}

/** Lightning sorts by `groupingSorts`, and its files have this beside any order. */
const ROW_ORDER = 'RowLabelAscending';

function chartSettings({ visualizationProperties: display }: ReportProperties): Element {
  const range = asJson(display.axisRange);
  return {
    chartAxisRange: range.rangeType === 'manual' ? 'Manual' : 'Auto',
    chartAxisRangeMin: double(range.min),
    chartAxisRangeMax: double(range.max),
    sortBy: ROW_ORDER,
  };
}

function tableSettings(
  spelling: Spelling,
  { visualizationType, visualizationProperties, sort }: ReportProperties,
): Element {
  const columns = asList(visualizationProperties.tableColumns);
  if (visualizationType === 'Table') {
    const dashboardTableColumn = columns.map(({ column, isPercent, scale, showTotal }) => {
      const measure = spelling.xmlMeasure(String(column));
      return {
        column: spelling.xmlName(measure.column),
        aggregateType: measure.aggregate,
        calculatePercent: scalar(isPercent),
        decimalPlaces: scalar(scale),
        showTotal: scalar(showTotal),
      };
    });
    return { dashboardTableColumn, sortBy: ROW_ORDER };
  }
  // A Lightning table spells its columns as REST does.
  const flexTableColumn = columns.map(({ column, showSubTotal, showTotal, type }) => ({
    reportColumn: String(column),
    showSubTotal: scalar(showSubTotal),
    showTotal: scalar(showTotal),
    type: scalar(type) ?? 'detail',
  }));
  const flexTableSortInfo = {
    sortColumn: sort?.column ? String(sort.column) : undefined,
    sortOrder: /^desc/i.test(String(sort?.sortOrder)) ? 2 : 1,
  };
  const hideChatterPhotos = visualizationProperties.showChatterPhotos !== true;
  return { flexComponentProperties: { flexTableColumn, flexTableSortInfo, hideChatterPhotos } };
}

function choices(spelling: Spelling, { aggregates, groupings }: ReportProperties): Element {
  const groupingSorts = (groupings ?? []).flatMap(({ sortAggregate, sortOrder }, index) =>
    sortOrder || sortAggregate
      ? {
          groupingLevel: `g${index + 1}`,
          sortColumn: sortAggregate && respelled(sortAggregate, spelling.xmlName),
          sortOrder: sortOrder === 'Desc' ? 'd' : 'a',
        }
      : [],
  );
  return {
    chartSummary: aggregates.map(({ name }) => ({ ...spelling.xmlMeasure(name), axisBinding: 'y' })),
    groupingColumn: groupings?.map(({ name }) => spelling.xmlName(name)),
    groupingSortProperties: { groupingSorts },
  };
}

/** The file of a Lightning table has no units. */
function units(type: string, displayUnits: unknown): string | undefined {
  if (type === 'FlexTable' && displayUnits === 'auto') return undefined;
  return displayUnits === 'whole' ? 'Integer' : word('Units', displayUnits);
}

function reportPart(spelling: Spelling, properties: ReportProperties): Element {
  const { visualizationType: type, visualizationProperties: display } = properties;
  return {
    componentType: componentType(properties),
    autoselectColumnsFromReport: properties.autoSelectColumns,
    ...(!properties.autoSelectColumns && choices(spelling, properties)),
    ...(isChart(type) && { ...chartSettings(properties), useReportChart: properties.useReportChart }),
    ...(hasIndicators(type) && indicators(type, display)),
    ...(type.endsWith('Table') && tableSettings(spelling, properties)),
    dashboardFilterColumns: properties.filterColumns.map(({ name }) => ({ column: spelling.xmlName(name) })),
    decimalPrecision: scalar(display.decimalPrecision),
    displayUnits: units(type, display.displayUnits),
    drillDownUrl: properties.drillUrl,
    expandOthers: typeof display.combineSmallGroups === 'boolean' ? !display.combineSmallGroups : undefined,
    legendPosition: word('Legend', display.legendPosition),
    maxValuesDisplayed: type === 'FlexTable' ? undefined : properties.maxRows,
    metricLabel: scalar(display.metricLabel),
    showPicturesOnCharts: componentType(properties) === 'Bar' ? scalar(display.showChatterPhotos) : undefined,
    showPercentage: scalar(display.showPercentages),
    showRange: scalar(display.showRange),
    showTotal: scalar(display.showTotal),
    showValues: scalar(display.showValues),
  };
}

function otherPart({ type, properties }: Component): Element {
  const { visualizationType, content, pageName, height } = asJson(properties);
  if (type === 'VisualforcePage')
    return { componentType: type, page: scalar(pageName), pageHeightInPixels: scalar(height) };
  const { richTextContent: delta, ...rest } = asJson(content);
  const known = Object.entries(rest).filter(([key]) => CONTENTS.get('Content')?.has(key));
  return {
    autoselectColumnsFromReport: true,
    componentType: word('WidgetType', visualizationType ?? type) ?? 'RichText',
    dashboardComponentContents: {
      ...Object.fromEntries(known.map(([key, value]) => [key, scalar(value)])),
      richTextContent: typeof delta === 'string' ? contentOf(delta) : undefined,
    },
  };
}

export const spellingOfWidget = (org: Org, { reportId }: Pick<Component, 'reportId'>): Spelling =>
  spellingFor(org, org.reports.get(reportId ?? '')?.definition.reportType.type ?? '');

/** A widget as XML, apart from the name of its report. */
export function widgetXml(org: Org, component: Component): Element {
  const properties = propertiesOf(component);
  const { header, title, footer, chartTheme } = component;
  return {
    ...(properties ? reportPart(spellingOfWidget(org, component), properties) : otherPart(component)),
    componentChartTheme: chartTheme,
    footer,
    header,
    title,
  };
}
