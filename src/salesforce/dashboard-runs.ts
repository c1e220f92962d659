// A dashboard's data: reading it, refreshing it, and the filters that it opens with.

import { sameId } from '../core/address.js';
import { SfplanError } from '../core/diagnostics.js';
import { asObject, asObjects, asText, type JsonObject } from '../core/json.js';
import { isRefusal } from './errors.js';
import { listIn, type Org, route } from './org.js';
import { poll } from './poll.js';
import { timeOf } from './soql.js';

/** Whose data to show, and the id of the option chosen for each filter, in the dashboard's order. */
export type View = { runningUser?: string; options?: (string | undefined)[] };

function parameters({ runningUser, options = [] }: View): string {
  const query = new URLSearchParams(runningUser ? { runningUser } : {});
  for (const [i, option] of options.entries()) if (option) query.set(`filter${i + 1}`, option);
  return query.size > 0 ? `?${query}` : '';
}

const isRunning = (status: unknown): boolean => asText(asObject(status).refreshStatus)?.toUpperCase() === 'RUNNING';

const STILL_RUNNING = { what: 'The refresh', advice: 'Salesforce carries on with it; look again later.' };

async function statusOf(org: Org, id: string, view: View): Promise<JsonObject[]> {
  const { componentStatus } = asObject(await org.get(route`/analytics/dashboards/${id}/status` + parameters(view)));
  return listIn(componentStatus, "a dashboard's status lists no widgets");
}

/** The results, once any refresh that is under way has ended. */
export async function readResults(org: Org, id: string, view: View): Promise<JsonObject> {
  const read = async (): Promise<JsonObject> =>
    asObject(await org.get(route`/analytics/dashboards/${id}` + parameters(view)));
  const results = await read();
  if (!asObjects(results.componentData).some(({ status }) => isRunning(status))) return results;
  await poll(org.host, async () => ((await statusOf(org, id, view)).some(isRunning) ? undefined : true), STILL_RUNNING);
  return read();
}

const COOL_DOWN_MS = 61_000;
const COOL_DOWNS = 3;

/**
 * Starts a refresh, and gives the widgets' statuses from just before. One that was made in the last minute
 * may be for other filters, or from before a change, so it is waited out and not taken in place of ours.
 */
async function startRefresh(org: Org, id: string, view: View, onWait: (ms: number) => void): Promise<JsonObject[]> {
  for (let waits = 0; ; waits++) {
    const before = await statusOf(org, id, view);
    try {
      await org.send('PUT', route`/analytics/dashboards/${id}` + parameters(view));
      return before;
    } catch (thrown) {
      if (!isRefusal(thrown)) throw thrown;
      // One that is under way does as well, and may be our own, if its answer was lost.
      if (/already in progress/i.test(thrown.message)) return before;
      const since = org.client.now() - Math.max(...before.map(({ refreshDate }) => timeOf(asText(refreshDate)) || 0));
      // An org words its errors in the user's language, so a first refusal so soon after a refresh is taken for this one.
      const isSoon = waits === 0 && thrown.status === 403 && since < COOL_DOWN_MS;
      if (!(isSoon || /once in a minute/i.test(thrown.message)) || waits === COOL_DOWNS) throw thrown;
      // STALE says that another view was refreshed later still.
      const isLatest = isSoon && !before.some(({ refreshStatus }) => refreshStatus === 'STALE');
      const wait = COOL_DOWN_MS - (isLatest ? Math.max(0, since) : 0);
      onWait(wait);
      await org.host.sleep(wait);
    }
  }
}

const LAGGARDS_MS = 20_000;
const NO_SIGN_MS = 180_000;

/**
 * RUNNING may never be seen, so a refresh has ended when no widget is running and their dates have moved.
 * Gives the number of widgets whose date never did. `onWait` is told of a wait for the one refresh a minute.
 */
export async function refreshAndWait(org: Org, id: string, view: View, onWait: (ms: number) => void): Promise<number> {
  const before = await startRefresh(org, id, view, onWait);
  const dates = new Map(before.map(({ componentId, refreshDate }) => [componentId, refreshDate]));
  let components: JsonObject[] | undefined;
  let lastSignAt: number | undefined;
  let movedSoFar = 0;
  async function look(waited: number): Promise<number | undefined> {
    const statuses = await statusOf(org, id, view);
    const behind = statuses.filter(
      ({ componentId, refreshDate }) => !refreshDate || refreshDate === dates.get(componentId),
    );
    const moved = statuses.length - behind.length;
    if (statuses.some(isRunning) || moved > movedSoFar) lastSignAt = waited;
    movedSoFar = moved;
    if (statuses.some(isRunning)) return undefined;
    if (behind.length === 0) return 0;
    // Text and images are never refreshed.
    components ??= asObjects(asObject(await org.get(route`/analytics/dashboards/${id}/describe`)).components);
    const still = components.filter(({ reportId }) => !reportId).map((component) => asText(component.id));
    const missed = behind.filter(({ componentId }) => !still.some((one) => sameId(one, asText(componentId)))).length;
    if (missed === 0) return 0;
    // A widget in error may keep its old date. The results will show it as it is.
    if (lastSignAt !== undefined) return waited - lastSignAt >= LAGGARDS_MS ? missed : undefined;
    if (waited < NO_SIGN_MS) return undefined;
    const message = `Salesforce accepted the refresh, but no widget's refresh date has moved in ${NO_SIGN_MS / 60_000} minutes. Look at the dashboard with \`sfplan run\`.`;
    throw new SfplanError('still-running', message);
  }
  return poll(org.host, look, STILL_RUNNING);
}

/** `filters` are as a describe gives them. A filter with no option chosen is cleared. */
export async function saveSticky(org: Org, id: string, filters: JsonObject[], { options = [] }: View): Promise<void> {
  const chosen = filters.map((filter, i) => {
    const index = asObjects(filter.options).findIndex((option) => options[i] && option.id === options[i]);
    return { ...filter, selectedOption: index < 0 ? null : index };
  });
  await org.send('PATCH', route`/analytics/dashboards/${id}?isStickyFilterSave=true`, { filters: chosen });
}
