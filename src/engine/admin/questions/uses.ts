// What uses a column, a report type, a report or a person: in an org, or in the manifests alone.
import { kindNameOf } from '../../../core/address.js';
import type { Position } from '../../../core/diagnostics.js';
import { byAddress, compareText } from '../../../core/lists.js';
import { columnsIn } from '../../../kinds/columns.js';
import { KINDS } from '../../../kinds/index.js';
import { didYouMean } from '../../../text/suggest.js';
import { distinct, type Unseen } from './answer.js';
import { typesIn } from './mentions.js';
import {
  type Affected,
  affectedBy,
  type Definition,
  downstream,
  type Hit,
  usesOfColumn,
  usesOfType,
} from './search.js';
import { type Clues, typeLookup } from './type-at.js';

export type Question = { about: 'column' | 'type' | 'report' | 'user'; name: string };

export type Use = Omit<Definition, 'spec' | 'owner'> & Omit<Hit, 'in' | 'path'> & Position;

export type UsesAnswer = { uses: Use[]; notes: string[]; unseen: Unseen[] };

/** Where definitions come from. Each is asked for only when the answer needs it. */
export type Source = Clues & {
  reports(): Promise<Definition[]>;
  /** The custom report types, or at least the project's own and those of these reports. */
  types(reports: Definition[]): Promise<Definition[]>;
  /** With `showing`, it may leave out the dashboards that show none of those. */
  dashboards(showing?: Affected[]): Promise<Definition[]>;
  subscriptions(): Promise<Definition[]>;
  findReport(name: string): Affected;
  usesOfUser(name: string): Promise<Hit[]>;
};

const POSSIBLE = `A use marked "possible" has the field's name, or one like it, but its spelling does not settle which field it is.`;

/** Everything that is downstream of these reports and uses, with the direct uses that `search` finds on the way. */
async function withDownstream(
  source: Source,
  reports: Affected[],
  search?: (some: Definition[]) => Hit[],
): Promise<Hit[]> {
  if (reports.length === 0 && !search) return [];
  const dashboards = await source.dashboards(search ? undefined : reports);
  const onDashboards = [...(search?.(dashboards) ?? []), ...downstream(dashboards, reports)];
  const affected = [...reports, ...affectedBy(onDashboards)];
  const subscriptions = affected.length > 0 ? await source.subscriptions() : [];
  return [...onDashboards, ...(search?.(subscriptions) ?? []), ...downstream(subscriptions, affected)];
}

export async function ask(source: Source, { about, name }: Question): Promise<{ hits: Hit[]; notes: string[] }> {
  if (about === 'user') return { hits: await source.usesOfUser(name), notes: [] };
  if (about === 'report') return { hits: await withDownstream(source, [source.findReport(name)]), notes: [] };
  const reports = await source.reports();
  const types = about === 'column' ? await source.types(reports) : undefined;
  const typeAt = types && (await typeLookup(source, reports, types));
  const search = typeAt && ((some: Definition[]): Hit[] => usesOfColumn(some, name, typeAt));
  const direct = search?.(reports) ?? usesOfType(reports, name.replace(/^report-type\//i, ''));
  const inTypes = search?.(types ?? []) ?? [];
  const hits = [...inTypes, ...direct, ...(await withDownstream(source, affectedBy(direct), search))];
  if (hits.length > 0) return { hits, notes: hits.some(({ possible }) => possible) ? [POSSIBLE] : [] };
  const known = reports.flatMap(({ spec }) =>
    search ? columnsIn('report', spec).map(({ column }) => column) : typesIn('report', spec).map((one) => one.name),
  );
  return { hits, notes: [didYouMean(name, new Set(known)).trim()].filter(Boolean) };
}

const rankOf = ({ address }: Use): number => KINDS.findIndex(({ name }) => name === kindNameOf(address));

/** Each once, with what is upstream first. `locate` gives a hit's place in the files. */
export function asUses(hits: Hit[], locate: (hit: Hit) => Position = () => ({})): Use[] {
  const uses = hits.map((hit): Use => {
    const {
      in: { address, id, label, project },
      use,
      detail,
      through,
      possible,
    } = hit;
    return { address, id, label, project, use, detail, through, possible, ...locate(hit) };
  });
  return distinct(uses).sort(
    (a, b) => rankOf(a) - rankOf(b) || byAddress(a, b) || compareText(a.through ?? '', b.through ?? ''),
  );
}
