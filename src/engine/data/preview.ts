// What a plan does to the numbers: each changed report, run as it is and as it will be.

import { kindNameOf } from '../../core/address.js';
import { isError, messageOf } from '../../core/diagnostics.js';
import { equal, type JsonObject, omit } from '../../core/json.js';
import type { Change, Plan, Preview, Spec, Totals } from '../../core/plan.js';
import { customTypeOf, type ReportSpec } from '../../kinds/report/spec.js';
import { isExhausted } from '../../salesforce/errors.js';
import type { OrgIndex } from '../plan/live.js';
import { sealed } from '../plan/make-plan.js';
import type { Planned } from '../plan.js';
import type { Session } from '../session.js';
import { type Allowance, allowanceOf } from './allowance.js';
import { unsavedMetadata, unsavedTotals } from './unsaved.js';

const SIDES = { before: 'As it is', after: 'As it will be' };
const WORDING = ['name', 'description'];

async function preview(orgIndex: OrgIndex, spend: Allowance, change: Change): Promise<Preview> {
  const metadataOf = (spec: Spec | undefined): Promise<JsonObject> | undefined =>
    spec && unsavedMetadata(orgIndex, spec as ReportSpec);
  const [before, after] = await Promise.all([metadataOf(change.before), metadataOf(change.after)]);
  const isOneRun = !before || !after || equal(omit(before, WORDING), omit(after, WORDING));
  const problems: string[] = [];
  // A report that no longer runs is often the one being mended, so one side's failure spares the other.
  const run = async (side: keyof typeof SIDES, metadata: JsonObject | undefined): Promise<Totals | undefined> =>
    metadata &&
    unsavedTotals(orgIndex.org, metadata).catch((thrown) => {
      if (isExhausted(thrown)) throw thrown;
      problems.push(`${SIDES[side]}: ${messageOf(thrown)}`);
      return undefined;
    });
  // Both sides are paid for together: half a comparison is of little use.
  return spend(
    async () => {
      const was = await run('before', before);
      const will = before && after && isOneRun ? was : await run('after', after);
      return { address: change.address, before: was, after: will, skipped: problems.join(' ') || undefined };
    },
    isOneRun ? 1 : 2,
  );
}

/** The org runs a report only on a type that it has. */
function onNewType({ changes }: Plan, { address, after }: Change): Preview | undefined {
  const type = after && `report-type/${customTypeOf((after as ReportSpec).type)}`;
  return changes.some((change) => change.action === 'create' && change.address === type)
    ? { address, skipped: `It can run once ${type} is applied.` }
    : undefined;
}

export async function withPreviews({ org, emit }: Session, { plan, orgIndex }: Planned): Promise<Plan> {
  if (plan.diagnostics.some(isError)) return plan;
  const changes = plan.changes.filter(({ address }) => kindNameOf(address) === 'report');
  if (changes.length === 0) return sealed({ ...plan, previews: [] });
  const spend = await allowanceOf(org, 'HourlySyncReportRuns');
  let done = 0;
  const previews = changes.map((change) =>
    Promise.resolve(onNewType(plan, change) ?? preview(orgIndex, spend, change))
      .catch((thrown): Preview => ({ address: change.address, skipped: messageOf(thrown) }))
      .finally(() => emit({ type: 'progress', task: 'Running', done: ++done, total: changes.length })),
  );
  return sealed({ ...plan, previews: await Promise.all(previews) });
}
