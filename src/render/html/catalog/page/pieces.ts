// What several views are made of.
import { isFolder, kindNameOf } from '../../../../core/address.js';
import { type Content, html, type Markup } from '../../markup.js';
import type { Tone } from '../../parts.js';
import { icon } from './icons.js';
import { hrefOf, type Route } from './route.js';
import type { Field, Item, Site } from './site.js';
import { capitalised, counted, kindInWords, number } from './words.js';

/** What a view is drawn from. */
export type Here = { site: Site; route: Route };

const MOST_SHOWN = 50;

export const link = (address: string, text: Content): Markup => html`<a href="${hrefOf(address)}">${text}</a>`;

export const titleOf = ({ address, label, owner }: Item): string =>
  kindNameOf(address) === 'notification' && owner ? `Subscription of ${owner}` : label;

export const itemLink = (item: Item): Markup => link(item.address, titleOf(item));

export const joined = (parts: Content[], between: Content = ', '): Content =>
  parts.filter(Boolean).flatMap((part, i) => (i === 0 ? [part] : [between, part]));

export const flag = (tone: Tone, word: string): Markup => html`<span class="badge ${tone}">${word}</span>`;

export const note = (text: Content): Markup => html`<p class="note">${text}</p>`;

export const alert = (tone: Tone, text: Content): Markup => html`<p class="card alert ${tone}">${text}</p>`;

export const heading = (title: string, total?: number): Markup =>
  html`<h2>${title}${total !== undefined && html` <span class="total">${number(total)}</span>`}</h2>`;

export const tile = (address: string, total: number, words: string, tone: Tone = 'plain', isCurrent = false): Markup =>
  html`<a class="tile ${total > 0 ? tone : 'plain'}" href="${hrefOf(address)}"${isCurrent && html` aria-current="page"`}>
    <b>${number(total)}</b>${words}
  </a>`;

/** The first of a long list, and a link to the whole. Drawing thousands of rows would slow typing. */
export function firstOf<T>({ route }: Here, all: T[], most = MOST_SHOWN): [shown: T[], rest: Content] {
  if (route.showsAll || all.length <= most) return [all, undefined];
  return [
    all.slice(0, most),
    html`<a class="rest" href="${hrefOf(route.address, true)}">Show all ${number(all.length)}</a>`,
  ];
}

export function rows<T>(here: Here, all: T[], row: (one: T) => Content, most?: number): Content {
  const [shown, rest] = firstOf(here, all, most);
  return (
    all.length > 0 &&
    html`<div class="card"><ul class="rows">${shown.map((one) => html`<li>${row(one)}</li>`)}</ul>${rest}</div>`
  );
}

/** Nothing at all for an empty list. */
export const titledRows = <T>(here: Here, title: string, all: T[], row: (one: T) => Content, most?: number): Content =>
  all.length > 0 && [heading(title, all.length), rows(here, all, row, most)];

export const row = (kind: string, name: Content, detail: Content, flags: Content = undefined): Content => [
  icon(kind),
  html`<div class="entry">${name}${flags && html`<span class="flags">${flags}</span>`}<small>${detail}</small></div>`,
];

export const flagsOf = (site: Site, item: Item): Content => [
  site.faultsOf(item).length > 0 && flag('removed', 'Broken'),
  site.duplicatesOf(item) && flag('changed', 'Duplicate'),
  site.whyUnused(item) && flag('plain', isFolder(kindNameOf(item.address)) ? 'Empty' : 'Unused'),
  item.packaged && flag('plain', 'Packaged'),
];

export const pathOf = (site: Site, item: Item): string =>
  site
    .foldersAround(item)
    .map(({ label }) => label)
    .join(' › ');

function summaryOf(site: Site, item: Item): Content {
  const kind = kindNameOf(item.address);
  const size = isFolder(kind)
    ? counted(site.sizeOf(item), kind.replace('-folder', ''))
    : kind === 'report-type' && counted(item.usedBy.length, 'report');
  const parts = [pathOf(site, item) || capitalised(kindInWords(kind)), size, item.description];
  return html`<span class="brief">${joined(parts, ' · ')}</span>`;
}

export const itemRow = (site: Site, item: Item, detail = summaryOf(site, item), flags = flagsOf(site, item)): Content =>
  row(kindNameOf(item.address), itemLink(item), detail, flags);

export const itemRows = (here: Here, title: string, items: Item[], most?: number): Content =>
  titledRows(here, title, items, (item) => itemRow(here.site, item), most);

export const itemsAt = (site: Site, addresses: string[]): Item[] =>
  addresses.flatMap((address) => site.item(address) ?? []);

export const fieldRow = ({ name, label, reports }: Field): Content =>
  row('field', link(`field/${name}`, name), joined([label, `In ${counted(reports, 'report')}`], ' · '));

export type Fact = [name: string, value: Content];

const isSaid = (value: Content): boolean => (Array.isArray(value) ? value.some(isSaid) : Boolean(value));

/** Leaves out the facts that have no value. */
export const facts = (all: Fact[]): Markup =>
  html`<dl class="card">${all.map(([name, value]) => isSaid(value) && html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;

export const lines = (all: Content[], className = ''): Content =>
  isSaid(all) && html`<ul class="${className}">${all.filter(isSaid).map((one) => html`<li>${one}</li>`)}</ul>`;

export const split = (wide: Content, narrow: Content): Markup =>
  html`<div class="split"><div>${wide}</div><aside>${narrow}</aside></div>`;
