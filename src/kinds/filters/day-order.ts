// XML gives a day in US order to a US user. What it gives others is not on record, and 2/3/2026 makes a day either way.
import type { JsonObject } from '../../core/json.js';
import { valueAt } from '../../core/path.js';
import { defaultLocale } from '../../salesforce/locale.js';
import type { Org } from '../../salesforce/org.js';
import { canonicalValue, type FilterValue, itemsOf } from '../values.js';
import { dayOf, instantOf, isMidnightSomewhere, isMonthFirst } from './dates.js';
import { mapSites, type Site } from './sites.js';

/** The day that a text is with the day first, if it is another one with the month first. */
function otherReading(text: string): string | undefined {
  const dayFirst = dayOf(text, 'en-GB');
  return dayFirst === dayOf(text, 'en-US') ? undefined : dayFirst;
}

/**
 * A retrieved spec, with the ISO day in place of each that the org means with the day first. REST says which those are,
 * since it gives ISO days. `readByRest` is called only outside the US order, and for a spec that has such a day.
 */
export async function withTrueDays<S extends JsonObject>(
  org: Org,
  spec: S,
  sites: Site[],
  readByRest: () => Promise<JsonObject | undefined>,
): Promise<S> {
  const doubted = sites.filter(({ value }) => itemsOf(value).some(otherReading));
  if (doubted.length === 0 || [org.user.locale, await defaultLocale(org)].every(isMonthFirst)) return spec;
  const byRest = await readByRest();
  return mapSites(spec, doubted, async ({ path, value }) => {
    const shown = itemsOf((valueAt(byRest, path) ?? '') as FilterValue);
    const isShown = (day: string, text = ''): boolean => text === day || isMidnightSomewhere(instantOf(text), day);
    return canonicalValue(
      itemsOf(value).map((item, i) => {
        const day = otherReading(item);
        return day && isShown(day, shown[i]) ? day : item;
      }),
    );
  });
}
