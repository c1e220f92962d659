// REST cannot see every setting. A save that changed nothing which it shows may have changed one of those.
import { sameId } from '../../core/address.js';
import { caution, type Diagnostic, hasCode } from '../../core/diagnostics.js';
import type { Row } from '../../core/kind.js';
import { parsePath, valueAt } from '../../core/path.js';
import type { Change, Drift } from '../../core/plan.js';
import { readAll } from '../../transport/index.js';
import { Unreadable } from '../../transport/transport.js';
import { among } from './intent.js';
import type { Matched } from './match.js';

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
    ({ address, changedBy }) =>
      changedBy === 'a hidden save' && !hasDrift(address) && (everywhere || isWritten(address)),
  );
  const items = suspects.map(({ kind, row }) => ({ kind, id: (row as Row).id, listed: row }));
  const readings = await readAll(transports.metadata, items).catch((thrown) =>
    hasCode(thrown, 'metadata-refused') ? items.map(() => new Unreadable(thrown.message)) : Promise.reject(thrown),
  );
  const [drift, diagnostics]: [Drift[], Diagnostic[]] = [[], []];
  for (const [i, instance] of suspects.entries()) {
    const { address, kind, row } = instance;
    const xml = readings[i];
    if (xml && !(xml instanceof Unreadable)) {
      const losses = ((await kind.xml?.())?.restLosses?.(xml.spec) ?? []).filter(({ hidden }) => hidden);
      const fields = losses.map(({ path, words }) => ({ path, after: valueAt(xml.spec, parsePath(path)) ?? words }));
      if (fields.length > 0) drift.push({ address, reason: 'edited', fields });
      if (fields.length > 0) instance.hiddenEdit = xml.spec;
    } else if (isWritten(address) && !sameId(row?.modifiedBy, org.user.id)) {
      drift.push({ address, reason: 'edited', fields: [] });
      const message = `Somebody saved ${address} since the last apply, and REST shows no difference. They may have changed what only XML shows, such as highlighting, and that cannot be read. ${xml?.message ?? ''}`;
      diagnostics.push(caution('unseen-edit', message.trim(), address));
    }
  }
  return { drift, diagnostics };
}
