import { ApiError } from '../api.js';
import { relativeRange } from '../calendar.js';
import { labelOf } from '../org/locale.js';
import { type Org, today } from '../org/org.js';
import { measureNamed } from '../results/measures.js';
import { currentDateFilter, type Run } from '../results/rows.js';
import type { Json } from '../shape.js';
import { GRANULARITIES, type Grouping } from './definition.js';
import { entityNames } from './entities.js';
import { valueShown, withValues } from './locale-values.js';
import { type Column, isNumeric, isTemporal, OPERATORS, type ReportType } from './report-type.js';

const OPERATOR_LABELS: Record<string, string> = { notEqual: 'not equal to', notContain: 'does not contain' };

const words = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])|[_:]/g, ' ').toLowerCase();

export function operatorMap(forDashboards: boolean): Json {
  const entries = Object.entries(OPERATORS).map(([type, operators]) => {
    const ranged = forDashboards && (isNumeric(type as Column['type']) || isTemporal(type as Column['type']));
    return [
      type,
      [...operators, ...(ranged ? ['between'] : [])].map((name) => ({
        label: OPERATOR_LABELS[name] ?? words(name),
        name,
      })),
    ];
  });
  return Object.fromEntries(entries);
}

const around = (unit: string): string[] => [`LAST_${unit}`, `THIS_${unit}`, `NEXT_${unit}`];
const years = (unit: string): string[] => [
  ...around(unit),
  `LAST_N_${unit}S:2`,
  `LAST_N_${unit}S_AGO:2`,
  `THIS_AND_LAST_${unit}:2`,
  `THIS_AND_LAST_N_${unit}S:2`,
  `THIS_AND_NEXT_${unit}`,
];
const months = (unit: string): string[] => [...around(unit), `LAST_AND_THIS_${unit}`, `THIS_AND_NEXT_${unit}`];
const quarters = (unit: string): string[] => [...months(unit), `THIS_AND_NEXT_N_${unit}S:3`];

const DURATIONS = {
  '': ['CUSTOM'],
  'Fiscal Year': years('FISCAL_YEAR'),
  'Fiscal Quarter': quarters('FISCAL_QUARTER'),
  'Calendar Year': years('YEAR'),
  'Calendar Quarter': quarters('QUARTER'),
  'Calendar Month': months('MONTH'),
  'Calendar Week': around('WEEK'),
  Day: [
    'YESTERDAY',
    'TODAY',
    'TOMORROW',
    ...['LAST', 'NEXT'].flatMap((way) => [7, 30, 60, 90, 120].map((days) => `${way}_N_DAYS:${days}`)),
  ],
};

const SCOPE_LABELS: Record<string, string> = {
  organization: 'All records',
  user: 'My records',
  team: "My team's records",
};

export function describeColumns(org: Org, columns: Iterable<Column>, of?: ReportType): Json {
  const describe = ({ name, label, type, values, idPrefix }: Column): Json => ({
    allowedInCustomDetailFormula: true,
    bucketable: isNumeric(type) || type === 'picklist' || type === 'string',
    dataType: type,
    fieldToFieldFilterable: isNumeric(type) || isTemporal(type),
    filterValues: (type === 'boolean' ? ['True', 'False'] : (values ?? [])).map((value) => ({
      label: labelOf(org, value),
      name: value,
    })),
    filterable: true,
    inactiveFilterValues: [],
    isCustom: name.endsWith('__c'),
    isLookup: idPrefix !== undefined,
    label,
    maxLength: null,
    uniqueCountable: type !== 'boolean',
  });
  return Object.fromEntries(
    Array.from(columns, (column) => [column.name, { ...describe(column), ...(of && entityNames(org, of, column)) }]),
  );
}

function buildTypeMetadata(org: Org, type: ReportType, day: string): Json {
  const standardFilterInfos = [...type.standardFilters].map(([name, { label, choices }]) => [
    name,
    { filterValues: choices.map((choice) => ({ label: choice.label, name: choice.name })), label, type: 'PICKLIST' },
  ]);
  return {
    categories: [{ columns: describeColumns(org, type.columns.values(), type), label: type.label }],
    dataTypeFilterOperatorMap: operatorMap(false),
    dateGranularityInfos: GRANULARITIES.slice(1).map((value) => ({ label: words(value), value })),
    divisionInfo: null,
    scopeInfo: {
      defaultValue: type.scopes[0],
      values: type.scopes.map((value) => ({
        allowsDivision: value === 'organization',
        label: SCOPE_LABELS[value] ?? value,
        value,
      })),
    },
    standardDateFilterDurationGroups: Object.entries(DURATIONS).map(([label, durations]) => ({
      label,
      standardDateFilterDurations: durations.map((value) => ({
        ...(relativeRange(value, day) ?? { startDate: day, endDate: day }),
        label: words(value),
        value,
      })),
    })),
    standardFilterInfos: Object.fromEntries(standardFilterInfos),
    supportsJoinedFormat: !type.historical,
  };
}

// Every describe repeats this, and it changes only with the date and the language.
const typeMetadataCache = new WeakMap<ReportType, { key: string; metadata: Json }>();

function typeMetadata(org: Org, type: ReportType): Json {
  const day = today(org);
  const cached = typeMetadataCache.get(type);
  const key = `${day} ${org.switches.userLocale}`;
  if (cached?.key === key) return cached.metadata;
  const metadata = buildTypeMetadata(org, type, day);
  typeMetadataCache.set(type, { key, metadata });
  return metadata;
}

/** A deployed report may use what the simulator cannot compute, such as PREVGROUPVAL. It is described all the same. */
function orGuess<T>(look: () => T, guess: T): T {
  try {
    return look();
  } catch (error) {
    if (error instanceof ApiError) return guess;
    throw error;
  }
}

function extendedMetadata({ definition, fieldNamed }: Run): Json {
  const fieldInfo = (name: string): Json => {
    const { type, label } = orGuess<Column>(() => fieldNamed(name), { name, label: name, type: 'string' });
    return { dataType: type, label };
  };
  const groupingInfo = ({ name }: Grouping, groupingLevel: number): [string, Json] => [
    name,
    { ...fieldInfo(name), groupingLevel },
  ];
  const measureInfo = (name: string): [string, Json] => {
    const { type, label } = orGuess<Column>(() => measureNamed(name, definition, fieldNamed), {
      name,
      label: name,
      type: 'double',
    });
    return [name, { acrossGroupingContext: null, dataType: type, downGroupingContext: null, label }];
  };
  return {
    aggregateColumnInfo: Object.fromEntries(definition.aggregates.map(measureInfo)),
    detailColumnInfo: Object.fromEntries(definition.detailColumns.map((name) => [name, fieldInfo(name)])),
    groupingColumnInfo: Object.fromEntries([
      ...definition.groupingsDown.map(groupingInfo),
      ...definition.groupingsAcross.map(groupingInfo),
    ]),
  };
}

const unlessEmpty = <T extends object>(value: T): T | undefined => (Object.keys(value).length > 0 ? value : undefined);

/** The two parts that both a describe and a result have. */
export function describeDefinition(run: Run, id: string | null): Json {
  const { org, type, definition } = run;
  const buckets = definition.buckets.map(({ developerName, ...rest }) => ({
    ...rest,
    [org.switches.bucketKeySpelling]: developerName,
  }));
  return {
    reportExtendedMetadata: extendedMetadata(run),
    reportMetadata: {
      ...definition,
      ...orGuess(() => withValues(run, definition, (column, value) => valueShown(org, column, value)), {}),
      id,
      buckets: unlessEmpty(buckets),
      customDetailFormula: unlessEmpty(definition.customDetailFormula),
      customSummaryFormula: unlessEmpty(definition.customSummaryFormula),
      reportType: { label: type.label, type: type.name },
      standardDateFilter: currentDateFilter(org, definition),
      supportsRoleHierarchy: type.scopes.includes('team'),
      topRows: definition.topRows ?? undefined,
    },
  };
}

export function describeReport(run: Run, id: string | null): Json {
  return { ...describeDefinition(run, id), reportTypeMetadata: typeMetadata(run.org, run.type) };
}
