import type { Field } from '../core/diff.js';
import type { Action, Plan } from '../core/plan.js';

export type StepResult = {
  address: string;
  action: Action;
  /** `postponed`: a folder that the org will not delete yet. It is tried again at each later apply. */
  status: 'succeeded' | 'failed' | 'skipped' | 'postponed';
  message?: string;
  /** Where the org saved something else: `before` is the org's value, and `after` the declared one. */
  fields?: Field[];
  url?: string;
};

/** What the engine tells while it works. More types may be added. */
export type SfplanEvent =
  | { type: 'plan'; plan: Plan }
  | { type: 'step'; result: StepResult; done: number; total: number }
  | { type: 'progress'; task: string; done: number; total: number }
  | { type: 'notice'; message: string };

export type Emit = (event: SfplanEvent) => void;
