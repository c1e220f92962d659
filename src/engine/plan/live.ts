// Reading a resource, and putting it in the terms that manifests use.

import { idOf, idRef, isIdRef, isPeople, refAddress } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import { refsOf } from '../../core/kind.js';
import { lastManifest, stampOf } from '../../core/ledger.js';
import { ALWAYS, FIRST_SIGHT, unlessOneChanged } from '../../core/loose-match.js';
import type { Spec } from '../../core/plan.js';
import type { Shares } from '../../core/shares.js';
import { keepIgnored, withoutDropped } from '../../core/unmanaged-keys.js';
import { sameWriter, type Via, viaOf } from '../../core/via.js';
import type { Instance, Kind, SpecOf } from '../../kinds/kind.js';
import { readShares } from '../../kinds/share/index.js';
import type { Org } from '../../salesforce/org.js';
import type { People } from '../../salesforce/people.js';
import type { Transports } from '../../transport/index.js';
import type { Transport } from '../../transport/transport.js';

/** An org, with what its names and ids mean. */
export type OrgIndex = { org: Org; people: People; directory: Directory; specOf: SpecOf; transports: Transports };

/** A resource that is no longer declared is read as it was last written. */
export const writerOf = ({ kind, resource, entry }: Instance): Via => viaOf(kind.name, resource?.spec ?? entry?.saved);

export const transportOf = ({ transports }: OrgIndex, instance: Instance): Transport => transports[writerOf(instance)];

export async function sharesById(org: Org, folderId: string): Promise<Shares> {
  return Object.fromEntries((await readShares(org, folderId)).map(({ recipient, access }) => [recipient, access]));
}

/** The ids of the people that a spec from the org mentions. */
export const peopleIn = (kind: Kind, spec: Spec | undefined): string[] =>
  spec ? refsOf(kind, spec).flatMap(({ type, name }) => (isPeople(type) && isIdRef(name) ? [idOf(name)] : [])) : [];

export async function withNames({ people, directory }: OrgIndex, kind: Kind, spec: Spec): Promise<Spec> {
  const mentioned = peopleIn(kind, spec);
  if (mentioned.length > 0) await people.loadIds(mentioned);
  return kind.mapRefs(spec, directory.spell);
}

export function requireId({ directory }: OrgIndex, ...[type, name]: Parameters<Directory['spell']>): string {
  const id = directory.idOf({ type, name });
  if (id === undefined)
    throw new SfplanError('unknown-reference', `${refAddress({ type, name })} does not exist in the org.`);
  return id;
}

export const withIds = (orgIndex: OrgIndex, kind: Kind, spec: Spec): Spec =>
  kind.mapRefs(spec, (type, name) => idRef(requireId(orgIndex, type, name)));

/** A spec from the org, named and spelled as this resource's manifest has it, or last had it. */
export async function normalized(
  orgIndex: OrgIndex,
  { kind, entry, row, resource, isJustWritten }: Instance,
  saved: Spec,
): Promise<Spec> {
  const named = await withNames(orgIndex, kind, saved);
  const { declared, saved: applied } = entry ?? {};
  const looseMatch =
    declared && applied
      ? unlessOneChanged(await withNames(orgIndex, kind, applied), declared)
      : entry || isJustWritten
        ? ALWAYS
        : FIRST_SIGHT;
  // The other API spells the last apply's own save otherwise, which is nobody's edit.
  const isSameSave = applied && !sameWriter(applied, saved) && !isJustWritten && row && entry?.stamp === stampOf(row);
  const asApplied = declared
    ? await kind.normalize(named, declared, orgIndex.org, isSameSave ? ALWAYS : looseMatch, orgIndex.specOf)
    : named;
  return resource ? kind.normalize(asApplied, resource.spec, orgIndex.org, looseMatch, orgIndex.specOf) : asApplied;
}

/** Who keeps a folder's share without being listed: the caller, and its creator. */
export const implicitSharersOf = ({ org, people }: OrgIndex, { row }: Instance): string[] => [
  org.user.username,
  people.withId(row?.createdBy ?? '')?.name ?? '',
];

/** What the org should hold for a declared spec, given what it does hold. With `wasSent`, what was removed holds the org's default by now. */
export function desiredFor(
  orgIndex: OrgIndex,
  instance: Instance,
  declared: Spec,
  live?: Spec,
  wasSent = false,
): Promise<Spec> {
  const { kind, resource, entry } = instance;
  const spec = live ? keepIgnored(declared, live, kind.shape, resource?.ignoreChanges) : declared;
  const previous = instance.restores ? entry?.declared : lastManifest(entry);
  const spared = instance.resets ? [] : (kind.shape.leftWhenRemoved ?? []);
  const kept = live && !wasSent ? withoutDropped(live, previous, spec, kind.shape, spared) : live;
  return kind.complete(spec, {
    org: orgIndex.org,
    specOf: orgIndex.specOf,
    live: kept,
    previous,
    rewritten: wasSent ? undefined : instance.rewritten,
    implicitSharers: implicitSharersOf(orgIndex, instance),
  });
}
