// A dashboard's refreshes: one a minute, each for one choice of filters and running user.

import { forbidden } from '../api.js';
import { soqlSecond } from '../calendar.js';
import { spend } from '../limits.js';
import { now } from '../org/org.js';
import type { Dashboard } from '../org/records.js';
import type { Component } from './definition.js';
import type { View } from './view.js';

const REFRESH_MS = 2000;
const MINUTE_MS = 60_000;

const keyOf = ({ user, options }: View): string => [user.id, ...options.map((option) => option?.id)].join();

function refreshedAt(view: View, dashboard: Dashboard): number {
  const { endsAt = Number.POSITIVE_INFINITY, previous = dashboard.refreshedAt } =
    dashboard.refreshes?.[keyOf(view)] ?? {};
  return now(view.org) >= endsAt ? endsAt : previous;
}

const endTimes = ({ refreshes = {} }: Dashboard): number[] => Object.values(refreshes).map(({ endsAt }) => endsAt);

export function startRefresh(view: View, dashboard: Dashboard): void {
  const { org } = view;
  if (endTimes(dashboard).some((endsAt) => now(org) < endsAt - REFRESH_MS + MINUTE_MS))
    throw forbidden("You can't refresh this dashboard more than once in a minute.");
  spend(org, 'HourlyDashboardRefreshes');
  const refresh = { endsAt: now(org) + REFRESH_MS, previous: refreshedAt(view, dashboard) };
  org.dashboards.put({ ...dashboard, refreshes: { ...dashboard.refreshes, [keyOf(view)]: refresh } });
}

/** A view is STALE once the dashboard has been refreshed for another. A widget with no report is never refreshed. */
export function refreshState(
  view: View,
  dashboard: Dashboard,
  { reportId }: Component,
): { refreshDate: string | null; refreshStatus: string } {
  if (!reportId) return { refreshDate: null, refreshStatus: 'IDLE' };
  const { org } = view;
  const at = refreshedAt(view, dashboard);
  const isRunning = (dashboard.refreshes?.[keyOf(view)]?.endsAt ?? 0) > now(org);
  const isStale = endTimes(dashboard).some((endsAt) => endsAt > at && endsAt <= now(org));
  return {
    refreshDate: soqlSecond(at),
    refreshStatus: isRunning && org.switches.refreshShowsRunning ? 'RUNNING' : isStale ? 'STALE' : 'IDLE',
  };
}
