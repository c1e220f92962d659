import { relativeRange } from '../calendar.js';
import { isSelfOrSubordinate, roleChain, type User, userKnownAs } from '../org/directory.js';
import { longId } from '../org/ids.js';
import { type Actor, type Org, today } from '../org/org.js';
import type { CrossFilter, ReportDefinition } from '../reports/definition.js';
import { compileLogic } from '../reports/filter-logic.js';
import type { Cell, Cells, ReportType, Row } from '../reports/report-type.js';
import { type Field, plainField } from './fields.js';
import { compareCells, dayOfCell, fieldTest, type RowTest, valueTest } from './matching.js';

/** A report that is being run as `user`. */
export interface Run extends Actor {
  type: ReportType;
  definition: ReportDefinition;
  fieldNamed: (name: string) => Field;
}

/** The date filter with the days that a relative duration covers today. */
export function currentDateFilter(
  org: Org,
  { standardDateFilter: filter }: ReportDefinition,
): ReportDefinition['standardDateFilter'] {
  return filter && { ...filter, ...relativeRange(filter.durationValue, today(org)) };
}

/** Sharing is private: without View All Data, a user sees their own rows and those of the roles below. */
function isInReach({ org, user, definition }: Run, owner: User | undefined): boolean {
  const { scope, userOrHierarchyFilterId } = definition;
  if (!owner) return scope !== 'user' && scope !== 'team' && !userOrHierarchyFilterId;
  const inTeam = isSelfOrSubordinate(org, owner, user);
  if (!inTeam && (scope === 'team' || !user.permissions.has('ViewAllData'))) return false;
  if (scope === 'user' && owner.id !== user.id) return false;
  return (
    !userOrHierarchyFilterId || [owner.id, ...roleChain(org, owner)].includes(longId(userOrHierarchyFilterId) ?? '')
  );
}

function dateTest({ org, definition, fieldNamed }: Run): RowTest {
  const filter = currentDateFilter(org, definition);
  if (!filter || (!filter.startDate && !filter.endDate)) return () => true;
  const field = fieldNamed(filter.column);
  return (cells) => {
    const value = field.read(cells);
    if (value === null) return false;
    const day = dayOfCell(org, value);
    return day >= (filter.startDate ?? day) && day <= (filter.endDate ?? day);
  };
}

function filtersTest({ org, definition, fieldNamed }: Run): RowTest {
  const tests = definition.reportFilters.map(({ column, filterType, operator, value }) =>
    filterType === 'fieldToField'
      ? fieldTest(fieldNamed(column), operator, fieldNamed(value))
      : valueTest(org, fieldNamed(column), operator, value),
  );
  const logic = compileLogic(definition.reportBooleanFilter, tests.length);
  return (cells) => logic(tests.map((test) => test(cells)));
}

function standardTests({ type, definition }: Run): RowTest[] {
  return (definition.standardFilters ?? []).flatMap(
    ({ name, value }) => type.standardFilters.get(name)?.choices.find((choice) => choice.name === value)?.keeps ?? [],
  );
}

function crossTest({ org, type }: Run, filter: CrossFilter): (row: Row) => boolean {
  const tests = filter.criteria.map(({ column: name, operator, value }): RowTest => {
    const column = type.related.get(filter.relatedEntity)?.get(name);
    return column ? valueTest(org, plainField(column), operator, value) : () => false;
  });
  return ({ related }) =>
    (related?.[filter.relatedEntity] ?? []).some((child) => tests.every((test) => test(child))) ===
    filter.includesObject;
}

/** Blanks come first. */
export function compareBlankable(a: Cell, b: Cell): number {
  return a === null || b === null ? Number(a !== null) - Number(b !== null) : compareCells(a, b);
}

/** The rows that a report finds, in its order and within its row limit. */
export function selectRows(run: Run, extraTests: RowTest[]): Cells[] {
  const { org, type, definition } = run;
  const tests = [dateTest(run), filtersTest(run), ...standardTests(run), ...extraTests];
  const crossTests = definition.crossFilters.map((filter) => crossTest(run, filter));
  const rows = type.rows(today(org)).flatMap((row) => {
    const owner = row.owner ? userKnownAs(org, row.owner) : undefined;
    const cells = owner && type.ownerColumn ? { ...row.cells, [type.ownerColumn]: owner.name } : row.cells;
    return isInReach(run, owner) && crossTests.every((test) => test(row)) && tests.every((test) => test(cells))
      ? [cells]
      : [];
  });
  const [sort] = definition.sortBy;
  if (sort) {
    const { read } = run.fieldNamed(sort.sortColumn);
    rows.sort((a, b) => compareBlankable(read(a), read(b)) * (sort.sortOrder === 'Desc' ? -1 : 1));
  }
  return rows.slice(0, definition.topRows?.rowLimit);
}
