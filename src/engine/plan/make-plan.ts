// A plan as data: the same inputs give the same bytes, and so the same digest.
import { createHash } from 'node:crypto';
import { sortKeys } from '../../core/json.js';
import type { Action, Plan } from '../../core/plan.js';

export const PLAN_VERSION = 2;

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
    ...(parts.resets && { resets: true }),
    summary: { create: total('create'), update: total('update'), delete: total('delete'), adopt: adoptions.length },
    access: parts.access ?? [],
    changes: changes.map(({ address, action, fields, before, after, id }) => ({
      address,
      action,
      ...(id && { id }),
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
