// How an org writes and reads numbers. Each question is asked only when a value depends on the answer.

import { asObject, asObjects, asText, asTexts } from '../core/json.js';
import { memo } from '../core/lists.js';
import { orRefused } from './errors.js';
import type { Org } from './org.js';
import { runUnsaved } from './report-runs.js';
import { queryIfAllowed, quote } from './soql.js';
import { localeTag } from './user.js';

const decimalMarks = new Map<string, boolean>();

export const hasDecimalComma = (locale: string): boolean =>
  memo(decimalMarks, locale, () => new Intl.NumberFormat(locale).format(1.5).includes(','));

/** Of the point and the comma, the one that cannot be the locale's decimal mark. */
export const thousandsSeparator = (locale: string): string => (hasDecimalComma(locale) ? '.' : ',');

/** The org's default locale; the user's when the org does not say. */
export async function defaultLocale(org: Org): Promise<string> {
  const [record] = await queryIfAllowed(org, 'SELECT DefaultLocaleSidKey FROM Organization');
  return localeTag(record?.DefaultLocaleSidKey) ?? org.user.locale;
}

/** The user's currency and the corporate one. An org with a single currency has neither field, and refuses both queries. */
export async function defaultCurrencies(org: Org): Promise<string[]> {
  const [[user], [corporate]] = await Promise.all([
    queryIfAllowed(org, `SELECT DefaultCurrencyIsoCode FROM User WHERE Id = ${quote(org.user.id)}`),
    queryIfAllowed(org, 'SELECT IsoCode FROM CurrencyType WHERE IsCorporate = true'),
  ]);
  return asTexts([user?.DefaultCurrencyIsoCode, corporate?.IsoCode]).filter((code) => /^[A-Z]{3}$/.test(code));
}

/** What the org makes of a filter value, seen by running a report that is not saved. Undefined when it refuses. */
export async function echoOfFilter(org: Org, type: string, column: string, value: string): Promise<string | undefined> {
  const metadata = {
    reportType: { type },
    reportFormat: 'TABULAR',
    detailColumns: [column],
    reportFilters: [{ column, operator: 'equals', value }],
  };
  const answer = await runUnsaved(org, metadata, false).catch(orRefused);
  return asText(asObjects(asObject(answer?.reportMetadata).reportFilters)[0]?.value);
}
