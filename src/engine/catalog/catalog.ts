// A catalogue: what there is, what uses what, and what can be cleaned up.
import type { Unseen } from '../admin/questions/answer.js';
import { typeLookup } from '../admin/questions/type-at.js';
import { type Broken, brokenAmong } from './broken.js';
import { copiesAmong, type NearCopies } from './copies.js';
import { type FieldIndex, indexFields } from './fields.js';
import { isRead, type Origin, ofKind } from './holdings.js';
import { type Item, linked } from './links.js';
import { holdingsOf, type Means, type Subject } from './subject.js';
import { type Unused, unusedAmong } from './unused.js';

/** As `--format json` prints it. Everything is named by its address in `items`. */
export type Catalog = {
  /** False if a read failed. `unseen` says which. */
  ok: boolean;
  origin: Origin;
  items: Omit<Item, 'spec'>[];
  duplicates: string[][];
  nearCopies: NearCopies[];
  unused: Unused[];
  broken: Broken[];
  unseen: Unseen[];
};

/** With what only the page shows: definitions, fields, and the org's label for each report type's name. */
export type FullCatalog = Omit<Catalog, 'items'> & { items: Item[]; index: FieldIndex; typeLabels: [string, string][] };

export async function makeCatalog(subject: Subject, means: Means): Promise<FullCatalog> {
  const holdings = await holdingsOf(subject, means);
  const { origin, fields, describes } = holdings;
  const items = linked(holdings);
  // With no id, a definition is found by name, as these items name each other.
  const definitions = items.filter(isRead).map(({ address, label, spec }) => ({ address, label, spec }));
  const reports = ofKind(definitions, 'report');
  const clues = { fields: async () => fields, describeTypes: async () => describes };
  const typeAt = await typeLookup(clues, reports, ofKind(definitions, 'report-type'));
  const { unused, unseen: withheld } = unusedAmong(items, holdings);
  return {
    ok: !holdings.unseen.some(({ failed }) => failed),
    origin,
    items,
    ...copiesAmong(reports),
    unused,
    broken: brokenAmong(items, origin, typeAt),
    unseen: [...holdings.unseen, ...withheld],
    index: indexFields(definitions, typeAt, holdings),
    typeLabels: [...describes].flatMap(([name, type]): [string, string][] => (type ? [[name, type.label]] : [])),
  };
}

export const withoutDefinitions = ({ index: _, typeLabels: __, ...catalog }: FullCatalog): Catalog => ({
  ...catalog,
  items: catalog.items.map(({ spec: _spec, ...item }) => item),
});
