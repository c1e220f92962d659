// Reads what may have changed, and decides for each resource what to do about it.

import pLimit from 'p-limit';
import { idOf, isShare, keyOf, shortId } from '../../core/address.js';
import { decide, isRedeclared } from '../../core/decide.js';
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { mapValues } from '../../core/json.js';
import { type Row, refsOf } from '../../core/kind.js';
import { isConfirmed, stampOf } from '../../core/ledger.js';
import { byAddress, groupBy, unique } from '../../core/lists.js';
import type { Change, Drift } from '../../core/plan.js';
import type { Instance } from '../../kinds/kind.js';
import type { LedgerFile } from '../../ledger/format.js';
import { diagnose, type Origin } from '../../manifest/locate.js';
import { timeOf } from '../../salesforce/soql.js';
import { READS_QUEUED } from '../../transport/index.js';
import type { Session } from '../session.js';
import { baselineOf, intendedSpecs } from './baseline.js';
import { takeImportsAsBaseline } from './imported.js';
import { among, type Intent } from './intent.js';
import type { Listing } from './listing.js';
import { desiredFor, normalized, type OrgIndex, peopleIn, withNames } from './live.js';
import { findLosses } from './losses.js';
import { type Matched, matchResources } from './match.js';
import { deployOnceMore } from './new-writer.js';
import { readInstances } from './read.js';
import { unmergedDrift } from './unmerged.js';

export type Comparison = Matched & { file: LedgerFile; changes: Change[]; drift: Drift[] };

export { READS_QUEUED };

/** Fills in the instances whose definitions are known without a call, and gives the others. */
export type Recall = (matched: Matched, instances: Instance[]) => Promise<Instance[]>;

/** Neither the manifest nor the org's copy has changed since they were last seen to agree. */
function isVouchedFor({ directory }: OrgIndex, instance: Instance): boolean {
  const { kind, resource, entry, row, rewritten, pending } = instance;
  if (!kind.stamped || !resource || !row?.modifiedAt || !entry?.saved || entry.stamp !== stampOf(row)) return false;
  if (!isConfirmed(entry) || isRedeclared(instance) || rewritten || pending) return false;
  // A name may have come to mean another record, as when one is deleted and made again.
  const savedIds = refsOf(kind, entry.saved).map(({ name }) => shortId(idOf(name)));
  return refsOf(kind, resource.spec).every((ref) => savedIds.includes(shortId(directory.idOf(ref) ?? '')));
}

/** One item for each address, with the first one's reason. */
const oneForEach = (drift: Drift[]): Drift[] =>
  [...groupBy(drift, ({ address }) => address).values()]
    .map((items) => ({
      ...(items[0] as Drift),
      fields: [
        ...new Map(items.flatMap(({ fields }) => fields).map((field) => [JSON.stringify(field), field])).values(),
      ],
    }))
    .sort(byAddress);

export const lastSave = ({ people }: OrgIndex, row: Row): Pick<Drift, 'by' | 'at'> => ({
  by: people.withId(row.modifiedBy ?? '')?.name,
  at: new Date(timeOf(row.modifiedAt)).toJSON()?.replace('.000', ''),
});

function withAuthor(orgIndex: OrgIndex, row: Row | undefined, drift: Drift): Drift {
  const { address, reason, fields } = drift;
  // The org keeps no record of who changed a share, or deleted something.
  if (
    !row ||
    isShare(address) ||
    reason === 'gone' ||
    (fields.length > 0 && fields.every(({ path }) => path.startsWith('shares')))
  )
    return drift;
  return {
    address,
    reason,
    ...lastSave(orgIndex, row),
    fields,
  };
}

/** Works out each instance's live, last applied and desired state from what was read for it. */
export async function interpret(orgIndex: OrgIndex, instances: Instance[], file: LedgerFile): Promise<void> {
  if (instances.length === 0) return;
  // Everyone who is mentioned is looked up together, in a few queries.
  const mentioned = instances.flatMap(({ kind, liveById, entry, row }) => [
    ...peopleIn(kind, liveById),
    ...peopleIn(kind, entry?.saved),
    row?.createdBy ?? '',
    row?.modifiedBy ?? '',
  ]);
  const [intended] = await Promise.all([intendedSpecs(file), orgIndex.people.loadIds(unique(mentioned))]);
  await pLimit(READS_QUEUED).map(instances, async (instance) => {
    const { kind, liveById, resource, entry } = instance;
    const live = liveById && (await normalized(orgIndex, instance, liveById));
    instance.live = live;
    instance.desired = resource && (await desiredFor(orgIndex, instance, resource.spec, live));
    const found = live && (await baselineOf(orgIndex, instance, live, intended));
    instance.changedBy = found?.changedBy;
    instance.lastApplied = instance.replaced
      ? entry?.saved && (await withNames(orgIndex, kind, entry.saved))
      : found?.base;
  });
}

/** A resource follows others as they will be after the apply, so those are worked out first. */
async function interpretInOrder(
  { org, environment }: Session,
  { orgIndex, instances }: Matched,
  unsure: Instance[],
  file: LedgerFile,
): Promise<void> {
  const following = unsure.filter(({ rewritten }) => rewritten);
  await interpret(
    orgIndex,
    unsure.filter(({ rewritten }) => !rewritten),
    file,
  );
  for (const instance of following) {
    instance.rewritten = mapValues(instance.rewritten ?? {}, (declared, name) => {
      const followed = instances.get(keyOf(`${instance.kind.follows}/${name}`)) as Instance;
      const isKept = environment.onDrift === 'keep' && decide(followed, org.user.username).drift.length > 0;
      return (isKept ? followed.live : followed.desired) ?? declared;
    });
  }
  await interpret(orgIndex, following, file);
}

function unreadableFinding({ address, kind, row, resource, unreadable, replaced, keepsItsId }: Instance): Finding {
  const problem = `${address} ("${row?.label}") cannot be read. ${unreadable}`;
  if (!replaced)
    return error(
      'unreadable',
      [],
      `${problem} It is left alone. Mend it in Salesforce, or pass --overwrite ${address} to ${resource ? 'replace' : 'delete'} it.`,
    );
  const mayRemake = kind.rest && !keepsItsId;
  const otherwise = mayRemake
    ? ' If that does not mend it, it is deleted and made again, without its subscriptions.'
    : '';
  const fate = resource ? `It is written over.${otherwise}` : 'It is deleted.';
  return warning('replaced-unread', [], `${problem} ${fate} Any edit made to it in the org is lost.`);
}

/** `replaced` names the addresses that may be written over even if they cannot be read. */
export async function compare(
  session: Session,
  listing: Listing,
  intent: Intent & { recall?: Recall },
  refresh = false,
  replaced: string[] = [],
): Promise<Comparison> {
  const { org, emit, environment } = session;
  const matched = await matchResources(session, listing, intent);
  const { orgIndex, instances } = matched;
  const unsure = [...instances.values()].filter((instance) => refresh || !isVouchedFor(orgIndex, instance));
  const toRead = unsure.filter(({ row }) => row);
  const originOf = ({ address }: Instance): Origin | undefined => intent.origins?.get(keyOf(address));
  const refusals = toRead.flatMap((instance) => deployOnceMore(instance, originOf(instance)));

  const changed = (await intent.recall?.(matched, toRead)) ?? toRead;
  let done = 0;
  function onRead(count: number): void {
    done += count;
    emit({ type: 'progress', task: 'Reading', done, total: changed.length });
  }
  onRead(0);
  await readInstances(orgIndex, changed, { shares: listing.shares, onRead });
  const unreadable = toRead.filter((instance) => instance.unreadable).sort(byAddress);
  for (const instance of unreadable) {
    instance.replaced = among(replaced)(instance.address);
    instance.keepsItsId = instance.entry?.protect || instance.resource?.protect || environment.prune === false;
  }
  await interpretInOrder(session, matched, unsure, listing.file);
  await takeImportsAsBaseline(session, orgIndex, unsure);

  const decisions = unsure.map((instance) => decide(instance, org.user.username));
  const changes = decisions.flatMap((decision) => decision.changes);
  const losses = await findLosses(orgIndex, toRead.sort(byAddress), changes, intent.seeksHiddenEdits);
  const unmerged = await unmergedDrift(session, listing.file.ledger, instances, changes, intent);
  const edits = oneForEach([...decisions.flatMap((decision) => decision.drift), ...losses.drift]);
  return {
    orgIndex,
    instances,
    diagnostics: [
      ...matched.diagnostics,
      ...refusals,
      ...losses.diagnostics,
      ...unreadable.map((item) => diagnose(originOf(item), unreadableFinding(item), item.address)),
    ],
    file: listing.file,
    changes,
    drift: [
      ...edits.map((item) => withAuthor(orgIndex, instances.get(keyOf(item.address))?.row, item)),
      ...unmerged,
    ].sort(byAddress),
  };
}
