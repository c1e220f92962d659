import {
  badRequest,
  type Call,
  created,
  forbidden,
  invalidParameter,
  NO_CONTENT,
  notFound,
  ok,
  type Routes,
} from '../api.js';
import { afterRestSave } from '../metadata/records.js';
import { removeNotificationsOf } from '../notifications/routes.js';
import {
  destination,
  ifVisible,
  managesPrivate,
  requireEditable,
  requirePermission,
  splitNamespace,
} from '../org/access.js';
import { checkApiName, freeName, nameFromLabel, nameKey } from '../org/names.js';
import { newRecord, noteViewed, recentlyViewed, touched } from '../org/org.js';
import type { Report } from '../org/records.js';
import { type Json, json, read } from '../shape.js';
import { metadataEnvelope, type ReportDefinition } from './definition.js';
import { describeReport } from './describe.js';
import { type Changes, defaultDefinition, mergeDefinition, readChanges, requestedType, runOf } from './merge.js';

/** A report in the recycle bin is as absent as one that never was. */
export function findReport(call: Call, id: string): Report {
  const report = ifVisible(call, call.org.reports.get(id));
  if (!report) throw notFound();
  return report;
}

export function reportLinks({ base }: Call, id: string | null): { describeUrl: string; instancesUrl: string } {
  return {
    describeUrl: `${base}/analytics/reports/${id}/describe`,
    instancesUrl: `${base}/analytics/reports/${id}/instances`,
  };
}

/** A package's namespace may be given beside `reportMetadata` or within it. */
function sentMetadata(call: Call): { namespace: string | null; sent: Json } {
  const outer = splitNamespace(call, call.body);
  const inner = splitNamespace(call, read(metadataEnvelope, outer.rest));
  return { namespace: outer.namespace ?? inner.namespace, sent: read(json, inner.rest) };
}

function definitionToSave(call: Call, base: ReportDefinition, changes: Changes): ReportDefinition {
  const { switches } = call.org;
  if (call.viaUi) return mergeDefinition(call, base, changes);
  if (switches.returnedScopeRefused && changes.scope === base.scope)
    throw badRequest(`The scope ${base.scope} is not valid for this report.`);
  const joined = base.reportFormat === 'MULTI_BLOCK' || changes.reportFormat === 'MULTI_BLOCK';
  if (joined && switches.joinedReportSaves === 'refused')
    throw badRequest('A joined report cannot be saved through the API.');
  const definition = mergeDefinition(call, base, changes);
  return definition.reportFormat === 'MULTI_BLOCK' ? { ...definition, reportFormat: 'SUMMARY' } : definition;
}

type Identity = Omit<Report, 'definition' | 'developerName' | 'folderId'>;

function save(call: Call, identity: Identity, definition: ReportDefinition): Json {
  const { org } = call;
  if (!definition.name?.trim()) throw badRequest("The report name can't be null.");
  const folderId = destination(call, 'Report', definition.folderId);
  const wanted = definition.developerName ?? nameFromLabel(definition.name);
  checkApiName(wanted);
  // A report in the recycle bin still holds its name.
  const developerName = freeName(wanted, (name) =>
    org.reports.find('name', nameKey(identity.namespace, name)).some(({ id }) => id !== identity.id),
  );
  const report = org.reports.put(
    touched(call, { ...identity, developerName, folderId, definition: { ...definition, developerName, folderId } }),
  );
  noteViewed(call, 'reports', report.id);
  return describeReport(runOf(call, report.definition), report.id);
}

function create(call: Call): Json {
  const { org, user } = call;
  requirePermission(user, 'CreateCustomizeReports');
  const { namespace, sent } = sentMetadata(call);
  const changes = readChanges(call, sent, true);
  const naming = call.viaUi ? 'honoured' : org.switches.reportNameOnCreate;
  if (changes.developerName && naming === 'refused') throw invalidParameter('developerName');
  const cloneId = call.query.get('cloneId');
  const base =
    cloneId === null ? defaultDefinition(requestedType(org, changes), changes) : findReport(call, cloneId).definition;
  const definition = definitionToSave(call, base, {
    ...changes,
    folderId: changes.folderId ?? user.id,
    developerName: (naming === 'honoured' && changes.developerName) || base.developerName,
  });
  return save(call, { ...newRecord(call, '00O'), namespace, deleted: false, lastRunAt: null }, definition);
}

function update(call: Call, report: Report): Json {
  requireEditable(call, report);
  const { namespace, sent } = sentMetadata(call);
  const changes = readChanges(call, sent, false);
  const base =
    call.org.switches.patchKeepsBuckets || call.viaUi ? report.definition : { ...report.definition, buckets: [] };
  const definition = definitionToSave(call, base, {
    ...changes,
    developerName: changes.developerName ?? report.developerName,
  });
  return save(
    call,
    { ...report, namespace: namespace ?? report.namespace, deployed: afterRestSave(call, report) },
    definition,
  );
}

export const reportRoutes: Routes = {
  'GET /analytics/reports': (call) => {
    const reports = recentlyViewed(call, 'reports').flatMap((id) => ifVisible(call, call.org.reports.get(id)) ?? []);
    return ok(
      reports.map(({ id, definition }) => ({
        ...reportLinks(call, id),
        id,
        name: definition.name,
        url: `${call.base}/analytics/reports/${id}`,
      })),
    );
  },

  'POST /analytics/reports': (call) => created(create(call)),
  'PATCH /analytics/reports/*': (call, id) => ok(update(call, findReport(call, id))),

  'GET /analytics/reports/*/describe': (call, id) => {
    const held = call.org.reports.get(id);
    const report = managesPrivate(call, held) ? held : findReport(call, id);
    return ok(describeReport(runOf(call, report.definition), report.id));
  },

  'DELETE /analytics/reports/*': (call, id) => {
    const { org } = call;
    const report = findReport(call, id);
    requireEditable(call, report);
    if (org.dashboards.find('report', report.id).length > 0)
      throw forbidden("The report can't be deleted because one or more dashboards use it.");
    org.reports.put(touched(call, { ...report, deleted: true }));
    removeNotificationsOf(org, report.id);
    return NO_CONTENT;
  },
};
