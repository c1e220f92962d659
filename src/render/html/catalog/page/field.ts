// A field: everything that uses it, as `sfplan uses --column` finds it.
import { kindNameOf } from '../../../../core/address.js';
import { groupBy, unique } from '../../../../core/lists.js';
import { sameName } from '../../../../core/words.js';
import { type Content, html } from '../../markup.js';
import { trail } from './item.js';
import { flag, type Here, itemRow, itemsAt, joined, note, pathOf, titledRows, titleOf } from './pieces.js';
import type { View } from './route.js';
import { byLabel, type Field, type Item, type Site } from './site.js';
import { capitalised } from './words.js';

type Use = { item: Item; how: string; isPossible: boolean };

const TITLES = {
  report: 'Reports',
  dashboard: 'Dashboards',
  'report-type': 'Report types',
  notification: 'Subscriptions',
};

const POSSIBLE = `"Possible" marks a column that has this field's name, or one like it, but whose spelling does not settle which field it is.`;

/** The dashboards that show, and the subscriptions that send, these reports or dashboards. */
const downstream = (site: Site, uses: Use[], kind: string): Use[] =>
  uses
    .filter(({ item }) => kindNameOf(item.address) === kind)
    .flatMap(({ item, isPossible }) =>
      itemsAt(site, item.usedBy).map((user) => ({ item: user, how: `through ${titleOf(item)}`, isPossible })),
    );

function usesOf(site: Site, { exact, possible }: Field): Use[] {
  const through = (columns: number[], isPossible: boolean): Use[] =>
    columns.flatMap(site.usesOf).map(({ item, use }) => ({ item, how: use, isPossible }));
  const direct = [...through(exact, false), ...through(possible, true)];
  const withReports = [...direct, ...downstream(site, direct, 'report')];
  return [...withReports, ...downstream(site, withReports, 'dashboard')];
}

export function fieldView(here: Here): View | undefined {
  const { site, route } = here;
  const field = site.fields.find(({ name }) => sameName(name, route.name));
  if (!field) return undefined;
  const users = [...groupBy(usesOf(site, field), ({ item }) => item.address).values()]
    .map((uses) => ({
      item: (uses[0] as Use).item,
      how: capitalised(unique(uses.map(({ how }) => how)).join(', ')),
      isPossible: uses.every(({ isPossible }) => isPossible),
    }))
    .sort((a, b) => Number(a.isPossible) - Number(b.isPossible) || byLabel(a.item, b.item));
  const userRow = ({ item, how, isPossible }: Use): Content =>
    itemRow(site, item, joined([pathOf(site, item), how], ' · '), [isPossible && flag('plain', 'Possible')]);
  const sections = Object.entries(TITLES).map(([kind, title]) =>
    titledRows(
      here,
      title,
      users.filter(({ item }) => kindNameOf(item.address) === kind),
      userRow,
      25,
    ),
  );
  const spellings = unique(field.exact.flatMap((at) => site.catalog.index.columns[at]?.name ?? [])).filter(
    (name) => name !== field.name,
  );
  const body = html`${trail('field', 'Field')}<h1>${field.name}</h1>
    ${field.label && html`<p class="lead">${field.label}</p>`}
    ${spellings.length > 0 && note(['Written as ', joined(spellings.slice(0, 12).map((name) => html`<code>${name}</code>`)), spellings.length > 12 && ' and more'])}
    ${sections}${users.some(({ isPossible }) => isPossible) && note(POSSIBLE)}`;
  return { title: field.name, body, under: 'all/field' };
}
