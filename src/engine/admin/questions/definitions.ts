// The definitions of what an org holds, each read at most once.
import pLimit from 'p-limit';
import { hasOnlyXml, kindNameOf } from '../../../core/address.js';
import { SfplanError } from '../../../core/diagnostics.js';
import type { Live } from '../../../core/kind.js';
import { chunks } from '../../../core/lists.js';
import { count } from '../../../core/words.js';
import { kindOf } from '../../../kinds/index.js';
import { isJoined } from '../../../kinds/report/index.js';
import { mayUseMetadataApi, PERMISSION_LABELS } from '../../../salesforce/caller.js';
import { isExhausted, isRefusal } from '../../../salesforce/errors.js';
import { READS_QUEUED } from '../../../transport/index.js';
import { type Transport, Unreadable } from '../../../transport/transport.js';
import type { Inventory, Item } from '../inventory.js';
import { type Unseen, warnIfShort } from './answer.js';
import type { Definition } from './search.js';

// A retrieve waits in the org's queue, so a few reports are quicker by REST.
const FEWEST_TO_RETRIEVE = 100;
const CALLS_PER_RETRIEVE = 10;

type Outcome = Live | SfplanError;

/** A batch that fails is that failure for each of its items. */
async function readBy(
  transport: Transport,
  { orgIndex }: Inventory,
  items: Item[],
  onRead: (item: Item, outcome: Outcome) => void,
): Promise<void> {
  await pLimit(READS_QUEUED).map(chunks(items, transport.batchSize), async (batch) => {
    const located = batch.map(({ address, id }) => ({ kind: kindOf(address), id, listed: orgIndex.directory.row(id) }));
    const readings = await transport.read(located).catch((thrown) => {
      if (!(thrown instanceof SfplanError) || thrown.code === 'sign-in') throw thrown;
      return batch.map(() => thrown);
    });
    for (const [i, item] of batch.entries())
      onRead(item, readings[i] ?? new Unreadable('It is listed, but the org gives no definition for it.'));
  });
}

/** Report types have no other way, REST shows a joined report in part, and many reports cost less in a batch. */
async function toRetrieve({ orgIndex: { org, directory } }: Inventory, items: Item[]): Promise<Item[]> {
  const types = items.filter(({ address }) => hasOnlyXml(kindNameOf(address)));
  const reports = items.filter(
    ({ address, id }) => kindNameOf(address) === 'report' && !directory.row(id)?.holderId?.startsWith('005'),
  );
  const wanted =
    reports.length >= FEWEST_TO_RETRIEVE ? reports : reports.filter(({ id }) => isJoined(directory.row(id)?.format));
  return wanted.length > 0 && (await mayUseMetadataApi(org)) ? [...types, ...wanted] : types;
}

function gapsIn({ orgIndex }: Inventory, outcomes: [Item, Outcome | undefined][]): Unseen[] {
  const overLimit = outcomes.filter(([, outcome]) => isExhausted(outcome)).length;
  const gaps = outcomes.flatMap(([{ address, id }, outcome]): Unseen[] => {
    if (outcome instanceof SfplanError) {
      const failed = !(outcome instanceof Unreadable || isRefusal(outcome)) || undefined;
      return isExhausted(outcome) ? [] : [{ address, message: `It cannot be read. ${outcome.message}`, failed }];
    }
    const isPartial = outcome && isJoined(orgIndex.directory.row(id)?.format) && !outcome.spec.blocks;
    const message = `It is a joined report, and REST may not show all of its blocks. Retrieving it takes the permission "${PERMISSION_LABELS.ModifyMetadata}".`;
    return isPartial ? [{ address, message }] : [];
  });
  const message = `The org's daily API allowance ran out with ${count(overLimit, 'definition')} unread.`;
  return overLimit > 0 ? [...gaps, { message, failed: true }] : gaps;
}

/** What the ledger vouches for costs no call. What cannot be read is noted, and left out. */
export async function readDefinitions(inventory: Inventory, items: Item[], unseen: Unseen[]): Promise<Definition[]> {
  const { session, orgIndex } = inventory;
  const { rest, metadata } = orgIndex.transports;
  const unread = items.filter((item) => !inventory.savedSpec(item));
  const retrieved = await toRetrieve(inventory, unread);
  const retrieves = Math.ceil(retrieved.length / metadata.batchSize);
  warnIfShort(session, unread.length - retrieved.length + retrieves * CALLS_PER_RETRIEVE);

  const outcomes = new Map<Item, Outcome>();
  function record(item: Item, outcome: Outcome): void {
    outcomes.set(item, outcome);
    session.emit({ type: 'progress', task: 'Reading', done: outcomes.size, total: unread.length });
  }
  // A report that a retrieve does not bring may yet be described.
  await readBy(metadata, inventory, retrieved, (item, outcome) => {
    if (!(outcome instanceof SfplanError && kindOf(item.address).rest)) record(item, outcome);
  });
  const described = unread.filter((item) => !outcomes.has(item));
  if (described.length > unread.length - retrieved.length) warnIfShort(session, described.length);
  await readBy(rest, inventory, described, record);

  unseen.push(
    ...gapsIn(
      inventory,
      unread.map((item) => [item, outcomes.get(item)]),
    ),
  );
  return items.flatMap((item) => {
    const outcome = outcomes.get(item);
    const spec = outcome instanceof SfplanError ? undefined : (outcome?.spec ?? inventory.savedSpec(item));
    return spec ? [{ ...item, spec }] : [];
  });
}
