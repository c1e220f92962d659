import { userKnownAs } from '../../org/directory.js';
import type { Org } from '../../org/org.js';
import { type ReportDefinition, reportMetadata } from '../../reports/definition.js';
import { type Json, read, sameText } from '../../shape.js';
import { own } from '../schema/objects.js';
import { child, children, type Element, flagOf, numberOf, textOf, textOfEach, texts } from '../xml/element.js';
import { restValue, type Spelling, spellingFor } from './spelling.js';
import {
  CHART_VARIANTS,
  CHARTS,
  FORMATS,
  INTERVALS,
  ROW_FORMULA_TYPES,
  SHARED_PARAMS,
  SUMMARY_PREFIXES,
} from './vocabulary.js';

const name = (spelling: Spelling, parent: Element | undefined, key: string): string | undefined => {
  const text = textOf(parent, key);
  return text && spelling.restName(text);
};

function grouping(spelling: Spelling, xml: Element): Json {
  const by = textOf(xml, 'sortByName');
  const sortsByMeasure = by && textOf(xml, 'sortType') !== 'Column';
  return {
    name: name(spelling, xml, 'field'),
    sortOrder: textOf(xml, 'sortOrder'),
    dateGranularity: textOf(xml, 'dateGranularity'),
    sortAggregate: sortsByMeasure ? spelling.restMeasure(by, textOf(xml, 'aggregateType')) : null,
  };
}

function filter(org: Org, spelling: Spelling, xml: Element): Json {
  const value = textOf(xml, 'value') ?? '';
  const toField = flagOf(xml, 'columnToColumn');
  return {
    column: name(spelling, xml, 'column'),
    operator: textOf(xml, 'operator'),
    filterType: toField ? 'fieldToField' : 'fieldValue',
    isRunPageEditable: flagOf(xml, 'isUnlocked') ?? false,
    value: toField ? spelling.restName(value) : restValue(org, spelling.column(textOf(xml, 'column') ?? ''), value),
  };
}

function crossFilter(org: Org, spelling: Spelling, xml: Element): Json {
  const relatedEntity = textOf(xml, 'relatedTable') ?? '';
  return {
    relatedEntity,
    includesObject: textOf(xml, 'operation') === 'with',
    primaryEntityField: name(spelling, xml, 'primaryTableColumn'),
    relatedEntityJoinField: textOf(xml, 'relatedTableJoinColumn'),
    criteria: children(xml, 'criteriaItems').map((item) => {
      const column = textOf(item, 'column') ?? '';
      const value = restValue(org, spelling.type.related.get(relatedEntity)?.get(column), textOf(item, 'value') ?? '');
      return { column, entityName: relatedEntity, operator: textOf(item, 'operator'), value };
    }),
  };
}

function bucket(spelling: Spelling, xml: Element): Json {
  const byRange = textOf(xml, 'bucketType') === 'number';
  return {
    bucketType: textOf(xml, 'bucketType'),
    developerName: textOf(xml, 'developerName'),
    label: textOf(xml, 'masterLabel'),
    nullTreatedAsZero: textOf(xml, 'nullTreatment') === 'z',
    otherBucketLabel: textOf(xml, 'otherBucketLabel'),
    sourceColumnName: name(spelling, xml, 'sourceColumnName'),
    values: children(xml, 'values').map((value) => {
      const bound = numberOf(child(value, 'sourceValues'), 'to');
      return {
        label: textOf(value, 'value'),
        rangeUpperBound: Number.isFinite(bound) ? bound : null,
        sourceDimensionValues: byRange ? null : textOfEach(value, 'sourceValues', 'sourceValue'),
      };
    }),
  };
}

const decimals = (xml: Element): number => Math.min(18, Math.max(0, numberOf(xml, 'scale') ?? 2));

function summaryFormula(spelling: Spelling, xml: Element): Json {
  const level = (side: 'down' | 'across'): Json => {
    const context = name(spelling, xml, `${side}GroupingContext`);
    const type = !context ? 'all' : context.endsWith('GRAND_SUMMARY') ? 'grand_total' : 'custom';
    return { [`${side}GroupType`]: type, [`${side}Group`]: type === 'custom' ? context : null };
  };
  return {
    ...level('down'),
    ...level('across'),
    label: textOf(xml, 'masterLabel'),
    description: textOf(xml, 'description'),
    formula: textOf(xml, 'calculatedFormula'),
    formulaType: textOf(xml, 'datatype'),
    decimalPlaces: decimals(xml),
  };
}

const rowFormula = (xml: Element): Json => ({
  label: textOf(xml, 'label'),
  description: textOf(xml, 'description'),
  formula: textOf(xml, 'calculatedFormula'),
  formulaType: own(ROW_FORMULA_TYPES, textOf(xml, 'dataType') ?? ''),
  decimalPlaces: decimals(xml),
});

function chart(org: Org, spelling: Spelling, xml: Element | undefined): Json | null {
  const type = textOf(xml, 'chartType') ?? '';
  const chartType = CHARTS[type] ?? (org.switches.chartVariants === 'flattened' ? CHART_VARIANTS[type] : undefined);
  if (!chartType) return null;
  return {
    chartType,
    title: textOf(xml, 'title'),
    groupings: ['groupingColumn', 'secondaryGroupingColumn'].flatMap((key) => name(spelling, xml, key) ?? []),
    summaries: children(xml, 'chartSummaries').map((each) =>
      spelling.restMeasure(textOf(each, 'column') ?? '', textOf(each, 'aggregate')),
    ),
    legendPosition: textOf(xml, 'legendPosition'),
    showChartTotal: flagOf(xml, 'showTotal'),
    showChartValues: flagOf(xml, 'showValues'),
  };
}

function dateFilter(spelling: Spelling, xml: Element | undefined): Json | undefined {
  const interval = textOf(xml, 'interval') ?? '';
  return (
    xml && {
      column: name(spelling, xml, 'dateColumn'),
      durationValue: INTERVALS[interval.replace('INTERVAL_', '')] ?? interval,
      startDate: textOf(xml, 'startDate')?.slice(0, 10),
      endDate: textOf(xml, 'endDate')?.slice(0, 10),
    }
  );
}

const paramOf = (xml: Element, name: string): string | undefined =>
  textOf(
    children(xml, 'params').find((each) => textOf(each, 'name') === name),
    'value',
  );

function standardFilters({ type }: Spelling, xml: Element): Json[] | null {
  const filters = [...type.standardFilters].map(([name, { choices }]) => {
    return { name, value: (SHARED_PARAMS.includes(name) && paramOf(xml, name)) || (choices[0]?.name ?? '') };
  });
  return filters.length > 0 ? filters : null;
}

function hierarchyFilterId(org: Org, xml: Element): string | undefined {
  const [user, role] = [textOf(xml, 'userFilter'), textOf(xml, 'roleHierarchyFilter')];
  if (user) return userKnownAs(org, user)?.id;
  return role && org.roles.all().find(({ developerName }) => sameText(developerName, role))?.id;
}

const byDeveloperName = (items: Element[], convert: (item: Element) => Json): Json =>
  Object.fromEntries(items.map((item) => [textOf(item, 'developerName'), convert(item)]));

/** What REST sees of a report. It sees no block of a joined report, no highlighting and few display settings. */
export function restReport(org: Org, xml: Element): ReportDefinition {
  const spelling = spellingFor(org, textOf(xml, 'reportType') ?? '');
  const formulas = children(xml, 'aggregates');
  const summarised = children(xml, 'columns').flatMap((column) =>
    texts(column, 'aggregateTypes')
      .filter((aggregate) => aggregate in SUMMARY_PREFIXES)
      .map((aggregate) => spelling.restMeasure(textOf(column, 'field') ?? '', aggregate)),
  );
  const shownFormulas = formulas.filter((each) => flagOf(each, 'isActive'));
  const sortColumn = name(spelling, xml, 'sortColumn');
  const sortOrder = textOf(xml, 'sortOrder');
  const rowLimit = numberOf(xml, 'rowLimit') ?? 0;
  return read(reportMetadata, {
    name: textOf(xml, 'name'),
    description: textOf(xml, 'description'),
    reportType: { type: spelling.type.name },
    reportFormat: own(FORMATS, textOf(xml, 'format') ?? ''),
    detailColumns: textOfEach(xml, 'columns', 'field').map(spelling.restName),
    aggregates: [...summarised, ...shownFormulas.flatMap((each) => texts(each, 'developerName')), 'RowCount'],
    groupingsDown: children(xml, 'groupingsDown').map((each) => grouping(spelling, each)),
    groupingsAcross: children(xml, 'groupingsAcross').map((each) => grouping(spelling, each)),
    reportFilters: children(child(xml, 'filter'), 'criteriaItems').map((each) => filter(org, spelling, each)),
    reportBooleanFilter: textOf(child(xml, 'filter'), 'booleanFilter'),
    crossFilters: children(xml, 'crossFilters').map((each) => crossFilter(org, spelling, each)),
    buckets: children(xml, 'buckets').map((each) => bucket(spelling, each)),
    customSummaryFormula: byDeveloperName(formulas, (each) => summaryFormula(spelling, each)),
    customDetailFormula: byDeveloperName(children(xml, 'customDetailFormulas'), rowFormula),
    chart: chart(org, spelling, child(xml, 'chart')),
    standardDateFilter: dateFilter(spelling, child(xml, 'timeFrameFilter')),
    standardFilters: standardFilters(spelling, xml),
    scope: textOf(xml, 'scope') ?? spelling.type.scopes[0],
    sortBy: sortColumn ? [{ sortColumn, sortOrder }] : [],
    topRows: rowLimit > 0 ? { rowLimit, direction: sortOrder } : null,
    hasRecordCount: paramOf(xml, 'co') !== '0',
    hasDetailRows: flagOf(xml, 'showDetails'),
    showGrandTotal: flagOf(xml, 'showGrandTotal'),
    showSubtotals: flagOf(xml, 'showSubTotals'),
    historicalSnapshotDates: texts(child(xml, 'historicalSelector'), 'snapshot'),
    userOrHierarchyFilterId: hierarchyFilterId(org, xml),
    currency: textOf(xml, 'currency'),
    division: textOf(xml, 'division'),
  });
}
