// Every report and dashboard that may depend on a report type. No query says which type a report has, so each is read.
import { keyOf, shortId } from '../../core/address.js';
import type { Live, Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import type { Change, Spec } from '../../core/plan.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Org } from '../../salesforce/org.js';
import * as dashboardApi from '../dashboard/rest.js';
import type { PlanView } from '../kind.js';
import * as reportApi from '../report/rest.js';

export const APIS = { report: reportApi, dashboard: dashboardApi };
export type Filed = keyof typeof APIS;

/** With no `spec` it cannot be read, and with `isHidden` that is because it is private. One that the plan creates has no `id`. */
export type Held<S = Spec> = { name: string; id?: string; spec?: S; change?: Change; isHidden?: boolean };

export const nameOfRow = ({ label, name }: Row): string => `"${label}" (${name})`;

/** By REST, once for each time that it was saved. Undefined when the org answers as if it did not exist. */
export const describe = (org: Org, kind: Filed, row: Row): Promise<Live | undefined> =>
  org.cached(
    `described ${shortId(row.id)} ${stampOf(row)}`,
    (): Promise<Live | undefined> => APIS[kind].rest.read(org, row.id),
  );

async function listed({ directory, changes, read }: PlanView, kind: Filed): Promise<Held[]> {
  const rows = directory.rows(kind);
  const retrieved = await read(kind, rows, 'metadata');
  // One that XML cannot reach, as in this user's private folder, may yet be described.
  const missed = rows.filter((_, i) => !retrieved[i]);
  const described = await read(kind, missed, 'rest');
  const byRest = new Map(missed.map((row, i) => [row, described[i]]));
  const changeOf = new Map(changes.map((change) => [keyOf(change.address), change]));
  const held = rows.map((row, i): Held => {
    const address = directory.addressOf(row.id);
    const spec = retrieved[i] ?? byRest.get(row);
    return { id: row.id, name: address ?? nameOfRow(row), spec, change: changeOf.get(keyOf(address ?? '')) };
  });
  const created = changes.filter(({ address, action }) => action === 'create' && address.startsWith(`${kind}/`));
  return [...held, ...created.map(({ address, after }) => ({ name: address, spec: after }))];
}

async function inPrivateFolder(org: Org, kind: Filed, row: Row): Promise<Held> {
  const found = await describe(org, kind, row).then((live) => ({ spec: live?.spec, isHidden: !live }), orRefused);
  return { id: row.id, name: `the private ${kind} ${nameOfRow(row)}`, ...found };
}

/** `isWhole` is false when this user may not list other people's private ones. */
export async function holdings(plan: PlanView, kind: Filed): Promise<{ held: Held[]; isWhole: boolean }> {
  const [shared, rows] = await Promise.all([listed(plan, kind), APIS[kind].listPrivate(plan.org)]);
  const others = (rows ?? []).filter(({ id }) => !plan.directory.row(id));
  const held = [...shared, ...(await Promise.all(others.map((row) => inPrivateFolder(plan.org, kind, row))))];
  return { held, isWhole: rows !== undefined };
}
