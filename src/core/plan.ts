import type { Diagnostic } from './diagnostics.js';
import type { Field } from './diff.js';
import type { JsonObject } from './json.js';
import type { Source, Standing } from './seen.js';

/** A resource in canonical form: the manifest's keys, with shorthand expanded and defaults left out. */
export type Spec = JsonObject;

export type Check = { measure: string; min?: number; max?: number };

/** What one manifest declares for one environment. */
export type Resource = {
  address: string;
  spec: Spec;
  protect?: boolean;
  ignoreChanges?: string[];
  renamedFrom?: string[];
  owner?: string;
  checks?: Check[];
};

export type Action = 'create' | 'update' | 'delete';

export type Change = {
  address: string;
  action: Action;
  fields: Field[];
  before?: Spec;
  after?: Spec;
  /** The record that a delete removes. Another one at the same address was not approved. */
  id?: string;
};

export type Drift = {
  address: string;
  /**
   * `unmanaged`: it differs from its manifest and is not in the ledger yet.
   * `hidden`: it has a setting that the API which writes it cannot see, and may drop.
   * `unmerged`: another branch applied it, or a rollback did, and this checkout has not seen that.
   */
  reason: 'edited' | 'gone' | 'unmanaged' | 'hidden' | 'unmerged';
  by?: string;
  at?: string;
  /** For `unmerged`: where the apply ran from. */
  from?: Pick<Source, 'branch' | 'commit' | 'uncommitted' | 'rollback'>;
  fields: Field[];
  /** `onDrift: keep` leaves it as it is. */
  kept?: boolean;
};

export type AccessChange = {
  address: string;
  topic: 'folder' | 'data' | 'email';
  effect: 'gain' | 'loss' | 'change';
  message: string;
  /** The people and levels that the message names. A saved plan is compared by these, and not by its wording. */
  terms?: string[];
};

export type AccessNote = Omit<AccessChange, 'address'>;

export type Totals = {
  rows: number | null;
  totals: { measure: string; label: string; value: number | null; text: string }[];
};

export type Preview = { address: string; before?: Totals; after?: Totals; skipped?: string };

/** A value that the manifests have as another apply left it. `change` is that apply's id. */
export type Agreement = { address: string; value: string; change: string };

/** A field, as in `Shipment__c.Carrier__c`, that has a file in the DX project and is not in the org. `addresses` use it. */
export type AwaitedField = { field: string; file: string; addresses: string[] };

/** Plain JSON, described by schemas/plan.schema.json. */
export type Plan = {
  formatVersion: number;
  project: string;
  environment: string;
  orgId: string;
  digest: string;
  newLedger: boolean;
  /** The last run in the org's history when the plan was made, or 0. */
  afterRun?: number;
  /** The checkout that made it, if that is in a repository, and the work of other branches that its apply vouches for. */
  checkout?: Standing & { agreements?: Agreement[] };
  /** The resources are copies of what an org held, so a display option that they no longer have is reset. */
  resets?: boolean;
  summary: { create: number; update: number; delete: number; adopt: number };
  changes: Change[];
  adoptions: string[];
  /** They leave the ledger and stay in the org. Absent when there are none. */
  forgotten?: string[];
  drift: Drift[];
  access: AccessChange[];
  /** An apply refuses until these are deployed. The digest does not cover them. Absent when there are none. */
  awaitedFields?: AwaitedField[];
  previews?: Preview[];
  diagnostics: Diagnostic[];
  /** What the manifests declared for the resources that apply will change or record. */
  resources: Resource[];
};
