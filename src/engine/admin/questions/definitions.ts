// The definitions of what an org holds, each read at most once.
import pLimit from 'p-limit';
import { hasOnlyXml, kindNameOf } from '../../../core/address.js';
import { SfplanError } from '../../../core/diagnostics.js';
import type { Live, Row } from '../../../core/kind.js';
import { chunks } from '../../../core/lists.js';
import { count } from '../../../core/words.js';
import { kindOf } from '../../../kinds/index.js';
import { isJoined } from '../../../kinds/report/spec.js';
import { mayUseMetadataApi, PERMISSION_LABELS } from '../../../salesforce/caller.js';
import { isExhausted } from '../../../salesforce/errors.js';
import { READS_QUEUED } from '../../../transport/index.js';
import type { Transport } from '../../../transport/transport.js';
import type { Inventory, Item } from '../inventory.js';
import { type Unseen, warnIfShort } from './answer.js';
import type { Definition } from './search.js';

// A retrieve waits in the org's queue, so a few reports are quicker by REST.
const FEWEST_TO_RETRIEVE = 100;
const CALLS_PER_RETRIEVE = 10;

/** `hidden`: the org lists it, and answers as if it did not exist. */
type Outcome = Live | SfplanError | 'hidden';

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
    for (const [i, item] of batch.entries()) onRead(item, readings[i] ?? 'hidden');
  });
}

/** Report types have no other way, REST shows a joined report in part, and many reports cost less in a batch. */
async function toRetrieve({ orgIndex: { org, directory } }: Inventory, items: Item[], fewest: number): Promise<Item[]> {
  const types = items.filter(({ address }) => hasOnlyXml(kindNameOf(address)));
  const reports = items.filter(
    ({ address, id }) => kindNameOf(address) === 'report' && !directory.row(id)?.holderId?.startsWith('005'),
  );
  const wanted = reports.length >= fewest ? reports : reports.filter(({ id }) => isJoined(directory.row(id)?.format));
  return wanted.length > 0 && (await mayUseMetadataApi(org)) ? [...types, ...wanted] : types;
}

/** What a read left unknown. A read that failed is a failure, and one that this user's rights rule out is not. */
function gapIn(row: Row | undefined, outcome: Outcome | undefined, wasRetrieved: boolean): Unseen | undefined {
  if (outcome === 'hidden') {
    const isPrivate = row?.holderId?.startsWith('005');
    const message = `It is listed, but the org gives no definition for it${isPrivate ? ', as it is private' : ''}.`;
    return { message, failed: !isPrivate || undefined };
  }
  if (outcome instanceof SfplanError) {
    // A managed package may keep the XML of its report types to itself.
    const isWithheld = outcome.code === 'unreadable' && wasRetrieved && row?.packaged && !row.holderId;
    return { message: `It cannot be read. ${outcome.message}`, failed: !isWithheld || undefined };
  }
  if (!outcome || !isJoined(row?.format) || outcome.spec.blocks) return undefined;
  const cause = wasRetrieved
    ? 'Its retrieve failed.'
    : `Retrieving it takes the permission "${PERMISSION_LABELS.ModifyMetadata}", and a folder that is not private.`;
  const message = `It is a joined report, and REST may not show all of its blocks. ${cause}`;
  return { message, failed: wasRetrieved || undefined };
}

function gapsIn({ orgIndex }: Inventory, items: Item[], outcomes: Map<Item, Outcome>, retrieved: Set<Item>): Unseen[] {
  const answered = items.filter((item) => !isExhausted(outcomes.get(item)));
  const gaps = answered.flatMap((item) => {
    const gap = gapIn(orgIndex.directory.row(item.id), outcomes.get(item), retrieved.has(item));
    return gap ? [{ address: item.address, ...gap }] : [];
  });
  const overLimit = items.length - answered.length;
  const message = `The org's daily API allowance ran out with ${count(overLimit, 'definition')} unread.`;
  return overLimit > 0 ? [...gaps, { message, failed: true }] : gaps;
}

/** What the ledger vouches for costs no call. What cannot be read is noted, and left out. */
export async function readDefinitions(
  inventory: Inventory,
  items: Item[],
  unseen: Unseen[],
  fewestToRetrieve = FEWEST_TO_RETRIEVE,
): Promise<Definition[]> {
  const { session, orgIndex } = inventory;
  const { rest, metadata } = orgIndex.transports;
  const unread = items.filter((item) => !inventory.savedSpec(item));
  const retrieved = await toRetrieve(inventory, unread, fewestToRetrieve);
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

  unseen.push(...gapsIn(inventory, unread, outcomes, new Set(retrieved)));
  return items.flatMap((item) => {
    const outcome = outcomes.get(item);
    const spec =
      outcome === 'hidden' || outcome instanceof SfplanError ? undefined : (outcome?.spec ?? inventory.savedSpec(item));
    return spec ? [{ ...item, spec }] : [];
  });
}
