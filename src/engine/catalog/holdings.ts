// What a catalogue is made from. An org, a DX repository and a project's manifests each give this.
import { kindNameOf } from '../../core/address.js';
import type { Spec } from '../../core/plan.js';
import type { Shares } from '../../core/shares.js';
import type { Showing } from '../../dx/pages.js';
import type { FieldDefinition } from '../../dx/schema.js';
import type { Source as FieldSource } from '../../fields/index.js';
import type { ReportType } from '../../salesforce/report-types.js';
import type { Unseen } from '../admin/questions/answer.js';

/** Stands for every user's private folder. Neither it nor Public Reports is an entry. */
export const PRIVATE_FOLDER = '(private)';

/** A folder, report type, report, dashboard or subscription. */
export type Entry = {
  address: string;
  label: string;
  description?: string;
  /** The address of the folder that holds it. */
  folder?: string;
  /** Its references are names. Undefined if it could not be read. */
  spec?: Spec;
  /** A root folder's, where they are known. */
  shares?: Shares;
  file?: string;
  line?: number;
  /** The address of another DX file's item with this API name. Whatever uses that one may mean this one. */
  sameNameAs?: string;
  /** The sfplan project that manages it. */
  project?: string;
  /** Whose subscription it is, or whose private folder holds it. */
  owner?: string;
  // Only an org gives the rest.
  id?: string;
  url?: string;
  packaged?: boolean;
  /** Null if the report has never been run. */
  lastRun?: string | null;
  lastEdited?: string;
  lastEditor?: string;
  runsAsInactive?: boolean;
};

export type Origin =
  | { from: 'org'; environment: string; username: string; at: string }
  | { from: 'dx'; repository: string; directory: string }
  | { from: 'manifests'; project: string; environment: string };

export type Holdings = {
  origin: Origin;
  entries: Entry[];
  /** What Lightning pages and layouts show. */
  showings: Showing[];
  fields: FieldSource;
  /** By `object.field` in lower case. */
  fieldFiles: Map<string, FieldDefinition>;
  /** The org's describe of each report type, by the name that reports use. */
  describes: Map<string, ReportType | undefined>;
  /** From a query of the org's widgets, which also covers a dashboard that cannot be read. Both are addresses. */
  widgets?: { dashboard: string; report: string }[];
  /** Whether the read of a page or of the subscriptions failed, so that any report may have a use that is not here. */
  lacksUses: boolean;
  unseen: Unseen[];
};

export const ofKind = <T extends { address: string }>(items: T[], kind: string): T[] =>
  items.filter(({ address }) => kindNameOf(address) === kind);

export const isRead = <T extends { spec?: Spec }>(item: T): item is T & { spec: Spec } => item.spec !== undefined;
