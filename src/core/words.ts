import { distance } from 'fastest-levenshtein';

export const count = (n: number, one: string, many = `${one}s`): string => `${n} ${n === 1 ? one : many}`;

export const sameName = (a: string | undefined, b: string | undefined): boolean =>
  a?.toLowerCase() === b?.toLowerCase();

/** "a, b and c", cut short when the list is long. */
export function inWords(items: readonly string[], joiner = 'and', most = 12): string {
  if (items.length > most) return `${items.slice(0, most).join(', ')} ${joiner} ${items.length - most} more`;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${joiner} ${items.at(-1)}`;
}

/** The known name that a mistyped one most likely meant. */
export function nearest(typed: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bound = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const name of known) {
    const apart = distance(typed.toLowerCase(), name.toLowerCase());
    if (apart < bound) [best, bound] = [name, apart];
  }
  return best;
}

/** A sentence to append to a message, with its leading space; empty when nothing is close. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  // Such letters look almost right, and are far from any known name.
  if (/[\uff01-\uff5e]/.test(typed)) return ` It is typed in full-width characters: write ${typed.normalize('NFKC')}.`;
  const name = nearest(typed, known);
  return name === undefined ? '' : ` Did you mean ${name}?`;
}
