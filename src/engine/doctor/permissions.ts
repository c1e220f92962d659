// The checks of what this user may do.

import { kindNameOf } from '../../core/address.js';
import { apiOf } from '../../core/via.js';
import { inWords } from '../../core/words.js';
import { loadManifests } from '../../manifest/load.js';
import { hasPermission, mayUseMetadataApi, PERMISSION_LABELS, type Permission } from '../../salesforce/caller.js';
import { mayQuery } from '../../salesforce/soql.js';
import type { Session } from '../session.js';

/** What one of doctor's checks found. `unknown`: the org would not say. */
export type Verdict = { status: 'ok' | 'warning' | 'failed' | 'unknown'; message: string; fix?: string };

/** What each permission is needed to do. */
const NEEDS: Partial<Record<Permission, string>> = {
  RunReports: 'read any report',
  CreateCustomizeReports: 'save reports',
  CreateCustomizeDashboards: 'save dashboards',
  CreateReportFolders: 'make report folders',
  CreateDashboardFolders: 'make dashboard folders',
  ManageReportsInPubFolders: 'see every shared report',
  ManageDashbdsInPubFolders: 'see every shared dashboard',
  ManageDynamicDashboards: 'save a dashboard that runs as its viewer',
  SubscribeToLightningReports: 'schedule reports',
  SubscribeToLightningDashboards: 'schedule dashboards',
  ViewAllData: 'have a dashboard run as someone else',
  CustomizeApplication: "tell every managed package's report from the org's own",
  ViewRoles: 'read the role hierarchy',
};

/** Queries that show a permission to be missing, even in an org that does not list the user's permissions. */
const PROOFS: Partial<Record<Permission, string>> = {
  CustomizeApplication: 'SELECT NamespacePrefix FROM Report LIMIT 1',
  ViewRoles: 'SELECT Id FROM UserRole LIMIT 1',
};

export async function permissions({ org }: Session): Promise<Verdict> {
  const names = Object.keys(NEEDS) as Permission[];
  const held = await Promise.all(
    names.map((name) => (PROOFS[name] ? mayQuery(org, PROOFS[name]) : hasPermission(org, name))),
  );
  const lacking = names.filter((_, i) => held[i] === false);
  const doubtful = lacking.length > 0 ? lacking : names.filter((_, i) => held[i] === undefined);
  if (doubtful.length === 0) return { status: 'ok', message: 'This user can manage folders, reports and dashboards.' };
  const labels = doubtful.map((name) => `"${PERMISSION_LABELS[name]}"`);
  const listed = inWords(labels, 'and', labels.length);
  if (lacking.length === 0) {
    const message = 'Could not tell: the org does not say what this user may do.';
    return { status: 'unknown', message, fix: `In Setup, see that the user has ${listed}.` };
  }
  const tasks = lacking.map((name) => NEEDS[name] ?? name);
  return {
    status: lacking.includes('RunReports') ? 'failed' : 'warning',
    message: `This user cannot ${inWords(tasks, 'or')}.`,
    fix: `Have an admin assign a permission set with ${listed}, as far as the project needs them.`,
  };
}

/** A project whose manifests cannot be loaded is taken for one that uses REST alone: `validate` is for that. */
async function needsMetadataApi({ project, environment }: Session): Promise<boolean> {
  const manifests = await loadManifests(project, environment, { allowEmpty: true, ignoresRules: true }).catch(
    () => undefined,
  );
  return (manifests?.resources ?? []).some(({ address, spec }) => apiOf(kindNameOf(address), spec).needsPermission);
}

export async function metadataApi(session: Session): Promise<Verdict> {
  const may = await mayUseMetadataApi(session.org);
  if (may) return { status: 'ok', message: 'This user can retrieve and deploy.' };
  const fix = `See that the user has "${PERMISSION_LABELS.ModifyMetadata}".`;
  if (may === undefined) return { status: 'unknown', message: 'Could not tell: the org does not say.', fix };
  const isNeeded = await needsMetadataApi(session);
  const message = isNeeded
    ? 'This user cannot use it, and the project has report types or `via: metadata`.'
    : 'This user cannot use it. No manifest needs it, but it shows the edits that REST cannot, such as highlighting.';
  return { status: isNeeded ? 'failed' : 'warning', message, fix };
}
