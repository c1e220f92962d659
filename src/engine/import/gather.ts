// Reads resources from an org, with what they need, and names each one.
import { addressOf, isFolder, isPeople, type KindName, keyOf, nameOf, sameId, shortId } from '../../core/address.js';
import type { Directory } from '../../core/directory.js';
import { dependenciesOf, type Row, refsOf } from '../../core/kind.js';
import { compareText, groupBy } from '../../core/lists.js';
import { apiOf } from '../../core/via.js';
import { KINDS, kindNamed } from '../../kinds/index.js';
import type { Instance, Kind } from '../../kinds/kind.js';
import type { LeftOut } from '../merge/merge-all.js';
import type { Matched } from '../plan/match.js';
import type { ReadOptions } from '../plan/read.js';
import type { Session } from '../session.js';
import { namesSomething, type Picked, type Selection } from './select.js';
import type { Memory } from './stamps.js';
import { type ApiNote, type Choice, listTypesFor, readChosen } from './via.js';

const LONGEST_NAME = 76;

/** The address that a row has or will have: its API name, unless that is not a valid name or means something else. */
export function addressFor(directory: Directory, { kind, row }: Picked): string {
  const bound = directory.addressOf(row.id);
  if (bound) return bound;
  const holder = directory.addressOf(row.holderId ?? '') ?? `/${directory.row(row.holderId ?? '')?.name ?? 'Wave'}`;
  const wanted = row.name || `${nameOf(holder).slice(0, LONGEST_NAME - 13)}_Subscription`;
  const isValid = /^[A-Za-z](_?[A-Za-z0-9])*$/.test(wanted) && wanted.length <= 80;
  const base = isValid
    ? wanted
    : wanted
        .replace(/[^A-Za-z0-9]+/g, '_')
        .replace(/^(?![A-Za-z])_?/, 'X')
        .slice(0, LONGEST_NAME)
        .replace(/_$/, '');
  const isTaken = (name: string): boolean =>
    directory.isDeclared({ type: kind, name }) || !sameId((directory.byApiName(kind, name) ?? row).id, row.id);
  let name = base;
  for (let n = 2; isTaken(name); n++) name = `${base.slice(0, LONGEST_NAME).replace(/_$/, '')}_${n}`;
  directory.bind(addressOf(kind, name), row);
  return addressOf(kind, name);
}

/** The rows that a resource refers to, such as a dashboard's folder and reports. */
export function neededBy(directory: Directory, { kind, liveById }: Instance): Picked[] {
  // A REST report relies on the target's own report types, since bringing them needs another permission.
  const needs = apiOf(kind.name, liveById).needsPermission ? dependenciesOf : refsOf;
  return (liveById ? needs(kind, liveById) : []).flatMap((ref) => {
    const row = isPeople(ref.type) ? undefined : directory.row(directory.idOf(ref) ?? '');
    return row ? [{ kind: ref.type as KindName, row }] : [];
  });
}

/** The notes that a read would have given of the instances that were recalled. */
const uncheckedOf = (instances: Instance[], { readsXml }: Choice): ApiNote[] =>
  instances
    .filter(({ kind, liveById }) => !readsXml && liveById && apiOf(kind.name, liveById).hidesEdits)
    .map(({ address }) => ({ address, code: 'unchecked', words: '' }));

export type Gathering = Pick<ReadOptions, 'shares' | 'allShares'> & {
  choice: Choice;
  /** Spares the read of what has not changed. */
  memory?: Memory;
  /** Why a resource is not this command's to take. */
  refuses?(address: string, row: Row): string | undefined;
  /** Whether a resource that another needs is read too. By default all are. */
  follows?(needed: Picked): boolean;
};

export type Gatherer = {
  instances: Instance[];
  leftOut: LeftOut[];
  notes: ApiNote[];
  /** Reads these, and the folders and reports that they need. Nothing is read twice. */
  take(items: Picked[]): Promise<void>;
  /** Reads the caller's subscriptions, if the selection asks for them: all, or those to what has been taken. */
  takeOwn(selection: Selection): Promise<void>;
};

export function gatherer(
  session: Session,
  matched: Matched,
  { choice, memory, refuses, follows, shares, allShares }: Gathering,
): Gatherer {
  const notes: ApiNote[] = [];
  const { org, emit } = session;
  const { directory } = matched.orgIndex;
  const seen = new Set<string>();
  const instances: Instance[] = [];
  const leftOut: LeftOut[] = [];
  const progress = { done: 0, total: 0 };

  function onRead(count: number): void {
    progress.done += count;
    emit({ type: 'progress', task: 'Reading', ...progress });
  }

  function reasonAgainst(kind: Kind, row: Row, address: string): string | undefined {
    if (row.packaged) return 'It belongs to a managed package.';
    if (row.holderId?.startsWith('005')) return 'It is in a private folder.';
    const isFiled = !kind.folderKind || !row.holderId || sameId(row.holderId, org.id) || directory.row(row.holderId);
    const hidden = isFiled ? undefined : 'It is in a folder that this user cannot see.';
    return refuses?.(address, row) ?? hidden;
  }

  async function take(items: Picked[]): Promise<void> {
    // In a fixed order, so that the same org always gives the same names.
    const fresh = items
      .filter(({ row }) => !seen.has(shortId(row.id)) && seen.add(shortId(row.id)))
      .sort((a, b) => compareText(a.row.name + a.row.id, b.row.name + b.row.id));
    const wanted = fresh.flatMap((item) => {
      const { row } = item;
      const kind = kindNamed(item.kind) as Kind;
      const known = directory.addressOf(row.id) ?? addressOf(kind.name, row.name);
      const reason = reasonAgainst(kind, row, known);
      if (reason) leftOut.push({ address: known, label: row.label, reason, foreign: true });
      const address = reason ? undefined : addressFor(directory, item);
      return address ? [{ address, kind, ...matched.instances.get(keyOf(address)), row }] : [];
    });
    if (wanted.length === 0) return;
    const changed = (await memory?.recall(wanted)) ?? wanted;
    notes.push(...uncheckedOf(wanted, choice));
    progress.total += changed.length;
    onRead(0);
    const options = { shares, allShares, survivesRefusal: true, onRead };
    const readGroup = (group: Instance[]): Promise<ApiNote[]> =>
      readChosen(matched.orgIndex, group, { ...choice, usual: session.environment.via }, options);
    // Folders and their shares are read while the retrieve waits.
    const groups = [...groupBy(changed, ({ kind }) => String(isFolder(kind.name))).values()];
    notes.push(...(await Promise.all(groups.map(readGroup))).flat());
    const read = wanted.filter(({ address, kind, row, liveById, unreadable }) => {
      const unfit = apiOf(kind.name, liveById).savesJoinedReports ? undefined : kind.rest?.whyNotSaved?.(row, liveById);
      const reason = unfit ?? (unreadable && `It cannot be read. ${unreadable}`);
      if (reason) leftOut.push({ address, label: row.label, reason, unreadable: !unfit || undefined });
      return !reason;
    });
    for (const instance of read) instances.push(instance);
    await listTypesFor(matched.orgIndex, read);
    await take(read.flatMap((instance) => neededBy(directory, instance)).filter((item) => follows?.(item) ?? true));
  }

  async function takeOwn(selection: Selection): Promise<void> {
    const everything = selection.all === true || !namesSomething(selection);
    for (const kind of selection.notifications ? KINDS : []) {
      const rows = (await kind.listOwn?.(org, everything)) ?? [];
      const chosen = rows.filter(({ holderId = '' }) => everything || seen.has(shortId(holderId)));
      await take(chosen.map((row) => ({ kind: kind.name, row })));
    }
  }

  return { instances, leftOut, notes, take, takeOwn };
}
