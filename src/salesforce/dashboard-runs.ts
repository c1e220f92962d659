// A dashboard's data: reading it, refreshing it, and the filters that it opens with.
import { asObject, asObjects, asText, type JsonObject } from '../core/json.js';
import { isRefusal } from './errors.js';
import { incomplete, type Org, route } from './org.js';
import { poll } from './poll.js';

/** Whose data to show, and the id of the option chosen for each filter, in the dashboard's order. */
export type View = { runningUser?: string; options?: (string | undefined)[] };

function parameters({ runningUser, options = [] }: View): string {
  const query = new URLSearchParams(runningUser ? { runningUser } : {});
  for (const [i, option] of options.entries()) if (option) query.set(`filter${i + 1}`, option);
  return query.size > 0 ? `?${query}` : '';
}

const isRunning = (status: unknown): boolean => asText(asObject(status).refreshStatus)?.toUpperCase() === 'RUNNING';

async function awaitIdle(org: Org, id: string, view: View): Promise<void> {
  async function look(): Promise<true | undefined> {
    const { componentStatus } = asObject(await org.get(route`/analytics/dashboards/${id}/status` + parameters(view)));
    if (!Array.isArray(componentStatus)) incomplete("a dashboard's status lists no widgets");
    return componentStatus.some(isRunning) ? undefined : true;
  }
  await poll(org.host, look, { what: 'The refresh', advice: 'Salesforce carries on with it; look again later.' });
}

/** The results, once any refresh that is under way has ended. */
export async function readResults(org: Org, id: string, view: View): Promise<JsonObject> {
  const read = async (): Promise<JsonObject> =>
    asObject(await org.get(route`/analytics/dashboards/${id}` + parameters(view)));
  const results = await read();
  if (!asObjects(results.componentData).some(({ status }) => isRunning(status))) return results;
  await awaitIdle(org, id, view);
  return read();
}

export async function refreshAndWait(org: Org, id: string, view: View): Promise<void> {
  await org.send('PUT', route`/analytics/dashboards/${id}` + parameters(view)).catch((thrown) => {
    // One that is under way does as well, and may be our own, if its answer was lost.
    if (!isRefusal(thrown) || !/already in progress/i.test(thrown.message)) throw thrown;
  });
  await awaitIdle(org, id, view);
}

/** `filters` are as a describe gives them. A filter with no option chosen is cleared. */
export async function saveSticky(org: Org, id: string, filters: JsonObject[], { options = [] }: View): Promise<void> {
  const chosen = filters.map((filter, i) => {
    const index = asObjects(filter.options).findIndex((option) => options[i] && option.id === options[i]);
    return { ...filter, selectedOption: index < 0 ? null : index };
  });
  await org.send('PATCH', route`/analytics/dashboards/${id}?isStickyFilterSave=true`, { filters: chosen });
}
