// Salesforce strips a removed object from every report on the type, and may delete those reports with the type.
import { keyOf, nameOf, shortId } from '../../core/address.js';
import { error, warning } from '../../core/diagnostics.js';
import type { Row } from '../../core/kind.js';
import type { Change, Spec } from '../../core/plan.js';
import { inWords, sameName } from '../../core/words.js';
import type { Noted, PlanView } from '../kind.js';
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

/** Which of a type's objects and columns a report uses. A formula names a field after its own object, so there the field alone decides. */
function usedBy(report: ReportSpec, parts: string[]): string[] {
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
type Held = { name: string; spec?: ReportSpec; isNew?: boolean; change?: Change };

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
    return { name: address ?? `"${label}" (${name})`, spec, change: changeOf.get(keyOf(address ?? '')) };
  };
  const created = changes.filter(({ address, action }) => action === 'create' && address.startsWith('report/'));
  return [
    ...rows.map(held),
    ...created.map((change) => ({ name: change.address, spec: change.after as ReportSpec, isNew: true })),
  ];
}

function checkType({ address, before, after }: Change, reports: Held[]): Noted[] {
  const [was, will] = [before, after] as (ReportTypeSpec | undefined)[];
  const lost = was && will ? onlyIn(was, will) : [];
  // A delete, and a change that only takes away, come after the plan's changes to reports.
  const goesLast = !will || (was && onlyShrinks(was, will));
  const users = reports.flatMap(({ name, spec: held, isNew, change }) => {
    const planned = goesLast && change && (!change.after || change.after.via);
    const spec = planned ? (change.after as ReportSpec | undefined) : held;
    if (!spec || !customTypesOf(spec).some((type) => sameName(type, nameOf(address)))) return [];
    // REST spells these columns in another way, so a report that only REST can read may use any of them.
    const used = spec.via ? usedBy(spec, lost) : isNew ? [] : lost;
    return !will || used.length > 0 ? [{ name, used }] : [];
  });
  if (users.length === 0) return [];
  const names = inWords(users.map(({ name }) => name).sort(), 'and', 50);
  const message = will
    ? `${address} would lose ${inWords([...new Set(users.flatMap(({ used }) => used))])}, which ${names} still uses. Salesforce would strip it from them. Change those reports first, in an apply of their own, or keep it.`
    : `${address} would be deleted, but ${names} is on it. Delete those reports first, or run \`sfplan forget ${address}\`.`;
  return [{ ...error('in-use', will ? ['sections'] : [], message), address }];
}

export async function preflightPlan(plan: PlanView): Promise<Noted[]> {
  const losing = plan.changes.filter(
    ({ address, action, before, after }) =>
      address.startsWith('report-type/') &&
      (action === 'delete' ||
        (before && after && onlyIn(before as ReportTypeSpec, after as ReportTypeSpec).length > 0)),
  );
  if (losing.length === 0) return [];
  const reports = await allReports(plan);
  const unread = reports.filter(({ spec }) => !spec).map(({ name }) => name);
  const message = `These reports cannot be read, so whether they use what a report type loses is not known: ${inWords(unread)}.`;
  return [
    ...losing.flatMap((change) => checkType(change, reports)),
    ...(unread.length > 0 ? [warning('in-use', [], message)] : []),
  ];
}
