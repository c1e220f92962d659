// A report beside its duplicates and its near copies.
import { asObject, asText, isObject, type Json } from '../../../../core/json.js';
import type { Difference, NearCopies } from '../../../../engine/catalog/copies.js';
import { type Content, html, type Markup } from '../../markup.js';
import { columnNamer, filterValue, valueInWords } from './columns.js';
import { firstOf, flag, type Here, itemLink, itemRow, itemsAt, joined, pathOf } from './pieces.js';
import { byLabel, type Item, type Site } from './site.js';
import { capitalised, counted, datesInWords, day, operatorInWords, scopeInWords } from './words.js';

export const MOST_IN_GROUP = 12;

export function lastUse({ lastRun, lastEdited, lastEditor }: Item): Content[] {
  return [
    lastRun === null ? 'Never run' : lastRun && `Last run ${day(lastRun)}`,
    lastEdited && `Saved ${day(lastEdited)}${lastEditor ? ` by ${lastEditor}` : ''}`,
  ];
}

/** With what helps to choose the copy to keep. */
export function copyRow(site: Site, item: Item): Content {
  const uses = item.usedBy.length + item.pages.length;
  const state =
    uses > 0 ? flag('added', `Used in ${counted(uses, 'place')}`) : site.whyUnused(item) && flag('plain', 'Unused');
  return itemRow(site, item, joined([pathOf(site, item), ...lastUse(item)], ' · '), [state]);
}

function differenceName(site: Site, item: Item, { filter, column, operator }: Difference): Content {
  const [, block] = /^blocks\[(\d+)/.exec(filter) ?? [];
  const key = filter.split('.').at(-1) ?? '';
  const name = column
    ? [columnNamer(site, item)(column), key !== 'dateFilter' && ` ${operatorInWords(operator)}`]
    : ({ scope: 'Show me', hierarchyFilter: 'Hierarchy' }[key] ?? capitalised(key));
  return [block && `Block ${Number(block) + 1}: `, name];
}

function differenceValue(site: Site, item: Item, { filter, column }: Difference, value: Json | undefined): Content {
  if (filter.endsWith('dateFilter')) return valueInWords(datesInWords(asObject(value)));
  if (column) return filterValue(site, item, { column, value });
  if (value === null) return html`<span class="muted">the default</span>`;
  if (filter.endsWith('scope')) return valueInWords(scopeInWords(asText(value) ?? ''));
  return valueInWords(isObject(value) ? Object.entries(value).flat().join(' ') : value);
}

/** A row for each report, and a column for each filter that differs. `first` goes at the top. */
export function nearCopiesTable(here: Here, { addresses, differences }: NearCopies, first?: Item): Markup {
  const { site } = here;
  const members = itemsAt(site, addresses).map((item, place) => ({ item, place }));
  members.sort((a, b) => Number(b.item === first) - Number(a.item === first) || byLabel(a.item, b.item));
  const [shown, rest] = firstOf(here, members, MOST_IN_GROUP);
  const names = differences.map(
    (one) => html`<th scope="col">${shown[0] && differenceName(site, shown[0].item, one)}</th>`,
  );
  const body = shown.map(
    ({ item, place }) => html`<tr>
      <th scope="row">${item === first ? 'This report' : itemLink(item)}<small>${pathOf(site, item)}</small></th>
      ${differences.map((one) => html`<td>${differenceValue(site, item, one, one.values[place])}</td>`)}
    </tr>`,
  );
  return html`<div class="card">
    <div class="scrolls"><table><thead><tr><th scope="col">Report</th>${names}</tr></thead><tbody>${body}</tbody></table></div>
    ${rest}
  </div>`;
}
