// Days and instants in filters.
import { memo } from '../../core/lists.js';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;

export const isDay = (text: string): boolean =>
  /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.slice(0, 10) === text;

/** Milliseconds of a timestamp that names its zone; otherwise NaN. */
export const instantOf = (text: string): number =>
  /^.{10}T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)$/.test(text) && isDay(text.slice(0, 10))
    ? Date.parse(text)
    : Number.NaN;

const monthFirst = new Map<string, boolean>();

export const isMonthFirst = (locale: string): boolean =>
  memo(monthFirst, locale, () => new Intl.DateTimeFormat(locale).formatToParts(0)[0]?.type === 'month');

/** The ISO form of a day. One such as 02/03/2026 is read in the locale's order, if it makes a day in that order. */
export function dayOf(text: string, locale: string): string | undefined {
  if (isDay(text)) return text;
  const [, first, second = '', year] = /^(\d\d?)[/.](\d\d?)[/.](\d{4})$/.exec(text) ?? [];
  if (!first) return undefined;
  const [month, day] = isMonthFirst(locale) ? [first, second] : [second, first];
  const iso = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  return isDay(iso) ? iso : undefined;
}

/** 2026-01-31 as 1/31/2026. Any other text stays. */
export const inUsOrder = (text: string): string =>
  isDay(text) ? text.replace(/(\d{4})-0?(\d+)-0?(\d+)/, '$2/$3/$1') : text;

const clocks = new Map<string, Intl.DateTimeFormat>();

export function isMidnightIn(timeZone: string, instant: number, day: string): boolean {
  if (Number.isNaN(instant) || instant % MINUTE !== 0) return false;
  try {
    // Sweden writes times as ISO does.
    const clock =
      clocks.get(timeZone) ?? new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' });
    clocks.set(timeZone, clock);
    return clock.format(instant) === `${day} 00:00`;
  } catch {
    return false;
  }
}

/** Zones run from UTC+14 to UTC-11, in quarters of an hour. */
export function isMidnightSomewhere(instant: number, day: string): boolean {
  const offset = instant - Date.parse(day);
  return offset >= -14 * HOUR && offset <= 11 * HOUR && offset % (15 * MINUTE) === 0;
}
