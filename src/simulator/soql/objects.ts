import type { Call } from '../api.js';
import type { CustomType } from '../metadata/records.js';
import { textOf } from '../metadata/xml/element.js';
import { can, folderLabel, ifVisible, isPrivate } from '../org/access.js';
import type { Group, Role, User } from '../org/directory.js';
import { derivedId } from '../org/ids.js';
import { defaultCurrency } from '../org/locale.js';
import { isActive, type Org } from '../org/org.js';
import { PERMISSIONS, type Permission } from '../org/permissions.js';
import type { Dashboard, Document, Folder, Item, Report } from '../org/records.js';
import type { Stamped } from '../org/stamped.js';
import type { Table } from '../org/table.js';
import { recordTypeSpellings } from '../reports/filter-values.js';

export type Value = string | number | boolean | null;
type FieldType = 'id' | 'text' | 'number' | 'boolean' | 'datetime';

export interface SoqlRecord {
  id: string;
  deleted?: boolean;
}

export interface Field<T = SoqlRecord> {
  type: FieldType;
  read(record: T, call: Call): Value | undefined;
  /** The object that a dotted name such as `LastModifiedBy.Username` leads to. */
  target?: string;
  /** Without this permission, the field does not exist for the caller. */
  needs?: Permission;
  unfilterable?: boolean;
}

export interface SObject<T = SoqlRecord> {
  source(call: Call): Pick<Table<T>, 'all' | 'get'>;
  /** Without this permission, the object does not exist for the caller. */
  needs?: Permission;
  /** The first API version that has the object. */
  since?: number;
  visible?(record: T, call: Call): boolean;
  /** Set on an object that has the scope `allPrivate`. */
  isPrivate?(record: T, call: Call): boolean;
  fields: Record<string, Field<T>>;
}

const fieldOf =
  (type: FieldType) =>
  <T>(read: Field<T>['read'], rest: Partial<Field<T>> = {}): Field<T> => ({ type, read, ...rest });
const id = fieldOf('id');
const text = fieldOf('text');
const number = fieldOf('number');
const boolean = fieldOf('boolean');
const datetime = fieldOf('datetime');

function listed<T extends SoqlRecord>(records: T[]): Pick<Table<T>, 'all' | 'get'> {
  return { all: () => records, get: (wanted) => records.find((record) => record.id === wanted) };
}

const Id = id<SoqlRecord>((record) => record.id);

const stampFields: Record<string, Field<Stamped>> = {
  Id,
  CreatedDate: datetime((record) => record.createdAt),
  CreatedById: id((record) => record.createdBy, { target: 'User' }),
  LastModifiedDate: datetime((record) => record.modifiedAt),
  LastModifiedById: id((record) => record.modifiedBy, { target: 'User' }),
  SystemModstamp: datetime((record) => record.modifiedAt),
};

const itemFields: Record<string, Field<Item>> = {
  ...stampFields,
  DeveloperName: text((item) => item.developerName),
  NamespacePrefix: text((item, { org }) => item.namespace ?? org.namespace),
  IsDeleted: boolean((item) => item.deleted),
};

const inVisibleFolder = (item: Item, call: Call): boolean => can(call, 'view', item.folderId);
const FORMATS = { TABULAR: 'Tabular', SUMMARY: 'Summary', MATRIX: 'Matrix', MULTI_BLOCK: 'MultiBlock' };
const USER_TYPES = { partner: 'PowerPartner', customer: 'CustomerSuccess' };
const PORTAL_TYPES = { partner: 'Partner', customer: 'CustomerPortal' };

const report: SObject<Report> = {
  source: ({ org }) => org.reports,
  visible: inVisibleFolder,
  isPrivate: (item, { org }) => isPrivate(org, item),
  fields: {
    ...itemFields,
    NamespacePrefix: text((item, { org }) => item.namespace ?? org.namespace, { needs: 'CustomizeApplication' }),
    Name: text(({ definition }) => definition.name),
    Description: text(({ definition }) => definition.description),
    Format: text(({ definition }) => FORMATS[definition.reportFormat]),
    OwnerId: id(({ folderId }) => folderId),
    FolderName: text(({ folderId }, { org }) => folderLabel(org, folderId, 'Private Reports')),
    LastRunDate: datetime(({ lastRunAt }) => lastRunAt),
  },
};

const dashboard: SObject<Dashboard> = {
  source: ({ org }) => org.dashboards,
  visible: inVisibleFolder,
  isPrivate: (item, { org }) => isPrivate(org, item),
  fields: {
    ...itemFields,
    Title: text(({ definition }) => definition.name),
    Description: text(({ definition }) => definition.description),
    Type: text(({ definition }) => definition.dashboardType),
    RunningUserId: id(({ definition }) => definition.runningUserId, { target: 'User' }),
    FolderId: id(({ folderId }) => folderId, { target: 'Folder' }),
    FolderName: text(({ folderId }, { org }) => folderLabel(org, folderId, 'Private Dashboards')),
  },
};

const dashboardComponent: SObject<{ id: string; dashboardId: string; header?: Value; reportId?: Value }> = {
  source: (call) =>
    listed(
      call.org.dashboards
        .all()
        .filter((each) => ifVisible(call, each))
        .flatMap((each) => each.definition.components.map((component) => ({ ...component, dashboardId: each.id }))),
    ),
  fields: {
    Id,
    Name: text(({ header }) => header),
    DashboardId: id(({ dashboardId }) => dashboardId, { target: 'Dashboard' }),
    CustomReportId: id(({ reportId }) => reportId, { needs: 'ManagePvtRptsAndDashbds' }),
  },
};

const customReportType: SObject<CustomType> = {
  source: ({ org }) => org.customTypes,
  since: 68,
  fields: {
    ...stampFields,
    DeveloperName: text(({ developerName }) => developerName),
    NamespacePrefix: text((_, { org }) => org.namespace),
    MasterLabel: text(({ xml }) => textOf(xml, 'label')),
    Description: text(({ xml }) => textOf(xml, 'description')),
  },
};

const folder: SObject<Folder> = {
  source: ({ org }) => org.folders,
  visible: (record, call) => can(call, 'view', record.id),
  fields: {
    ...stampFields,
    Name: text(({ label }) => label),
    DeveloperName: text(({ developerName }) => developerName),
    NamespacePrefix: text(({ namespace }, { org }) => namespace ?? org.namespace),
    Type: text(({ type }) => type),
    ParentId: id(({ parentId }) => parentId),
    AccessType: text(({ accessType }) => accessType),
    IsReadonly: boolean(({ readonly }) => readonly),
  },
};

const document: SObject<Document> = {
  source: ({ org }) => org.documents,
  visible: inVisibleFolder,
  fields: {
    ...itemFields,
    Name: text(({ label }) => label),
    FolderId: id(({ folderId }) => folderId, { target: 'Folder' }),
    AuthorId: id(({ createdBy }) => createdBy, { target: 'User' }),
    Body: text((record, { base }) => `${base}/sobjects/Document/${record.id}/Body`, { unfilterable: true }),
    BodyLength: number(({ base64 }) => Buffer.byteLength(base64, 'base64')),
    ContentType: text(({ fields }) => fields.ContentType),
    Type: text(({ fields }) => fields.Type),
    Description: text(({ fields }) => fields.Description),
    Keywords: text(({ fields }) => fields.Keywords),
    IsPublic: boolean(({ fields }) => fields.IsPublic ?? false),
    IsInternalUseOnly: boolean(({ fields }) => fields.IsInternalUseOnly ?? false),
  },
};

const user: SObject<User> = {
  source: ({ org }) => org.users,
  fields: {
    Id,
    Username: text(({ username }) => username),
    Email: text(({ key }) => key),
    Name: text(({ name }) => name),
    IsActive: boolean((record, { org }) => isActive(org, record)),
    UserRoleId: id(({ roleId }) => roleId, { target: 'UserRole' }),
    UserType: text(({ portal }) => (portal ? USER_TYPES[portal] : 'Standard')),
    TimeZoneSidKey: text((_, { org }) => org.timeZone),
    DefaultCurrencyIsoCode: text((_, { org }) =>
      org.switches.currencySpelling === 'code' ? defaultCurrency(org) : null,
    ),
    LocaleSidKey: text(() => 'en_US'),
  },
};

const recordType: SObject<SoqlRecord & { label: string; qualified: string }> = {
  source({ org }) {
    const columns = [...org.reportTypes.values()]
      .flatMap((type) => [...type.columns.values()])
      .filter((column) => column.recordTypeOf);
    const records = columns.flatMap((column) =>
      (column.values ?? []).map((label) => recordTypeSpellings(org, column, label)),
    );
    return listed([...new Map(records.map((record) => [record.id, record])).values()]);
  },
  fields: {
    Id,
    Name: text(({ label }) => label),
    DeveloperName: text(({ qualified }) => qualified.split('.')[1]),
    SobjectType: text(({ qualified }) => qualified.split('.')[0]),
  },
};

const group: SObject<Group> = {
  source: ({ org }) => org.groups,
  fields: {
    Id,
    Name: text(({ label }) => label),
    DeveloperName: text(({ developerName }) => developerName),
    Type: text(({ type }) => type),
    RelatedId: id(({ relatedId }) => relatedId),
  },
};

const groupMember: SObject<{ id: string; groupId: string; memberId: string }> = {
  source: ({ org }) =>
    listed(
      org.groups
        .all()
        .flatMap(({ id: groupId, memberIds }) =>
          memberIds.map((memberId) => ({ id: derivedId('011', groupId + memberId), groupId, memberId })),
        ),
    ),
  fields: {
    Id,
    GroupId: id(({ groupId }) => groupId, { target: 'Group' }),
    UserOrGroupId: id(({ memberId }) => memberId),
  },
};

const userRole: SObject<Role> = {
  source: ({ org }) => org.roles,
  needs: 'ViewRoles',
  fields: {
    Id,
    Name: text(({ label }) => label),
    DeveloperName: text(({ developerName }) => developerName),
    ParentRoleId: id(({ parentId }) => parentId),
    PortalType: text(({ portal }) => (portal ? PORTAL_TYPES[portal] : 'None')),
  },
};

const organization: SObject<Org> = {
  source: ({ org }) => listed([org]),
  fields: {
    Id,
    Name: text(({ name }) => `Sample Org (${name})`),
    IsSandbox: boolean(({ production }) => !production),
    OrganizationType: text(() => 'Enterprise Edition'),
    InstanceName: text(() => 'SIMULATOR'),
    NamespacePrefix: text(({ namespace }) => namespace),
    TrialExpirationDate: datetime(() => null),
    TimeZoneSidKey: text(({ timeZone }) => timeZone),
    DefaultLocaleSidKey: text(({ switches }) => switches.orgLocale),
    FiscalYearStartMonth: number(() => 1),
  },
};

const userPermissionAccess: SObject<User> = {
  source: (call) => listed([call.user]),
  fields: {
    Id,
    ...Object.fromEntries(
      PERMISSIONS.map((name) => [`Permissions${name}`, boolean<User>(({ permissions }) => permissions.has(name))]),
    ),
  },
};

/** Each user has one permission set, which holds all that their profile and their real sets would. */
const permissionSet: SObject<User> = { ...userPermissionAccess, source: ({ org }) => org.users, needs: 'ViewSetup' };

const permissionSetAssignment: SObject<User> = {
  source: ({ org }) => org.users,
  needs: 'ViewSetup',
  fields: {
    Id,
    AssigneeId: id((record) => record.id, { target: 'User' }),
    PermissionSetId: id((record) => record.id, { target: 'PermissionSet' }),
  },
};

export const OBJECTS: Record<string, SObject> = {
  Report: report,
  Dashboard: dashboard,
  DashboardComponent: dashboardComponent,
  CustomReportType: customReportType,
  Folder: folder,
  Document: document,
  User: user,
  Group: group,
  GroupMember: groupMember,
  UserRole: userRole,
  RecordType: recordType,
  Organization: organization,
  UserPermissionAccess: userPermissionAccess,
  PermissionSet: permissionSet,
  PermissionSetAssignment: permissionSetAssignment,
};
