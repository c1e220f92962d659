import type { Diagnostic } from '../../core/diagnostics.js';
import { SfplanError } from '../../core/diagnostics.js';
import type { Field } from '../../core/diff.js';
import type { Ledger } from '../../core/ledger.js';
import type { Instance } from '../../kinds/kind.js';
import type { OrgIndex } from '../plan/live.js';

/** What the steps of one apply share. Each step records its outcome in `ledger`. */
export type ApplyContext = OrgIndex & {
  ledger: Ledger;
  instances: Map<string, Instance>;
  warnings: Diagnostic[];
  /** Kinds whose API names this org has refused, so that it is not asked for each resource. */
  refusesNames: Set<string>;
  /** Addresses that may have been written without the outcome being known. They stay pending. */
  unsure: Set<string>;
  /** Runs the tasks that share a key one after another. */
  inTurn<T>(key: string, task: () => Promise<T>): Promise<T>;
};

/** A write that the org accepted, and saved as something else. */
export class NotAsDeclared extends SfplanError {
  constructor(
    message: string,
    readonly fields: Field[],
  ) {
    super('read-back', message);
  }
}

export const changedSincePlan = (what = 'changed'): SfplanError =>
  new SfplanError('stale', `It was ${what} in the org after the plan was made, so it was left alone. Plan again.`);

export function warn(context: ApplyContext, code: string, address: string, message: string): void {
  context.warnings.push({ severity: 'warning', code, address, message });
}
