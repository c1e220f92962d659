import { kindNameOf } from './address.js';
import type { Row } from './kind.js';
import type { Action, Change, Resource, Spec } from './plan.js';
import type { Source } from './seen.js';
import { type Via, viaOf } from './via.js';

export const RUNS_KEPT = 20;

/** How an entry stands. Only the first three say that the org held all that was declared. */
export type State =
  /** sfplan's own write was the last save, so the resource holds nothing that its API cannot see. */
  | { state: 'written' }
  /** It was found as declared, by an adoption or after an edit to something that the manifest leaves to the org. */
  | { state: 'agreed' }
  /** The same, after a save of which REST shows nothing. That may have added highlighting, say. */
  | { state: 'resaved' }
  /** The org saved something else, or a change is still to be made. */
  | { state: 'unconfirmed' }
  /** The org would not create a part, such as a dashboard filter, and a person was asked to. That is not drift. */
  | { state: 'awaiting' }
  /** Its API name is still to be asked for. */
  | { state: 'renaming' }
  /** `declared` is the earlier state, with every key. `before` is the entry as the last apply of manifests left it. */
  | { state: 'rolled-back'; before?: Entry }
  /** A folder that the org would not delete yet. */
  | { state: 'deleting' };

/** For each value of a resource: the id of the apply that last changed it, then those of applies that agreed with it. */
export type Sources = Record<string, string[]>;

/** What the ledger knows of one resource. */
export type Entry = State & {
  address: string;
  id: string;
  /** What the manifest declared, with references by name. */
  declared?: Spec;
  /** What the org saved, with references by id. */
  saved?: Spec;
  /** The listing's stamp when `saved` was read. */
  stamp?: string;
  /** The last run that wrote it, or one of its shares. */
  run?: number;
  protect?: boolean;
  ignoreChanges?: string[];
  /** Username of the only user who manages it, for a subscription. */
  owner?: string;
  /** A value with none was applied from outside git, and every checkout has seen it. */
  sources?: Sources;
};

export const stampOf = (row: Row): string => `${row.modifiedAt} ${row.modifiedBy} ${row.holderId}`;

export const isConfirmed = ({ state }: Entry): boolean => ['written', 'agreed', 'resaved'].includes(state);

/** Whether the last save was sfplan's own write through this API. Then there is nothing that the API cannot see. */
export const isOwnWrite = (entry: Entry | undefined, row: Row, via: Via): boolean =>
  entry?.state === 'written' && entry.stamp === stampOf(row) && viaOf(kindNameOf(entry.address), entry.saved) === via;

/** The same entry in another state. */
export const inState = (entry: Entry, state: State): Entry => ({ ...entry, before: undefined, ...state }) as Entry;

/** The manifest at the last apply. After a rollback there is none: a key that the manifest lacks was not removed from it. */
export const lastManifest = (entry: Entry | undefined): Spec | undefined =>
  entry?.state === 'rolled-back' ? undefined : entry?.declared;

/** A write that a run was about to make. It stays in the ledger until its outcome is known. */
export type Pending = {
  address: string;
  action: Action;
  deployer: { id: string; username: string };
  /** The run whose record holds the spec that it was to have. */
  run?: number;
  /** The folder and label of a new report or dashboard, to find it if the org's answer is lost. */
  holder?: string;
  /** The folder's id, if it had one by then. */
  holderId?: string;
  label?: string;
  /** Ids that were there already under the same label, and so are not it. */
  siblings?: string[];
  /** The access that a share was to have. */
  access?: string;
  /** The spec of a new subscription, since those are listed by the report that they are on. */
  spec?: Spec;
  protect?: boolean;
  renaming?: boolean;
};

export type Run = {
  /** Counts up from 1. */
  number: number;
  command: string;
  by: string;
  at: string;
  commit?: string;
  /** The project's files differed from that commit. */
  uncommitted?: boolean;
  branch?: string;
  /** Its id among the ledger's `sources`, if it ran in a repository. */
  source?: string;
  /** The digest of the saved plan that it ran. */
  savedPlan?: string;
  /** For a rollback: the first of the runs that it undoes. */
  undoes?: number;
  /** Edits made in the org that a later apply took as its baseline, writing nothing. */
  acceptedSince?: { address: string; paths: string[] }[];
  summary: { create: number; update: number; delete: number };
  /** `started` is a run that is still going, or died. */
  outcome: 'started' | 'succeeded' | 'failed' | 'interrupted';
};

/** What a run did to one resource. */
export type Replaced = {
  address: string;
  /** What was there. Absent for a create, and for an adoption that changed nothing. */
  before?: Resource;
  /** What it was to be. */
  after?: Spec;
  /** Its changes, and those of its shares. A create lists no fields. */
  changes?: Pick<Change, 'address' | 'action' | 'fields'>[];
  /** The top-level keys that it changed. */
  keys?: string[];
  /** In words: what it lost that `before` does not hold. */
  irrecoverable?: string;
  adopted?: boolean;
  deleted?: boolean;
};

export type Ledger = {
  /** By address key. */
  entries: Map<string, Entry>;
  /** By address key, oldest first: the sources of each delete or `forget:`, so that a branch which lacks it does not undo it. */
  deleted: Map<string, string[]>;
  /** By id: the applies that entries and deletes name. */
  sources: Map<string, Source>;
  pending: Pending[];
  /** Ids of the jobs that a run started in the org, and did not see end. */
  jobs: string[];
  /** Oldest first. */
  runs: Run[];
  /** There was none, or only another org's. */
  isNew: boolean;
  /** Ids by address key, from a ledger that was copied here with a sandbox. They only help to find things. */
  hints: Map<string, string>;
  /** Never stored: that ledger's entries, until this org has a ledger of its own. */
  copied?: Map<string, Entry>;
};
