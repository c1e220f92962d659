// What sort of org this is, and what the caller may do in it. An org need not answer either question.
import { asText } from '../core/json.js';
import { orRefused } from './errors.js';
import type { Org } from './org.js';
import { query } from './soql.js';

export type OrgType = 'sandbox' | 'developer' | 'production';

/** A scratch org counts as a sandbox or a Developer org, whichever it says it is. */
export async function orgType(org: Org): Promise<OrgType | undefined> {
  const [record] = (await query(org, 'SELECT IsSandbox, OrganizationType FROM Organization').catch(orRefused)) ?? [];
  if (record?.IsSandbox === true) return 'sandbox';
  if (asText(record?.OrganizationType) === 'Developer Edition') return 'developer';
  return record?.IsSandbox === false ? 'production' : undefined;
}

const PERMISSIONS = [
  'RunReports',
  'CreateCustomizeReports',
  'CreateCustomizeDashboards',
  'CreateReportFolders',
  'CreateDashboardFolders',
  'ManageReportsInPubFolders',
  'ManageDashbdsInPubFolders',
  'SubscribeToLightningReports',
  'SubscribeToLightningDashboards',
  'ViewAllData',
  'ModifyAllData',
] as const;

export type Permission = (typeof PERMISSIONS)[number];

/** Undefined when the org does not say. */
export async function hasPermission(org: Org, permission: Permission): Promise<boolean | undefined> {
  const fields = PERMISSIONS.map((name) => `Permissions${name}`).join(', ');
  const records = await org.cached('permissions', () =>
    query(org, `SELECT ${fields} FROM UserPermissionAccess`).catch(orRefused),
  );
  const held = records?.[0]?.[`Permissions${permission}`];
  return typeof held === 'boolean' ? held : undefined;
}
