// The first view: how much there is, what can be cleaned up, and what was not seen.
import type { Origin } from '../../../../engine/catalog/holdings.js';
import { type Content, html } from '../../markup.js';
import { cleanupTiles } from './cleanup.js';
import { LISTS, totalOf } from './navigation.js';
import { fieldRow, type Here, heading, itemLink, itemRow, link, rows, split, tile } from './pieces.js';
import type { View } from './route.js';
import { catalogTitle, day } from './words.js';

const FEW = 6;

function originInWords(origin: Origin): Content {
  if (origin.from === 'org') return `The org as ${origin.username} saw it on ${day(origin.at)}.`;
  if (origin.from === 'dx') return html`The Salesforce DX files in <code>${origin.directory}</code>.`;
  return `The project's manifests, as they are for ${origin.environment}.`;
}

export function notSeen(here: Here): Content {
  const { site } = here;
  const failuresFirst = site.catalog.unseen.toSorted((a, b) => Number(b.failed ?? 0) - Number(a.failed ?? 0));
  return rows(here, failuresFirst, ({ address = '', message, failed }) => {
    const item = site.item(address);
    return [
      html`<div>${address && [item ? itemLink(item) : address, ': ']}${message}</div>`,
      failed && html`<span class="badge removed">Failed</span>`,
    ];
  });
}

/** The first few of a list that has a view of its own. */
const preview = (title: string, kind: string, some: Content[], total: number): Content =>
  total > 0 && [
    heading(title),
    html`<div class="card">
      <ul class="rows">${some.map((one) => html`<li>${one}</li>`)}</ul>
      ${total > some.length && html`<span class="rest">${link(`all/${kind}`, `All ${LISTS[kind]?.toLowerCase()}`)}</span>`}
    </div>`,
  ];

export function overview(here: Here): View {
  const { site } = here;
  const { origin } = site.catalog;
  const tiles = Object.entries(LISTS).map(
    ([kind, title]) =>
      (kind === 'report' || totalOf(site, kind) > 0) && tile(`all/${kind}`, totalOf(site, kind), title),
  );
  const usesOf = ({ usedBy, pages }: { usedBy: unknown[]; pages: unknown[] }): number => usedBy.length + pages.length;
  const items = (title: string, kind: string): Content => {
    const all = site.ofKind(kind).toSorted((a, b) => usesOf(b) - usesOf(a));
    return preview(
      title,
      kind,
      all.slice(0, FEW).map((item) => itemRow(site, item)),
      all.length,
    );
  };
  const body = html`<h1>${catalogTitle(origin)}</h1>
    <p class="lead muted">${originInWords(origin)}</p>
    <div class="tiles">${tiles}</div>
    ${heading('Clean-up')}${cleanupTiles(here)}
    ${split(
      [items('Dashboards', 'dashboard'), items('Reports', 'report')],
      preview('Most used fields', 'field', site.fields.slice(0, FEW).map(fieldRow), site.fields.length),
    )}
    ${heading('Not seen')}${notSeen(here)}`;
  return { title: '', body, under: '' };
}
