const STANDARD = [
  'ApiEnabled',
  'RunReports',
  'ExportReport',
  'CreateCustomizeReports',
  'CreateCustomizeDashboards',
  'CreateReportInLightning',
  'EditMyReports',
  'EditMyDashboards',
  'ScheduleReports',
  'SubscribeToLightningReports',
  'SubscribeToLightningDashboards',
  'ViewMyTeamsDashboards',
  'ViewRoles',
  'ViewSetup',
] as const;

/** Named as the fields of UserPermissionAccess are, without the `Permissions` in front. */
export const PERMISSIONS = [
  ...STANDARD,
  'CreateReportFolders',
  'CreateDashboardFolders',
  'ViewPublicReports',
  'ViewPublicDashboards',
  'ManageReportsInPubFolders',
  'ManageDashbdsInPubFolders',
  'ManageDynamicDashboards',
  'ManagePvtRptsAndDashbds',
  'SubscribeReportToOtherUsers',
  'SubscribeDashboardToOtherUsers',
  'SubscribeReportRolesGrps',
  'SubscribeDashboardRolesGrps',
  'SubscribeReportsRunAsUser',
  'EditPublicDocuments',
  'CustomizeApplication',
  'ManageAnalyticsNotifications',
  'ModifyMetadata',
  'ViewAllUsers',
  'ViewAllData',
  'ModifyAllData',
] as const;

export type Permission = (typeof PERMISSIONS)[number];

export function permissionsOf(admin: boolean, exceptions: Partial<Record<Permission, boolean>>): Set<Permission> {
  const usual: readonly Permission[] = admin ? PERMISSIONS : STANDARD;
  return new Set(PERMISSIONS.filter((permission) => exceptions[permission] ?? usual.includes(permission)));
}
