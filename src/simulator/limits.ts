import { ApiError, ok, type Routes } from './api.js';
import { DAY_MS } from './calendar.js';
import { now, type Org } from './org/org.js';

const METERS = {
  DailyApiRequests: 'TotalRequests Limit exceeded.',
  HourlySyncReportRuns: "You can't run more than # reports synchronously every 60 minutes.",
  HourlyAsyncReportRuns: "You can't run more than # reports asynchronously every 60 minutes.",
  HourlyDashboardRefreshes: "You can't refresh more than # dashboards every 60 minutes.",
  HourlyDashboardResults: "You can't read more than # dashboard results every 60 minutes.",
  HourlyDashboardStatuses: "You can't read more than # dashboard statuses every 60 minutes.",
};

type Meter = keyof typeof METERS;

/** A window opens with its first use, and the count starts again once it has passed. */
function usageOf(org: Org, meter: Meter): { since: number; count: number } {
  const windowMs = meter === 'DailyApiRequests' ? DAY_MS : DAY_MS / 24;
  const usage = org.usage.get(meter);
  return usage && now(org) - usage.since < windowMs ? usage : { since: now(org), count: 0 };
}

export function spend(org: Org, meter: Meter): void {
  const { since, count } = usageOf(org, meter);
  if (count >= org.limits[meter]) {
    const code = meter === 'DailyApiRequests' ? 'REQUEST_LIMIT_EXCEEDED' : 'FORBIDDEN';
    throw new ApiError(403, code, METERS[meter].replace('#', String(org.limits[meter])));
  }
  org.usage.set(meter, { since, count: count + 1 });
}

export function limitInfoHeader(org: Org): string {
  return `api-usage=${usageOf(org, 'DailyApiRequests').count}/${org.limits.DailyApiRequests}`;
}

export const limitRoutes: Routes = {
  'GET /limits': ({ org }) => {
    const entry = (Max: number, used: number): object => ({ Max, Remaining: Math.max(0, Max - used) });
    const metered = (Object.keys(METERS) as Meter[]).map((meter) => [
      meter,
      entry(org.limits[meter], usageOf(org, meter).count),
    ]);
    return ok({
      ConcurrentAsyncGetReportInstances: entry(200, 0),
      ConcurrentSyncReportRuns: entry(org.limits.ConcurrentSyncReportRuns, org.runsInFlight),
      ...Object.fromEntries(metered),
    });
  },
};
