// Running a report from its spec, through the query resource, which saves nothing.
import { idRef } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { asTexts, type JsonObject, omit } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import type { Totals } from '../../core/plan.js';
import { forRun } from '../../kinds/report/for-run.js';
import { report } from '../../kinds/report/index.js';
import { newMetadata } from '../../kinds/report/rest.js';
import type { ReportSpec } from '../../kinds/report/spec.js';
import { isJoined } from '../../kinds/report/spec.js';
import type { Org } from '../../salesforce/org.js';
import { runUnsaved } from '../../salesforce/report-runs.js';
import { type OrgIndex, withIds } from '../plan/live.js';
import { decodeResult, grandTotals } from './result.js';

/** A run needs no folder, and a new report's may not exist yet. */
export const withoutFolder = (orgIndex: OrgIndex, spec: ReportSpec): ReportSpec =>
  withIds(orgIndex, report, { ...spec, folder: idRef(orgIndex.org.user.id) }) as ReportSpec;

export function requireRunnable({ format }: ReportSpec): void {
  if (isJoined(format)) throw new SfplanError('joined-report', 'The REST API cannot run a joined report.');
}

export const runsOnlySaved = (obstacle: string): string =>
  `It runs only once it is saved, since REST, which runs reports, cannot be sent ${obstacle}.`;

export async function unsavedMetadata(orgIndex: OrgIndex, declared: ReportSpec): Promise<JsonObject> {
  requireRunnable(declared);
  const spec = await forRun(orgIndex.org, declared);
  if ('obstacle' in spec) throw new SfplanError('not-saved', runsOnlySaved(spec.obstacle));
  return omit(await newMetadata(orgIndex.org, withoutFolder(orgIndex, spec)), ['folderId', 'chart']);
}

/** The keys of reportMetadata that make a run give its grand totals, with the number of rows among them. */
export const totalling = (metadata: JsonObject): JsonObject => ({
  aggregates: unique([...asTexts(metadata.aggregates), 'RowCount']),
  hasRecordCount: true,
  showGrandTotal: true,
});

export async function unsavedTotals(org: Org, metadata: JsonObject): Promise<Totals> {
  return grandTotals(decodeResult(await runUnsaved(org, { ...metadata, ...totalling(metadata) }, false)));
}
