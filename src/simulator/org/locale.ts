// How the org writes numbers, relative dates and picklist labels. It stores them all in English.
import type { Org } from './org.js';

type Words = {
  currency: string;
  thousands: string;
  decimal: string;
  /** Relative dates by their English words, with # for the number. Those that are not here stay in English. */
  dates: Record<string, string>;
  labels: Record<string, string>;
};

// The translations are samples, and not Salesforce's own.
const LOCALES: Record<Org['switches']['userLocale'], Words> = {
  en_US: { currency: 'USD', thousands: ',', decimal: '.', dates: {}, labels: {} },
  de_DE: {
    currency: 'EUR',
    thousands: '.',
    decimal: ',',
    dates: {
      TODAY: 'HEUTE',
      'THIS YEAR': 'DIESES JAHR',
      'THIS FISCAL YEAR': 'DIESES GESCHÄFTSJAHR',
      'LAST FISCAL YEAR': 'LETZTES GESCHÄFTSJAHR',
      'LAST # DAYS': 'LETZTE # TAGE',
      'NEXT # DAYS': 'NÄCHSTE # TAGE',
      '# MONTHS AGO': 'VOR # MONATEN',
    },
    labels: { Prospecting: 'Akquise', 'Closed Won': 'Gewonnen', 'Closed Lost': 'Verloren', East: 'Ost' },
  },
  fr_FR: {
    currency: 'EUR',
    thousands: '\u202f',
    decimal: ',',
    dates: { TODAY: "AUJOURD'HUI", 'LAST # DAYS': '# DERNIERS JOURS', '# MONTHS AGO': 'IL Y A # MOIS' },
    labels: { Prospecting: 'Prospection', 'Closed Won': 'Gagnée', 'Closed Lost': 'Perdue', East: 'Est' },
  },
  ja_JP: {
    currency: 'JPY',
    thousands: ',',
    decimal: '.',
    dates: { TODAY: '今日', 'THIS FISCAL YEAR': '今会計年度', 'LAST # DAYS': '過去 # 日間', '# MONTHS AGO': '#か月前' },
    labels: { Prospecting: '見込み', 'Closed Won': '受注', 'Closed Lost': '失注', East: '東' },
  },
};

const wordsOf = ({ switches }: Org): Words =>
  LOCALES[switches.valueLocale === 'caller' ? switches.userLocale : switches.orgLocale];

export const defaultCurrency = ({ switches }: Org): string => LOCALES[switches.userLocale].currency;

export const hasDecimalComma = (org: Org): boolean => wordsOf(org).decimal === ',';

export function numberInLocale(org: Org, english: string): string {
  const { thousands, decimal } = wordsOf(org);
  return english.replace(/[.,]/g, (mark) => (mark === '.' ? decimal : thousands));
}

/** As lenient as Java's parsers are: where the point separates thousands, 1.5 is fifteen. */
export function numberFromLocale(org: Org, text: string): string {
  const { thousands, decimal } = wordsOf(org);
  if (decimal === '.') return text;
  return text.replaceAll(thousands, '').replaceAll('.', '?').replace(decimal, '.');
}

/** LAST_N_DAYS:45 is LAST 45 DAYS, and N_MONTHS_AGO:2 is 2 MONTHS AGO. */
export function relativeDateInWords(org: Org, literal: string): string {
  const english = literal
    .toUpperCase()
    .replace(
      /^(LAST_|NEXT_|)N_(\w+):(\d+)$/,
      (_, way, rest, count) => `${rest.endsWith('AGO') ? '' : way}${count}_${rest}`,
    )
    .replaceAll('_', ' ');
  if (org.switches.relativeDates === 'english') return english;
  const count = /\d+/.exec(english)?.[0] ?? '';
  return wordsOf(org).dates[english.replace(/\d+/, '#')]?.replace('#', count) ?? english;
}

export function relativeDateFromWords(org: Org, text: string): string {
  const count = /\d+/.exec(text)?.[0] ?? '';
  const found = Object.entries(wordsOf(org).dates).find(([, words]) => words.replace('#', count) === text);
  return found?.[0].replace('#', count) ?? text;
}

export const labelOf = ({ switches }: Org, value: string): string =>
  new Map(Object.entries(LOCALES[switches.userLocale].labels)).get(value) ?? value;
