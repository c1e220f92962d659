// One resource's three states, to its changes and its drift.

import { keyOf, nameOf, shareAddress } from './address.js';
import { diff, editsAtRisk, type Field } from './diff.js';
import { asObject, equal, keysOf, own } from './json.js';
import type { Row, Rules } from './kind.js';
import type { Entry, Pending } from './ledger.js';
import type { Change, Drift, Resource, Spec } from './plan.js';
import { shareChanges, sharesOf, withoutShares } from './shares.js';
import { sameName } from './words.js';

/** `a hidden save` shows in the stamp alone: REST reads the same definition as before. */
export type ChangedBy = 'nobody' | 'a dead run' | 'the org' | 'a hidden save';

export type OtherView = {
  /** With references by id. */
  spec: Spec;
  /** The settings that a write would lose. */
  lost: Field[];
  /** What a rollback is to put back, if this view holds more than `live` does. */
  restorable?: Spec;
  /** In words: what neither view could put back without losing something else. */
  irrecoverable?: string;
};

/** Everything known about one address. */
export type Instance<K extends Rules = Rules> = {
  address: string;
  kind: K;
  /** What git declares. Without it, the resource is to be deleted. */
  resource?: Resource;
  /** The manifest's own spec, where `resource` has been given `via: metadata` for one last deploy. */
  manifest?: Spec;
  entry?: Entry;
  row?: Row;
  /** What the org held after the last apply. */
  lastApplied?: Spec;
  /** What the org holds. Not read when the ledger vouches that nothing has changed. */
  live?: Spec;
  /** `live` with references by id, as the ledger keeps it. */
  liveById?: Spec;
  /** What the org should hold. */
  desired?: Spec;
  /** Whose the difference between `lastApplied` and `live` is. */
  changedBy?: ChangedBy;
  /** The writes to it and its shares that a dead run left pending. */
  pending?: Pending[];
  /** What the API that does not write it shows, where that has something which a write may drop. */
  otherView?: OtherView;
  /** sfplan has just written it, so `100,000` read back for `100000` is the org's spelling, and not an edit. */
  isJustWritten?: boolean;
  /** Why the org would not give its definition. */
  unreadable?: string;
  /** It is unreadable, and the user asked for it to be replaced or deleted all the same. */
  replaced?: boolean;
  /** With `replaced`: it may be written over, but a guard forbids deleting it to make it again. */
  keepsItsId?: boolean;
  /** By name: the resources that it follows and that are declared anew. */
  rewritten?: Record<string, Spec>;
  /** Even a display option or a creator's share goes, if the last apply declared it and `resource` does not. */
  resets?: boolean;
  /** `resource` comes from the history, and not from a manifest. */
  restores?: boolean;
};

export type Decision = { changes: Change[]; drift: Drift[] };

export const isAdoption = ({ resource, row, entry }: Instance): boolean => Boolean(resource && row && !entry);

/** Its manifest is not the one that the ledger holds, even if the org needs no change, as after a pull or a crash. */
export const isRedeclared = ({ address, resource, entry }: Instance): boolean =>
  resource !== undefined &&
  entry !== undefined &&
  !equal(
    [entry.address, entry.protect, entry.ignoreChanges, entry.declared],
    [address, resource.protect, resource.ignoreChanges, resource.spec],
  );

export const isRemade = ({ kind, live, desired }: Instance): boolean =>
  kind.remadeToMove === true && !!live && !!desired && !equal(kind.place(live).holder, kind.place(desired).holder);

/** Keys that sfplan has no name for come and go with Salesforce's releases. Only a new value inside a list item, such as a block of text, is somebody's edit. */
export const isEdit = ({ path, before, after }: Field): boolean =>
  !/(^|\.)extra(\.|$)/.test(path) || (path.includes('].extra.') && before !== undefined && after !== undefined);

/** An org may put whoever saves a resource in the place of a user whom it cannot use. That is no person's edit. */
export const isSubstitution = ({ accessKeys }: Rules, { path, after }: Field, saver: string): boolean =>
  accessKeys.includes(path) && [after, ...Object.values(asObject(after))].includes(saver);

/** The name that the resource is known by now, if this plan gives it another. */
export function formerName({ address, kind, resource, entry, row }: Instance): string | undefined {
  if (entry && keyOf(entry.address) !== keyOf(address)) return nameOf(entry.address);
  const wasAskedFor = entry
    ? entry.state === 'renaming'
    : resource?.renamedFrom?.some((name) => sameName(name, row?.name));
  return kind.renamable && wasAskedFor && !sameName(row?.name, nameOf(address)) ? row?.name : undefined;
}

/** Changes to how the ledger knows a resource, rather than to what the org holds. */
function ledgerFields(instance: Instance): Field[] {
  const { address, resource, entry } = instance;
  const name = formerName(instance);
  const [was, is] = [entry?.protect === true, resource?.protect === true];
  return [
    ...(name === undefined ? [] : [{ path: 'name', before: name, after: nameOf(address) }]),
    ...(entry && was !== is ? [{ path: 'protect', before: was, after: is }] : []),
  ];
}

export const allFields = (spec: Spec): Field[] =>
  keysOf(spec)
    .sort()
    .map((path) => ({ path, after: spec[path] }));

function creation({ address, resource, entry }: Instance, target: Spec, caller: string): Decision {
  const after = withoutShares(target);
  const fields = allFields(after);
  if (resource?.protect) fields.push({ path: 'protect', after: true });
  // The org may give a folder's creator a share, which `access: none` then has to remove.
  const mine = `user:${caller}`;
  const granted = own(sharesOf(resource?.spec), mine) === 'none' ? { [mine]: 'manage' } : {};
  return {
    changes: [{ address, action: 'create', fields, after }, ...shareChanges(address, granted, sharesOf(target))],
    drift: entry && entry.state !== 'deleting' ? [{ address, reason: 'gone', fields: [] }] : [],
  };
}

function deletion({ address, kind, lastApplied, entry, row }: Instance, live: Spec): Decision {
  if (entry?.state === 'deleting') return { changes: [], drift: [] };
  const fields = diff(lastApplied ?? live, live, kind.shape).filter(isEdit);
  return {
    changes: [{ address, action: 'delete', fields: [], before: live, id: row?.id }],
    drift: fields.length > 0 ? [{ address, reason: 'edited', fields }] : [],
  };
}

function update(instance: Instance, live: Spec, target: Spec): Decision {
  const { address, kind, entry } = instance;
  // With no ledger entry, every difference from the manifest is somebody's work.
  const base = instance.lastApplied ?? target;
  const reason = instance.lastApplied ? 'edited' : 'unmanaged';
  const [before, after] = [withoutShares(live), withoutShares(target)];
  const fields = [...ledgerFields(instance), ...diff(before, after, kind.shape)];
  const wasAskedFor = (field: Field): boolean => entry?.state === 'awaiting' && kind.isAwaited?.(field) === true;
  const edits = editsAtRisk(withoutShares(base), before, after, kind.shape).filter((field) => !wasAskedFor(field));

  const [was, is, will] = [sharesOf(base), sharesOf(live), sharesOf(target)];
  const shareEdits = keysOf(was, is).filter(
    (recipient) => is[recipient] !== was[recipient] && is[recipient] !== will[recipient],
  );
  const changes: Change[] = fields.length > 0 ? [{ address, action: 'update', fields, before, after }] : [];
  const drift: Drift[] = edits.length > 0 ? [{ address, reason, fields: edits }] : [];
  for (const recipient of shareEdits) {
    const access = { path: 'access', before: was[recipient], after: is[recipient] };
    drift.push({ address: shareAddress(address, recipient), reason, fields: [access] });
  }
  return { changes: [...changes, ...shareChanges(address, is, will)], drift };
}

/** With nothing to compare, the whole definition is written, or the record goes. */
export function blindChange({ address, desired, row }: Instance): Change {
  if (!desired) return { address, action: 'delete', fields: [], id: row?.id };
  return { address, action: 'update', fields: allFields(desired), after: desired };
}

export function decide(instance: Instance, caller: string): Decision {
  const { row, live, desired } = instance;
  if (!row && desired) return creation(instance, desired, caller);
  if (!live) return { changes: instance.replaced ? [blindChange(instance)] : [], drift: [] };
  return desired ? update(instance, live, desired) : deletion(instance, live);
}
