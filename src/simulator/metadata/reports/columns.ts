import type { Org } from '../../org/org.js';
import { type DataType, OPERATORS } from '../../reports/report-type.js';
import { Refusal } from '../refusal.js';
import { adopt, adoptedType } from '../schema/catalogue.js';
import { child, children, type Element, flagOf, textOf, textOfEach, texts } from '../xml/element.js';
import { spellingFor } from './spelling.js';

/** A place where XML names a column, with the data type that the use implies. */
export interface ColumnUse {
  place: string;
  name: string;
  implies?: DataType;
  operator?: string;
}

const NUMERIC_SUMMARIES = ['Sum', 'Average', 'Maximum', 'Minimum', 'Median'];

export const groupedFields = (report: Element): string[] => [
  ...textOfEach(report, 'groupingsDown', 'field'),
  ...textOfEach(report, 'groupingsAcross', 'field'),
];

/** The names of a report's buckets and row-level formulas, which can stand wherever a column can. */
export const derivedFields = (report: Element): string[] => [
  ...textOfEach(report, 'buckets', 'developerName'),
  ...textOfEach(report, 'customDetailFormulas', 'developerName'),
];

export function columnUses(report: Element): ColumnUse[] {
  const uses = (place: string, items: Element[], key: string, more?: (item: Element) => Partial<ColumnUse>) =>
    items.flatMap((item) => texts(item, key).map((name): ColumnUse => ({ place, name, ...more?.(item) })));
  const criteria = children(child(report, 'filter'), 'criteriaItems');
  return [
    ...uses('columns-field', children(report, 'columns'), 'field', (column) =>
      texts(column, 'aggregateTypes').some((type) => NUMERIC_SUMMARIES.includes(type)) ? { implies: 'double' } : {},
    ),
    ...uses('groupingsDown-field', children(report, 'groupingsDown'), 'field'),
    ...uses('groupingsAcross-field', children(report, 'groupingsAcross'), 'field'),
    ...uses('filters-criteriaItems-column', criteria, 'column', (item) => {
      const operator = textOf(item, 'operator');
      return { operator, implies: operator === 'includes' || operator === 'excludes' ? 'multipicklist' : undefined };
    }),
    ...uses(
      'filters-criteriaItems-value',
      criteria.filter((item) => flagOf(item, 'columnToColumn')),
      'value',
    ),
    ...uses('buckets-sourceColumnName', children(report, 'buckets'), 'sourceColumnName', (bucket) =>
      textOf(bucket, 'bucketType') === 'number' ? { implies: 'double' } : {},
    ),
    ...uses('timeFrameFilter-dateColumn', children(report, 'timeFrameFilter'), 'dateColumn', () => ({
      implies: 'date',
    })),
    ...uses('sortColumn', [report], 'sortColumn'),
  ];
}

/** What a report's formulas name: `Object.Field` anywhere, and `FIELD:SUM`, which must be a number. */
function formulaUses(report: Element): ColumnUse[] {
  const formulas = ['aggregates', 'customDetailFormulas'].flatMap((key) =>
    textOfEach(report, key, 'calculatedFormula'),
  );
  const words = formulas.join(' ').replace(/"[^"]*"|'[^']*'/g, '');
  return [...words.matchAll(/([A-Za-z][\w.$]*)(:(?:SUM|AVG|MIN|MAX))?/g)]
    .filter(([, name = '', summary]) => summary || name.includes('.'))
    .map(([, name = '', summary]) => ({ place: 'calculatedFormula', name, implies: summary ? 'double' : undefined }));
}

/** Makes a report type of an open schema hold these columns, and the scope and cross filters of `report`. */
export function adoptColumns(org: Org, typeName: string, uses: ColumnUse[], report?: Element): void {
  const { column, type } = spellingFor(org, typeName);
  const old = adoptedType(org, typeName);
  const columns: Record<string, DataType> = {};
  for (const { name, implies } of uses) {
    const known = column(name);
    // A column of an unknown object is text until some use shows otherwise.
    const isGuess = known?.type === 'string' && !org.builtInTypes.has(typeName);
    if (implies && (!known || isGuess)) columns[name] = implies;
    else if (!known) columns[name] ??= 'string';
  }
  const scopes = texts(report, 'scope').filter((scope) => !type.scopes.includes(scope));
  const related = children(report, 'crossFilters').flatMap((cross) => {
    const object = textOf(cross, 'relatedTable') ?? '';
    const known = type.related.get(object);
    const names = textOfEach(cross, 'criteriaItems', 'column');
    return known && names.every((name) => known.has(name)) ? [] : [[object, [...(known?.keys() ?? []), ...names]]];
  });
  if (org.reportTypes.has(typeName) && Object.keys(columns).length + scopes.length + related.length === 0) return;
  adopt(org, {
    id: `reportType ${typeName}`,
    kind: 'reportType',
    name: typeName,
    columns: { ...old?.columns, ...columns },
    scopes: [...(old?.scopes ?? []), ...scopes],
    related: { ...old?.related, ...Object.fromEntries(related) },
  });
}

export const invalidValue = ({ place, name }: ColumnUse): Refusal =>
  new Refusal(`${place}: Invalid value specified: ${name}`);

/** Checks the type and the columns of a report or a block. An open schema takes in what it lacks instead. */
export function checkColumns(org: Org, report: Element, derived: string[]): void {
  const typeName = textOf(report, 'reportType') ?? '';
  const isColumn = ({ name }: ColumnUse): boolean => !derived.includes(name);
  const uses = columnUses(report).filter(isColumn);
  if (org.openSchema && typeName) {
    // A custom type's formulas name its columns in a third way, which is no column of its own.
    const inFormulas = org.reportTypes.get(typeName)?.restNames ? [] : formulaUses(report).filter(isColumn);
    adoptColumns(org, typeName, [...uses, ...inFormulas], report);
    return;
  }
  if (!org.reportTypes.has(typeName)) throw new Refusal('invalid report type');
  const { column, type } = spellingFor(org, typeName);
  for (const use of uses) {
    const found = column(use.name);
    if (!found) throw invalidValue(use);
    if (use.operator && !OPERATORS[found.type].includes(use.operator))
      throw invalidValue({ place: 'filters-criteriaItems-operator', name: use.operator });
  }
  for (const scope of texts(report, 'scope')) {
    if (!type.scopes.includes(scope)) throw invalidValue({ place: 'scope', name: scope });
  }
  for (const name of textOfEach(report, 'crossFilters', 'relatedTable')) {
    if (!type.related.has(name)) throw invalidValue({ place: 'crossFilters-relatedTable', name });
  }
}
