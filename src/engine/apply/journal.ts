// The only code of an apply that changes the ledger: before the first write, while a job runs, and after the last.

import pLimit from 'p-limit';
import { declarerOf, idOf, keyOf, sameId, shortId } from '../../core/address.js';
import { type Diagnostic, failure, messageOf, throwOnErrors } from '../../core/diagnostics.js';
import { type Entry, type Ledger, type Run, stampOf } from '../../core/ledger.js';
import { groupBy } from '../../core/lists.js';
import { APIS } from '../../core/via.js';
import { kindOf } from '../../kinds/index.js';
import type { Instance, Kind } from '../../kinds/kind.js';
import type { Lock } from '../../ledger/lock.js';
import { leaveSecondOf } from '../../salesforce/clock.js';
import { timeOf } from '../../salesforce/soql.js';
import { freshRows } from '../../transport/fresh-rows.js';
import { among } from '../plan/intent.js';
import { writerOf } from '../plan/live.js';
import { claimedElsewhere } from '../plan/other-projects.js';
import type { Planned } from '../plan.js';
import type { Session } from '../session.js';
import type { Outcome } from './context.js';
import { acceptedEdits, entryAfter, refreshedLedger } from './entries.js';
import { pendingWrites, replacedBy } from './intentions.js';
import { addSource, addWitness, type Origin, withSources } from './source.js';

export type Opening = Pick<Run, 'command' | 'savedPlan' | 'undoes'> & { lock: Lock; justTaken: boolean };

/** Keeps which apply deleted or forgot a resource, so that an older branch does not bring it back. The newest goes last. */
function noteRemoval({ deleted }: Ledger, key: string, { source }: Origin): void {
  deleted.delete(key);
  if (source) deleted.set(key, [source]);
}

/** Records who is about to do what, and what it replaces, so that a crash forgets nothing. */
async function begin(
  session: Session,
  planned: Planned,
  origin: Origin,
  { lock, justTaken, ...about }: Opening,
): Promise<Run | undefined> {
  const { file, plan } = planned;
  const { ledger } = file;
  const untouched = { ...ledger, deleted: new Map(ledger.deleted) };
  const [last, accepted] = [ledger.runs.at(-1), acceptedEdits(planned)];
  // Any job of an earlier run has ended by now.
  Object.assign(ledger, refreshedLedger(planned), { jobs: [] });
  for (const [key, instance] of planned.instances) {
    const entry = ledger.entries.get(key);
    if (entry) ledger.entries.set(key, withSources(instance.entry, entry, origin));
  }
  addWitness(ledger, planned, origin);
  for (const address of plan.forgotten ?? []) noteRemoval(ledger, keyOf(address), origin);
  if (plan.changes.length + plan.adoptions.length === 0) {
    if (last && accepted.length > 0) last.acceptedSince = [...(last.acceptedSince ?? []), ...accepted];
    return undefined;
  }
  const { adopt: _, ...summary } = plan.summary;
  const run: Run = {
    number: (last?.number ?? 0) + 1,
    ...about,
    ...origin,
    summary,
    outcome: 'started',
  };
  file.addRun(run, replacedBy(planned));
  const isPlanned = among(plan.changes);
  ledger.pending = [
    ...ledger.pending.filter(({ address }) => !isPlanned(address)),
    ...pendingWrites(planned, run.number),
  ];
  await file.save(lock, justTaken);

  // Projects have separate locks, so each stores its claims first and then looks at the others'. At most one goes on.
  const adopted = plan.adoptions.flatMap((address) => planned.instances.get(keyOf(address)) ?? []);
  if (adopted.length === 0) return run;
  await session.store.refresh();
  const clashes = await claimedElsewhere(session, adopted);
  if (clashes.length > 0) {
    // The oldest run's record is whole until another run takes its slot.
    Object.assign(ledger, untouched);
    await file.save(lock);
  }
  throwOnErrors(clashes);
  return run;
}

/** A read carries no timestamp, so a stamp is trusted only if it is ours, and no later than the read-back. */
async function stampWritten(
  { org }: Session,
  { file, instances, orgIndex }: Planned,
  outcomes: Outcome[],
): Promise<void> {
  const written = outcomes.flatMap(({ result, observed }) => {
    const instance = instances.get(keyOf(result.address));
    const entry = file.ledger.entries.get(keyOf(result.address));
    const readAt = observed?.state === 'saved' ? observed.readAt : undefined;
    return instance?.kind.stamped && entry && readAt ? [{ kind: instance.kind, entry, readAt }] : [];
  });
  const stamping = [...groupBy(written, ({ kind }) => kind.name).values()].map(async (group) => {
    const ids = group.map(({ entry }) => entry.id);
    const rows = await freshRows(org, orgIndex.directory, group[0]?.kind as Kind, ids);
    for (const { entry, readAt } of group) {
      const row = rows.get(shortId(entry.id));
      if (row && sameId(row.modifiedBy, org.user.id) && timeOf(row.modifiedAt) <= readAt) entry.stamp = stampOf(row);
    }
  });
  // Without stamps the next plan reads these again, which costs calls and no more.
  await Promise.allSettled(stamping);
}

/** It is not known whether a deploy keeps the subscriptions to a report, so the caller's are looked for afterwards. */
async function endedSubscriptions({ file, instances, orgIndex }: Planned, outcomes: Outcome[]): Promise<Entry[]> {
  const { org } = orgIndex;
  const deployed = outcomes.flatMap(({ result, hasWritten }) => {
    const instance = instances.get(keyOf(result.address));
    const isDeploy = hasWritten && result.action === 'update' && instance && APIS[writerOf(instance)].replaces;
    return (isDeploy && instance.row?.id) || [];
  });
  const ended: Entry[] = [];
  for (const entry of deployed.length > 0 ? file.ledger.entries.values() : []) {
    const { address, id, owner, saved } = entry;
    if (owner !== org.user.username || !saved) continue;
    const kind = kindOf(address);
    const subject = idOf(kind.place(saved).holder?.name ?? '');
    if (!deployed.some((other) => sameId(other, subject))) continue;
    if (!(await kind.list(org, [saved])).some((row) => sameId(row.id, id))) ended.push(entry);
  }
  return ended;
}

/** Drops the entries of subscriptions that a deploy ended. The next apply then makes them again, and sees no drift. */
async function dropEnded(planned: Planned, outcomes: Outcome[]): Promise<Diagnostic[]> {
  try {
    return (await endedSubscriptions(planned, outcomes)).map(({ address }) => {
      planned.file.ledger.entries.delete(keyOf(address));
      const message = `The deploy ended ${address}, and may have ended other people's subscriptions. Apply again to make it anew.`;
      return failure('subscription-ended', message, address);
    });
  } catch (thrown) {
    const message = `Whether subscriptions outlasted the deploy could not be read; the next plan shows it. ${messageOf(thrown)}`;
    return [failure('subscription-ended', message)];
  }
}

function newestStamp({ entries }: Ledger): number {
  return [...entries.values()].reduce((newest, { stamp }) => Math.max(newest, timeOf(stamp?.split(' ')[0]) || 0), 0);
}

export async function openJournal(session: Session, planned: Planned, opening: Opening) {
  const { file, instances } = planned;
  const { ledger } = file;
  const origin = await addSource(session, planned);
  const run = await begin(session, planned, origin, opening);
  const inTurn = pLimit(1);

  function record({ result, observed }: Outcome): void {
    if (!observed) return;
    const key = keyOf(declarerOf(result.address));
    const instance = instances.get(key) as Instance;
    const before = ledger.entries.get(key);
    const entry = entryAfter(instance, before, observed, session.org.user.username);
    if (entry) ledger.entries.set(key, { ...withSources(before, entry, origin), run: run?.number ?? entry.run });
    else ledger.entries.delete(key);
    if (observed.state === 'deleted') noteRemoval(ledger, key, origin);
  }

  return {
    /** Absent when nothing is changed or adopted. */
    run,
    jobRecorder(): (id: string) => Promise<void> {
      // The lock is looked at meanwhile. The save is conditional on what this look sees.
      const confirming = opening.lock.confirm().catch(() => false);
      return (id) => {
        ledger.jobs = [...ledger.jobs, id];
        return inTurn(async () => file.saveJobs(opening.lock, await confirming));
      };
    },
    jobEnded(id: string): void {
      ledger.jobs = ledger.jobs.filter((other) => other !== id);
    },
    /** Saves what the run did. If that fails, the pending writes in the ledger let the next run find out. */
    async close(outcomes: Outcome[]): Promise<Diagnostic[]> {
      outcomes.forEach(record);
      const isSettled = among(outcomes.filter(({ unsure }) => !unsure).map(({ result }) => result.address));
      ledger.pending = ledger.pending.filter(({ address }) => !isSettled(address));
      const some = (status: string): boolean => outcomes.some(({ result }) => result.status === status);
      if (run) run.outcome = some('failed') ? 'failed' : some('skipped') ? 'interrupted' : 'succeeded';
      try {
        // The save's writes are conditional on what this look at the lock sees, however long the stamps take.
        const [isHeld] = await Promise.all([opening.lock.confirm(), stampWritten(session, planned, outcomes)]);
        const ended = await dropEnded(planned, outcomes);
        await inTurn(() => file.save(opening.lock, isHeld));
        // Stamps are whole seconds: an edit made within the second of ours would look like no edit.
        await leaveSecondOf(session.org, newestStamp(ledger));
        return ended;
      } catch (thrown) {
        // The save may have landed. Then a rollback with no number would undo this one.
        const again = opening.undoes ? `Run \`sfplan rollback ${opening.undoes}\`, with that number` : 'Apply again';
        const message = `The ledger could not be saved. ${again}: it finds what this run did. ${messageOf(thrown)}`;
        return [failure('ledger-not-saved', message)];
      }
    },
  };
}
