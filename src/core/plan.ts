import { createHash } from 'node:crypto';
import type { Diagnostic } from './diagnostics.js';
import type { Field } from './diff.js';
import { type JsonObject, sortKeys } from './json.js';

export const PLAN_VERSION = 1;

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

export type Change = { address: string; action: Action; fields: Field[]; before?: Spec; after?: Spec };

export type Drift = {
  address: string;
  /** `unmanaged`: it differs from its manifest and is not in the ledger yet. */
  reason: 'edited' | 'gone' | 'unmanaged';
  by?: string;
  at?: string;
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

/** Plain JSON, described by schemas/plan.schema.json. */
export type Plan = {
  formatVersion: typeof PLAN_VERSION;
  project: string;
  environment: string;
  orgId: string;
  digest: string;
  newLedger: boolean;
  summary: { create: number; update: number; delete: number; adopt: number };
  changes: Change[];
  adoptions: string[];
  drift: Drift[];
  access: AccessChange[];
  previews?: Preview[];
  diagnostics: Diagnostic[];
  /** What the manifests declared for the resources that apply will change or record. */
  resources: Resource[];
};

export function digestOf(plan: Plan): string {
  const content = JSON.stringify(sortKeys({ ...plan, digest: undefined }));
  return createHash('sha256').update(content).digest('hex');
}

export const sealed = (plan: Plan): Plan => ({ ...plan, digest: digestOf(plan) });

type Heading = Pick<Plan, 'project' | 'environment' | 'orgId'>;

export function makePlan({ project, environment, orgId }: Heading, parts: Partial<Plan>): Plan {
  const { changes = [], adoptions = [] } = parts;
  const total = (action: Action): number => changes.filter((change) => change.action === action).length;
  return sealed({
    formatVersion: PLAN_VERSION,
    project,
    environment,
    orgId,
    digest: '',
    newLedger: parts.newLedger ?? false,
    summary: { create: total('create'), update: total('update'), delete: total('delete'), adopt: adoptions.length },
    access: parts.access ?? [],
    changes: changes.map(({ address, action, fields, before, after }) => ({
      address,
      action,
      fields: fields.map((field) => ({
        path: field.path,
        ...sortKeys({ before: field.before }),
        ...sortKeys({ after: field.after }),
      })),
      ...sortKeys({ before }),
      ...sortKeys({ after }),
    })),
    adoptions,
    drift: parts.drift ?? [],
    diagnostics: parts.diagnostics ?? [],
    resources: sortKeys(parts.resources ?? []),
  });
}
