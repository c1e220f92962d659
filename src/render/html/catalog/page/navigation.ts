// The links beside every view, and the folder tree with its counts.
import { isFolder, kindNameOf } from '../../../../core/address.js';
import { type Content, html, type Markup } from '../../markup.js';
import { icon } from './icons.js';
import { hrefOf } from './route.js';
import type { Item, Site } from './site.js';
import { number } from './words.js';

/** The lists of everything of one kind, which are at `all/KIND`. */
export const LISTS: Record<string, string> = {
  report: 'Reports',
  dashboard: 'Dashboards',
  'report-type': 'Report types',
  field: 'Fields',
  notification: 'Subscriptions',
};

export const totalOf = (site: Site, kind: string): number =>
  (kind === 'field' ? site.fields : site.ofKind(kind)).length;

const entry = (address: string, kind: string, label: string, total?: number): Markup =>
  html`<a href="${hrefOf(address)}" title="${label}">
    ${icon(kind)}<bdi>${label}</bdi>${total !== undefined && html` <span class="total">${number(total)}</span>`}
  </a>`;

function branch(site: Site, folder: Item): Markup {
  const kind = kindNameOf(folder.address);
  const inside = site.childrenOf(folder).filter(({ address }) => isFolder(kindNameOf(address)));
  return html`<li>
    ${entry(folder.address, kind, folder.label, site.sizeOf(folder))}
    ${
      inside.length > 0 &&
      html`<details><summary aria-label="Folders in ${folder.label}"></summary><ul>${inside.map((one) => branch(site, one))}</ul></details>`
    }
  </li>`;
}

function tree(site: Site, kind: string, title: string): Content {
  const roots = site.ofKind(kind).filter(({ folder }) => !folder);
  return roots.length > 0 && html`<h2>${title}</h2><ul class="tree">${roots.map((root) => branch(site, root))}</ul>`;
}

export function navigation(site: Site): Markup {
  const lists = Object.entries(LISTS).map(
    ([kind, title]) => totalOf(site, kind) > 0 && entry(`all/${kind}`, kind, title, totalOf(site, kind)),
  );
  return html`${entry('', 'overview', 'Overview')}${entry('cleanup', 'cleanup', 'Clean-up')}${lists}
    ${tree(site, 'report-folder', 'Report folders')}${tree(site, 'dashboard-folder', 'Dashboard folders')}`;
}
