// A catalogue's clean-up as a table, for a person or a spreadsheet.
import { isFolder, kindNameOf, nameOf } from '../core/address.js';
import { groupBy } from '../core/lists.js';
import { count, inWords } from '../core/words.js';
import type { Catalog } from '../engine/catalog/catalog.js';
import type { Difference } from '../engine/catalog/copies.js';
import { ofKind } from '../engine/catalog/holdings.js';
import { condition, sentence, valuePhrase } from './phrases.js';
import type { Sheet } from './questions.js';

type Item = Catalog['items'][number];

/** `group` numbers the groups of duplicates, and those of near copies, from 1. */
type Finding = { finding: string; group?: number; address: string; detail?: string };

function differenceInWords({ filter, column, operator, values }: Difference, place: number): string {
  const value = values[place] ?? '';
  return operator ? condition({ column, operator, value }) : sentence(column ?? filter, valuePhrase(value));
}

function findingsIn({ duplicates, nearCopies, unused, broken }: Catalog): Finding[] {
  return [
    ...duplicates.flatMap((group, i) => group.map((address) => ({ finding: 'duplicate', group: i + 1, address }))),
    ...nearCopies.flatMap(({ addresses, differences }, i) =>
      addresses.map((address, place) => ({
        finding: 'near copy',
        group: i + 1,
        address,
        detail: differences.map((difference) => differenceInWords(difference, place)).join('; '),
      })),
    ),
    ...unused.map(({ address, message }) => ({ finding: 'unused', address, detail: message })),
    ...broken.map(({ address, message }) => ({ finding: 'broken', address, detail: message })),
  ];
}

function summaryOf({ items, duplicates, nearCopies, unused, broken }: Catalog): string[] {
  const held = [
    count(ofKind(items, 'report').length, 'report'),
    count(ofKind(items, 'dashboard').length, 'dashboard'),
    count(ofKind(items, 'report-type').length, 'report type'),
    count(items.filter(({ address }) => isFolder(kindNameOf(address))).length, 'folder'),
  ];
  const found = [
    `${count(duplicates.length, 'group')} of duplicates`,
    `${nearCopies.length} of near copies`,
    count(unused.length, 'unused item'),
    count(groupBy(broken, ({ address }) => address).size, 'broken dashboard'),
  ];
  return [`${inWords(held)}.`, `Clean-up: ${inWords(found)}.`];
}

export function cleanupSheet(catalog: Catalog): Sheet<Finding> {
  const items = new Map(catalog.items.map((item) => [item.address, item]));
  const ofItem =
    (cell: (item: Item) => string | undefined) =>
    ({ address }: Finding): string | undefined =>
      cell(items.get(address) as Item);
  const [summary, ...notes] = summaryOf(catalog);
  return {
    columns: [
      ['Finding', ({ finding }) => finding],
      ['Group', ({ group }) => group?.toString()],
      ['Address', ({ address }) => address],
      ['Label', ofItem(({ label }) => label), 'csv'],
      ['Folder', ofItem(({ folder }) => folder && nameOf(folder)), 'csv'],
      ['Detail', ({ detail }) => detail],
      [
        'Used by',
        ofItem(({ usedBy, pages }) => [...usedBy, ...pages.map(({ type, name }) => `${type} ${name}`)].join(', ')),
        'csv',
      ],
      ['Last run', ofItem(({ lastRun }) => (lastRun === null ? 'never' : lastRun?.slice(0, 10))), 'csv'],
      ['Last editor', ofItem(({ lastEditor }) => lastEditor), 'csv'],
      ['Managed by', ofItem(({ project }) => project), 'csv'],
      ['File', ofItem(({ file }) => file), 'csv'],
      ['Link', ofItem(({ url }) => url), 'csv'],
    ],
    rows: findingsIn(catalog),
    summary,
    notes,
    unseen: catalog.unseen,
  };
}
