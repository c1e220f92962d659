// What an org holds, and which project manages it.
import type { Session } from '../../session.js';
import { type Item, takeInventory } from '../inventory.js';
import { type Unseen, unlisted } from './answer.js';

const ONLY_OURS = { message: 'Only the subscriptions and report types that this project manages are listed.' };

export async function listItems(session: Session): Promise<{ items: Item[]; unseen: Unseen[] }> {
  const [{ items }, unseen] = await Promise.all([takeInventory(session), unlisted(session.org)]);
  return { items, unseen: [...unseen, ONLY_OURS] };
}
