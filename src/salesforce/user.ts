import { asText, type JsonObject } from '../core/json.js';

/** The signed-in user's settings. `locale` and `language` are tags that Intl takes, such as de-DE. */
export type UserSettings = { locale: string; language: string; timeZone?: string };

/** Salesforce writes de_DE, and sometimes adds a variant that Intl would refuse: de_DE_EURO. */
export const localeTag = (key: unknown): string | undefined =>
  /^[a-z]{2,3}(?:[_-][A-Z]{2})?(?![A-Za-z])/.exec(asText(key) ?? '')?.[0].replace('_', '-');

export function settingsFrom(userinfo: JsonObject): UserSettings {
  const locale = localeTag(userinfo.locale) ?? 'en-US';
  return { locale, language: localeTag(userinfo.language) ?? locale, timeZone: asText(userinfo.zoneinfo) };
}
