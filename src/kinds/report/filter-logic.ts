import { count, inWords } from '../../core/words.js';

/** What is wrong with logic such as `1 AND (2 OR 3)` over this many filters, if anything. */
export function logicProblem(logic: string, filters: number): string | undefined {
  const used = new Set<number>();
  let depth = 0;
  let wantsOperand = true;
  for (const token of logic.toUpperCase().match(/\d+|[A-Z]+|\S/g) ?? []) {
    const isNumber = /^\d+$/.test(token);
    const fits = wantsOperand
      ? isNumber || token === '(' || token === 'NOT'
      : token === 'AND' || token === 'OR' || (token === ')' && depth > 0);
    if (!fits) return `has "${token}" where ${wantsOperand ? "a filter's number" : 'AND or OR'} should be`;
    if (isNumber) used.add(Number(token));
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    wantsOperand = !isNumber && token !== ')';
  }
  if (wantsOperand) return "ends where a filter's number should follow";
  if (depth > 0) return 'has a bracket that is never closed';
  const unknown = [...used].filter((n) => n < 1 || n > filters).map(String);
  if (unknown.length > 0) return `names filter ${inWords(unknown)}, and the report has ${count(filters, 'filter')}`;
  const unused = Array.from({ length: filters }, (_, i) => i + 1).filter((n) => !used.has(n));
  return unused.length > 0
    ? `leaves out filter ${inWords(unused.map(String))}; Salesforce needs every filter in it`
    : undefined;
}
