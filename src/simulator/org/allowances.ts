/** An Enterprise Edition org's allowances, which a project's extension can change. */
export const DEFAULT_LIMITS = {
  DailyApiRequests: 5_000_000,
  HourlySyncReportRuns: 500,
  HourlyAsyncReportRuns: 1200,
  HourlyDashboardRefreshes: 200,
  HourlyDashboardResults: 5000,
  HourlyDashboardStatuses: 999_999_999,
  ConcurrentSyncReportRuns: 20,
  Subscriptions: 7,
  DynamicDashboards: 5,
};

export type Limits = typeof DEFAULT_LIMITS;
