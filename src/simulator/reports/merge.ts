import { badRequest, type Call } from '../api.js';
import type { Actor, Org } from '../org/org.js';
import { fieldsOf } from '../results/fields.js';
import type { Run } from '../results/rows.js';
import { type Json, read, sentKeys } from '../shape.js';
import { checkDefinition } from './checks.js';
import { type CrossFilter, groupingsOf, type ReportDefinition, reportMetadata } from './definition.js';
import { checkOperator, respell } from './filter-values.js';
import { valueTaken, withValues } from './locale-values.js';
import type { ReportType } from './report-type.js';
import { typeOfSaved } from './saved-type.js';

export type Changes = Partial<ReportDefinition>;

export function runOf({ org, user }: Actor, definition: ReportDefinition): Run {
  const type = typeOfSaved(org, definition.reportType.type);
  return { org, user, type, definition, fieldNamed: fieldsOf(type, definition) };
}

function typeDefaults(type: ReportType): Changes {
  const standardFilters = [...type.standardFilters].map(([name, { choices }]) => ({
    name,
    value: choices[0]?.name ?? '',
  }));
  return {
    reportType: { type: type.name },
    scope: type.scopes[0] ?? null,
    standardFilters: standardFilters.length > 0 ? standardFilters : null,
    standardDateFilter: type.dateColumn
      ? { column: type.dateColumn, durationValue: 'THIS_FISCAL_QUARTER', endDate: null, startDate: null }
      : null,
  };
}

/** What a new report is before the keys that were sent are laid over it. */
export function defaultDefinition(type: ReportType, changes: Changes = {}): ReportDefinition {
  const { groupingsDown = [], groupingsAcross = [] } = changes;
  const grouped = [...groupingsDown, ...groupingsAcross].map(({ name }) => name);
  return {
    ...read(reportMetadata, {}),
    ...typeDefaults(type),
    detailColumns: type.defaultColumns.filter((name) => !grouped.includes(name)),
    reportFormat: groupingsAcross.length > 0 ? 'MATRIX' : groupingsDown.length > 0 ? 'SUMMARY' : 'TABULAR',
  };
}

export function requestedType(org: Org, { reportType }: Changes): ReportType {
  const type = org.reportTypes.get(reportType?.type ?? '');
  if (!type)
    throw badRequest(
      reportType?.type ? `${reportType.type} is not a valid report type.` : 'A report needs a reportType.',
    );
  return type;
}

/** On a new report, null means "use the default" unless it comes from the UI. */
export function readChanges({ org, viaUi }: Call, sent: Json, isNew: boolean): Changes {
  const emptied = Object.fromEntries(
    ['chart', 'topRows', 'dashboardSetting']
      .filter((key) => JSON.stringify(sent[key]) === '{}')
      .map((key) => [key, null]),
  );
  const parsed = read(
    reportMetadata,
    { ...sent, ...emptied },
    viaUi ? 'kept' : org.switches.unknownReportKeys,
    'reportMetadata',
  );
  return sentKeys(parsed, sent, viaUi || (!isNew && org.switches.nullClears));
}

function respellCrossFilter({ org, type }: Run, filter: CrossFilter): CrossFilter {
  const columns = type.related.get(filter.relatedEntity);
  if (!columns) throw badRequest(`${filter.relatedEntity} cannot be used in a cross filter on ${type.name}.`);
  const criteria = filter.criteria.map((criterion) => {
    const column = columns.get(criterion.column);
    if (!column) throw badRequest(`Specify a valid filterable column because ${criterion.column} is invalid.`);
    checkOperator(column, criterion.operator);
    return { ...criterion, entityName: filter.relatedEntity, value: respell(org, column, criterion.value) };
  });
  return { ...filter, criteria };
}

function respellFilters(run: Run): Changes {
  const reportFilters = run.definition.reportFilters.map((filter) => {
    const field = run.fieldNamed(filter.column);
    checkOperator(field, filter.operator);
    const value =
      filter.filterType === 'fieldToField' ? run.fieldNamed(filter.value).name : respell(run.org, field, filter.value);
    return { ...filter, value };
  });
  return { reportFilters, crossFilters: run.definition.crossFilters.map((filter) => respellCrossFilter(run, filter)) };
}

function withChangedType(call: Call, base: ReportDefinition, changes: Changes): ReportDefinition {
  if (!changes.reportType || changes.reportType.type === base.reportType.type) return base;
  if (!call.org.switches.reportTypeChanges) throw badRequest("A report's type cannot be changed.");
  return { ...base, ...typeDefaults(requestedType(call.org, changes)) };
}

/** Lays changes over a definition, key by key at the top level, then fills, checks and respells the result. */
export function mergeDefinition(call: Call, saved: ReportDefinition, changes: Changes): ReportDefinition {
  const base = withChangedType(call, saved, changes);
  const merged = { ...base, ...changes };
  const type = typeOfSaved(call.org, merged.reportType.type);

  merged.scope ??= type.scopes[0] ?? null;
  // Standard filters merge by name, so an empty list changes nothing.
  const standard = new Map(
    [...(base.standardFilters ?? []), ...(changes.standardFilters ?? [])].map((each) => [each.name, each]),
  );
  merged.standardFilters = standard.size > 0 ? [...standard.values()] : null;
  const grouped = groupingsOf(merged).map(({ name }) => name);
  if (merged.detailColumns.length === 0 && grouped.length > 0 && !call.viaUi) {
    merged.detailColumns = [...type.columns.keys()].filter((name) => !grouped.includes(name)).slice(0, 100);
  }

  const run = runOf(call, merged);
  checkDefinition(call, run);
  const taken = { ...merged, ...withValues(run, changes, (column, value) => valueTaken(call, column, value)) };
  return { ...taken, ...respellFilters({ ...run, definition: taken }) };
}
