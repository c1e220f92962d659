// An org as a source for the merge.
import { idOf, isIdRef, keyOf, nameOf, shortId } from '../../core/address.js';
import type { Finding } from '../../core/diagnostics.js';
import type { Json } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import { type Entry, isConfirmed, type Ledger, stampOf } from '../../core/ledger.js';
import { byAddress, unique } from '../../core/lists.js';
import { valueAt } from '../../core/path.js';
import type { Spec } from '../../core/plan.js';
import { sameWriter } from '../../core/via.js';
import type { Instance, Kind } from '../../kinds/kind.js';
import { orgBoundValues } from '../../kinds/org-bound.js';
import type { LedgerFile } from '../../ledger/format.js';
import { readBases, shortHash } from '../../manifest/bases.js';
import { idFindings } from '../../manifest/portable.js';
import type { Environment } from '../../manifest/project.js';
import { textOf } from '../../manifest/raw.js';
import type { Org } from '../../salesforce/org.js';
import type { Ready } from '../commands.js';
import { isFrom } from '../merge/base.js';
import type { Incoming, LastApply, Source } from '../merge/source.js';
import { interpret } from '../plan/compare.js';
import type { Listing } from '../plan/listing.js';
import { desiredFor, implicitSharersOf, normalized, type OrgIndex, peopleIn, withNames } from '../plan/live.js';
import { otherProjects } from '../plan/other-projects.js';
import type { Session } from '../session.js';
import type { Gathering } from './gather.js';
import { unseenIn } from './unseen.js';

export type Remembered = Omit<Source, 'spell'>;

/** An org's bases, and its listing with their ids as hints: a resource with a new API name is still the same one. */
export function remember({ session, listing }: Ready): { remembered: Remembered; listing: Listing } {
  const { project, environment, org } = session;
  const remembered = { name: environment.name, orgId: org.id, bases: readBases(project.dir, environment.name) };
  const { file } = listing;
  const hints = new Map(file.ledger.hints);
  for (const [key, base] of remembered.bases) if (base.id && isFrom(remembered, base)) hints.set(key, base.id);
  return { remembered, listing: { ...listing, file: { ...file, ledger: { ...file.ledger, hints } } } };
}

/** Refuses what this project may not declare. */
export async function notOurs({ session, manifests }: Ready): Promise<Gathering['refuses']> {
  const projects = await otherProjects(session);
  return (address, row) => {
    const project = projects.get(shortId(row.id));
    if (project) return `The project ${project} manages it.`;
    return manifests.excluded.get(keyOf(address))?.reason;
  };
}

/**
 * The ledger's entry as the last apply of manifests left it. A rollback changes the org and not the files, so to a merge
 * it is an edit like any other. A refreshed sandbox starts from the entry that was copied with it.
 */
export function agreedEntry({ address, entry }: Instance, { copied }: Ledger): Entry | undefined {
  if (entry?.state !== 'rolled-back') return entry ?? copied?.get(keyOf(address));
  // One that a rollback made again is as it was when it was deleted. A ledger that numbers no runs has kept no earlier entry.
  return entry.before ?? (entry.run === undefined ? undefined : entry);
}

/** Changes with every apply of the resource's manifest. */
export function markOf(instance: Instance, ledger: Ledger): string | undefined {
  const entry = agreedEntry(instance, ledger) ?? instance.entry;
  return entry && shortHash([entry.id, entry.run, entry.stamp, entry.declared, entry.saved]);
}

/** Warnings of the values that may be wrong in another org, and that no variable stands for. */
async function boundToOrg(org: Org, environment: Environment, kind: Kind, spec: Spec): Promise<Finding[]> {
  const isVariable = (value: Json | undefined): boolean =>
    typeof value === 'string' && Object.values(environment.vars).flat().map(textOf).includes(value);
  const texts = await orgBoundValues(org, spec, environment.usernameSuffix);
  return [...texts.filter(({ path }) => !isVariable(valueAt(spec, path))), ...idFindings(kind, spec, environment)];
}

/** What the merge needs of instances that have been read, in order of address. */
export async function incoming(
  session: Session,
  orgIndex: OrgIndex,
  file: LedgerFile,
  read: Instance[],
): Promise<Incoming[]> {
  const { org, environment } = session;
  const { directory } = orgIndex;
  const { ledger } = file;
  const namesById = new Map([...ledger.entries.values()].map(({ id, address }) => [shortId(id), nameOf(address)]));
  // A report that a widget showed may have been deleted since, and then only the ledger knows its name.
  const ifDeleted: Rename = (_, name) =>
    (isIdRef(name) && !directory.row(idOf(name)) && namesById.get(shortId(idOf(name)))) || name;
  const instances = read.toSorted(byAddress).map((instance) => {
    const agreed = agreedEntry(instance, ledger);
    const entry = agreed && { ...agreed, saved: agreed.saved && instance.kind.mapRefs(agreed.saved, ifDeleted) };
    return { ...instance, entry, rewritten: undefined, original: instance };
  });
  // Only an entry has a last apply to work out, and only a folder has sharers.
  const needsWork = ({ kind, entry, original }: (typeof instances)[number]): boolean =>
    Boolean(entry ?? original.entry) || !kind.stamped;
  await orgIndex.people.loadIds(unique(instances.flatMap(({ kind, liveById }) => peopleIn(kind, liveById))));
  await interpret(orgIndex, instances.filter(needsWork), file);

  /**
   * What the other transport saved, in its own spelling. A key that the two spell differently then counts as changed
   * on both sides, so it is a conflict unless they agree.
   */
  async function asSavedBy(instance: Instance): Promise<Spec | undefined> {
    const { entry, resource, row, live } = instance;
    if (!entry?.saved || sameWriter(entry.saved, live)) return undefined;
    const isUntouched = row && entry.stamp === stampOf(row) && entry.state !== 'resaved';
    return isUntouched && sameWriter(resource?.spec, live) ? live : normalized(orgIndex, instance, entry.saved);
  }

  async function lastApplyOf(instance: (typeof instances)[number]): Promise<LastApply | undefined> {
    const { entry, original, live: theirs = {}, lastApplied } = instance;
    const mark = markOf(original, ledger);
    // Where the org saved something other than was declared, that counts as the org's edit.
    const base =
      (await asSavedBy(instance)) ??
      (entry?.declared && entry.state !== 'rolled-back' && !isConfirmed(entry)
        ? await desiredFor(orgIndex, instance, entry.declared, theirs)
        : lastApplied);
    // Shares that the last apply did not manage have no base.
    const sides = base && { base: { ...base, shares: entry?.saved?.shares && base.shares }, theirs };
    return mark === undefined ? undefined : { mark, sides, isCopied: !original.entry };
  }

  const unseen = await unseenIn(session, file, read, agreedEntry);
  const items: Incoming[] = [];
  for (const instance of instances) {
    const { address, kind, resource, row, liveById, original } = instance;
    const held = await withNames(orgIndex, kind, liveById as Spec);
    items.push({
      address,
      kind,
      resource,
      held,
      findings: () => boundToOrg(org, environment, kind, held),
      identity: { id: row?.id, apiName: row?.name || undefined, owner: kind.personal ? org.user.username : undefined },
      lastApply: await lastApplyOf(instance),
      unseen: unseen.get(original),
      protect: original.entry?.protect,
      implicitSharers: implicitSharersOf(orgIndex, instance),
      normalize: (spec, like, looseMatch) => kind.normalize(spec, like, org, looseMatch, orgIndex.specOf),
      complete: (declared, held, isFresh) =>
        desiredFor(orgIndex, isFresh ? { ...instance, entry: undefined } : instance, declared, held),
    });
  }
  return items;
}
