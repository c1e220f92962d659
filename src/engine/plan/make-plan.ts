// A plan as data: the same inputs give the same bytes, and so the same digest.
import { createHash } from 'node:crypto';
import { isError } from '../../core/diagnostics.js';
import { sortKeys } from '../../core/json.js';
import type { Action, Plan } from '../../core/plan.js';

export const PLAN_VERSION = 3;

export const hashOf = (content: unknown): string =>
  createHash('sha256')
    .update(JSON.stringify(sortKeys(content)))
    .digest('hex');

/** Two plans that do the same have one digest, whatever they warn of and wherever they were made. */
export function digestOf(plan: Plan): string {
  const { project, environment, orgId, resets, summary, changes, adoptions, forgotten, resources } = plan;
  return hashOf({
    ...{ project, environment, orgId, resets, summary, changes, adoptions, forgotten, resources },
    access: plan.access.map(({ message: _, ...note }) => note),
    // What is overwritten shows in `changes`, apart from a setting that the writing API cannot see.
    overwritten: plan.drift.flatMap(({ address, reason, fields, kept }) =>
      kept || reason === 'unmerged' ? [] : { address, fields },
    ),
    errors: plan.diagnostics.filter(isError).map(({ code, address }) => ({ code, address })),
  });
}

export const sealed = (plan: Plan): Plan => ({ ...plan, digest: digestOf(plan) });

type Heading = Pick<Plan, 'project' | 'environment' | 'orgId'>;

export function makePlan({ project, environment, orgId }: Heading, parts: Partial<Plan>): Plan {
  const { changes = [], adoptions = [], forgotten = [] } = parts;
  const total = (action: Action): number => changes.filter((change) => change.action === action).length;
  return sealed({
    formatVersion: PLAN_VERSION,
    project,
    environment,
    orgId,
    digest: '',
    newLedger: parts.newLedger ?? false,
    afterRun: parts.afterRun ?? 0,
    ...(parts.checkout && { checkout: sortKeys(parts.checkout) }),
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
    ...(forgotten.length > 0 && { forgotten }),
    drift: parts.drift ?? [],
    ...(parts.awaitedFields?.length && { awaitedFields: parts.awaitedFields }),
    diagnostics: parts.diagnostics ?? [],
    resources: sortKeys(parts.resources ?? []),
  });
}
