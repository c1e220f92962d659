// Salesforce strips a removed object from every report on the type, and may delete those reports with the type.

import { keyOf, sameId, shortId } from '../../core/address.js';
import { error, warning } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import type { Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import type { Change, Spec } from '../../core/plan.js';
import { inWords, sameName } from '../../core/words.js';
import type { Org } from '../../salesforce/org.js';
import type { DashboardSpec } from '../dashboard/spec.js';
import type { Noted, PlanView } from '../kind.js';
import * as reportApi from '../report/rest.js';
import { customTypesOf, type ReportSpec } from '../report/spec.js';
import { columnsOf, type ReportTypeSpec, tablesOf } from './spec.js';

/** The objects and columns that one spec has and the other lacks. */
function onlyIn(one: ReportTypeSpec, other: ReportTypeSpec): string[] {
  const partsOf = (spec: ReportTypeSpec): string[] => [...tablesOf(spec), ...columnsOf(spec)];
  const kept = new Set(partsOf(other).map(keyOf));
  return partsOf(one).filter((part) => !kept.has(keyOf(part)));
}

export const onlyShrinks = (before: ReportTypeSpec, after: ReportTypeSpec): boolean =>
  onlyIn(before, after).length > 0 && onlyIn(after, before).length === 0;

/** A report may name its type with the org's namespace, and the API name need not be the manifest's. */
const isOn = (report: ReportSpec, { name, alias }: Row): boolean =>
  customTypesOf(report).some((type) => sameName(type, name) || sameName(type, alias));

/** Which of a type's objects and columns a report uses. A formula names a field after its own object, so there the field alone decides. */
function usedBy(report: Partial<ReportSpec>, parts: string[]): string[] {
  const namesIn = (value: unknown): string[] => keyOf(JSON.stringify(value)).match(/[\w.$]+/g) ?? [];
  const names = namesIn(report);
  const inFormulas = namesIn(
    [report, ...(report.blocks ?? [])].map(({ formulas, rowFormulas }) => [formulas, rowFormulas]),
  );
  return parts.filter((written) => {
    const part = keyOf(written);
    const field = part.split('$')[1];
    if (!field) return names.some((name) => name.startsWith(`${part}$`) || name.startsWith(`${part}.`));
    return (
      names.some((name) => name === part || name.startsWith(`${part}.`)) ||
      inFormulas.some((name) => name.endsWith(`.${field}`))
    );
  });
}

/** `isNew`: the plan creates it. */
type Held = { name: string; id?: string; spec?: ReportSpec; isNew?: boolean; change?: Change };

/** No query says which type a report has, so each is read. A report that XML cannot reach still tells REST its type. */
async function allReports({ directory, changes, read }: PlanView): Promise<Held[]> {
  const rows = directory.rows('report');
  const retrieved = await read('report', rows, 'metadata');
  const missed = rows.filter((_, i) => !retrieved[i]);
  const described = await read('report', missed, 'rest');
  const byRest = new Map<string, Spec | undefined>(missed.map(({ id }, i) => [shortId(id), described[i]]));
  const changeOf = new Map(changes.map((change) => [keyOf(change.address), change]));
  const held = ({ id, label, name }: Row, i: number): Held => {
    const address = directory.addressOf(id);
    const spec = (retrieved[i] ?? byRest.get(shortId(id))) as ReportSpec | undefined;
    return { id, name: address ?? `"${label}" (${name})`, spec, change: changeOf.get(keyOf(address ?? '')) };
  };
  const created = changes.filter(({ address, action }) => action === 'create' && address.startsWith('report/'));
  return [
    ...rows.map(held),
    ...created.map((change) => ({ name: change.address, spec: change.after as ReportSpec, isNew: true })),
  ];
}

/** What a type loses. `lost` is empty for one that is deleted. */
type Loss = { address: string; row: Row; isDeleted: boolean; lost: string[]; goesLast: boolean };

function lossIn({ instances }: PlanView, { address, before, after }: Change): Loss[] {
  const { kind, row, lastApplied } = instances.get(keyOf(address)) ?? {};
  if (kind?.name !== 'report-type' || !row) return [];
  // Of one that cannot be read, the last apply is all that is known.
  const [was, will] = [before ?? lastApplied, after] as (ReportTypeSpec | undefined)[];
  const lost = was && will ? onlyIn(was, will) : [];
  // A delete, and a change that only takes away, come after the plan's changes to reports.
  const goesLast = !will || (!!before && !!was && onlyShrinks(was, will));
  return !will || lost.length > 0 ? [{ address, row, isDeleted: !will, lost, goesLast }] : [];
}

/** A dashboard's filter may use a column that the report under it does not. */
type Filtered = { name: string; spec?: DashboardSpec; change?: Change };

async function allDashboards({ directory, changes, read }: PlanView): Promise<Filtered[]> {
  const rows = directory.rows('dashboard');
  const specs = (await read('dashboard', rows, 'metadata')) as (DashboardSpec | undefined)[];
  const changeOf = new Map(changes.map((change) => [keyOf(change.address), change]));
  return rows.map(({ id, label, name }, i) => {
    const address = directory.addressOf(id);
    return { name: address ?? `"${label}" (${name})`, spec: specs[i], change: changeOf.get(keyOf(address ?? '')) };
  });
}

/** As it will be when the type loses its parts. */
const specAt = <S>({ goesLast }: Loss, { spec, change }: { spec?: S; change?: Change }): S | undefined =>
  goesLast && change && (!change.after || change.after.via) ? (change.after as S | undefined) : spec;

function checkType({ directory }: PlanView, loss: Loss, reports: Held[], dashboards: Filtered[]): Noted[] {
  const { address, row, isDeleted, lost } = loss;
  const onType = reports.flatMap((report) => {
    const spec = specAt(loss, report);
    return spec && isOn(spec, row) ? [{ ...report, spec }] : [];
  });
  const ids = new Set(onType.map(({ id }) => id && shortId(id)));
  const isOnType = (name = ''): boolean => ids.has(shortId(directory.idOf({ type: 'report', name }) ?? ''));
  // REST spells these columns in another way, so a report that only REST can read may use any of them.
  const byReports = onType.map(({ name, spec, isNew }) => ({
    name,
    used: spec.via ? usedBy(spec, lost) : isNew ? [] : lost,
  }));
  const byFilters = dashboards.map((dashboard) => {
    const widgets = specAt(loss, dashboard)?.widgets?.filter(({ report }) => isOnType(report)) ?? [];
    const columns = widgets.flatMap(({ filterColumns }) => Object.values(filterColumns ?? {}));
    return { name: dashboard.name, used: usedBy({ columns }, lost) };
  });
  const users = isDeleted ? byReports : [...byReports, ...byFilters].filter(({ used }) => used.length > 0);
  if (users.length === 0) return [];
  const names = inWords(users.map(({ name }) => name).sort(), 'and', 50);
  const isOne = users.length === 1;
  const advice = loss.goesLast
    ? 'Take it out there too, or keep it.'
    : 'Take it out there first, in an apply of its own, or keep it.';
  const message = isDeleted
    ? `${address} would be deleted, but ${names} ${isOne ? 'is' : 'are'} on it. Delete ${isOne ? 'that report' : 'those reports'} first, or run \`sfplan forget ${address}\`.`
    : `${address} would lose ${inWords([...new Set(users.flatMap(({ used }) => used))])}, which ${names} still ${isOne ? 'uses' : 'use'}, and Salesforce would strip it from ${isOne ? 'that' : 'them'}. ${advice}`;
  return [{ ...error('in-use', isDeleted ? [] : ['sections'], message), address }];
}

export async function preflightPlan(plan: PlanView): Promise<Noted[]> {
  const losses = plan.changes.flatMap((change) => lossIn(plan, change));
  if (losses.length === 0) return [];
  const reports = await allReports(plan);
  const dashboards = losses.some(({ isDeleted }) => !isDeleted) ? await allDashboards(plan) : [];
  const unread = reports.filter(({ spec, change }) => !spec && change?.action !== 'delete').map(({ name }) => name);
  const types = inWords(losses.map(({ address }) => address));
  const unknown = `Whether these reports use what ${types} would lose is not known, since they cannot be read: ${inWords(unread)}. Mend or delete them first, or make this change in Setup.`;
  const unseen = `Reports that this user cannot see, such as other people's private ones, may use what ${types} loses. Salesforce may change or delete them.`;
  return [
    ...losses.flatMap((loss) => checkType(plan, loss, reports, dashboards)),
    ...(unread.length > 0 ? [error('in-use', [], unknown)] : []),
    warning('private-reports', [], unseen),
  ];
}

/** The plan read every report, but an apply may wait long in the queue. This looks at those that were saved since. */
export async function whyNotReplace(
  org: Org,
  directory: Directory,
  type: Row,
  live?: ReportTypeSpec,
  spec?: ReportTypeSpec,
): Promise<string | undefined> {
  if (live && spec && onlyIn(live, spec).length === 0) return undefined;
  for (const row of await reportApi.list(org)) {
    const known = directory.row(row.id);
    if (known && (stampOf(known) === stampOf(row) || sameId(row.modifiedBy, org.user.id))) continue;
    const report = await reportApi.rest.read(org, row.id);
    if (report && isOn(report.spec, type))
      return `The report "${row.label}" (${row.name}) was saved on this type after the plan, so the type was left alone. Plan again.`;
  }
  return undefined;
}
