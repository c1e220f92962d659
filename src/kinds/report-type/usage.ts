// Salesforce strips a removed object from every report on the type, and may delete those reports with the type.

import { addressOf, idOf, keyOf, sameId, shortId } from '../../core/address.js';
import { error, warning } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import type { Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import { unique } from '../../core/lists.js';
import type { Change } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { PERMISSION_LABELS } from '../../salesforce/caller.js';
import type { Org } from '../../salesforce/org.js';
import type { DashboardSpec, Widget } from '../dashboard/spec.js';
import type { Noted, PlanView } from '../kind.js';
import type { ReportSpec } from '../report/spec.js';
import { APIS, describe, type Filed, type Held, holdings, nameOfRow } from './holdings.js';
import { interim } from './interim.js';
import { isOn, onlyShrinks, type Shrinkage, shrinkageOf, usedByReport, usedByWidgets } from './losses.js';
import type { ReportTypeSpec } from './spec.js';

/** A type that is deleted has no `shrinkage`. */
type Loss = { address: string; row: Row; shrinkage?: Shrinkage; goesLast: boolean };

async function lossIn({ org, instances }: PlanView, { address, before, after }: Change): Promise<Loss[]> {
  const { kind, row, lastApplied } = instances.get(keyOf(address)) ?? {};
  if (kind?.name !== 'report-type' || !row) return [];
  // Of one that cannot be read, the last apply is all that is known.
  const [was, will] = [before ?? lastApplied, after] as (ReportTypeSpec | undefined)[];
  // A delete comes after the plan's changes to reports. So does a loss of columns, unless one join gives way to another.
  if (!will) return [{ address, row, goesLast: true }];
  if (!was) return [];
  const shrinkage = await shrinkageOf(org, row, was, will);
  const goesLast = !!before && (onlyShrinks(was, will) || !!interim(was, will));
  return shrinkage.lost.length > 0 ? [{ address, row, shrinkage, goesLast }] : [];
}

/** As it will be when the type loses its parts. */
const specAt = <S>({ goesLast }: Loss, { spec, change }: Held<S>): S | undefined =>
  goesLast && change ? (change.after as S | undefined) : spec;

function checkType(
  { directory }: PlanView,
  loss: Loss,
  reports: Held<ReportSpec>[],
  dashboards: Held<DashboardSpec>[],
): Noted[] {
  const { address, row, shrinkage } = loss;
  const isDeleted = !shrinkage;
  const onType = reports.flatMap((report) => {
    const spec = specAt(loss, report);
    return spec && isOn(spec, row) ? [{ ...report, spec }] : [];
  });
  const keys = new Set(onType.map(({ id, name }) => (id ? shortId(id) : keyOf(name))));
  function isOnType({ report: name = '' }: Widget): boolean {
    const id = directory.idOf({ type: 'report', name });
    return keys.has(id ? shortId(id) : keyOf(addressOf('report', name)));
  }
  const byReports = onType.map(({ name, spec }) => ({ name, used: shrinkage ? usedByReport(spec, shrinkage) : [] }));
  const byWidgets = dashboards.flatMap((dashboard) => {
    const spec = specAt(loss, dashboard);
    if (!spec || !shrinkage) return [];
    return [{ name: dashboard.name, used: usedByWidgets(spec.widgets?.filter(isOnType) ?? [], shrinkage) }];
  });
  const users = isDeleted ? byReports : [...byReports, ...byWidgets].filter(({ used }) => used.length > 0);
  if (users.length === 0) return [];
  const names = inWords(users.map(({ name }) => name).sort(), 'and', 50);
  const isOne = users.length === 1;
  const advice = loss.goesLast
    ? 'Take it out there too, or keep it.'
    : 'Take it out there first, in an apply of its own, or keep it.';
  const message = isDeleted
    ? `${address} would be deleted, but ${names} ${isOne ? 'is' : 'are'} on it. Delete ${isOne ? 'that report' : 'those reports'} first, or run \`sfplan forget ${address}\`.`
    : `${address} would lose ${inWords(unique(users.flatMap(({ used }) => used)))}, which ${names} still ${isOne ? 'uses' : 'use'}, and Salesforce would strip it from ${isOne ? 'that' : 'them'}. ${advice}`;
  return [{ ...error('in-use', isDeleted ? [] : ['sections'], message), address }];
}

export async function preflightPlan(plan: PlanView): Promise<Noted[]> {
  const losses = (await Promise.all(plan.changes.map((change) => lossIn(plan, change)))).flat();
  if (losses.length === 0) return [];
  const { held: reports, isWhole } = await holdings(plan, 'report');
  const dashboards = losses.some(({ shrinkage }) => shrinkage) ? (await holdings(plan, 'dashboard')).held : [];
  const noted = losses.flatMap((loss) =>
    checkType(plan, loss, reports as Held<ReportSpec>[], dashboards as Held<DashboardSpec>[]),
  );

  const types = inWords(losses.map(({ address }) => address));
  const unread = [...reports, ...dashboards].filter(({ spec, change }) => !spec && change?.action !== 'delete');
  const failed = inWords(unread.filter(({ isHidden }) => !isHidden).map(({ name }) => name));
  const hidden = inWords(unread.filter(({ isHidden }) => isHidden).map(({ name }) => name));
  const risk = `may use what ${types} loses, and Salesforce may change or delete them`;
  if (failed) {
    const message = `Whether these use what ${types} would lose is not known, since they cannot be read: ${failed}. Mend or delete them first, or make this change in Setup.`;
    noted.push(error('in-use', [], message));
  }
  if (hidden) noted.push(warning('private-reports', [], `The org does not show this user ${hidden}. These ${risk}.`));
  if (!isWhole) {
    const message = `Other people's private reports ${risk}. Seeing them takes the permission "${PERMISSION_LABELS.ManagePvtRptsAndDashbds}".`;
    noted.push(warning('private-reports', [], message));
  }
  return noted;
}

async function allRows(org: Org, kind: Filed): Promise<Row[]> {
  const [shared, others = []] = await Promise.all([APIS[kind].list(org), APIS[kind].listPrivate(org)]);
  return [...shared, ...others];
}

/** Whether the plan read it as it is now, or this apply has saved it since. */
function isKnown(org: Org, directory: Directory, row: Row): boolean {
  const known = directory.row(row.id);
  const isOurs = directory.addressOf(row.id) !== undefined && sameId(row.modifiedBy, org.user.id);
  return isOurs || (known !== undefined && stampOf(known) === stampOf(row));
}

/** The plan read every report and dashboard, but an apply may wait long in the queue. This looks at those saved since. */
export async function whyNotReplace(
  org: Org,
  directory: Directory,
  type: Row,
  live?: ReportTypeSpec,
  spec?: ReportTypeSpec,
): Promise<string | undefined> {
  // Undefined when the whole type goes, or nobody knows what it has.
  const shrinkage = live && spec && (await shrinkageOf(org, type, live, spec));
  if (shrinkage?.lost.length === 0) return undefined;
  const objection = (kind: Filed, row: Row): string =>
    `The ${kind} ${nameOfRow(row)} was saved on this type after the plan, so the type was left alone. Plan again.`;
  async function onType(row: Row | undefined): Promise<ReportSpec | undefined> {
    const report = row && ((await describe(org, 'report', row))?.spec as ReportSpec | undefined);
    return report && isOn(report, type) ? report : undefined;
  }

  const reports = await allRows(org, 'report');
  for (const row of reports.filter((one) => !isKnown(org, directory, one))) {
    const report = await onType(row);
    if (report && (!shrinkage || usedByReport(report, shrinkage).length > 0)) return objection('report', row);
  }
  if (!shrinkage) return undefined;
  for (const row of (await allRows(org, 'dashboard')).filter((one) => !isKnown(org, directory, one))) {
    const dashboard = (await describe(org, 'dashboard', row))?.spec as DashboardSpec | undefined;
    for (const widget of dashboard?.widgets?.filter((one) => usedByWidgets([one], shrinkage).length > 0) ?? [])
      if (await onType(reports.find(({ id }) => sameId(id, idOf(widget.report ?? '')))))
        return objection('dashboard', row);
  }
  return undefined;
}
