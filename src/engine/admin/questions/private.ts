// The reports and dashboards in other people's private folders, for a user who may see them.
import { addressOf } from '../../../core/address.js';
import * as dashboards from '../../../kinds/dashboard/rest.js';
import * as reports from '../../../kinds/report/rest.js';
import { PERMISSION_LABELS } from '../../../salesforce/caller.js';
import type { Inventory, Item } from '../inventory.js';
import { OTHERS_PRIVATE, type Unseen } from './answer.js';

/** Adds their rows to the directory too. */
export async function privateItems({ orgIndex: { org, directory } }: Inventory, unseen: Unseen[]): Promise<Item[]> {
  const [report, dashboard] = await Promise.all([reports.listPrivate(org), dashboards.listPrivate(org)]);
  if (!report || !dashboard) {
    const message = `${OTHERS_PRIVATE.message} Seeing them takes "${PERMISSION_LABELS.ManagePvtRptsAndDashbds}".`;
    unseen.push({ message });
  }
  return (['report', 'dashboard'] as const).flatMap((kind) => {
    const rows = { report, dashboard }[kind]?.filter(({ id }) => !directory.row(id)) ?? [];
    directory.add(kind, [...directory.rows(kind), ...rows]);
    return rows.map(({ id, name, label }) => ({ address: addressOf(kind, name), id, label, folder: '(private)' }));
  });
}
