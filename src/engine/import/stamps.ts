// Reading only what changed. A merge base or the ledger already holds a definition whose stamp has not moved.
import { hasOnlyXml, idRef, isPeople, keyOf, sameId, shortId } from '../../core/address.js';
import { hasCode } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import { type Row, refsOf } from '../../core/kind.js';
import { isConfirmed, isOwnWrite, stampOf } from '../../core/ledger.js';
import { memo } from '../../core/lists.js';
import type { Spec } from '../../core/plan.js';
import { apiOf, viaOf } from '../../core/via.js';
import type { Instance, Kind } from '../../kinds/kind.js';
import { type Base, isSameSave, shortHash } from '../../manifest/bases.js';
import { leaveSecondOf } from '../../salesforce/clock.js';
import { timeOf } from '../../salesforce/soql.js';
import { mayHideMore } from '../../transport/blind-spots.js';
import { isFrom } from '../merge/base.js';
import type { Incoming, Source } from '../merge/source.js';
import type { OrgIndex } from '../plan/live.js';
import type { Matched } from '../plan/match.js';
import type { Choice } from './via.js';

/** A definition, with references by id. `isWhole`: the other API was seen to have nothing more, such as highlighting. */
type Known = { spec: Spec; isWhole: boolean; stamp?: string };

export type Memory = {
  /** Gives `liveById` to each instance that has not changed, and returns those that must be read. */
  recall(instances: Instance[]): Promise<Instance[]>;
  /** The stamp for an item's next base. `hasNote`: its API loses something, which each import must say again. */
  stampFor(item: Incoming, hasNote: boolean): string | undefined;
};

/**
 * The timestamp, and a hash of all else that must hold for `spec` to be the org's definition still. That includes what
 * changes a definition with no new timestamp: the record that each name means, a report's custom type, the API version.
 */
function stampText({ org, directory }: OrgIndex, kind: Kind, row: Row, { spec, isWhole }: Known): string | undefined {
  const refs = refsOf(kind, spec).map((ref) => ({ ...ref, id: directory.idOf(ref) }));
  if (!kind.stamped || !row.modifiedAt || refs.some(({ id }) => id === undefined)) return undefined;
  const types = (apiOf(kind.name, spec).needsPermission ? (kind.needs?.(spec) ?? []) : [])
    .map((ref) => directory.row(directory.idOf(ref) ?? ''))
    .map((type) => type && stampOf(type));
  const records = refs.map(({ name, id = '' }) => `${name} ${shortId(id)}`).sort();
  return `${row.modifiedAt} ${shortHash([shortId(row.id), row.name, stampOf(row), records, types, org.apiVersion, isWhole])}`;
}

/** Deleting a report changes the dashboards that show it, with no new timestamp. */
const usesOnlyListed = (directory: Directory, orgId: string, kind: Kind, spec: Spec): boolean =>
  refsOf(kind, spec).every((ref) => {
    const id = directory.idOf(ref) ?? '';
    return isPeople(ref.type) || sameId(id, orgId) || directory.row(id) !== undefined;
  });

/** With `refresh` nothing is recalled. */
export function memoryOf(
  { orgIndex, instances }: Matched,
  remembered: Pick<Source, 'orgId' | 'bases'>,
  choice: Choice,
  refresh = false,
): Memory {
  const { org, directory, people } = orgIndex;
  const known = new Map<string, Known | undefined>();
  const looksBehind = (kind: Kind, spec: Spec): boolean =>
    apiOf(kind.name, spec).hidesEdits ? choice.readsXml : choice.checksXml;

  function inLedger({ kind, entry, row, pending }: Instance): Known | undefined {
    if (!row?.modifiedAt || !entry?.saved || !isConfirmed(entry) || entry.stamp !== stampOf(row)) return undefined;
    const spec = entry.saved;
    if (pending || !usesOnlyListed(directory, org.id, kind, spec)) return undefined;
    return { spec, isWhole: !mayHideMore(kind, spec) || isOwnWrite(entry, row, viaOf(kind.name, spec)) };
  }

  function inBase({ kind }: Instance, row: Row, { spec, stamp }: Base): Known | undefined {
    const isWhole =
      spec && [true, false].find((isWhole) => stampText(orgIndex, kind, row, { spec, isWhole }) === stamp);
    if (!spec || isWhole === undefined) return undefined;
    return {
      spec: kind.mapRefs(spec, (type, name) => idRef(directory.idOf({ type, name }) as string)),
      isWhole,
      stamp,
    };
  }

  /** A base of the last save has the last word, since its stamp covers more than the ledger's. */
  function knownOf(instance: Instance): Known | undefined {
    const { address, row } = instance;
    return memo(known, keyOf(address), () => {
      const base = remembered.bases.get(keyOf(address));
      const isCurrent = row && base?.stamp && isFrom(remembered, base) && isSameSave(base.stamp, row.modifiedAt);
      return isCurrent ? inBase(instance, row, base) : inLedger(instance);
    });
  }

  /** An org may change a dashboard's widget along with its report. */
  const followsEdited = (kind: Kind, spec: Spec): boolean =>
    kind.follows !== undefined &&
    refsOf(kind, spec).some((ref) => {
      const followed = instances.get(keyOf(directory.addressOf(directory.idOf(ref) ?? '') ?? ''));
      return ref.type === kind.follows && followed?.resource !== undefined && !knownOf(followed);
    });

  function recalled(instance: Instance): Spec | undefined {
    const { kind, resource } = instance;
    const found = !refresh && kind.stamped && resource && knownOf(instance);
    if (!found) return undefined;
    const { spec, isWhole } = found;
    const via = viaOf(kind.name, spec);
    const keepsItsApi =
      via === viaOf(kind.name, resource.spec) && (hasOnlyXml(kind.name) || via === (choice.via ?? via));
    return keepsItsApi && (isWhole || !looksBehind(kind, spec)) && !followsEdited(kind, spec) ? spec : undefined;
  }

  const unread = new Set<string>();
  return {
    async recall(wanted) {
      const mentioned = wanted.flatMap(({ address, kind }) => {
        const spec = kind.stamped && !refresh && remembered.bases.get(keyOf(address))?.spec;
        return spec ? refsOf(kind, spec).filter(({ type }) => isPeople(type)) : [];
      });
      // A name that cannot be looked up only means that its resource is read.
      await people
        .loadNames(mentioned)
        .catch((thrown) => hasCode(thrown, 'missing-permission') || Promise.reject(thrown));
      const rest = wanted.filter((instance) => {
        instance.liveById = recalled(instance);
        if (instance.liveById) unread.add(keyOf(instance.address));
        return !instance.liveById;
      });
      // Stamps are whole seconds: an edit in the second of the last one, made after the read, would never show.
      const saves = rest.map(({ kind, row }) => (kind.stamped && timeOf(row?.modifiedAt)) || 0);
      await leaveSecondOf(
        org,
        saves.reduce((newest, time) => Math.max(newest, time), 0),
      );
      return rest;
    },

    stampFor({ address, kind, held: spec, identity }, hasNote) {
      const row = directory.row(identity?.id ?? '');
      const recalled = unread.has(keyOf(address)) ? known.get(keyOf(address)) : undefined;
      if (recalled?.stamp) return recalled.stamp;
      const isWhole = recalled ? recalled.isWhole : !mayHideMore(kind, spec) || (looksBehind(kind, spec) && !hasNote);
      return row && stampText(orgIndex, kind, row, { spec, isWhole });
    },
  };
}
