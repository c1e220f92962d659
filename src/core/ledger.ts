import type { Action, Change, Resource, Spec } from './plan.js';

export const RUNS_KEPT = 20;

/** What the ledger knows of one resource. */
export type Entry = {
  address: string;
  id: string;
  /** The listing's stamp when `saved` was true. While the org shows the same one, no read is needed. */
  stamp?: string;
  /** What the manifest declared, with references by name. */
  declared?: Spec;
  /** `declared` is a whole earlier state that a rollback put back, so a manifest that says less has removed nothing. */
  restored?: boolean;
  /** With `restored`: the entry as the last apply from manifests left it. */
  beforeRollback?: Entry;
  /** The last run that wrote it, or one of its shares. */
  run?: number;
  /** The id of a user who saved it since that run, in a way that REST does not show. */
  unseenEditBy?: string;
  /** What the org saved, with references by id. */
  saved?: Spec;
  /** `saved` is known to be all that `declared` asks for. */
  settled?: boolean;
  /** A release with looser rules of spelling last compared it, so its stamp does not vouch for it. */
  unproven?: boolean;
  protect?: boolean;
  ignoreChanges?: string[];
  /** Username of the only user who manages it, for a personal kind. */
  owner?: string;
  /** The org would not create part of it, and a person was asked to. That addition is not drift. */
  awaiting?: boolean;
  /** A run ended before it could ask for the API name. */
  misnamed?: boolean;
  /** A folder that the org would not delete yet. */
  lingering?: boolean;
  /** Never stored: a run that died saved it last, so what that run meant to write is not drift. */
  recovered?: boolean;
};

/** A write that a run was about to make. It stays in the ledger until its outcome is known. */
export type Pending = {
  address: string;
  action: Action;
  deployer: { id: string; username: string };
  /** The run whose record holds the spec that it was to have. */
  run?: number;
  /** Address of what holds it, and its label: how a create is found again. */
  holder?: string;
  /** The holder's id, if it had one by then. */
  holderId?: string;
  label?: string;
  /** Ids that were there already under the same label, and so are not it. */
  siblings?: string[];
  /** The access that a share was to have. */
  access?: string;
  /** What it was to be, for a kind that needs that to know where to look. */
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
  adopted?: boolean;
  deleted?: boolean;
};

export type Ledger = {
  /** By address key. */
  entries: Map<string, Entry>;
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
