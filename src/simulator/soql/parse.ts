import { ApiError } from '../api.js';
import { isInstant } from '../calendar.js';
import { separated, type Tokens, tokenize } from '../tokens.js';

export type Literal =
  | { type: 'text'; value: string; escaped: string }
  | { type: 'number' | 'datetime'; value: number }
  | { type: 'boolean'; value: boolean }
  | { type: 'null'; value: null };

export interface Comparison {
  field: string;
  operator: string;
  values: Literal[];
}

export type Condition = Comparison | { all: Condition[] } | { any: Condition[] } | { not: Condition };

export interface Ordering {
  field: string;
  descending: boolean;
  nullsLast: boolean;
}

export interface Query {
  /** Empty for COUNT(). */
  fields: string[];
  object: string;
  /** The name after USING SCOPE. */
  scope?: string;
  where?: Condition;
  orderBy: Ordering[];
  limit: number;
  offset: number;
}

const TOKEN =
  /'(?:[^'\\]|\\.)*'|\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:?\d\d)|-?\d+(?:\.\d+)?|[A-Za-z_][\w.]*|!=|<>|<=|>=|\S/g;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', "'": "'", '"': '"', '\\': '\\' };

export const malformed = (problem: string): ApiError => new ApiError(400, 'MALFORMED_QUERY', problem);

/** Gives what one escape sequence stands for. `\%` and `\_` exist only in a LIKE pattern. */
export function unescapeSequence(sequence: string, inPattern: boolean): string {
  const code = sequence.slice(1);
  if (code.length === 5) return String.fromCharCode(Number.parseInt(code.slice(1), 16));
  const character = inPattern && '%_'.includes(code) ? code : ESCAPES[code.toLowerCase()];
  if (character === undefined) throw malformed(`Invalid string literal. Illegal character sequence '${sequence}'.`);
  return character;
}

function literal(tokens: Tokens, inPattern = false): Literal {
  const token = tokens.next();
  if (token.length > 1 && token.startsWith("'")) {
    const escaped = token.slice(1, -1);
    const value = escaped.replace(/\\(?:u[0-9a-f]{4}|.)/gi, (sequence) => unescapeSequence(sequence, inPattern));
    return { type: 'text', value, escaped };
  }
  if (isInstant(token)) return { type: 'datetime', value: Date.parse(token) };
  if (/^-?\d[\d.]*$/.test(token)) return { type: 'number', value: Number(token) };
  if (/^(true|false)$/i.test(token)) return { type: 'boolean', value: token.toLowerCase() === 'true' };
  if (/^null$/i.test(token)) return { type: 'null', value: null };
  throw tokens.unexpected(token);
}

function name(tokens: Tokens): string {
  if (!/^(?!from$)[A-Za-z]/i.test(tokens.peek() ?? '')) throw tokens.unexpected();
  return tokens.next();
}

function comparison(tokens: Tokens): Condition {
  const field = name(tokens);
  const operator = tokens.accept('=', '!=', '<>', '<', '>', '<=', '>=', 'LIKE');
  if (operator) return { field, operator, values: [literal(tokens, operator === 'LIKE')] };
  const negated = tokens.accept('NOT');
  tokens.expect('IN');
  tokens.expect('(');
  const values = separated(tokens, ',', () => literal(tokens));
  tokens.expect(')');
  return negated ? { not: { field, operator: 'IN', values } } : { field, operator: 'IN', values };
}

function operand(tokens: Tokens): Condition {
  if (tokens.accept('NOT')) return { not: tokens.nested(() => operand(tokens)) };
  if (!tokens.accept('(')) return comparison(tokens);
  const inner = tokens.nested(() => condition(tokens));
  tokens.expect(')');
  return inner;
}

/** SOQL gives AND no precedence over OR: mixing them without parentheses is an error. */
function condition(tokens: Tokens): Condition {
  const first = operand(tokens);
  const joiner = tokens.accept('AND', 'OR');
  if (!joiner) return first;
  const parts = [first, ...separated(tokens, joiner, () => operand(tokens))];
  return joiner === 'AND' ? { all: parts } : { any: parts };
}

function ordering(tokens: Tokens): Ordering {
  const field = name(tokens);
  const descending = tokens.accept('ASC', 'DESC') === 'DESC';
  const nulls = tokens.accept('NULLS') && tokens.accept('FIRST', 'LAST');
  return { field, descending, nullsLast: nulls === 'LAST' };
}

function count(tokens: Tokens): number {
  if (!/^\d+$/.test(tokens.peek() ?? '')) throw tokens.unexpected();
  return Number(tokens.next());
}

export function parseQuery(soql: string): Query {
  const tokens = tokenize(soql, TOKEN, malformed);
  tokens.expect('SELECT');
  const counts = tokens.accept('COUNT');
  if (counts) for (const bracket of '()') tokens.expect(bracket);
  const fields = counts ? [] : separated(tokens, ',', () => name(tokens));
  tokens.expect('FROM');
  const object = name(tokens);
  const isScoped = tokens.accept('USING');
  if (isScoped) tokens.expect('SCOPE');
  const scope = isScoped ? name(tokens) : undefined;
  const where = tokens.accept('WHERE') ? condition(tokens) : undefined;
  const ordered = tokens.accept('ORDER');
  if (ordered) tokens.expect('BY');
  const orderBy = ordered ? separated(tokens, ',', () => ordering(tokens)) : [];
  const limit = tokens.accept('LIMIT') ? count(tokens) : Number.POSITIVE_INFINITY;
  const offset = tokens.accept('OFFSET') ? count(tokens) : 0;
  tokens.expectEnd();
  return { fields, object, scope, where, orderBy, limit, offset };
}
