import pLimit from 'p-limit';
import { isFolder, shortId } from '../../core/address.js';
import { messageOf } from '../../core/diagnostics.js';
import type { Row } from '../../core/kind.js';
import { groupBy } from '../../core/lists.js';
import type { Shares } from '../../core/shares.js';
import type { Instance } from '../../kinds/kind.js';
import { DEFAULT_PARALLELISM } from '../../salesforce/client.js';
import { orRefused } from '../../salesforce/errors.js';
import { readAll } from '../../transport/index.js';
import { type Transport, Unreadable } from '../../transport/transport.js';
import { type OrgIndex, sharesById, transportOf } from './live.js';

// If these took every place, a retrieve's calls would wait behind them.
const SHARE_READS_AT_ONCE = DEFAULT_PARALLELISM - 4;

export type ReadOptions = {
  /** By folder id: shares that were read ahead. */
  shares?: Map<string, Shares>;
  /** Read a folder's shares even where its manifest leaves them alone. */
  allShares?: boolean;
  /** If the org refuses to list a folder's shares, that folder is unreadable and the rest goes on. */
  survivesRefusal?: boolean;
  /** In place of each resource's own. */
  transportFor?(instance: Instance): Transport;
  onRead?(count: number): void;
};

/** Reads listed resources. Each gets `liveById`, or `unreadable` with the reason. */
export async function readInstances(
  orgIndex: OrgIndex,
  instances: Instance[],
  options: ReadOptions = {},
): Promise<void> {
  const {
    shares,
    allShares,
    survivesRefusal,
    onRead,
    transportFor = (instance) => transportOf(orgIndex, instance),
  } = options;

  async function read(group: Instance[]): Promise<void> {
    const items = group.map(({ kind, row }) => ({ kind, id: (row as Row).id, listed: row }));
    const readings = await readAll(transportFor(group[0] as Instance), items, onRead);
    for (const [i, instance] of group.entries()) {
      const live = readings[i] ?? new Unreadable('It is listed, but the org gives no definition for it.');
      instance.liveById = live instanceof Unreadable ? undefined : live.spec;
      instance.unreadable = live instanceof Unreadable ? live.message : undefined;
    }
  }

  async function readShares(folder: Instance): Promise<Shares | Unreadable> {
    const { id } = folder.row as Row;
    const refused = (thrown: unknown): Promise<never> | Unreadable =>
      survivesRefusal ? new Unreadable(orRefused(thrown) ?? messageOf(thrown)) : Promise.reject(thrown);
    return shares?.get(shortId(id)) ?? sharesById(orgIndex.org, id).catch(refused);
  }

  // A folder that is to be deleted has its shares read too, so that a rollback can restore them.
  const shared = instances.filter(
    ({ kind, row, resource }) =>
      isFolder(kind.name) && !row?.holderId && (allShares || !resource || resource.spec.shares),
  );
  const byTransport = groupBy(instances, (instance) => String(transportFor(instance) === orgIndex.transports.rest));
  const [lists] = await Promise.all([
    pLimit(SHARE_READS_AT_ONCE).map(shared, readShares),
    ...[...byTransport.values()].map(read),
  ]);
  for (const [i, instance] of shared.entries()) {
    const list = lists[i];
    if (list instanceof Unreadable) instance.unreadable ??= list.message;
    else instance.liveById &&= { ...instance.liveById, shares: list };
  }
}
