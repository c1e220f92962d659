// The ledger as it is stored: a head, which names the parts that hold the entries and a record for each run.
// A save writes parts under names that the current head does not use, and the head last.

import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { keyOf, sameId } from '../core/address.js';
import { hasCode, newerFormat, orElse, SfplanError } from '../core/diagnostics.js';
import { asObject, asTexts, isObject, type Json, type JsonObject, parseJson } from '../core/json.js';
import { type Entry, type Ledger, type Pending, type Replaced, RUNS_KEPT, type Run } from '../core/ledger.js';
import { byAddress, groupBy } from '../core/lists.js';
import type { Source } from '../core/seen.js';
import { upTo } from '../salesforce/retry.js';
import { type BlobRef, damaged, hashOf, readAgainIfDamaged, readBlob, unpack, writeBlob } from './blobs.js';
import type { Lock } from './lock.js';
import { migrated } from './migrate.js';
import { ledgerChanged, type Store } from './store.js';

const LEDGER_VERSION = 3;
const HEAD = 'head';
const ENTRIES_IN_HEAD = 200;
const ENTRIES_IN_PART = 3000;
const MOST_SAVES = 3;
const DELETES_KEPT = 5000;

type Head = {
  formatVersion: number;
  orgId: string;
  project: string;
  /** Changes with every save. */
  revision: string;
  /** A small ledger is held whole in its head. */
  entries: Entry[];
  parts: BlobRef[];
  /** From a ledger that was copied here, for what no apply has adopted yet. */
  hints: Pick<Entry, 'address' | 'id'>[];
  deleted: { address: string; sources: string[] }[];
  sources: (Source & { id: string })[];
  pending: Pending[];
  jobs?: string[];
  runs: (Run & { record: BlobRef })[];
};

export type LedgerFile = Awaited<ReturnType<typeof openLedger>>;

function listOf<T>(value: unknown, what: string, isValid: (item: JsonObject) => boolean): T[] {
  if (Array.isArray(value) && value.every((item) => isObject(item) && isValid(item))) return value as T[];
  throw damaged(`its ${what} are not in the form that sfplan writes`);
}

const hasText = (item: unknown, ...keys: string[]): boolean =>
  keys.every((key) => typeof asObject(item)[key] === 'string');
const isAddressed = (item: JsonObject): boolean => hasText(item, 'address') && /^[a-z-]+\/./.test(String(item.address));
const isSpec = (value: Json | undefined): boolean => value === undefined || isObject(value);
const isBlobRef = (item: unknown): boolean =>
  /^[a-z0-9]+$/.test(String(asObject(item).name)) && hasText(item, 'sha256') && Number(asObject(item).pieces) < 1000;
const isEntry = (item: JsonObject): boolean =>
  isAddressed(item) && hasText(item, 'id') && isSpec(item.declared) && isSpec(item.saved);
const isPending = (item: JsonObject): boolean => isAddressed(item) && hasText(item.deployer, 'id', 'username');
const isRun = (item: JsonObject): boolean =>
  Number.isInteger(item.number) && isObject(item.summary) && isBlobRef(item.record);
const entriesIn = (value: unknown): Entry[] => listOf(value, 'entries', isEntry);

async function readHead(store: Store): Promise<Head | undefined> {
  const bytes = await store.read(HEAD);
  if (!bytes) return undefined;
  const head = asObject(parseJson(unpack(bytes, HEAD)));
  if (Number(head.formatVersion) > LEDGER_VERSION) throw newerFormat('The ledger', head.formatVersion, LEDGER_VERSION);
  if (![1, 2, 3].includes(head.formatVersion as number) || !hasText(head, 'orgId', 'project', 'revision'))
    throw damaged('its head is not in the form that sfplan writes');
  return {
    ...(head as Head),
    entries: entriesIn(head.entries),
    hints: entriesIn(head.hints),
    jobs: asTexts(head.jobs),
    deleted: listOf(head.deleted ?? [], 'deletes', (item) => isAddressed(item) && Array.isArray(item.sources)),
    sources: listOf(head.sources ?? [], 'sources', (item) => hasText(item, 'id')),
    parts: listOf(head.parts, 'parts', isBlobRef),
    pending: listOf(head.pending, 'pending writes', isPending),
    runs: listOf(head.runs, 'runs', isRun),
  };
}

async function readAll(store: Store, attempt: number): Promise<{ head?: Head; entries: Entry[] }> {
  // A plan takes no lock, so an apply may have saved between the head and the parts.
  if (attempt > 1) await store.refresh();
  const head = await readHead(store);
  const parts = await Promise.all((head?.parts ?? []).map(async (part) => entriesIn(await readBlob(store, part))));
  return { head, entries: head ? migrated(head, [head.entries, ...parts].flat()) : [] };
}

const isChanged = (thrown: unknown): boolean => hasCode(thrown, 'ledger-changed');

/**
 * Makes some writes as the holder of the lock. A run can stall at any point and lose its lease,
 * so the store also refuses a write to anything that has changed since the lock was last confirmed.
 */
async function asHolder(
  store: Store,
  lock: Lock,
  isConfirmed: boolean,
  writes: (guarded: Pick<Store, 'write'>) => Promise<void>,
): Promise<void> {
  const lost = new SfplanError('lock-lost', 'Another run has taken the lock, or it was freed.');
  const write: Store['write'] = async (name, bytes) =>
    (await lock.isHeld()) ? store.write(name, bytes) : Promise.reject(lost);
  // The change may be our own write, whose answer was lost.
  return upTo(MOST_SAVES, isChanged, async (attempt) => {
    if (!(isConfirmed && attempt === 1) && !(await lock.confirm())) throw lost;
    return writes({ write });
  });
}

/** Entries by a hash of their address, so that one change rewrites one part. */
function intoParts(entries: Entry[]): Entry[][] {
  if (entries.length <= ENTRIES_IN_HEAD) return [];
  const total = 2 ** Math.max(0, Math.ceil(Math.log2(entries.length / ENTRIES_IN_PART)));
  const groups = groupBy(entries, ({ address }) =>
    String(Number.parseInt(hashOf(keyOf(address)).slice(0, 6), 16) % total),
  );
  return Array.from({ length: total }, (_, i) => groups.get(String(i)) ?? []);
}

/** The latest deletes of what has not been made again, and the sources that anything still names. */
function sourcesInUse({ entries, deleted, sources, runs }: Ledger): Pick<Head, 'deleted' | 'sources'> {
  const deletes = [...deleted].filter(([key]) => !entries.has(key)).slice(-DELETES_KEPT);
  const used = new Set([
    ...[...entries.values()].flatMap((entry) => Object.values(entry.sources ?? {}).flat()),
    ...deletes.flatMap(([, ids]) => ids),
    ...runs.map(({ source }) => source),
  ]);
  return {
    deleted: deletes.map(([address, ids]) => ({ address, sources: ids })),
    sources: [...sources].filter(([id]) => used.has(id)).map(([id, source]) => ({ id, ...source })),
  };
}

export async function openLedger(store: Store, orgId: string, project: string) {
  const { head: found, entries } = await readAgainIfDamaged((attempt) => readAll(store, attempt));
  const ours = found && sameId(found.orgId, orgId) ? found : undefined;
  let { revision, parts = [] } = found ?? {};
  const records = new Map(ours?.runs.map((run) => [run.number, run.record]));
  const unsavedRecords = new Map<number, Replaced[]>();
  const byKey = new Map(entries.map((entry) => [keyOf(entry.address), entry]));
  const ledger: Ledger = {
    entries: ours ? byKey : new Map(),
    copied: found && !ours ? byKey : undefined,
    hints: new Map([...(found?.hints ?? []), ...(ours ? [] : entries)].map(({ address, id }) => [keyOf(address), id])),
    deleted: new Map(ours?.deleted.map(({ address, sources }) => [address, sources])),
    sources: new Map(ours?.sources.map(({ id, ...source }) => [id, source])),
    pending: ours?.pending ?? [],
    jobs: ours?.jobs ?? [],
    runs: ours?.runs.map(({ record: _, ...run }) => run) ?? [],
    isNew: !ours,
  };
  const storedRevision = async (): Promise<string | undefined> =>
    (await readAgainIfDamaged(() => readHead(store)))?.revision;

  /** What this run last saved. */
  let written: Head | undefined;

  async function writeHead(guarded: Pick<Store, 'write'>, content: Omit<Head, 'revision' | 'jobs'>): Promise<void> {
    const head = { ...content, revision: randomUUID(), jobs: ledger.jobs.length > 0 ? ledger.jobs : undefined };
    const bytes = gzipSync(JSON.stringify(head));
    // A write whose answer was lost can land and still be refused on its retry, so only reading it back tells.
    await guarded.write(HEAD, bytes).catch(orElse(isChanged, undefined));
    const isStored = (await store.read(HEAD))?.equals(bytes) || (await storedRevision()) === head.revision;
    if (!isStored) throw ledgerChanged();
    ({ revision, parts } = head);
    written = head;
  }

  async function writeAll(guarded: Pick<Store, 'write'>): Promise<void> {
    const recording = [...unsavedRecords].map(async ([number, replaced]) => {
      // One slot more than is kept, so that the oldest run is whole until a head drops it.
      records.set(number, await writeBlob(guarded, `run${number % (RUNS_KEPT + 1)}`, JSON.stringify(replaced)));
      unsavedRecords.delete(number);
    });
    const sorted = [...ledger.entries.values()].sort(byAddress);
    const saving = intoParts(sorted).map(async (items, i) => {
      const [text, current] = [JSON.stringify(items), parts[i]];
      if (current?.sha256 === hashOf(text)) return current;
      return writeBlob(guarded, `part${i}${current?.name.endsWith('a') ? 'b' : 'a'}`, text);
    });
    await Promise.allSettled([...recording, ...saving]);
    await Promise.all(recording);
    const saved = await Promise.all(saving);
    const held = new Set(sorted.map(({ id }) => id));
    for (const [key, id] of ledger.hints) if (held.has(id) || ledger.entries.has(key)) ledger.hints.delete(key);
    await writeHead(guarded, {
      formatVersion: LEDGER_VERSION,
      orgId,
      project,
      entries: saved.length > 0 ? [] : sorted,
      parts: saved,
      hints: [...ledger.hints].map(([address, id]) => ({ address, id })),
      ...sourcesInUse(ledger),
      pending: ledger.pending,
      runs: ledger.runs.map((run) => ({ ...run, record: records.get(run.number) as BlobRef })),
    });
  }

  return {
    ledger,
    /** Whether another run has saved since this was read. */
    isStale: async (): Promise<boolean> => (await storedRevision()) !== revision,
    /** Adds a run to the history. The next save stores what it replaces. */
    addRun(run: Run, replaced: Replaced[]): void {
      unsavedRecords.set(run.number, replaced);
      ledger.runs = [...ledger.runs, run].slice(-RUNS_KEPT);
    },
    replacedBy: async (run: Run): Promise<Replaced[]> =>
      listOf(
        await readAgainIfDamaged(() => readBlob(store, records.get(run.number) as BlobRef)),
        `records of run ${run.number}`,
        (item) => isAddressed(item) && (!item.before || isObject(asObject(item.before).spec)),
      ),
    /** Throws unless this run holds the lock. `isConfirmed`: the store has just said so, and need not be asked again. */
    save: (lock: Lock, isConfirmed = false): Promise<void> => asHolder(store, lock, isConfirmed, writeAll),
    /** The same, where only the jobs have changed since the last save. */
    saveJobs: (lock: Lock, isConfirmed: boolean): Promise<void> =>
      asHolder(store, lock, isConfirmed, (guarded) => (written ? writeHead(guarded, written) : writeAll(guarded))),
  };
}
