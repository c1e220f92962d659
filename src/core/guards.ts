// The rules that stop an apply, whichever command made its plan.

import { declarerOf, keyOf } from './address.js';
import type { Instance } from './decide.js';
import { caution, type Diagnostic, failure, SfplanError } from './diagnostics.js';
import { unique } from './lists.js';
import { isRemoval } from './order.js';
import type { Change, Drift, Plan } from './plan.js';
import { count, inWords } from './words.js';

const MASS_DELETE = { resources: 5, share: 0.3 };

export type Overwrite = { all: boolean; addresses: string[] };

export const overwriteAsked = (options: { overwriteDrift?: boolean; overwrite?: string[] }): Overwrite => ({
  all: options.overwriteDrift === true,
  addresses: options.overwrite ?? [],
});

/** What was asked for, and everything where the environment says `onDrift: overwrite`. */
export function overwriteFor({ onDrift }: { onDrift?: string }, asked?: Overwrite): Overwrite {
  return { all: asked?.all === true || onDrift === 'overwrite', addresses: asked?.addresses ?? [] };
}

/** Naming a folder also names its shares. */
export const mayOverwrite = ({ all, addresses }: Overwrite, address: string): boolean =>
  all || addresses.some((named) => [keyOf(address), keyOf(declarerOf(address))].includes(keyOf(named)));

export function deleteGuards(
  changes: Change[],
  instances: Map<string, Instance>,
  managed: number | undefined,
): Diagnostic[] {
  const deleted = changes.filter(isRemoval).map(({ address }) => address);
  const diagnostics = deleted
    .filter((address) => instances.get(keyOf(address))?.entry?.protect)
    .map((address) =>
      failure(
        'protected',
        `${address} is protected, so it is not deleted. To delete it, first apply its manifest with protect: false. To keep it, list it under forget in sfplan.yaml, or run \`sfplan forget ${address}\`; if it was renamed, use renamedFrom.`,
        address,
      ),
    );
  if (managed !== undefined && deleted.length > MASS_DELETE.resources && deleted.length > managed * MASS_DELETE.share) {
    const message = `This deletes ${deleted.length} of the ${managed} resources that the project manages, so applying it needs --allow-mass-delete.`;
    diagnostics.push(caution('mass-delete', message));
  }
  return diagnostics;
}

const isUnmerged = ({ reason }: Drift): boolean => reason === 'unmerged';

/** The branches whose merge would end this drift. */
export const branchesOf = (drift: Drift[]): string[] =>
  unique(drift.flatMap(({ from }) => (from?.branch && !from.rollback ? from.branch : [])));

export function driftAdvice(drift: Drift[]): string {
  const branches = branchesOf(drift);
  const unpushed = drift.some(({ from }) => from?.uncommitted && !from.rollback)
    ? ', which may not be pushed yet,'
    : '';
  const merging = branches.length > 0 ? `by merging the work of ${inWords(branches)}${unpushed} or ` : '';
  const reverting = drift.some(({ from }) => from?.rollback) ? 'by reverting in git what was rolled back or ' : '';
  return `Keep those changes ${merging}${reverting}with \`sfplan pull\`, or discard them with --overwrite ADDRESS or --overwrite-drift.`;
}

/** A plan that was saved on another branch than the environment's can be reviewed, and never applied. */
export const applyAfterMerge = (environment: string, branch: string): string =>
  `Merge into ${branch}, and run \`sfplan apply --env ${environment}\` from there, without the file.`;

/** What an apply stops at until somebody chooses to allow it. */
export type Obstacles = { drift: Drift[]; massDelete?: Diagnostic };

export const obstaclesIn = (plan: Plan, overwrite: Overwrite, allowMassDelete: boolean): Obstacles => ({
  drift: plan.drift.filter(({ address, kept }) => !kept && !mayOverwrite(overwrite, address)),
  massDelete: allowMassDelete ? undefined : plan.diagnostics.find(({ code }) => code === 'mass-delete'),
});

/** Throws every reason why this plan may not run. */
export function refuseUnsafe(plan: Plan, overwrite: Overwrite, allowMassDelete: boolean): void {
  const refusals: Diagnostic[] = [];
  const { drift, massDelete } = obstaclesIn(plan, overwrite, allowMassDelete);
  const drifted = unique(drift.map(({ address }) => address));
  if (drifted.length > 0) {
    const what = drift.some(isUnmerged) ? 'changes that this checkout does not have' : 'changes made in the org';
    const message = `Nothing was applied: it would overwrite drift, ${what}, on ${count(drifted.length, 'resource')} (${inWords(drifted)}). ${driftAdvice(drift)}`;
    refusals.push({ severity: 'error', code: 'drift', message });
  }
  if (massDelete)
    refusals.push({ ...massDelete, severity: 'error', message: `Nothing was applied. ${massDelete.message}` });
  const fields = plan.awaitedFields?.map(({ field }) => field) ?? [];
  if (fields.length > 0) {
    const message = `Nothing was applied: ${plan.environment} does not have ${inWords(fields)} yet. Deploy ${fields.length > 1 ? 'those fields' : 'that field'}, let this user read ${fields.length > 1 ? 'them' : 'it'}, and apply again.`;
    refusals.push({ severity: 'error', code: 'field-not-deployed', message });
  }
  if (refusals[0]) throw new SfplanError(refusals[0].code, refusals[0].message, refusals);
}
