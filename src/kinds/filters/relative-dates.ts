// Relative dates. An org takes a literal such as LAST_N_DAYS:45, and gives it back as words in some language.
import { memo } from '../../core/lists.js';
import { inAscii } from './numbers.js';

const UNITS = ['day', 'week', 'month', 'quarter', 'year'] as const;
const UNIT = '(DAY|WEEK|MONTH|(?:FISCAL_)?(?:QUARTER|YEAR))S?';
const DAYS = ['YESTERDAY', 'TODAY', 'TOMORROW'];
const WAYS = ['LAST', 'THIS', 'NEXT'];

/** English words or a literal, and the literal that they stand for. */
const ENGLISH: [RegExp, string][] = (
  [
    ['(YESTERDAY|TODAY|TOMORROW)', '$1'],
    ['(THIS|LAST|NEXT)_(WEEK|MONTH|(?:FISCAL_)?(?:QUARTER|YEAR))', '$1_$2'],
    [`(LAST|NEXT)_(\\d+)_${UNIT}`, '$1_N_$3S:$2'],
    [`(LAST|NEXT)_N_${UNIT}:(\\d+)`, '$1_N_$2S:$3'],
    [`(\\d+)_${UNIT}_AGO`, 'N_$2S_AGO:$1'],
    [`(?:LAST_)?N_${UNIT}_AGO:(\\d+)`, 'N_$1S_AGO:$2'],
    [`(THIS_AND_(?:LAST|NEXT)|LAST_AND_THIS)_(N_)?${UNIT}(:\\d+)?`, '$&'],
  ] as const
).map(([pattern, literal]) => [new RegExp(`^${pattern}$`), literal]);

/** The literal that English words, or another spelling of a literal, stand for. */
export function englishLiteral(text: string): string | undefined {
  const name = text.trim().toUpperCase().replace(/\s+/g, '_');
  const rule = ENGLISH.find(([pattern]) => pattern.test(name));
  return rule && name.replace(...rule);
}

// Intl can say "2 months ago" and "next week" in any language, but not "last 30 days". These are the words for that.
const LAST_AND_NEXT: Record<string, [last: RegExp, next: RegExp]> = {
  da: [/sidste|seneste/, /næste/],
  de: [/letzte[nrs]?/, /nächste[nrs]?/],
  es: [/últim[oa]s/, /próxim[oa]s/],
  fr: [/derni(ers|ères)/, /prochaine?s/],
  it: [/ultim[ie]/, /prossim[ie]/],
  ja: [/過去/, /翌|今後/],
  ko: [/지난|최근/, /다음/],
  nl: [/afgelopen|laatste/, /volgende|komende/],
  pt: [/últim[oa]s/, /próxim[oa]s/],
  sv: [/senaste/, /nästa|kommande/],
  zh: [/过去|過去/, /未来|未來/],
};

const squeezed = (text: string): string => inAscii(text).toLowerCase().replace(/\s+/g, '');

const phrasebooks = new Map<string, Map<string, string>>();

/** What Intl says in a language, with the literal for each phrase. */
const phrasebook = (language: string, count: number | undefined): Map<string, string> =>
  memo(phrasebooks, `${language} ${count}`, () => {
    const format = new Intl.RelativeTimeFormat(language, { numeric: count === undefined ? 'auto' : 'always' });
    const phrases = UNITS.flatMap((unit): [string, string][] => {
      const name = unit.toUpperCase();
      if (count !== undefined) return [[format.format(-count, unit), `N_${name}S_AGO:${count}`]];
      return WAYS.map((way, i) => [format.format(i - 1, unit), unit === 'day' ? String(DAYS[i]) : `${way}_${name}`]);
    });
    return new Map(phrases.map(([words, literal]) => [squeezed(words), literal]));
  });

function spanLiteral(words: string, language: string, count: number): string | undefined {
  const markers = LAST_AND_NEXT[language.split('-')[0] ?? ''] ?? [];
  const way = markers.findIndex((marker) => marker.test(words));
  if (way < 0) return undefined;
  // Japanese may close a span with 間.
  const bare = (text: string): string => text.replace(/\d+|間$/g, '');
  const rest = bare(words.replace(markers[way] as RegExp, ''));
  const unit = UNITS.filter((name) => name !== 'quarter').find((name) => {
    const format = new Intl.NumberFormat(language, { style: 'unit', unit: name, unitDisplay: 'long' });
    return bare(squeezed(format.format(count))) === rest;
  });
  return unit && `${way === 0 ? 'LAST' : 'NEXT'}_N_${unit.toUpperCase()}S:${count}`;
}

export const countIn = (text: string): string | undefined => inAscii(text).match(/\d+/g)?.join(' ');

/** Whether it is words with at most a small number among them, as a relative date in any language is. */
export const isWords = (text: string): boolean => /\p{L}/u.test(text) && /^\d{0,3}$/.test(countIn(text) ?? '');

/** The literal that a relative date stands for. `language` is tried first; whose language an org uses is not known. */
export function relativeLiteral(text: string, language: string): string | undefined {
  const english = englishLiteral(text);
  if (english || !isWords(text)) return english;
  const [words, digits] = [squeezed(text), countIn(text)];
  const count = digits === undefined ? undefined : Number(digits);
  for (const candidate of [language, ...Object.keys(LAST_AND_NEXT)]) {
    const literal = phrasebook(candidate, count).get(words) ?? (count && spanLiteral(words, candidate, count));
    if (literal) return literal;
  }
  return undefined;
}

/** Relative dates in English that a mistyped one may have meant. */
export function relativeDatesLike(text: string): string[] {
  const count = countIn(text);
  const units = [...UNITS, 'fiscal quarter', 'fiscal year'].map((unit) => unit.toUpperCase());
  if (count === undefined) return [...DAYS, ...WAYS.flatMap((way) => units.slice(1).map((unit) => `${way} ${unit}`))];
  const words = units.flatMap((unit) => [`LAST ${count} ${unit}S`, `NEXT ${count} ${unit}S`, `${count} ${unit}S AGO`]);
  return [...words, ...words.flatMap((phrase) => englishLiteral(phrase) ?? [])];
}
