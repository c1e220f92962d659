import type { DashboardDefinition } from '../dashboards/definition.js';
import type { ShareType } from '../folders/share-types.js';
import { isDone, type Job } from '../metadata/job.js';
import type { Adopted, CustomType, Deployed, DeployedWidget } from '../metadata/records.js';
import type { NotificationDefinition } from '../notifications/definition.js';
import type { ReportDefinition } from '../reports/definition.js';
import type { Json } from '../shape.js';
import { nameKey } from './names.js';
import type { Stamped } from './stamped.js';
import { createTable, type Table } from './table.js';

/** Something that lives in a folder, and goes to the recycle bin when it is deleted. */
export interface Item extends Stamped {
  developerName: string;
  namespace: string | null;
  /** A folder's id, a user's for their private folder, or the org's for the public one. */
  folderId: string;
  deleted: boolean;
}

export type Access = 'view' | 'edit' | 'manage';

export interface Share {
  id: string;
  type: ShareType;
  /** The user, group or role. Null for the types that mean a whole class of users. */
  recipientId: string | null;
  access: Access;
}

export interface Folder extends Stamped {
  type: 'Report' | 'Dashboard' | 'Document' | 'Email' | 'Insights';
  label: string;
  developerName: string;
  namespace: string | null;
  parentId: string | null;
  accessType: 'Hidden' | 'Public' | 'PublicInternal' | 'Shared';
  readonly: boolean;
  shares: Share[];
}

export interface Report extends Item {
  definition: ReportDefinition;
  lastRunAt: number | null;
  deployed?: Deployed<ReportDefinition>;
}

export interface Dashboard extends Item {
  definition: DashboardDefinition;
  /** When it first had data. */
  refreshedAt: number;
  /** The latest refresh of each view, and when the one before it ended. */
  refreshes?: Record<string, { endsAt: number; previous: number }>;
  /** For each user id, the ids of the filter options that stay selected. */
  stickyOptions: Record<string, string[]>;
  /** Its `widgets` are in the order of the XML. */
  deployed?: Deployed<DashboardDefinition> & { widgets: DeployedWidget[] };
}

export interface Document extends Item {
  label: string;
  base64: string;
  /** The remaining writable fields, under their API names. */
  fields: Record<string, string | boolean | null>;
}

/** A notification belongs to the user who created it. */
export interface Notification extends Stamped {
  definition: NotificationDefinition;
}

export interface Tables {
  folders: Table<Folder, 'name' | 'parent'>;
  reports: Table<Report, 'name' | 'folder'>;
  dashboards: Table<Dashboard, 'name' | 'folder' | 'report' | 'type'>;
  documents: Table<Document, 'name' | 'folder'>;
  notifications: Table<Notification, 'owner' | 'record'>;
  customTypes: Table<CustomType, 'name'>;
  adopted: Table<Adopted>;
  jobs: Table<Job, 'state'>;
}

export function createTables(onChange: () => void): Tables {
  const name = (item: Item | Folder): string[] => [nameKey(item.namespace, item.developerName)];
  const folder = (item: Item): string[] => [item.folderId];
  const parent = ({ parentId }: Folder): string[] => (parentId ? [parentId] : []);
  const report = ({ deleted, definition }: Dashboard): string[] =>
    deleted ? [] : definition.components.flatMap(({ reportId }) => reportId ?? []);
  const type = ({ deleted, definition }: Dashboard): string[] => (deleted ? [] : [definition.dashboardType]);
  const owner = ({ createdBy }: Notification): string[] => [createdBy];
  const record = ({ definition }: Notification): string[] => [definition.recordId];
  return {
    folders: createTable<Folder, 'name' | 'parent'>({ name, parent }, onChange),
    reports: createTable<Report, 'name' | 'folder'>({ name, folder }, onChange),
    dashboards: createTable<Dashboard, 'name' | 'folder' | 'report' | 'type'>({ name, folder, report, type }, onChange),
    documents: createTable<Document, 'name' | 'folder'>({ name, folder }, onChange),
    notifications: createTable({ owner, record }, onChange),
    customTypes: createTable({ name: ({ developerName }: CustomType) => [developerName.toLowerCase()] }, onChange),
    adopted: createTable<Adopted, never>({}, onChange),
    jobs: createTable({ state: (job: Job) => [isDone(job) ? 'done' : 'open'] }, onChange),
  };
}

/** An asynchronous run. Its status moves on each time it is read, so that a poller sees every state without waiting. */
export interface Instance {
  id: string;
  reportId: string;
  ownerId: string;
  requestedAt: number;
  reads: number;
  result: Json;
}
