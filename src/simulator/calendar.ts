// A day is the text yyyy-MM-dd, which sorts and compares as it is.

export const DAY_MS = 86_400_000;

export const dayOfUtc = (ms: number): string => new Date(ms).toISOString().slice(0, 10);
export const addDays = (day: string, count: number): string => dayOfUtc(Date.parse(day) + count * DAY_MS);

export function isDay(value: string): boolean {
  const ms = /^\d{4}-\d\d-\d\d$/.test(value) ? Date.parse(value) : Number.NaN;
  return !Number.isNaN(ms) && dayOfUtc(ms) === value;
}

export function isInstant(value: string): boolean {
  return /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)$/.test(value) && !Number.isNaN(Date.parse(value));
}

/** The analytics resources and SOQL spell the same second differently. */
export const isoSecond = (ms: number): string => `${new Date(ms).toISOString().slice(0, 19)}Z`;
export const soqlSecond = (ms: number): string => `${new Date(ms).toISOString().slice(0, 19)}.000+0000`;

const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/** How far a zone is ahead of UTC at an instant. Throws a RangeError for an unknown zone. */
export function zoneOffsetMs(timeZone: string, ms: number): number {
  const format =
    offsetFormats.get(timeZone) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  offsetFormats.set(timeZone, format);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(ms)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

export const dayIn = (timeZone: string, ms: number): string => dayOfUtc(ms + zoneOffsetMs(timeZone, ms));

export function midnightIn(timeZone: string, day: string): number {
  const utc = Date.parse(day);
  // The second look settles days on which the offset changes.
  return utc - zoneOffsetMs(timeZone, utc - zoneOffsetMs(timeZone, utc));
}

export type Period = 'DAY' | 'WEEK' | 'MONTH' | 'QUARTER' | 'YEAR';

/** The first day of the period that lies `shift` periods after the one holding `day`. Weeks start on Sunday. */
export function periodStart(day: string, period: Period, shift = 0): string {
  const date = new Date(day);
  if (period === 'DAY') return addDays(day, shift);
  if (period === 'WEEK') return addDays(day, shift * 7 - date.getUTCDay());
  const months = { MONTH: 1, QUARTER: 3, YEAR: 12 }[period];
  return dayOfUtc(Date.UTC(date.getUTCFullYear(), (Math.floor(date.getUTCMonth() / months) + shift) * months));
}

export interface DayRange {
  startDate: string;
  endDate: string;
}

const RELATIVE =
  /^(THIS|LAST|NEXT|THIS_AND_LAST|LAST_AND_THIS|THIS_AND_NEXT|N)_(N_)?(?:FISCAL_)?(DAY|WEEK|MONTH|QUARTER|YEAR)S?(_AGO)?(?::(\d{1,3}))?$/;
const NAMED_DAYS = new Map([
  ['YESTERDAY', -1],
  ['TODAY', 0],
  ['TOMORROW', 1],
]);

/** The days that a literal such as LAST_N_DAYS:30 or "last 30 days" covers. The fiscal year starts in January. */
export function relativeRange(literal: string, today: string): DayRange | undefined {
  const name = literal
    .toUpperCase()
    .replaceAll(' ', '_')
    .replace(/^(LAST_|NEXT_|)(\d+)_(.+)$/, '$1N_$3:$2');
  const span = (period: Period, first: number, last: number): DayRange => ({
    startDate: periodStart(today, period, first),
    endDate: addDays(periodStart(today, period, last + 1), -1),
  });
  const named = NAMED_DAYS.get(name);
  if (named !== undefined) return span('DAY', named, named);

  const [, direction, counted, unit, ago, digits] = RELATIVE.exec(name) ?? [];
  if (!direction) return undefined;
  const period = unit as Period;
  const count = counted || direction === 'N' ? Number(digits) : 1;
  if (Number.isNaN(count)) return undefined;
  if (ago) return span(period, -count, -count);
  // A run of days includes today; a run of longer periods leaves out the current one.
  const overlap = period === 'DAY' ? 1 : 0;
  if (direction === 'THIS') return span(period, 0, 0);
  if (direction === 'LAST') return span(period, overlap - count, overlap - 1);
  if (direction === 'NEXT') return span(period, 1 - overlap, count - overlap);
  if (direction === 'THIS_AND_NEXT') return span(period, 0, count);
  return direction === 'N' ? undefined : span(period, -count, 0);
}
