// Keeps a batch of runs or refreshes within what the org allows.
import pLimit from 'p-limit';
import { SfplanError } from '../../core/diagnostics.js';
import { isExhausted } from '../../salesforce/errors.js';
import { DOCUMENTED_LIMITS, limitIfKnown } from '../../salesforce/limits.js';
import type { Org } from '../../salesforce/org.js';

const HOURLY = {
  HourlySyncReportRuns: 'report runs',
  HourlyDashboardRefreshes: 'dashboard refreshes',
  HourlyDashboardResults: 'dashboard results',
};

const DASHBOARDS_AT_ONCE = 8;

/** Runs a task that uses `cost` of the allowance, in its turn; or throws `org-limit` and does not start it. */
export type Allowance = <T>(task: () => Promise<T>, cost?: number) => Promise<T>;

export const isOverLimit = (thrown: unknown): boolean => thrown instanceof SfplanError && thrown.code === 'org-limit';

async function reportsAtOnce(org: Org): Promise<number> {
  const most = DOCUMENTED_LIMITS.ConcurrentSyncReportRuns;
  const free = (await limitIfKnown(org, 'ConcurrentSyncReportRuns'))?.remaining ?? most;
  return Math.max(1, Math.min(most, Math.floor(free)));
}

export async function allowanceOf(org: Org, name: keyof typeof HOURLY): Promise<Allowance> {
  const limit = await limitIfKnown(org, name);
  const max = limit?.max ?? DOCUMENTED_LIMITS[name];
  let remaining = limit?.remaining ?? max;
  const inTurn = pLimit(name === 'HourlySyncReportRuns' ? await reportsAtOnce(org) : DASHBOARDS_AT_ONCE);
  return (task, cost = 1) =>
    inTurn(() => {
      if (remaining < cost)
        throw new SfplanError(
          'org-limit',
          `It would exceed the org's ${max} ${HOURLY[name]} an hour. Try again later.`,
        );
      remaining -= cost;
      return task().catch((thrown) => {
        // Others draw on the same allowance, so the org may say no sooner than the count does.
        if (isExhausted(thrown)) remaining = 0;
        throw thrown;
      });
    });
}
