import { ApiError } from '../api.js';
import { longId } from '../org/ids.js';
import { sameText } from '../shape.js';
import type { SoqlRecord, Value } from './objects.js';
import { type Comparison, type Condition, type Literal, unescapeSequence } from './parse.js';
import type { Path } from './paths.js';

type Predicate = (record: SoqlRecord) => boolean;

/** Text compares without regard to case, and empty text is null. Ids are already in their long form. */
export function comparable({ field }: Path, value: Value): Value {
  return field.type === 'text' && typeof value === 'string' ? value.toLowerCase() || null : value;
}

function operandFor(path: Path, literal: Literal): Value {
  const { type } = path.field;
  if (literal.type !== 'null' && literal.type !== (type === 'id' ? 'text' : type)) {
    throw new ApiError(
      400,
      'INVALID_FIELD',
      `value of filter criterion for field '${path.name}' must be of type ${type}`,
    );
  }
  if (type !== 'id' || literal.value === null) return comparable(path, literal.value);
  const id = literal.value === '' ? null : longId(String(literal.value));
  if (id === undefined) throw new ApiError(400, 'INVALID_QUERY_FILTER_OPERATOR', `invalid ID field: ${literal.value}`);
  return id;
}

function likePattern(escaped: string): RegExp {
  const source = escaped.replace(/\\(?:u[0-9a-f]{4}|.)|%+|./gis, (part) => {
    if (part.startsWith('%')) return '.*';
    if (part === '_') return '.';
    return (part.length > 1 ? unescapeSequence(part, true) : part).replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  });
  return new RegExp(`^${source}$`, 'is');
}

function compare({ operator, values }: Comparison, path: Path): Predicate {
  if (path.field.unfilterable)
    throw new ApiError(400, 'INVALID_FIELD', `field '${path.name}' can not be filtered in a query call`);
  const valueIn = (record: SoqlRecord): Value => comparable(path, path.value(record));
  if (operator === 'LIKE') {
    if (path.field.type !== 'text' || values[0]?.type !== 'text') {
      throw new ApiError(400, 'INVALID_QUERY_FILTER_OPERATOR', `invalid operator on field '${path.name}'`);
    }
    const pattern = likePattern(values[0].escaped);
    return (record) => valueIn(record) !== null && pattern.test(String(path.value(record)));
  }
  const operands = new Set(values.map((literal) => operandFor(path, literal)));
  if (operator === '=' || operator === 'IN') return (record) => operands.has(valueIn(record));
  if (operator === '!=' || operator === '<>') return (record) => !operands.has(valueIn(record));
  const [bound = null] = operands;
  return (record) => {
    const value = valueIn(record);
    if (value === null || bound === null) return false;
    return operator.includes(value === bound ? '=' : value < bound ? '<' : '>');
  };
}

export function compileCondition(condition: Condition, resolve: (field: string) => Path): Predicate {
  if ('field' in condition) return compare(condition, resolve(condition.field));
  if ('not' in condition) {
    const inner = compileCondition(condition.not, resolve);
    return (record) => !inner(record);
  }
  const parts = ('all' in condition ? condition.all : condition.any).map((part) => compileCondition(part, resolve));
  return 'all' in condition
    ? (record) => parts.every((part) => part(record))
    : (record) => parts.some((part) => part(record));
}

/** The only ids that can meet a condition, if it names them: such a query needs no scan. */
export function namedIds(condition: Condition | undefined): string[] | undefined {
  if (!condition) return undefined;
  if ('all' in condition) return condition.all.map(namedIds).find(Boolean);
  if (!('field' in condition) || !sameText(condition.field, 'Id') || !['=', 'IN'].includes(condition.operator))
    return undefined;
  return [...new Set(condition.values.flatMap(({ value }) => longId(String(value)) ?? []))];
}
