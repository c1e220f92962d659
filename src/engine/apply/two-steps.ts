// A change that is written twice, such as a report type's swap of a column: first its interim spec, and last of all its own.
import type { Spec } from '../../core/plan.js';
import type { Instance } from '../../kinds/kind.js';
import { normalized, type OrgIndex } from '../plan/live.js';
import type { Outcome } from './context.js';

const HALFWAY = 'It has gained what is new, and has lost nothing yet.';

export const forFirstStep = (instance: Instance, spec: Spec): Instance => ({
  ...instance,
  resource: instance.resource && { ...instance.resource, spec },
  desired: spec,
});

/** The second step starts from what the first read back. */
export async function forSecondStep(orgIndex: OrgIndex, instance: Instance, { observed }: Outcome): Promise<Instance> {
  return observed?.state === 'saved'
    ? { ...instance, live: await normalized(orgIndex, instance, observed.spec) }
    : instance;
}

/** One outcome for the two. Until the second has written, the manifest has not been applied. */
export function together(first: Outcome, second: Outcome): Outcome {
  const halfway = first.observed?.state === 'saved' ? ({ ...first.observed, result: 'undone' } as const) : undefined;
  const { result } = second;
  const message =
    result.status === 'succeeded' || second.observed || second.unsure ? result.message : `${result.message} ${HALFWAY}`;
  return {
    result: first.result.status === 'succeeded' ? { ...result, message } : first.result,
    observed: second.observed ?? halfway,
    unsure: first.unsure || second.unsure,
    warnings: [...first.warnings, ...second.warnings],
  };
}
