// What uses what: dashboards, subscriptions and pages use reports, and reports use report types.
import { addressOf, isPeople, keyOf, nameOf, type Ref, refAddress, refOf } from '../../core/address.js';
import { dependenciesOf } from '../../core/kind.js';
import { byAddress, groupBy, unique } from '../../core/lists.js';
import { kindOf } from '../../kinds/index.js';
import type { Entry, Holdings } from './holdings.js';

export type OnPage = { type: 'page' | 'layout'; name: string; file: string; line: number };

export type Item = Entry & {
  /** Addresses: a report's dashboards and subscriptions, a dashboard's subscriptions, a report type's reports. */
  usedBy: string[];
  /** The Lightning pages and layouts that show it. */
  pages: OnPage[];
};

const USED_KINDS = ['report', 'dashboard', 'report-type'];

/** A file may put the project's own namespace, or a token for it, before a name. Any case will do. */
function finder({ entries, fields: { namespace } }: Holdings): (ref: Ref) => string | undefined {
  const addresses = new Map(entries.map(({ address }) => [keyOf(address), address]));
  const prefix = keyOf(`${namespace}__`);
  return ({ type, name }) => {
    const bare =
      namespace && keyOf(name).startsWith(prefix) ? name.slice(prefix.length) : name.replace(/^%%%\w+%%%/, '');
    return addresses.get(keyOf(addressOf(type, name))) ?? addresses.get(keyOf(addressOf(type, bare)));
  };
}

/** By address. In the items that come back, each reference is spelled as the address that it leads to. */
export function linked(holdings: Holdings): Item[] {
  const { entries, showings, widgets = [] } = holdings;
  const find = finder(holdings);
  const respell = (type: Ref['type'], name: string): string =>
    isPeople(type) ? name : nameOf(find({ type, name }) ?? refAddress({ type, name }));
  const uses = entries.flatMap(({ address, spec }) =>
    (spec ? dependenciesOf(kindOf(address), spec) : [])
      .filter(({ type }) => USED_KINDS.includes(type))
      .map((ref) => ({ user: address, used: find(ref) ?? '' })),
  );
  const queried = widgets.map(({ dashboard, report }) => ({ user: dashboard, used: report }));
  const usesOf = groupBy([...uses, ...queried], ({ used }) => used);
  const showingsOf = groupBy(showings, ({ address }) => find(refOf(address)) ?? '');
  return entries.toSorted(byAddress).map((entry) => {
    const { folder, spec } = entry;
    const address = entry.sameNameAs ?? entry.address;
    return {
      ...entry,
      folder: folder && (find(refOf(folder)) ?? folder),
      spec: spec && kindOf(address).mapRefs(spec, respell),
      usedBy: unique((usesOf.get(address) ?? []).map(({ user }) => user)).sort(),
      pages: (showingsOf.get(address) ?? []).map(({ page: { type, name }, file, line }) => ({
        type,
        name,
        file,
        line,
      })),
    };
  });
}
