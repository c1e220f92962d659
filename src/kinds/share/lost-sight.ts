// Who can no longer open a report or a dashboard after a plan, because it removes a share or moves the item.

import {
  declarerOf,
  idOf,
  idRef,
  isShare,
  keyOf,
  PUBLIC_FOLDER,
  type Ref,
  recipientOf,
  refAddress,
} from '../../core/address.js';
import { warning } from '../../core/diagnostics.js';
import { upFrom } from '../../core/directory.js';
import { asText } from '../../core/json.js';
import { memo } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import { parseRecipient, type Shares } from '../../core/shares.js';
import { SEES_EVERY_FOLDER, userHasAny } from '../../salesforce/caller.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Member } from '../../salesforce/membership.js';
import { peopleOf } from '../../salesforce/people.js';
import type { Noted, PlanView } from '../kind.js';
import { accessByRecipient, readShares } from './index.js';
import { mapShareRefs } from './manifest.js';
import { type Reach, reachOf, wayTo } from './reach.js';

/** A change to who can open one report or dashboard. */
export type Narrowing = {
  /** The root folder that holds the item after the apply. */
  root: Ref;
  /** Whether this user can open the item today, and cannot after the apply. */
  shutsOut(user: Member): Promise<boolean>;
  /** A warning, placed at the share or the move that is the cause. */
  warn(code: string, message: string): Noted;
};

export type NarrowingOf = (item: Ref) => Narrowing | undefined;

/** The root folder over a report or dashboard: as the org has it, or as the apply leaves it. */
function rootOver({ directory, instances }: PlanView, item: Ref, when: 'before' | 'after'): Ref {
  const type = item.type === 'report' ? 'report-folder' : 'dashboard-folder';
  function holderOf(at: Ref): Ref | undefined {
    const { desired, resource } = instances.get(keyOf(refAddress(at))) ?? {};
    const planned = desired ?? resource?.spec;
    const row = directory.row(directory.idOf(at) ?? '');
    const isPlanned = planned && (when === 'after' || !row);
    const holder = isPlanned ? asText(planned.folder ?? planned.parent) : row?.holderId && idRef(row.holderId);
    return holder ? { type, name: directory.spell(type, holder) } : undefined;
  }
  return upFrom(item, holderOf, refAddress).at(-1) ?? item;
}

/** By name, as a plan has them. Undefined when they cannot be read. */
async function sharesBefore({ org, directory }: PlanView, root: Ref): Promise<Shares | undefined> {
  const id = directory.idOf(root);
  if (root.name === PUBLIC_FOLDER) return { organization: 'view' };
  if (!id) return {};
  const live = await readShares(org, id).catch(orRefused);
  await (await peopleOf(org)).loadIds(live?.map(({ recipient }) => idOf(parseRecipient(recipient).name ?? '')) ?? []);
  return live && mapShareRefs(accessByRecipient(live), directory.spell);
}

function sharesAfter({ changes }: PlanView, root: Ref, before: Shares): Shares {
  const shares = { ...before };
  for (const { address, after } of changes) {
    if (!isShare(address) || keyOf(declarerOf(address)) !== keyOf(refAddress(root))) continue;
    if (after) shares[recipientOf(address)] = String(after.access);
    else delete shares[recipientOf(address)];
  }
  return shares;
}

export function reaches({ org, directory }: PlanView, shares: Shares): Promise<Reach[]> {
  const byId = mapShareRefs(shares, (type, name) => idRef(directory.idOf({ type, name }) ?? ''));
  return Promise.all(Object.keys(byId).map((recipient) => reachOf(org, recipient)));
}

/** Undefined when the plan removes no share and moves nothing. */
export function narrowingsIn(plan: PlanView): NarrowingOf | undefined {
  const { org, changes } = plan;
  const causes = changes.filter(({ address, action, before, after }) =>
    isShare(address) ? action === 'delete' : before?.folder && after && before.folder !== after.folder,
  );
  if (causes.length === 0) return undefined;
  const causeAt = new Map(causes.map(({ address }) => [keyOf(declarerOf(address)), address]));
  const deleted = new Set(changes.filter(isRemoval).map(({ address }) => keyOf(address)));
  const read = new Map<string, Promise<Shares | undefined>>();
  const sharesOf = (root: Ref): Promise<Shares | undefined> =>
    memo(read, refAddress(root), () => sharesBefore(plan, root));

  return (item) => {
    const [from, root] = [rootOver(plan, item, 'before'), rootOver(plan, item, 'after')];
    const cause = causeAt.get(keyOf(refAddress(item))) ?? causeAt.get(keyOf(refAddress(root)));
    if (!cause || deleted.has(keyOf(refAddress(item)))) return undefined;
    const path = [isShare(cause) ? 'shares' : 'folder'];
    return {
      root,
      warn: (code, message) => ({ ...warning(code, path, message), address: declarerOf(cause) }),
      async shutsOut(user) {
        const [before, held] = await Promise.all([sharesOf(from), sharesOf(root)]);
        if (!before || !held) return false;
        const letIn = async (shares: Shares): Promise<boolean> =>
          (await reaches(plan, shares)).some((reach) => wayTo(reach, user));
        if (!(await letIn(before)) || (await letIn(sharesAfter(plan, root, held)))) return false;
        return !(await userHasAny(org, user.id, SEES_EVERY_FOLDER[item.type === 'report' ? 'report' : 'dashboard']));
      },
    };
  };
}
