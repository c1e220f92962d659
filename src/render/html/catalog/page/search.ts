// A search over names, labels, descriptions and fields. Every word must be found, and a label counts most.
import { kindNameOf, nameOf } from '../../../../core/address.js';
import { memo, unique } from '../../../../core/lists.js';
import { type Content, html } from '../../markup.js';
import { fieldRow, type Here, itemRow, joined, pathOf, rows } from './pieces.js';
import type { View } from './route.js';
import type { Column, Field, Item, Site } from './site.js';
import { columnInWords, counted } from './words.js';

/** `texts` are its label, then with its name, then with its description, then with its fields. */
type Searched = { texts: string[]; item?: Item; field?: Field };

const ORDER = ['report', 'dashboard', 'report-type', 'report-folder', 'dashboard-folder', 'notification'];
const BY_FIELD = 3;

/** Café is found by cafe. */
const folded = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

const fieldName = ({ catalog }: Site, { field = -1, name }: Column): string =>
  catalog.index.fields[field]?.name ?? name;

const columnTexts = new WeakMap<Column, string>();

function textOf(site: Site, column: Column): string {
  const { name, label = columnInWords(name) } = column;
  return memo(columnTexts, column, () => folded(unique([name, label, fieldName(site, column)]).join(' ')));
}

function searchedIn(site: Site): Searched[] {
  const items = ORDER.flatMap(site.ofKind).map((item) => {
    const label = folded(item.label);
    const named = `${label} ${folded(`${item.address.includes('/id:') ? '' : nameOf(item.address)} ${item.id ?? ''}`)}`;
    const described = `${named} ${folded(item.description ?? '')}`;
    const columns = site.columnsOf(item).map((column) => textOf(site, column));
    return { item, texts: [label, named, described, [described, ...columns].join(' ')] };
  });
  const fields = site.fields.map((field) => ({
    field,
    texts: [folded(field.name), folded(`${field.name} ${field.label ?? columnInWords(field.name)}`)],
  }));
  return [...items, ...fields];
}

let searched: Searched[] | undefined;

export function searchIndex(site: Site): Searched[] {
  searched ??= searchedIn(site);
  return searched;
}

function foundByField(site: Site, item: Item, words: string[]): Content {
  const columns = site.columnsOf(item).filter((column) => words.some((word) => textOf(site, column).includes(word)));
  const names = unique(columns.map((column) => fieldName(site, column)));
  return joined(
    [pathOf(site, item), `Uses ${names.slice(0, 3).join(', ')}${names.length > 3 ? ' and more' : ''}`],
    ' · ',
  );
}

export function searchView(here: Here): View {
  const { site, route } = here;
  const typed = folded(route.name.trim());
  // An address that was pasted, such as report/Open_Pipeline, is looked for by its name.
  const words = (ORDER.includes(kindNameOf(typed)) && typed.includes('/') ? nameOf(typed) : typed).split(/\s+/);
  const found = (typed ? searchIndex(site) : [])
    .flatMap((one) => {
      const rank = one.texts.findIndex((text) => words.every((word) => text.includes(word)));
      return rank < 0 ? [] : [{ one, rank: one.texts[0] === typed ? -1 : rank }];
    })
    .sort((a, b) => a.rank - b.rank);
  const said = typed ? counted(found.length, 'result') : 'Search';
  const results = rows(here, found, ({ one: { item, field }, rank }) =>
    item
      ? itemRow(site, item, rank === BY_FIELD ? foundByField(site, item, words) : undefined)
      : field && fieldRow(field),
  );
  const hint = 'A search covers names, labels, descriptions and fields. Each word must be found.';
  const body = html`<h1>${said}</h1><div class="listed">${results || html`<p class="muted">${hint}</p>`}</div>`;
  return { title: route.name.trim() || 'Search', body, under: route.address, said };
}
