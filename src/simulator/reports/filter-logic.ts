import { badRequest } from '../api.js';
import { separated, tokenize } from '../tokens.js';

type Logic = (results: boolean[]) => boolean;

/** Compiles logic such as `1 AND (2 OR 3)`, which must use each of the filters. */
export function compileLogic(source: string | null, filterCount: number): Logic {
  if (!source) return (results) => results.every(Boolean);
  const invalid = (problem: string): Error => badRequest(`The filter logic is invalid: ${problem}.`);
  const tokens = tokenize(source, /\d+|[A-Za-z]+|\S/g, invalid);
  const used = new Set<number>();

  function operand(): Logic {
    if (tokens.accept('NOT')) {
      const inner = tokens.nested(operand);
      return (results) => !inner(results);
    }
    if (tokens.accept('(')) {
      const inner = tokens.nested(either);
      tokens.expect(')');
      return inner;
    }
    const token = tokens.next();
    const position = Number(token);
    if (!(position >= 1 && position <= filterCount)) throw invalid(`there is no filter ${token}`);
    used.add(position);
    return (results) => results[position - 1] === true;
  }

  function both(): Logic {
    const parts = separated(tokens, 'AND', operand);
    return (results) => parts.every((part) => part(results));
  }

  function either(): Logic {
    const parts = separated(tokens, 'OR', both);
    return (results) => parts.some((part) => part(results));
  }

  const logic = either();
  tokens.expectEnd();
  if (used.size < filterCount) throw invalid('it leaves out a filter');
  return logic;
}
