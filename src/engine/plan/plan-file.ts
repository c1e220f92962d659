// A saved plan as it is read from a file, or given to the library.
import { newerFormat, SfplanError } from '../../core/diagnostics.js';
import { asObject, parseJson } from '../../core/json.js';
import type { Plan } from '../../core/plan.js';
import { readText } from '../../manifest/files.js';
import { validatorFor } from '../../manifest/validators.js';
import { digestOf, hashOf, PLAN_VERSION } from './make-plan.js';

const LARGEST_PLAN = 400 * 1024 * 1024;

/** Versions 1 and 2 were reviewed under a digest of everything in the file, and keep it. */
const isIntact = (plan: Plan): boolean =>
  plan.digest === (plan.formatVersion < 3 ? hashOf({ ...plan, digest: undefined }) : digestOf(plan));

/** `what` names the plan in messages. */
export function checkPlan(value: unknown, what: string): Plan {
  const { formatVersion } = asObject(value);
  if (Number(formatVersion) > PLAN_VERSION) throw newerFormat(what, formatVersion, PLAN_VERSION);
  const plan = value as Plan;
  if (!validatorFor('plan')(value) || !isIntact(plan)) {
    throw new SfplanError(
      'plan-damaged',
      `${what} is damaged, was edited, or is not a plan that sfplan saved. Make a new one with \`sfplan plan --out FILE\`.`,
    );
  }
  return plan;
}

export const readPlan = (path: string, shown = path): Plan =>
  checkPlan(parseJson(readText(path, shown, LARGEST_PLAN).text), shown);
