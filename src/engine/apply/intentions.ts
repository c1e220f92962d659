// What a run stores before its first write: enough to find its work after a crash, and to roll it back.

import { declarerOf, isShare, keyOf, refAddress, shortId } from '../../core/address.js';
import { formerName, isAdoption, isRemade } from '../../core/decide.js';
import { placeKey, rowsByPlace } from '../../core/identity.js';
import type { Row } from '../../core/kind.js';
import type { Pending, Replaced } from '../../core/ledger.js';
import { groupBy, memo, unique } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import { parsePath } from '../../core/path.js';
import type { Change } from '../../core/plan.js';
import type { Instance } from '../../kinds/kind.js';
import type { Planned } from '../plan.js';

export function pendingWrites({ plan, instances, orgIndex: { org, directory } }: Planned, run: number): Pending[] {
  const rowsAt = new Map<string, Map<string, Row[]>>();
  return plan.changes.flatMap(({ address, action, after }: Change): Pending | Pending[] => {
    const write = { address, action, deployer: { id: org.user.id, username: org.user.username }, run };
    const instance = instances.get(keyOf(address));
    if (!instance) return { ...write, access: after?.access as string | undefined };
    if ((action !== 'create' && !isRemade(instance)) || !after)
      return { ...write, renaming: formerName(instance) !== undefined || undefined };
    const { kind, resource } = instance;
    const { holder, label } = kind.place(after);
    const listed = memo(rowsAt, kind.name, () => rowsByPlace(directory.rows(kind.name)));
    const holderId = holder && directory.idOf(holder);
    const siblings = listed.get(placeKey(holderId, label))?.map(({ id }) => shortId(id));
    const creation: Pending = {
      ...write,
      action: 'create',
      holder: holder && refAddress(holder),
      holderId,
      label,
      siblings,
      protect: resource?.protect,
      spec: kind.listsOnlyWanted ? after : undefined,
    };
    return action === 'create' ? creation : [{ ...write, action: 'delete' }, creation];
  });
}

const keysIn = ({ address, fields }: Change): string[] =>
  isShare(address) ? ['shares'] : fields.map(({ path }) => String(parsePath(path)[0]));

export function replacedBy({ plan, instances }: Planned): Replaced[] {
  const changesOf = groupBy(plan.changes, ({ address }) => keyOf(declarerOf(address)));
  return unique([...changesOf.keys(), ...plan.adoptions.map(keyOf)]).map((key): Replaced => {
    const instance = instances.get(key) as Instance;
    const { address, entry, resource, replaced, otherView } = instance;
    const changes = changesOf.get(key) ?? [];
    // Of one that could not be read, the last apply is all that is known.
    const spec = replaced ? instance.lastApplied : (otherView?.restorable ?? instance.live);
    const record: Replaced = {
      address,
      // With no earlier state, a rollback must not take it for something that this run made.
      adopted: isAdoption(instance) || (replaced && !spec) || undefined,
      after: changes.find((change) => !isShare(change.address))?.after,
      changes: changes.map((change) => ({
        address: change.address,
        action: change.action,
        fields: change.action === 'create' && !isShare(change.address) ? [] : change.fields,
      })),
    };
    if (changes.length === 0 || !spec) return record;
    const { protect, owner } = entry ?? {};
    // What this run leaves to the org, a rollback leaves too.
    const { ignoreChanges } = resource ?? entry ?? {};
    return {
      ...record,
      before: { address: entry?.address ?? address, spec, protect, ignoreChanges, owner },
      irrecoverable: otherView?.irrecoverable,
      keys: unique(changes.flatMap(keysIn)),
      deleted: changes.some(isRemoval) || undefined,
    };
  });
}
