// The ledger as it is stored: a head, which names the parts that hold the entries and a record for each run.
// A save writes parts under names that the current head does not use, and the head last.
import { randomUUID } from 'node:crypto';
import { keyOf, sameId } from '../core/address.js';
import { newerFormat, SfplanError } from '../core/diagnostics.js';
import { asObject, isObject, type Json, type JsonObject, parseJson } from '../core/json.js';
import {
  type Entry,
  LEDGER_VERSION,
  type Ledger,
  type Pending,
  type Replaced,
  RUNS_KEPT,
  type Run,
} from '../core/ledger.js';
import { byAddress, groupBy } from '../core/lists.js';
import { type BlobRef, damaged, hashOf, pack, readBlob, unpack, writeBlob } from './blobs.js';
import type { Store } from './store.js';

const HEAD = 'head';
const ENTRIES_IN_HEAD = 200;
const ENTRIES_IN_PART = 3000;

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
  hints: Entry[];
  pending: Pending[];
  runs: (Run & { record: BlobRef })[];
};

export type LedgerFile = {
  ledger: Ledger;
  /** Whether another run has saved since this was read. */
  isStale(): Promise<boolean>;
  /** Stores what a run is about to replace. The next save adds it to the history. */
  addRun(run: Run, replaced: Replaced[]): Promise<void>;
  replacedBy(run: Run): Promise<Replaced[]>;
  save(): Promise<void>;
};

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
const entriesIn = (value: unknown): Entry[] =>
  listOf(
    value,
    'entries',
    (item) => isAddressed(item) && hasText(item, 'id') && isSpec(item.declared) && isSpec(item.saved),
  );

async function readHead(store: Store): Promise<Head | undefined> {
  const bytes = await store.read(HEAD);
  if (!bytes) return undefined;
  const head = asObject(parseJson(unpack(bytes, HEAD)));
  if (Number(head.formatVersion) > LEDGER_VERSION) throw newerFormat('The ledger', head.formatVersion, LEDGER_VERSION);
  if (head.formatVersion !== LEDGER_VERSION || !hasText(head, 'orgId', 'project', 'revision'))
    throw damaged('its head is not in the form that sfplan writes');
  return {
    ...(head as Head),
    entries: entriesIn(head.entries),
    hints: entriesIn(head.hints),
    parts: listOf(head.parts, 'parts', isBlobRef),
    pending: listOf(
      head.pending,
      'pending writes',
      (item) => isAddressed(item) && hasText(item.deployer, 'id', 'username'),
    ),
    runs: listOf(
      head.runs,
      'runs',
      (item) => Number.isInteger(item.number) && isObject(item.summary) && isBlobRef(item.record),
    ),
  };
}

async function readAll(store: Store): Promise<{ head?: Head; entries: Entry[] }> {
  const head = await readHead(store);
  try {
    const parts = await Promise.all((head?.parts ?? []).map(async (part) => entriesIn(await readBlob(store, part))));
    return { head, entries: [head?.entries ?? [], ...parts].flat() };
  } catch (thrown) {
    // A plan takes no lock, so an apply may have saved between the head and the parts.
    await store.refresh();
    if (thrown instanceof SfplanError && (await readHead(store))?.revision !== head?.revision) return readAll(store);
    throw thrown;
  }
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

export async function openLedger(store: Store, orgId: string, project: string): Promise<LedgerFile> {
  const { head: found, entries } = await readAll(store);
  const ours = found && sameId(found.orgId, orgId) ? found : undefined;
  let { revision, parts = [] } = found ?? {};
  const records = new Map(ours?.runs.map((run) => [run.number, run.record]));
  const ledger: Ledger = {
    entries: new Map(ours ? entries.map((entry) => [keyOf(entry.address), entry]) : []),
    hints: new Map([...(found?.hints ?? []), ...(ours ? [] : entries)].map(({ address, id }) => [keyOf(address), id])),
    pending: ours?.pending ?? [],
    runs: ours?.runs.map(({ record: _, ...run }) => run) ?? [],
    isNew: !ours,
  };

  async function savePart(items: Entry[], i: number): Promise<BlobRef> {
    const [text, current] = [JSON.stringify(items), parts[i]];
    if (current?.sha256 === hashOf(text)) return current;
    return writeBlob(store, `part${i}${current?.name.endsWith('a') ? 'b' : 'a'}`, text);
  }

  return {
    ledger,
    isStale: async () => (await readHead(store))?.revision !== revision,
    async addRun(run, replaced) {
      // One slot more than is kept, so that the oldest run is whole until a head drops it.
      records.set(run.number, await writeBlob(store, `run${run.number % (RUNS_KEPT + 1)}`, JSON.stringify(replaced)));
      ledger.runs = [...ledger.runs, run].slice(-RUNS_KEPT);
    },
    replacedBy: async (run) =>
      listOf(
        await readBlob(store, records.get(run.number) as BlobRef),
        `records of run ${run.number}`,
        (item) => isAddressed(item) && (!item.before || isObject(asObject(item.before).spec)),
      ),
    async save() {
      const sorted = [...ledger.entries.values()].sort(byAddress);
      const saved = await Promise.all(intoParts(sorted).map(savePart));
      const held = new Set(sorted.map(({ id }) => id));
      for (const [key, id] of ledger.hints) if (held.has(id) || ledger.entries.has(key)) ledger.hints.delete(key);
      const head: Head = {
        formatVersion: LEDGER_VERSION,
        orgId,
        project,
        revision: randomUUID(),
        entries: saved.length > 0 ? [] : sorted,
        parts: saved,
        hints: [...ledger.hints].map(([address, id]) => ({ address, id })),
        pending: ledger.pending,
        runs: ledger.runs.map((run) => ({ ...run, record: records.get(run.number) as BlobRef })),
      };
      await store.write(HEAD, pack(JSON.stringify(head)));
      ({ revision, parts } = head);
    },
  };
}
