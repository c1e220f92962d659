import { SfplanError } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import type { Replaced, Run } from '../../core/ledger.js';
import { byAddress } from '../../core/lists.js';
import type { Change } from '../../core/plan.js';
import { openLedger } from '../../ledger/format.js';
import type { Session } from '../session.js';

/** Newest first. */
export async function history({ store, org, project }: Session): Promise<Run[]> {
  return (await openLedger(store, org.id, project.name)).ledger.runs.toReversed();
}

/** `keys` stands in for `fields` where the run is from a release that recorded no values. */
export type PastChange = Change & { keys?: string[] };

export type RunRecord = { run: Run; changes: PastChange[]; adoptions: string[] };

function changesIn({ address, before, after, changes, keys, adopted, deleted }: Replaced): PastChange[] {
  if (!changes) {
    if (adopted && !before) return [];
    const action = deleted ? 'delete' : before ? 'update' : 'create';
    return [{ address, action, fields: [], before: before?.spec, keys: action === 'update' ? keys : undefined }];
  }
  return changes.map((change) => {
    if (change.address === address) return { ...change, before: before?.spec, after };
    const [access] = change.fields;
    const share = (value: unknown): Change['before'] => (asText(value) ? { access: asText(value) } : undefined);
    return { ...change, before: share(access?.before), after: share(access?.after) };
  });
}

/** What one run set out to change. */
export async function runRecord({ store, org, project }: Session, number: number): Promise<RunRecord> {
  const file = await openLedger(store, org.id, project.name);
  const { runs } = file.ledger;
  const run = runs.find((each) => each.number === number);
  if (!run) {
    const kept = runs.length > 0 ? `It holds runs ${runs[0]?.number} to ${runs.at(-1)?.number}.` : 'It is empty.';
    throw new SfplanError('unknown-run', `The history has no run ${number}. ${kept}`);
  }
  const records = (await file.replacedBy(run)).toSorted(byAddress);
  return {
    run,
    changes: records.flatMap(changesIn),
    adoptions: records.flatMap(({ address, adopted }) => (adopted ? address : [])),
  };
}
