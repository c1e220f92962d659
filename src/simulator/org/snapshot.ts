import type { Job } from '../metadata/job.js';
import type { Adopted, CustomType } from '../metadata/records.js';
import { adopt, saveCustomType } from '../metadata/schema/catalogue.js';
import { createOrg, type Memory, type Org, type Setup } from './org.js';
import type { Dashboard, Document, Folder, Instance, Notification, Report } from './records.js';

/** Everything that outlasts a restart or goes into a sandbox copy. */
export interface Snapshot {
  orgId: string;
  memory: Memory;
  folders: Folder[];
  reports: Report[];
  dashboards: Dashboard[];
  documents: Document[];
  notifications: Notification[];
  instances?: Instance[];
  /** Version 1 of the state file lacks these three. */
  customTypes?: CustomType[];
  adopted?: Adopted[];
  jobs?: Job[];
}

export function takeSnapshot(org: Org): Snapshot {
  return {
    orgId: org.id,
    memory: structuredClone(org.memory),
    folders: org.folders.all(),
    reports: org.reports.all(),
    dashboards: org.dashboards.all(),
    documents: org.documents.all(),
    notifications: org.notifications.all(),
    instances: [...org.instances.values()],
    customTypes: org.customTypes.all(),
    adopted: org.adopted.all(),
    jobs: org.jobs.all(),
  };
}

export function restoreOrg(setup: Setup, snapshot: Snapshot): Org {
  const org = createOrg(setup, snapshot.memory);
  for (const folder of snapshot.folders) org.folders.put(folder);
  for (const report of snapshot.reports) {
    // The public folder's id is the org's, so it changes in a copy.
    const folderId = report.folderId === snapshot.orgId ? org.id : report.folderId;
    org.reports.put({ ...report, folderId, definition: { ...report.definition, folderId } });
  }
  for (const dashboard of snapshot.dashboards) org.dashboards.put(dashboard);
  for (const document of snapshot.documents) org.documents.put(document);
  for (const notification of snapshot.notifications) org.notifications.put(notification);
  for (const type of snapshot.customTypes ?? []) saveCustomType(org, type);
  for (const record of snapshot.adopted ?? []) adopt(org, record);
  // A sandbox copy does not bring its source's runs and jobs along.
  if (snapshot.orgId !== org.id) return org;
  for (const run of snapshot.instances ?? []) org.instances.set(run.id, run);
  for (const job of snapshot.jobs ?? []) org.jobs.put(job);
  return org;
}
