// REST cannot see every setting. A save that changed nothing which it shows may have changed one of those.
import { sameId } from '../../core/address.js';
import { isEdit } from '../../core/decide.js';
import { caution, type Diagnostic, hasCode } from '../../core/diagnostics.js';
import { diff } from '../../core/diff.js';
import type { Row } from '../../core/kind.js';
import { parsePath, valueAt } from '../../core/path.js';
import type { Change, Drift } from '../../core/plan.js';
import { viaOf } from '../../core/via.js';
import type { Instance } from '../../kinds/kind.js';
import { readAll } from '../../transport/index.js';
import { Unreadable } from '../../transport/transport.js';
import { among } from './intent.js';
import type { Matched } from './match.js';

/** The id of whoever saved a REST resource since our last write, if REST shows no difference from that write. */
export function unseenEditor({ kind, entry, row, live, lastApplied }: Instance, callerId: string): string | undefined {
  if (!kind.stamped || !kind.xml || !entry || !row || !live || viaOf(kind.name, live) !== 'rest') return undefined;
  // The Metadata API may have given it settings that REST would now write over.
  if (entry.unseenEditBy || viaOf(kind.name, entry.saved) === 'metadata') return entry.unseenEditBy ?? row.modifiedBy;
  const wasSaved = entry.stamp
    ? !entry.stamp.startsWith(`${row.modifiedAt} ${row.modifiedBy}`)
    : !sameId(row.modifiedBy, callerId);
  const isShown = diff(lastApplied ?? live, live, kind.shape).some(isEdit);
  return wasSaved && !isShown && !entry.recovered ? row.modifiedBy : undefined;
}

/** Looks at the XML of each such resource that is about to be written over, or with `everywhere`, of all of them. */
export async function hiddenDrift(
  { orgIndex, instances }: Matched,
  changes: Change[],
  known: Drift[],
  everywhere = false,
): Promise<{ drift: Drift[]; diagnostics: Diagnostic[] }> {
  const { org, transports } = orgIndex;
  const isWritten = among(
    changes
      .filter(({ action, fields }) => action === 'delete' || fields.some(({ path }) => path !== 'protect'))
      .map(({ address }) => address),
  );
  const hasDrift = among(known.map(({ address }) => address));
  const suspects = [...instances.values()].filter(
    ({ address, unseenEditBy }) => unseenEditBy && !hasDrift(address) && (everywhere || isWritten(address)),
  );
  const items = suspects.map(({ kind, row }) => ({ kind, id: (row as Row).id, listed: row }));
  const readings = await readAll(transports.metadata, items).catch((thrown) =>
    hasCode(thrown, 'metadata-refused') ? items.map(() => new Unreadable(thrown.message)) : Promise.reject(thrown),
  );
  const [drift, diagnostics]: [Drift[], Diagnostic[]] = [[], []];
  for (const [i, instance] of suspects.entries()) {
    const { address, kind, unseenEditBy } = instance;
    const xml = readings[i];
    if (xml && !(xml instanceof Unreadable)) {
      const losses = ((await kind.xml?.())?.restLosses?.(xml.spec) ?? []).filter(({ hidden }) => hidden);
      const fields = losses.map(({ path, words }) => ({ path, after: valueAt(xml.spec, parsePath(path)) ?? words }));
      if (fields.length > 0) drift.push({ address, reason: 'edited', fields });
      if (fields.length > 0) instance.hiddenEdit = xml.spec;
    } else if (isWritten(address) && !sameId(unseenEditBy, org.user.id)) {
      drift.push({ address, reason: 'edited', fields: [] });
      const message = `Somebody saved ${address} since the last apply, and REST shows no difference. They may have changed what only XML shows, such as highlighting, and that cannot be read. ${xml?.message ?? ''}`;
      diagnostics.push(caution('unseen-edit', message.trim(), address));
    }
  }
  return { drift, diagnostics };
}
