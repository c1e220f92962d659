import type { Org } from '../../org/org.js';
import type { Report } from '../../org/records.js';
import type { Bucket, CrossFilter, Grouping, ReportDefinition } from '../../reports/definition.js';
import { usernameInXml } from '../people.js';
import { type Element, inverted, NIL } from '../xml/element.js';
import { withRestEdits } from '../xml/merge.js';
import { isWholeMeasure, type Spelling, spellingFor, xmlValue } from './spelling.js';
import { CHART_VARIANTS, CHARTS, FORMATS, INTERVALS, ROW_FORMULA_TYPES } from './vocabulary.js';

const XML_FORMATS = inverted(FORMATS);
const XML_INTERVALS = inverted(INTERVALS);
const XML_CHARTS = inverted(CHARTS);
const XML_ROW_FORMULA_TYPES = inverted(ROW_FORMULA_TYPES);

function grouping(spelling: Spelling, { name, dateGranularity, sortAggregate, sortOrder }: Grouping): Element {
  const plain = { field: spelling.xmlName(name), dateGranularity, sortOrder };
  if (!sortAggregate) return plain;
  const { column, aggregate } = spelling.xmlMeasure(sortAggregate);
  const isFormula = isWholeMeasure(column) && column !== 'RowCount';
  return {
    ...plain,
    sortByName: column,
    sortType: isFormula ? 'CustomSummaryFormula' : 'Aggregate',
    aggregateType: isFormula ? undefined : (aggregate ?? 'RowCount'),
  };
}

function filter(org: Org, spelling: Spelling, definition: ReportDefinition): Element | undefined {
  const criteriaItems = definition.reportFilters.map(({ column, filterType, isRunPageEditable, operator, value }) => ({
    column: spelling.xmlName(column),
    columnToColumn: filterType === 'fieldToField',
    isUnlocked: isRunPageEditable,
    operator,
    value:
      filterType === 'fieldToField' ? spelling.xmlName(value) : xmlValue(org, spelling.type.columns.get(column), value),
  }));
  return criteriaItems.length > 0 ? { booleanFilter: definition.reportBooleanFilter, criteriaItems } : undefined;
}

const crossFilter = (org: Org, spelling: Spelling, cross: CrossFilter): Element => ({
  operation: cross.includesObject ? 'with' : 'without',
  primaryTableColumn: spelling.xmlName(cross.primaryEntityField),
  relatedTable: cross.relatedEntity,
  relatedTableJoinColumn: cross.relatedEntityJoinField,
  criteriaItems: cross.criteria.map(({ column, operator, value }) => ({
    column,
    // REST has no word for this in a cross filter, and retrieved files have the element.
    isUnlocked: true,
    operator,
    value: xmlValue(org, spelling.type.related.get(cross.relatedEntity)?.get(column), value),
  })),
});

function bucket(spelling: Spelling, { bucketType, values, ...rest }: Bucket): Element {
  const byRange = bucketType === 'number' || bucketType === 'percent';
  return {
    bucketType: byRange ? 'number' : bucketType,
    developerName: rest.developerName,
    masterLabel: rest.label,
    nullTreatment: rest.nullTreatedAsZero ? 'z' : 'n',
    otherBucketLabel: rest.otherBucketLabel,
    sourceColumnName: spelling.xmlName(rest.sourceColumnName),
    useOther: rest.otherBucketLabel !== null,
    values: values.map(({ label, rangeUpperBound, sourceDimensionValues }, index) => ({
      value: label,
      sourceValues: byRange
        ? { from: values[index - 1]?.rangeUpperBound, to: rangeUpperBound }
        : (sourceDimensionValues ?? []).map((sourceValue) => ({ sourceValue })),
    })),
  };
}

function summaryFormulas(spelling: Spelling, { customSummaryFormula, aggregates }: ReportDefinition): Element[] {
  const context = (type: string, group: string | null): string | undefined =>
    type === 'grand_total' ? 'GRAND_SUMMARY' : group ? spelling.xmlName(group) : undefined;
  return Object.entries(customSummaryFormula).map(([developerName, formula]) => ({
    developerName,
    acrossGroupingContext: context(formula.acrossGroupType, formula.acrossGroup),
    downGroupingContext: context(formula.downGroupType, formula.downGroup),
    calculatedFormula: formula.formula,
    datatype: formula.formulaType,
    description: formula.description,
    isActive: aggregates.includes(developerName),
    isCrossBlock: false,
    masterLabel: formula.label,
    scale: formula.decimalPlaces,
  }));
}

function chartXml(spelling: Spelling, { chart }: ReportDefinition): Element | undefined {
  if (!chart) return undefined;
  const joined = chart.chartType.replace('Vertical Bar', 'VerticalColumn').replaceAll(' ', '');
  const chartType =
    XML_CHARTS[chart.chartType] ?? (joined in CHARTS || joined in CHART_VARIANTS ? joined : 'HorizontalBar');
  const [groupingColumn, secondaryGroupingColumn] = chart.groupings.map(spelling.xmlName);
  const summaries = chart.summaries.length > 0 ? chart.summaries : ['RowCount'];
  const hasLegend = chartType !== 'HorizontalBar' && ['Right', 'Bottom'].includes(chart.legendPosition);
  return {
    chartType,
    groupingColumn,
    secondaryGroupingColumn,
    chartSummaries: summaries.map((name) => ({ ...spelling.xmlMeasure(name), axisBinding: 'y' })),
    legendPosition: hasLegend ? chart.legendPosition : undefined,
    showTotal: chart.showChartTotal,
    showValues: chart.showChartValues && !chartType.includes('Stacked'),
    title: chart.title,
  };
}

function timeFrame(spelling: Spelling, { standardDateFilter: dates }: ReportDefinition): Element | undefined {
  if (!dates) return undefined;
  const interval = XML_INTERVALS[dates.durationValue] ?? 'CUSTOM';
  const { startDate, endDate } = dates;
  return {
    dateColumn: spelling.xmlName(dates.column),
    interval: `INTERVAL_${interval}`,
    ...(interval === 'CUSTOM' && { startDate, endDate }),
  };
}

function fromDefinition(org: Org, definition: ReportDefinition): Element {
  const spelling = spellingFor(org, definition.reportType.type);
  const measures = definition.aggregates.map(spelling.xmlMeasure);
  const [sort] = definition.sortBy;
  const hierarchyId = definition.userOrHierarchyFilterId ?? '';
  const { historicalSnapshotDates: snapshot } = definition;
  return {
    name: definition.name,
    description: definition.description,
    reportType: definition.reportType.type,
    format: XML_FORMATS[definition.reportFormat],
    columns: definition.detailColumns.map(spelling.xmlName).map((field) => ({
      field,
      aggregateTypes: measures.filter(({ column }) => column === field).flatMap(({ aggregate }) => aggregate ?? []),
    })),
    aggregates: summaryFormulas(spelling, definition),
    customDetailFormulas: Object.entries(definition.customDetailFormula).map(([developerName, formula]) => ({
      developerName,
      calculatedFormula: formula.formula,
      dataType: XML_ROW_FORMULA_TYPES[formula.formulaType],
      description: formula.description,
      label: formula.label,
      scale: formula.decimalPlaces ?? 2,
    })),
    groupingsDown: definition.groupingsDown.map((each) => grouping(spelling, each)),
    groupingsAcross: definition.groupingsAcross.map((each) => grouping(spelling, each)),
    filter: filter(org, spelling, definition),
    crossFilters: definition.crossFilters.map((each) => crossFilter(org, spelling, each)),
    buckets: definition.buckets.map((each) => bucket(spelling, each)),
    chart: chartXml(spelling, definition),
    timeFrameFilter: timeFrame(spelling, definition),
    params: [
      ...(definition.standardFilters ?? []).map(({ name, value }) => ({ name, value })),
      { name: 'co', value: definition.hasRecordCount ? '1' : '0' },
    ],
    scope: definition.scope,
    sortColumn: sort && spelling.xmlName(sort.sortColumn),
    sortOrder: sort?.sortOrder,
    rowLimit: definition.topRows?.rowLimit,
    showDetails: definition.hasDetailRows,
    showGrandTotal: definition.showGrandTotal,
    showSubTotals: definition.showSubtotals,
    historicalSelector: snapshot.length > 0 ? { snapshot } : undefined,
    roleHierarchyFilter: org.roles.get(hierarchyId)?.developerName,
    userFilter: usernameInXml(org, hierarchyId),
    currency: definition.currency,
    division: definition.division,
  };
}

/** A joined report that was never deployed has no blocks on record, so it gets one. */
function inOneBlock({ columns, filter, params, scope, timeFrameFilter, ...report }: Element): Element {
  const { name, reportType } = report;
  const block = { columns, filter, params, scope, timeFrameFilter, name, reportType, format: 'Summary' };
  return {
    ...report,
    block: { ...block, blockInfo: { blockId: 'B0', joinTable: 'o' } },
    blockInfo: { blockId: NIL, joinTable: 'o' },
  };
}

/** A report as a retrieve gives it. */
export function reportXml(org: Org, { deployed, definition }: Report): Element {
  if (deployed && !deployed.before) return deployed.xml;
  const xml = fromDefinition(org, definition);
  const isJoined = definition.reportFormat === 'MULTI_BLOCK';
  if (deployed?.before && isJoined === (deployed.before.reportFormat === 'MULTI_BLOCK')) {
    return withRestEdits(deployed.xml, fromDefinition(org, deployed.before), xml);
  }
  return isJoined ? inOneBlock(xml) : xml;
}
