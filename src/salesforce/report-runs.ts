// The ways to run a report. None of them changes its definition.

import { SfplanError } from '../core/diagnostics.js';
import { asObject, asText, isObject, type JsonObject } from '../core/json.js';
import { idIn, incomplete, listIn, type Org, route } from './org.js';
import { poll } from './poll.js';

const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

/** An asynchronous run, which the API calls an instance. */
export type PastRun = { id: string; status: string; requestedAt?: string; completedAt?: string };

export async function runUnsaved(org: Org, reportMetadata: JsonObject, details: boolean): Promise<JsonObject> {
  return asObject(await org.send('POST', `/analytics/reports/query?includeDetails=${details}`, { reportMetadata }));
}

// A run can be refused for having no filters or snapshot dates, and a filter can name a bucket.
const ALWAYS_SENT = ['reportFilters', 'reportBooleanFilter', 'buckets', 'historicalSnapshotDates'];

/** What to send for a run that differs from the `saved` reportMetadata by `changes`. */
export const forOneRun = (saved: JsonObject, changes: JsonObject): JsonObject => ({
  ...Object.fromEntries(ALWAYS_SENT.map((key) => [key, saved[key] ?? undefined])),
  ...changes,
});

/** `changes` are keys of reportMetadata that hold for this run alone. */
export async function runSaved(org: Org, id: string, details: boolean, changes?: JsonObject): Promise<JsonObject> {
  const path = route`/analytics/reports/${id}?includeDetails=${String(details)}`;
  return asObject(await (changes ? org.send('POST', path, { reportMetadata: changes }) : org.get(path)));
}

export async function downloadWorkbook(org: Org, id: string): Promise<Buffer> {
  const bytes = await org.download(route`/analytics/reports/${id}?includeDetails=true`, { headers: { accept: XLSX } });
  // A workbook is a zip file.
  return bytes.toString('latin1', 0, 2) === 'PK' ? bytes : incomplete('the download is not an Excel workbook');
}

/** Gives the id of the run. */
export async function startRun(org: Org, id: string, changes?: JsonObject): Promise<string> {
  const path = route`/analytics/reports/${id}/instances?includeDetails=true`;
  return idIn(asObject(await org.send('POST', path, changes ? { reportMetadata: changes } : {})));
}

export function awaitRun(org: Org, id: string, runId: string): Promise<JsonObject> {
  async function look(): Promise<JsonObject | undefined> {
    const answer = asObject(await org.get(route`/analytics/reports/${id}/instances/${runId}`));
    const { status, errorMessage } = { ...answer, ...asObject(answer.attributes) };
    const state = asText(status)?.toLowerCase();
    const reason = asText(errorMessage) ?? 'Salesforce gave no reason.';
    if (state === 'error') throw new SfplanError('run-failed', `Run ${runId} failed. ${reason}`);
    return state === 'success' || (state === undefined && isObject(answer.factMap)) ? answer : undefined;
  }
  return poll(org.host, look, { what: `Run ${runId}`, advice: `Fetch it later with --show-run ${runId}.` });
}

export async function listRuns(org: Org, id: string): Promise<PastRun[]> {
  const answer = await org.get(route`/analytics/reports/${id}/instances`);
  return listIn(answer, "a report's runs are not a list").map((run) => ({
    id: idIn(run),
    status: asText(run.status)?.toLowerCase() ?? 'unknown',
    requestedAt: asText(run.requestDate),
    completedAt: asText(run.completionDate),
  }));
}

export async function deleteRun(org: Org, id: string, runId: string): Promise<void> {
  await org.send('DELETE', route`/analytics/reports/${id}/instances/${runId}`);
}
