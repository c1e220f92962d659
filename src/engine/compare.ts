// Reads what may have changed, and decides for each resource what to do about it.
import pLimit from 'p-limit';
import { addressOf, declarerOf, idOf, isShare, keyOf, recipientOf, shortId } from '../core/address.js';
import { decide, isRedeclared, type Subject, stampOf } from '../core/decide.js';
import { mapValues } from '../core/json.js';
import { refsOf } from '../core/kind.js';
import { byAddress, groupBy, unique } from '../core/lists.js';
import type { Change, Drift, Spec } from '../core/plan.js';
import { sharesOf } from '../core/shares.js';
import type { LedgerFile } from '../ledger/format.js';
import type { Ledger, Pending } from '../ledger/ledger.js';
import { incomplete } from '../salesforce/org.js';
import { timeOf } from '../salesforce/soql.js';
import type { Intent } from './intent.js';
import { inOurWords, peopleIn, readLive, type Scene, targetFor } from './live.js';
import type { Session } from './session.js';
import { type Cast, cast } from './subjects.js';
import type { Survey } from './survey.js';

export type Comparison = Cast & { file: LedgerFile; changes: Change[]; drift: Drift[] };

// The client paces the requests; this only bounds how many wait in memory.
export const READS_QUEUED = 64;

/** Neither the manifest nor the org's copy has changed since they were last seen to agree. */
function isVouchedFor({ directory }: Scene, subject: Subject): boolean {
  const { kind, resource, entry, row } = subject;
  if (!kind.stamped || !resource || !row || !entry?.settled || !entry.saved || entry.stamp !== stampOf(row))
    return false;
  if (isRedeclared(subject) || entry.misnamed || subject.rewritten) return false;
  // A name may have come to mean another record, as when a report is deleted and made again.
  const savedIds = refsOf(kind, entry.saved).map(({ name }) => shortId(idOf(name)));
  return refsOf(kind, resource.spec).every((ref) => savedIds.includes(shortId(directory.idOf(ref) ?? '')));
}

/** What the org held after the last apply, counting what a dead run wrote as part of it. */
async function baseOf(scene: Scene, subject: Subject, live: Spec, pendingShares: Pending[]): Promise<Spec | undefined> {
  const { entry } = subject;
  if (!entry) return undefined;
  const saved = entry.saved && (await inOurWords(scene, subject, entry.saved));
  const base = entry.recovered || !saved ? live : saved;
  // Shares that were never managed have no earlier state.
  if (!live.shares || !saved?.shares) return { ...base, shares: live.shares };
  const ours = pendingShares
    .map(({ address, access }) => [recipientOf(address), access] as const)
    .filter(([recipient, access]) => sharesOf(live)[recipient] === access);
  return { ...base, shares: { ...sharesOf(saved), ...Object.fromEntries(ours) } };
}

function withAuthor({ people }: Scene, { row }: Subject, drift: Drift): Drift {
  const { address, reason, fields } = drift;
  // The org keeps no record of who changed a share, or deleted something.
  if (!row || isShare(address) || fields.every(({ path }) => path.startsWith('shares'))) return drift;
  return {
    address,
    reason,
    by: people.withId(row.modifiedBy ?? '')?.name,
    at: new Date(timeOf(row.modifiedAt)).toJSON()?.replace('.000', ''),
    fields,
  };
}

/** Works out each subject's live, base and target state from what was read for it. */
export async function interpret(scene: Scene, subjects: Subject[], { pending }: Ledger): Promise<void> {
  // Everyone who is mentioned is looked up together, in a few queries.
  const mentioned = subjects.flatMap(({ kind, saved, entry, row }) => [
    ...peopleIn(kind, saved),
    ...peopleIn(kind, entry?.saved),
    row?.createdBy ?? '',
    row?.modifiedBy ?? '',
  ]);
  await scene.people.loadIds(unique(mentioned));
  const pendingShares = groupBy(
    pending.filter(({ address }) => isShare(address)),
    ({ address }) => keyOf(declarerOf(address)),
  );
  await pLimit(READS_QUEUED).map(subjects, async (subject) => {
    const { saved, resource, entry, address } = subject;
    subject.live = saved && (await inOurWords(scene, subject, saved));
    subject.base =
      subject.live &&
      (await baseOf(scene, subject, subject.live, pendingShares.get(keyOf(entry?.address ?? address)) ?? []));
    subject.target = resource && (await targetFor(scene, subject, resource.spec, subject.live));
  });
}

export async function compare(
  session: Session,
  surveyed: Survey,
  intent: Intent,
  refresh = false,
): Promise<Comparison> {
  const { org, emit } = session;
  const { scene, subjects, diagnostics } = await cast(session, surveyed, intent);
  const unsure = [...subjects.values()].filter((subject) => refresh || !isVouchedFor(scene, subject));
  const toRead = unsure.filter(({ row }) => row);

  let done = 0;
  await pLimit(READS_QUEUED).map(toRead, async (subject) => {
    const { kind, row, resource } = subject;
    // A folder that is to be deleted has its shares read too, so that a rollback can restore them.
    const withShares = !resource || resource.spec.shares !== undefined;
    const id = row?.id ?? '';
    const shares = surveyed.shares.get(shortId(id));
    subject.saved = (await readLive(org, kind, id, { listed: row, withShares, shares }))?.spec;
    if (!subject.saved) incomplete(`${subject.address} is listed, but cannot be described`);
    emit({ type: 'progress', task: 'Reading', done: ++done, total: toRead.length });
  });
  // A dashboard follows its reports as they will be, so those come first.
  const { ledger } = surveyed.file;
  const following = unsure.filter(({ rewritten }) => rewritten);
  await interpret(
    scene,
    unsure.filter(({ rewritten }) => !rewritten),
    ledger,
  );
  function asItWillBe(declared: Spec, name: string): Spec {
    const report = subjects.get(keyOf(addressOf('report', name))) as Subject;
    const isKept = session.environment.onDrift === 'keep' && decide(report, org.user.username).drift.length > 0;
    return (isKept ? report.live : report.target) ?? declared;
  }
  for (const subject of following) subject.rewritten = mapValues(subject.rewritten ?? {}, asItWillBe);
  await interpret(scene, following, ledger);
  const decisions = unsure.map((subject) => {
    const { changes, drift } = decide(subject, org.user.username);
    return { changes, drift: drift.map((item) => withAuthor(scene, subject, item)) };
  });
  const drift = decisions.flatMap((decision) => decision.drift).sort(byAddress);
  return {
    scene,
    subjects,
    diagnostics,
    file: surveyed.file,
    changes: decisions.flatMap((decision) => decision.changes),
    drift,
  };
}
