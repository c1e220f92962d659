import { isExpected, orElse } from '../core/diagnostics.js';
import { asNumber, asObject } from '../core/json.js';
import { orRefused } from './errors.js';
import type { Org } from './org.js';

/** What the guide allows every org, by the names that /limits uses. */
export const DOCUMENTED_LIMITS = {
  ConcurrentSyncReportRuns: 20,
  HourlySyncReportRuns: 500,
  HourlyAsyncReportRuns: 1200,
  HourlyDashboardRefreshes: 200,
  HourlyDashboardResults: 5000,
};

export type LimitName = keyof typeof DOCUMENTED_LIMITS;
export type Limit = { max: number; remaining: number };

/** Undefined when the org does not say: /limits needs a permission that a deployer may lack. */
export async function readLimit(org: Org, name: LimitName | 'DailyApiRequests'): Promise<Limit | undefined> {
  const limits = await org.cached('limits', () =>
    org.send('GET', '/limits', undefined, { once: true }).catch(orRefused),
  );
  const { Max, Remaining } = asObject(asObject(limits)[name]);
  const [max, remaining] = [asNumber(Max), asNumber(Remaining)];
  return max === undefined || remaining === undefined ? undefined : { max, remaining };
}

/** The same, for a caller that can assume the documented limit when the read fails. */
export const limitIfKnown = (org: Org, name: LimitName): Promise<Limit | undefined> =>
  readLimit(org, name).catch(orElse(isExpected, undefined));
