// The resources that an org held earlier and no longer lists: deleted, or hidden from this user.
import { hasOnlyXml, keyOf, nameOf, refAddress, refOf, shortId } from '../../core/address.js';
import type { Ledger } from '../../core/ledger.js';
import type { Spec } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import { kindNamed, kindOf, usedBy } from '../../kinds/index.js';
import type { Instance } from '../../kinds/kind.js';
import type { Base } from '../../manifest/bases.js';
import type { Manifests } from '../../manifest/load.js';
import { isFrom } from '../merge/base.js';
import { among } from '../plan/intent.js';
import type { Matched } from '../plan/match.js';
import { markOf, type Remembered } from './from-org.js';
import { namesSomething, type Picked, type Selection } from './select.js';

export type Gone = Required<Picked> & {
  /** What it was when the files last agreed with the org. */
  spec: Spec;
  /** Undefined when it has no manifest any more. */
  instance?: Instance;
};

/** Each gets a row made from its base, so that --folder and --report can select it. */
export function goneFrom(
  remembered: Remembered,
  { orgIndex: { org, directory }, instances }: Matched,
  { origins, excluded }: Manifests,
  ledger: Ledger,
  listsXmlKinds: boolean,
): Gone[] {
  const bases = new Map([...remembered.bases].filter(([, base]) => isFrom(remembered, base)));
  const keys = new Set([...bases.keys(), ...instances.keys()]);
  const found = [...keys].sort().flatMap((key) => {
    const [base, matched] = [bases.get(key), instances.get(key)];
    const instance = matched?.resource && matched;
    const kind = kindNamed(refOf(key).type);
    const entry = instance?.entry;
    const spec = (entry && base?.after !== markOf(instance, ledger) ? entry.declared : undefined) ?? base?.spec;
    const id = entry?.id ?? base?.id;
    if (!kind || !spec || !id || directory.row(id) || directory.idOf(refOf(key))) return [];
    // Its manifest is left out here, or is another user's to manage.
    if (!instance && (origins.has(key) || excluded.has(key))) return [];
    if (hasOnlyXml(kind.name) && !instance && !listsXmlKinds) return [];
    if (kind.personal && !entry && !(instance && sameName(base?.owner, org.user.username))) return [];
    return [{ kind, spec, id, instance, address: instance?.address ?? base?.address ?? key }];
  });
  const ids = new Map(found.map(({ address, id }) => [keyOf(address), id]));
  return found.map(({ kind, id, ...item }) => {
    const { holder, label } = kind.place(item.spec);
    const holderId = holder && (directory.idOf(holder) ?? ids.get(keyOf(refAddress(holder))));
    return {
      ...item,
      kind: kind.name,
      isGone: true,
      row: { id, name: nameOf(item.address), label: label || nameOf(item.address), holderId },
    };
  });
}

/** Of all that is gone: what was picked, what the selection once used (a dashboard's old report), and the subscriptions to either. */
export function goneFromSelection(
  gone: Gone[],
  picked: Picked[],
  selection: Selection,
  bases: { before: Map<string, Base>; now: Map<string, Base> },
): Gone[] {
  const byKey = new Map(gone.map((item) => [keyOf(item.address), item]));
  const used = [...bases.now.values()].flatMap(({ dropped = [] }) => dropped);
  const chosen = new Set([...picked.flatMap(({ address }) => address ?? []), ...used].map(keyOf));
  for (const key of chosen) {
    const item = byKey.get(key);
    const dropped = (item && bases.before.get(key)?.dropped) ?? [];
    for (const address of [...usedBy(key, item?.spec), ...dropped]) chosen.add(keyOf(address));
  }
  const isChosen = among([...chosen]);
  const goneIds = new Set(gone.filter(({ address }) => isChosen(address)).map(({ row }) => shortId(row.id)));
  const takenIds = new Set([...bases.now.values()].map(({ id = '' }) => shortId(id)));
  const isSubscription = ({ address, row: { holderId = '' } }: Gone): boolean =>
    kindOf(address).personal === true &&
    (goneIds.has(shortId(holderId)) ||
      (selection.notifications === true &&
        (selection.all || !namesSomething(selection) || takenIds.has(shortId(holderId)))));
  return gone.filter((item) => isChosen(item.address) || isSubscription(item));
}
