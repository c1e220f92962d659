// What an apply writes in the ledger, before its first change and after its last.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { declarerOf, isShare, keyOf, refAddress, sameId, shortId } from '../../core/address.js';
import { formerName, isAdoption, isRemade, stampOf } from '../../core/decide.js';
import { type Diagnostic, messageOf } from '../../core/diagnostics.js';
import { placeKey } from '../../core/identity.js';
import type { Row } from '../../core/kind.js';
import type { Ledger, Pending, Replaced, Run } from '../../core/ledger.js';
import { groupBy, memo, unique } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import { parsePath } from '../../core/path.js';
import type { Change } from '../../core/plan.js';
import type { Instance } from '../../kinds/kind.js';
import type { Lock } from '../../ledger/lock.js';
import { leaveSecondOf } from '../../salesforce/clock.js';
import { timeOf } from '../../salesforce/soql.js';
import type { StepResult } from '../events.js';
import { among } from '../plan/intent.js';
import type { Planned } from '../plan.js';
import type { Session } from '../session.js';
import { refreshedLedger } from './refreshed-ledger.js';

function pendingWrites({ plan, instances, orgIndex: { org, directory } }: Planned): Pending[] {
  const rowsAt = new Map<string, Map<string, Row[]>>();
  return plan.changes.flatMap(({ address, action, after }: Change): Pending | Pending[] => {
    const write = { address, action, deployer: org.user };
    const instance = instances.get(keyOf(address));
    if (!instance) return { ...write, access: after?.access as string | undefined };
    if ((action !== 'create' && !isRemade(instance)) || !after)
      return { ...write, renaming: formerName(instance) !== undefined || undefined };
    const { kind, resource } = instance;
    const { holder, label } = kind.place(after);
    const listed = memo(rowsAt, kind.name, () =>
      groupBy(directory.rows(kind.name), (row) => placeKey(row.holderId, row.label)),
    );
    const holderId = holder && directory.idOf(holder);
    const siblings = listed.get(placeKey(holderId, label))?.map(({ id }) => shortId(id));
    const creation: Pending = {
      ...write,
      action: 'create',
      holder: holder && refAddress(holder),
      holderId,
      label,
      siblings,
      protect: resource?.protect,
      spec: kind.listsOnlyWanted ? after : undefined,
    };
    return action === 'create' ? creation : [{ ...write, action: 'delete' }, creation];
  });
}

function replacedBy({ plan, instances }: Planned): Replaced[] {
  const changesOf = groupBy(plan.changes, ({ address }) => keyOf(declarerOf(address)));
  return unique([...changesOf.keys(), ...plan.adoptions.map(keyOf)]).map((key): Replaced => {
    const instance = instances.get(key) as Instance;
    const { address, entry, live, resource } = instance;
    const changes = changesOf.get(key);
    const adopted = isAdoption(instance) || undefined;
    if (!changes || !live) return { address, adopted };
    const { protect, owner } = entry ?? {};
    // What this run leaves to the org, a rollback leaves too.
    const { ignoreChanges } = resource ?? entry ?? {};
    const keysIn = (change: Change): string[] =>
      isShare(change.address) ? ['shares'] : change.fields.map(({ path }) => String(parsePath(path)[0]));
    return {
      address,
      before: { address: entry?.address ?? address, spec: live, protect, ignoreChanges, owner },
      keys: unique(changes.flatMap(keysIn)),
      adopted,
      deleted: changes.some(isRemoval) || undefined,
    };
  });
}

async function commitOf({ project, host }: Session): Promise<string | undefined> {
  const fromGit = await promisify(execFile)('git', ['rev-parse', 'HEAD'], { cwd: project.dir, timeout: 10_000 }).catch(
    () => undefined,
  );
  return /^[0-9a-f]{7,64}$/.exec(
    fromGit?.stdout.trim() ?? host.variables.GITHUB_SHA ?? host.variables.CI_COMMIT_SHA ?? '',
  )?.[0];
}

/** Records who is about to do what, and what it replaces, so that a crash forgets nothing. */
export async function openJournal(session: Session, planned: Planned, command: string): Promise<Run | undefined> {
  const { file, plan } = planned;
  const { ledger } = file;
  Object.assign(ledger, refreshedLedger(planned));
  if (plan.changes.length + plan.adoptions.length === 0) return undefined;
  const { adopt: _, ...summary } = plan.summary;
  const run: Run = {
    number: (ledger.runs.at(-1)?.number ?? 0) + 1,
    command,
    by: session.org.user.username,
    at: new Date(session.org.client.now()).toISOString().replace(/\.\d+/, ''),
    commit: await commitOf(session),
    summary,
    outcome: 'started',
  };
  await file.addRun(run, replacedBy(planned));
  if (plan.changes.length === 0) return run;
  const isPlanned = among(plan.changes.map(({ address }) => address));
  ledger.pending = [...ledger.pending.filter(({ address }) => !isPlanned(address)), ...pendingWrites(planned)];
  await file.save();
  return run;
}

/** A describe carries no timestamp, so the stamp of what we wrote is trusted only if we are still the last to have saved it. */
async function stampWritten({ org }: Session, { file, instances }: Planned, written: string[]): Promise<void> {
  const stamped = written.flatMap((address) => instances.get(keyOf(address)) ?? []).filter(({ kind }) => kind.stamped);
  const groups = [...groupBy(stamped, ({ kind }) => kind.name).values()];
  await Promise.all(
    groups.map(async (group) => {
      const rows = new Map((await (group[0] as Instance).kind.list(org, [])).map((row) => [shortId(row.id), row]));
      for (const { address } of group) {
        const entry = file.ledger.entries.get(keyOf(address));
        const row = entry && rows.get(shortId(entry.id));
        if (entry && row && sameId(row.modifiedBy, org.user.id)) entry.stamp = stampOf(row);
      }
    }),
  );
}

function newestStamp({ entries }: Ledger): number {
  return [...entries.values()].reduce((newest, { stamp }) => Math.max(newest, timeOf(stamp?.split(' ')[0]) || 0), 0);
}

export type Ending = { run?: Run; results: StepResult[]; unsure: Set<string> };

/** Saves what the run did. If that fails, the pending writes in the ledger let the next run find out. */
export async function closeJournal(
  session: Session,
  planned: Planned,
  lock: Lock,
  { run, results, unsure }: Ending,
): Promise<Diagnostic[]> {
  const { ledger, save } = planned.file;
  const wasAttempted = among(results.map(({ address }) => address));
  const has = (status: StepResult['status']): boolean => results.some((result) => result.status === status);
  ledger.pending = ledger.pending.filter(({ address }) => unsure.has(address) || !wasAttempted(address));
  if (run) run.outcome = has('failed') ? 'failed' : has('skipped') ? 'interrupted' : 'succeeded';
  try {
    const written = results.filter(({ status, action }) => status === 'succeeded' && action !== 'delete');
    // Without stamps the next plan describes these again, which costs calls and no more.
    await stampWritten(
      session,
      planned,
      written.map(({ address }) => address),
    ).catch(() => {});
    if (!(await lock.confirm())) throw new Error('Another run has taken the lock, or it was freed.');
    await save();
    // Stamps are whole seconds: an edit made within the second of ours would look like no edit.
    await leaveSecondOf(session.org, newestStamp(ledger));
    return [];
  } catch (thrown) {
    const message = `The ledger could not be saved. Apply again: it finds what this run did. ${messageOf(thrown)}`;
    return [{ severity: 'error', code: 'ledger-not-saved', message }];
  }
}
