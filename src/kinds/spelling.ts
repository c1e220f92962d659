// What is mere spelling, outside the values of filters. Any other difference between a manifest and the org is real.
// docs/spelling.md lists the rules.
import { equal, isObject, type Json, mapValues, own } from '../core/json.js';
import type { LooseMatch } from '../core/kind.js';

/** How far a rule may guess about two values. */
export type Trust = {
  /** Nobody has changed just one of them since the last apply. */
  unchallenged: boolean;
  /** The org's value is its answer to the declared one, and neither has changed since. */
  applied: boolean;
};

export function trustIn(looseMatch: LooseMatch, held: Json, declared: Json): Trust {
  const unchallenged = looseMatch(held, declared);
  return { unchallenged, applied: unchallenged && looseMatch(held) };
}

export type Rule = (held: string, declared: string, trust: Trust) => boolean;

/** Rules laid out as the spec is. The key `*` stands for every item of a list or a map. */
export type Rules = { [key: string]: Rule | Rules };

export const trimmed: Rule = (held, declared, { unchallenged }) => {
  const [mine, theirs] = [held.replaceAll('\r\n', '\n'), declared.replaceAll('\r\n', '\n')];
  return unchallenged && (mine === theirs || mine === theirs.trim());
};

/** For one of a fixed set of words, which the guide and the orgs write in different cases: right and Right. */
export const anyCase: Rule = (held, declared) => held.toLowerCase() === declared.toLowerCase();

const CHECKSUM_DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ012345';

/** The three characters that an 18-character id adds say which of the first fifteen are capitals. */
function longId(id: string): string {
  const capitals = (start: number): number =>
    [...id.slice(start, start + 5)].reduce((bits, letter, i) => bits + (/[A-Z]/.test(letter) ? 2 ** i : 0), 0);
  return /^[A-Za-z\d]{15}$/.test(id) ? id + [0, 5, 10].map((start) => CHECKSUM_DIGITS[capitals(start)]).join('') : id;
}

export const sameRecordId = (held: string, declared: string): boolean => longId(held) === longId(declared);

/** `live`, with the text of `like` wherever the rule for that path finds the two the same. */
export function normalizeText<T extends Json | undefined>(
  live: T,
  like: Json | undefined,
  rules: Rule | Rules | undefined,
  looseMatch: LooseMatch,
): T {
  if (rules === undefined || equal(live, like)) return live;
  if (typeof rules === 'function') {
    if (typeof like !== 'string' || (typeof live !== 'string' && typeof live !== 'number')) return live;
    return rules(String(live), like, trustIn(looseMatch, live, like)) ? (like as T) : live;
  }
  if (Array.isArray(live) && Array.isArray(like))
    return live.map((item, i) => normalizeText(item, like[i], rules['*'], looseMatch)) as T;
  if (!isObject(live) || !isObject(like)) return live;
  return mapValues(live, (value, key) =>
    normalizeText(value, own(like, key), own(rules, key) ?? rules['*'], looseMatch),
  ) as T;
}
