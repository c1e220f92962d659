// What sort of org this is, and what the caller may do in it. An org need not answer either question.

import { sameId } from '../core/address.js';
import { asText, type JsonObject } from '../core/json.js';
import { isRefusal, orRefused } from './errors.js';
import type { Org } from './org.js';
import { query, queryIfAllowed, quote } from './soql.js';

export type OrgType = 'sandbox' | 'developer' | 'production';

/** A scratch org counts as a sandbox or a Developer org, whichever it says it is. */
export async function orgType(org: Org): Promise<OrgType | undefined> {
  const [record] = await queryIfAllowed(org, 'SELECT IsSandbox, OrganizationType FROM Organization');
  if (record?.IsSandbox === true) return 'sandbox';
  if (asText(record?.OrganizationType) === 'Developer Edition') return 'developer';
  return record?.IsSandbox === false ? 'production' : undefined;
}

/** The prefix that an org which builds a package puts on its own items. */
export async function ownNamespace(org: Org): Promise<string | undefined> {
  const [record] = await queryIfAllowed(org, 'SELECT NamespacePrefix FROM Organization');
  return asText(record?.NamespacePrefix);
}

/** By API name, what Setup calls each. */
export const PERMISSION_LABELS = {
  RunReports: 'Run Reports',
  CreateCustomizeReports: 'Create and Customize Reports',
  CreateCustomizeDashboards: 'Create and Customize Dashboards',
  CreateReportFolders: 'Create Report Folders',
  CreateDashboardFolders: 'Create Dashboard Folders',
  ManageReportsInPubFolders: 'Manage Reports in Public Folders',
  ManageDashbdsInPubFolders: 'Manage Dashboards in Public Folders',
  ViewPublicReports: 'View Reports in Public Folders',
  ViewPublicDashboards: 'View Dashboards in Public Folders',
  ManageDynamicDashboards: 'Manage Dynamic Dashboards',
  ManagePvtRptsAndDashbds: 'Manage All Private Reports and Dashboards',
  ManageAnalyticsNotifications: 'Manage Analytics Notifications',
  SubscribeToLightningReports: 'Subscribe to Reports',
  SubscribeToLightningDashboards: 'Subscribe to Dashboards',
  CustomizeApplication: 'Customize Application',
  ViewRoles: 'View Roles and Role Hierarchy',
  ViewAllData: 'View All Data',
  ModifyAllData: 'Modify All Data',
  ModifyMetadata: 'Modify Metadata Through Metadata API Functions',
};

export type Permission = keyof typeof PERMISSION_LABELS;

/** Editions and API versions differ in the permissions that they have, so one that the org does not know is left out. */
function readPermissions(org: Org, fields: string[]): Promise<JsonObject[] | undefined> {
  return query(org, `SELECT ${fields.join(', ')} FROM UserPermissionAccess`).catch((thrown) => {
    const unknown = isRefusal(thrown) ? /No such column '(\w+)'/.exec(thrown.message)?.[1] : undefined;
    const rest = fields.filter((field) => field !== unknown);
    return rest.length > 0 && rest.length < fields.length ? readPermissions(org, rest) : orRefused(thrown);
  });
}

/** Undefined when the org does not say. */
export async function hasPermission(org: Org, permission: Permission): Promise<boolean | undefined> {
  const fields = Object.keys(PERMISSION_LABELS).map((name) => `Permissions${name}`);
  const records = await org.cached('permissions', () => readPermissions(org, fields));
  const held = records?.[0]?.[`Permissions${permission}`];
  return typeof held === 'boolean' ? held : undefined;
}

/** Either of two permissions will do. Undefined when the org does not say. */
export async function mayUseMetadataApi(org: Org): Promise<boolean | undefined> {
  const held = await Promise.all([hasPermission(org, 'ModifyMetadata'), hasPermission(org, 'ModifyAllData')]);
  return held.includes(true) || held.find((one) => one !== undefined);
}

/** Whether any user has one of these permissions, by their profile or a permission set. False when the org does not say. */
export async function userHasAny(org: Org, userId: string, permissions: Permission[]): Promise<boolean> {
  if (sameId(userId, org.user.id))
    return (await Promise.all(permissions.map((name) => hasPermission(org, name)))).includes(true);
  const holds = permissions.map((name) => `PermissionSet.Permissions${name} = true`).join(' OR ');
  const soql = `SELECT Id FROM PermissionSetAssignment WHERE AssigneeId = ${quote(userId)} AND (${holds}) LIMIT 1`;
  return (await queryIfAllowed(org, soql)).length > 0;
}

/** Either of each pair opens every folder of that kind, apart from the private ones. */
export const SEES_EVERY_FOLDER: Record<'report' | 'dashboard', [view: Permission, manage: Permission]> = {
  report: ['ViewPublicReports', 'ManageReportsInPubFolders'],
  dashboard: ['ViewPublicDashboards', 'ManageDashbdsInPubFolders'],
};
