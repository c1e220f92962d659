import type { Run } from '../../core/ledger.js';
import { openLedger } from '../../ledger/format.js';
import type { Session } from '../session.js';

/** Newest first. */
export async function history({ store, org, project }: Session): Promise<Run[]> {
  return (await openLedger(store, org.id, project.name)).ledger.runs.toReversed();
}
