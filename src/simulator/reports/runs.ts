import {
  ApiError,
  badRequest,
  type Call,
  created,
  forbidden,
  NO_CONTENT,
  notFound,
  ok,
  type Reply,
  type Routes,
} from '../api.js';
import { DAY_MS, isoSecond } from '../calendar.js';
import { spend } from '../limits.js';
import { requirePermission } from '../org/access.js';
import { longId } from '../org/ids.js';
import { newId, noteViewed, now } from '../org/org.js';
import type { Instance, Report } from '../org/records.js';
import { computeFacts } from '../results/fact-map.js';
import type { Run } from '../results/rows.js';
import { workbook, XLSX } from '../results/workbook.js';
import { isJson, type Json, read } from '../shape.js';
import { metadataEnvelope, type ReportDefinition } from './definition.js';
import { describeDefinition } from './describe.js';
import { defaultDefinition, mergeDefinition, readChanges, requestedType, runOf } from './merge.js';
import { findReport, reportLinks } from './routes.js';

const READS_TO_FINISH = 2;

function runnable(call: Call, definition: ReportDefinition): Run {
  requirePermission(call.user, 'RunReports');
  const run = runOf(call, definition);
  if (definition.reportFormat === 'MULTI_BLOCK' || (run.type.historical && definition.reportFormat !== 'MATRIX')) {
    throw new ApiError(501, 'NOT_IMPLEMENTED', `This report cannot be run in the ${definition.reportFormat} format.`);
  }
  return run;
}

/** A saved report with whatever the request changes for this run alone. */
function savedRun(call: Call, report: Report): Run {
  const isEmpty = call.body === undefined || (isJson(call.body) && Object.keys(call.body).length === 0);
  const changes = isEmpty ? undefined : readChanges(call, read(metadataEnvelope, call.body), false);
  return runnable(call, changes ? mergeDefinition(call, report.definition, changes) : report.definition);
}

function noteRun(call: Call, report: Report): void {
  const at = now(call.org);
  call.org.reports.put({
    ...report,
    lastRunAt: at,
    modifiedAt: call.org.switches.runMovesTimestamp ? at : report.modifiedAt,
  });
  noteViewed(call, 'reports', report.id);
}

function result(call: Call, run: Run, reportId: string | null, detailsByDefault: boolean): Json {
  const wantsDetails = (call.query.get('includeDetails') ?? String(detailsByDefault)) === 'true';
  return {
    attributes: { ...reportLinks(call, reportId), reportId, reportName: run.definition.name, type: 'Report' },
    ...computeFacts(run, wantsDetails && run.definition.hasDetailRows),
    ...describeDefinition(run, reportId),
  };
}

function spendSyncRun({ org }: Call): void {
  const most = org.limits.ConcurrentSyncReportRuns;
  if (org.runsInFlight > most) throw forbidden(`Only ${most} requests at a time can run reports synchronously.`);
  spend(org, 'HourlySyncReportRuns');
}

function runNow(call: Call, id: string): Reply {
  const report = findReport(call, id);
  const run = savedRun(call, report);
  spendSyncRun(call);
  noteRun(call, report);
  if (!String(call.headers.accept).includes(XLSX)) return ok(result(call, run, report.id, false));
  const headers = {
    'Content-Type': XLSX,
    'Content-Disposition': `attachment; filename="${report.developerName}.xlsx"`,
  };
  return { status: 200, body: workbook(run), headers };
}

function describeInstance({ base }: Call, { id, reportId, ownerId, requestedAt, reads, result }: Instance): Json {
  const finished = reads >= READS_TO_FINISH;
  return {
    completionDate: finished ? isoSecond(requestedAt) : null,
    hasDetailRows: result.hasDetailRows,
    id,
    ownerId,
    queryable: false,
    requestDate: isoSecond(requestedAt),
    status: finished ? 'Success' : reads === 0 ? 'New' : 'Running',
    url: `${base}/analytics/reports/${reportId}/instances/${id}`,
  };
}

/** Results last a day, and only the user who asked for one sees it. */
function instancesOf({ org, user }: Call, report: Report): Instance[] {
  for (const { id, requestedAt } of org.instances.values())
    if (now(org) - requestedAt > DAY_MS) org.instances.delete(id);
  return [...org.instances.values()]
    .filter(({ reportId, ownerId }) => reportId === report.id && ownerId === user.id)
    .reverse();
}

function findInstance(call: Call, report: Report, id: string): Instance {
  const instance = instancesOf(call, report).find((each) => each.id === longId(id));
  if (!instance) throw notFound();
  return instance;
}

export const runRoutes: Routes = {
  'GET /analytics/reports/*': runNow,
  'POST /analytics/reports/*': runNow,

  'POST /analytics/reports/query': (call) => {
    const changes = readChanges(call, read(metadataEnvelope, call.body), true);
    const base = defaultDefinition(requestedType(call.org, changes), changes);
    const run = runnable(
      call,
      mergeDefinition(call, base, { folderId: call.user.id, ...changes, developerName: null }),
    );
    spendSyncRun(call);
    return ok(result(call, run, null, true));
  },

  'POST /analytics/reports/*/instances': (call, id) => {
    const { org, user } = call;
    const report = findReport(call, id);
    const run = savedRun(call, report);
    spend(org, 'HourlyAsyncReportRuns');
    noteRun(call, report);
    const handle = { id: newId(org, '0LG'), reportId: report.id, ownerId: user.id, requestedAt: now(org), reads: 0 };
    const instance = { ...handle, result: result(call, run, report.id, true) };
    org.instances.set(instance.id, instance);
    return created(describeInstance(call, instance));
  },

  'GET /analytics/reports/*/instances': (call, id) => {
    const instances = instancesOf(call, findReport(call, id));
    for (const instance of instances) instance.reads++;
    call.org.onChange();
    return ok(instances.map((instance) => describeInstance(call, instance)));
  },

  'GET /analytics/reports/*/instances/*': (call, id, instanceId) => {
    const report = findReport(call, id);
    const instance = findInstance(call, report, instanceId);
    instance.reads++;
    call.org.onChange();
    const { url, hasDetailRows, ...state } = describeInstance(call, instance);
    const attributes = { ...state, reportId: report.id, reportName: report.definition.name, type: 'ReportInstance' };
    const pending =
      instance.reads < READS_TO_FINISH ? { factMap: null, groupingsAcross: null, groupingsDown: null } : {};
    return ok({ ...instance.result, ...pending, attributes });
  },

  'DELETE /analytics/reports/*/instances/*': (call, id, instanceId) => {
    const instance = findInstance(call, findReport(call, id), instanceId);
    if (instance.reads < READS_TO_FINISH) throw badRequest('A run that has not finished cannot be deleted.');
    call.org.instances.delete(instance.id);
    call.org.onChange();
    return NO_CONTENT;
  },
};
