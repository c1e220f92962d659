import { badRequest } from '../api.js';
import type { Cell } from '../reports/report-type.js';
import { separated, tokenize } from '../tokens.js';

export type Formula<Input> = (input: Input) => Cell;

const TOKEN =
  /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\d+(?:\.\d+)?|\.\d+|[A-Za-z_$][\w.$]*(?::[A-Za-z]+)?|<=|>=|<>|!=|==|&&|\|\||\S/g;

const finite = (value: number): number | null => (Number.isFinite(value) ? value : null);
const isBlank = (value: Cell | undefined): boolean => value === null || value === undefined || value === '';

/** Arithmetic on a blank, or that has no finite result, gives a blank. */
const numeric =
  (compute: (...values: number[]) => number) =>
  (...values: Cell[]): Cell =>
    values.some(isBlank) ? null : finite(compute(...values.map(Number)));
const ordered =
  (test: (a: NonNullable<Cell>, b: NonNullable<Cell>) => boolean) =>
  (a: Cell, b: Cell): Cell =>
    a !== null && b !== null && test(a, b);
const concatenate = (a: Cell, b: Cell): Cell => `${a ?? ''}${b ?? ''}`;
const add = numeric((a, b) => a + b);

/** Binary operators, the loosest first. */
const LEVELS: Record<string, (a: Cell, b: Cell) => Cell>[] = [
  { '||': (a, b) => Boolean(a || b) },
  { '&&': (a, b) => Boolean(a && b) },
  {
    '=': (a, b) => a === b,
    '==': (a, b) => a === b,
    '!=': (a, b) => a !== b,
    '<>': (a, b) => a !== b,
    '<': ordered((a, b) => a < b),
    '>': ordered((a, b) => a > b),
    '<=': ordered((a, b) => a <= b),
    '>=': ordered((a, b) => a >= b),
  },
  {
    '+': (a, b) => (typeof a === 'string' || typeof b === 'string' ? concatenate(a, b) : add(a, b)),
    '-': numeric((a, b) => a - b),
    '&': concatenate,
  },
  { '*': numeric((a, b) => a * b), '/': numeric((a, b) => a / b) },
  { '^': numeric((a, b) => a ** b) },
];

const FUNCTIONS: Record<string, (...values: Cell[]) => Cell | undefined> = {
  IF: (test, then, otherwise) => (test ? then : otherwise),
  AND: (...values) => values.every(Boolean),
  OR: (...values) => values.some(Boolean),
  NOT: (value) => !value,
  ISBLANK: isBlank,
  ISNULL: isBlank,
  BLANKVALUE: (value, otherwise) => (isBlank(value) ? otherwise : value),
  NULLVALUE: (value, otherwise) => (isBlank(value) ? otherwise : value),
  ISPICKVAL: (value, wanted) => (value ?? '') === wanted,
  TEXT: (value) => String(value ?? ''),
  ABS: numeric(Math.abs),
  SQRT: numeric(Math.sqrt),
  MIN: numeric(Math.min),
  MAX: numeric(Math.max),
  ROUND: numeric((value, places = 0) => Math.round(value * 10 ** places) / 10 ** places),
};

/**
 * Compiles a summary or row-level formula. `reference` resolves a name, or throws.
 * A function that the simulator lacks gives a blank, and the names within its brackets go unchecked.
 */
export function compileFormula<Input>(source: string, reference: (name: string) => Formula<Input>): Formula<Input> {
  const tokens = tokenize(source.replace(/\/\*.*?\*\//gs, ' '), TOKEN, (problem) =>
    badRequest(`The formula is invalid: ${problem}.`),
  );
  let unknownCalls = 0;

  function functionCall(name: string): Formula<Input> {
    const compute = FUNCTIONS[name.toUpperCase()];
    if (!compute) unknownCalls++;
    const parameters = tokens.peek() === ')' ? [] : separated(tokens, ',', expression);
    if (!compute) unknownCalls--;
    tokens.expect(')');
    return (input) => compute?.(...parameters.map((parameter) => parameter(input))) ?? null;
  }

  function operand(): Formula<Input> {
    const token = tokens.next();
    if (token === '(') {
      const inner = expression();
      tokens.expect(')');
      return inner;
    }
    if (token === '-' || token === '+' || token === '!') {
      const inner = tokens.nested(operand);
      const apply = token === '!' ? (value: Cell) => !value : numeric((value) => (token === '-' ? -value : value));
      return (input) => apply(inner(input));
    }
    if (/^\.?\d/.test(token)) return () => Number(token);
    if (/^["']./s.test(token)) return () => token.slice(1, -1).replace(/\\(.)/g, '$1');
    if (!/^[A-Za-z_$]/.test(token)) throw tokens.unexpected(token);
    if (tokens.accept('(')) return functionCall(token);
    if (/^(true|false)$/i.test(token)) return () => token.toLowerCase() === 'true';
    return /^null$/i.test(token) || unknownCalls > 0 ? () => null : reference(token);
  }

  function binary(level: number): Formula<Input> {
    const operators = LEVELS[level];
    if (!operators) return operand();
    let formula = binary(level + 1);
    for (;;) {
      const apply = operators[tokens.accept(...Object.keys(operators)) ?? ''];
      if (!apply) return formula;
      const [left, right] = [formula, binary(level + 1)];
      formula = (input) => apply(left(input), right(input));
    }
  }

  function expression(): Formula<Input> {
    return tokens.nested(() => binary(0));
  }

  const formula = expression();
  tokens.expectEnd();
  return formula;
}
