// The definitions of reports and dashboards in an org, each read at most once.
import pLimit from 'p-limit';
import { messageOf, SfplanError } from '../../../core/diagnostics.js';
import type { Spec } from '../../../core/plan.js';
import { count } from '../../../core/words.js';
import { kindOf } from '../../../kinds/index.js';
import { isExhausted, isRefusal } from '../../../salesforce/errors.js';
import { READS_QUEUED } from '../../plan/compare.js';
import type { Inventory, Item } from '../inventory.js';
import { type Unseen, warnIfShort } from './answer.js';
import type { Definition } from './search.js';

/** What the ledger vouches for costs no call. What cannot be read is noted, and left out. */
export async function readDefinitions(inventory: Inventory, items: Item[], unseen: Unseen[]): Promise<Definition[]> {
  const { org, emit } = inventory.session;
  const specs = new Map<Item, Spec | undefined>(items.map((item) => [item, inventory.savedSpec(item)]));
  const unread = items.filter((item) => !specs.get(item));
  warnIfShort(inventory.session, unread.length);

  const problems = new Map<Item, Unseen>();
  let [done, overLimit] = [0, 0];
  await pLimit(READS_QUEUED).map(unread, async (item) => {
    const { address, id } = item;
    try {
      specs.set(item, (await kindOf(address).rest?.read(org, id))?.spec);
      if (!specs.get(item)) problems.set(item, { address, message: 'It is listed, but cannot be described.' });
    } catch (thrown) {
      if (!(thrown instanceof SfplanError) || thrown.code === 'sign-in') throw thrown;
      if (isExhausted(thrown)) overLimit += 1;
      else
        problems.set(item, {
          address,
          message: `It cannot be read. ${messageOf(thrown)}`,
          failed: !isRefusal(thrown) || undefined,
        });
    }
    emit({ type: 'progress', task: 'Reading', done: ++done, total: unread.length });
  });
  unseen.push(...unread.flatMap((item) => problems.get(item) ?? []));
  if (overLimit > 0)
    unseen.push({
      message: `The org's daily API allowance ran out with ${count(overLimit, 'definition')} unread.`,
      failed: true,
    });
  return items.flatMap((item) => {
    const spec = specs.get(item);
    return spec ? [{ ...item, spec }] : [];
  });
}
