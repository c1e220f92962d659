// The asynchronous runs of a report, which Salesforce keeps for a day.
import { sameId } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { orGone } from '../../salesforce/errors.js';
import { awaitRun, deleteRun, listRuns, type PastRun } from '../../salesforce/report-runs.js';
import { didYouMean } from '../../text/suggest.js';
import { type Confirm, requireApproval, type Session } from '../session.js';
import { type Found, savedId } from './find.js';
import { decodeResult } from './result.js';
import { cutShort, type ReportRun } from './run-report.js';

export const pastRuns = ({ org }: Session, found: Found): Promise<PastRun[]> => listRuns(org, savedId(found));

async function requireRun(session: Session, found: Found, typed: string): Promise<string> {
  const ids = (await pastRuns(session, found)).map(({ id }) => id);
  const id = ids.find((known) => sameId(known, typed));
  if (id) return id;
  const hint = didYouMean(typed, ids) || ' Salesforce keeps a run for 24 hours; --list-runs shows those it has.';
  throw new SfplanError('unknown-run', `${found.address} has no run ${typed}.${hint}`);
}

export async function fetchPastRun(
  session: Session,
  found: Found,
  typed: string,
  everyRow: boolean,
): Promise<ReportRun> {
  const run = await requireRun(session, found, typed);
  const answer = await awaitRun(session.org, savedId(found), run);
  const ran: ReportRun = { address: found.address, source: 'org', run, ...decodeResult(answer) };
  return ran.truncated && everyRow ? cutShort(ran, 'A stored run holds no more: run the report anew.') : ran;
}

/** Gives the run's id as the org spells it. */
export async function deletePastRun(
  session: Session,
  found: Found,
  typed: string,
  approval: Confirm | boolean | undefined,
): Promise<string> {
  const run = await requireRun(session, found, typed);
  await requireApproval(session, approval, `Delete run ${run} of ${found.address} in ${session.environment.name}?`);
  await deleteRun(session.org, savedId(found), run).catch(orGone);
  return run;
}
