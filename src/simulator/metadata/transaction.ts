import type { Org } from '../org/org.js';
import type { Table } from '../org/table.js';

function remember(table: Table<{ id: string }>): () => void {
  const before = new Set(table.all());
  return () => {
    const ids = new Set([...before].map(({ id }) => id));
    for (const record of table.all()) if (!ids.has(record.id)) table.remove(record.id);
    for (const record of before) if (table.get(record.id) !== record) table.put(record);
  };
}

/** Gives the function that puts back all that a deploy can change. */
export function savepoint(org: Org): () => void {
  const { folders, reports, dashboards, notifications, customTypes, adopted, users, groups, roles } = org;
  const undo = [folders, reports, dashboards, notifications, customTypes, adopted, users, groups, roles].map(remember);
  const reportTypes = new Map(org.reportTypes);
  return () => {
    for (const step of undo) step();
    org.reportTypes = reportTypes;
  };
}
