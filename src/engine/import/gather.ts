// Reads a selection and what it needs, and names each resource.

import pLimit from 'p-limit';
import { addressOf, idOf, isPeople, type KindName, keyOf, nameOf, sameId, shortId } from '../../core/address.js';
import { messageOf, SfplanError } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import { refsOf } from '../../core/kind.js';
import { byAddress, compareText } from '../../core/lists.js';
import { kindNamed } from '../../kinds/index.js';
import type { Instance, Kind } from '../../kinds/kind.js';
import { listSource } from '../../kinds/notification/rest.js';
import { SOURCES } from '../../kinds/notification/spec.js';
import { isJoined } from '../../kinds/report/index.js';
import { isBusy, isExhausted, orRefused } from '../../salesforce/errors.js';
import { READS_QUEUED } from '../plan/compare.js';
import { otherProjects } from '../plan/listing.js';
import { readLive } from '../plan/live.js';
import type { Matched } from '../plan/match.js';
import type { Session } from '../session.js';
import { namesSomething, type Picked, pick, type Selection } from './select.js';

export type LeftOut = {
  address: string;
  label: string;
  reason: string;
  /** The org did not answer, so another try may bring it. */
  failed?: boolean;
};

const JOINED = 'It is a joined report, which the REST API cannot save.';
const LONGEST_NAME = 76;

async function subscriptions(
  { org }: Session,
  selection: Selection,
  chosen: (id: string) => boolean,
): Promise<Picked[]> {
  const everything = selection.all || !namesSomething(selection);
  const lists = await Promise.all([
    listSource(org, SOURCES.report),
    listSource(org, SOURCES.dashboard),
    // An org without Wave may refuse to list its notifications.
    everything ? listSource(org, SOURCES.wave).catch(orRefused) : [],
  ]);
  return lists
    .flatMap((rows) => rows ?? [])
    .filter((row) => everything || chosen(row.holderId ?? ''))
    .map((row) => ({ kind: 'notification', row }));
}

/** The address that a row has or will have: its API name, unless that is not a valid name or means something else. */
function addressFor({ orgIndex: { directory } }: Matched, { kind, row }: Picked): string {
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

export async function gather(
  session: Session,
  matched: Matched,
  selection: Selection,
  isSkipped: (address: string) => boolean,
): Promise<{ instances: Instance[]; leftOut: LeftOut[] }> {
  const { org, emit, environment } = session;
  const { directory } = matched.orgIndex;
  const picked = pick(directory, org.id, selection);
  const projects = await otherProjects(session);
  const seen = new Set<string>();
  const instances: Instance[] = [];
  const leftOut: LeftOut[] = [];
  let done = 0;

  function reasonAgainst({ kind, row }: Picked): string | undefined {
    const project = projects.get(shortId(row.id));
    const address = directory.addressOf(row.id) ?? addressOf(kind, row.name);
    if (row.packaged) return 'It belongs to a managed package.';
    if (row.holderId?.startsWith('005')) return 'It is in a private folder.';
    if (isJoined(row.format)) return JOINED;
    if (project) return `The project ${project} manages it.`;
    if (isSkipped(address)) return `Its manifest skips ${environment.name}.`;
    const isFiled =
      kind === 'notification' || !row.holderId || sameId(row.holderId, org.id) || directory.row(row.holderId);
    return isFiled ? undefined : 'It is in a folder that this user cannot see.';
  }

  /** Reads one resource, and gives what it needs in turn. */
  async function read(item: Picked, address: string): Promise<Picked[]> {
    const { row } = item;
    const kind = kindNamed(item.kind) as Kind;
    const instance: Instance = { address, kind, ...matched.instances.get(keyOf(address)), row };
    const leave = (reason: string, failed?: boolean): Picked[] => {
      leftOut.push({ address, label: row.label, reason, failed });
      return [];
    };
    try {
      instance.liveById = (
        await readLive(org, kind, row.id, {
          listed: row,
          withShares: !instance.resource || instance.resource.spec.shares !== undefined,
        })
      )?.spec;
    } catch (thrown) {
      if (isExhausted(thrown) || (thrown instanceof SfplanError && thrown.code === 'sign-in')) throw thrown;
      return leave(`It cannot be read. ${messageOf(thrown)}`, (isBusy(thrown) && thrown.status !== 500) || undefined);
    } finally {
      emit({ type: 'progress', task: 'Reading', done: ++done, total: seen.size - passedOver });
    }
    if (!instance.liveById) return leave('It is listed, but cannot be described.');
    if (isJoined(asText(instance.liveById.format))) return leave(JOINED);
    instances.push(instance);
    return refsOf(kind, instance.liveById).flatMap(({ type, name }) => {
      const needed = isPeople(type) ? undefined : directory.row(idOf(name));
      return needed ? [{ kind: type as KindName, row: needed }] : [];
    });
  }

  let passedOver = 0;
  async function take(items: Picked[]): Promise<void> {
    // In a fixed order, so that the same org always gives the same names.
    const fresh = items
      .filter(({ row }) => !seen.has(shortId(row.id)) && seen.add(shortId(row.id)))
      .sort((a, b) => compareText(a.row.name + a.row.id, b.row.name + b.row.id));
    const wanted = fresh.flatMap((item) => {
      const reason = reasonAgainst(item);
      if (!reason) return [{ item, address: addressFor(matched, item) }];
      passedOver += 1;
      leftOut.push({ address: addressOf(item.kind, item.row.name), label: item.row.label, reason });
      return [];
    });
    if (wanted.length > 0)
      await take((await pLimit(READS_QUEUED).map(wanted, ({ item, address }) => read(item, address))).flat());
  }

  await take(picked);
  if (selection.notifications) await take(await subscriptions(session, selection, (id) => seen.has(shortId(id))));
  return { instances: instances.sort(byAddress), leftOut: leftOut.sort(byAddress) };
}
