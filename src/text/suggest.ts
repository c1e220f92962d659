import { distance } from 'fastest-levenshtein';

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
