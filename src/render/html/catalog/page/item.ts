// What the views of reports, dashboards, folders, report types and subscriptions have in common.
import { isFolder, kindNameOf, nameOf, PUBLIC_FOLDER } from '../../../../core/address.js';
import { recipientInWords } from '../../../../core/shares.js';
import { PRIVATE_FOLDER } from '../../../../engine/catalog/holdings.js';
import { type Content, html, type Markup } from '../../markup.js';
import { icon } from './icons.js';
import {
  alert,
  facts,
  flagsOf,
  type Here,
  heading,
  itemLink,
  itemRow,
  joined,
  lines,
  row,
  titledRows,
  titleOf,
} from './pieces.js';
import type { View } from './route.js';
import type { Item, Site } from './site.js';
import { capitalised, day, kindInWords } from './words.js';

/** The outermost folder's shares hold for everything below it. */
function whoCanOpen(site: Site, item: Item): Content {
  const root = site.foldersAround(item)[0] ?? item;
  if (!isFolder(kindNameOf(root.address))) return undefined;
  if (nameOf(root.address) === PUBLIC_FOLDER) return 'All internal users';
  if (nameOf(root.address) === PRIVATE_FOLDER) return `Only ${item.owner ?? 'the owner'}`;
  if (!root.shares) return site.catalog.origin.from === 'org' && html`<span class="muted">Not known</span>`;
  const shares = Object.entries(root.shares).filter(([, access]) => access !== 'none');
  const said = shares.map(
    ([recipient, access]) => html`${capitalised(recipientInWords(recipient))} <small>(${access})</small>`,
  );
  return [
    lines(said) || 'Shared with nobody',
    html`<div><small>Also those whose permissions open every folder.</small></div>`,
  ];
}

export function about(site: Site, item: Item): Content {
  const { address, file, line, project, lastRun, lastEdited, lastEditor } = item;
  return [
    heading('About'),
    facts([
      ['Who can open', whoCanOpen(site, item)],
      ['Last run', lastRun === null ? 'Never' : lastRun && day(lastRun)],
      ['Last saved', joined([lastEdited && day(lastEdited), lastEditor], ' by ')],
      ['Managed by', project],
      ['Address', html`<code>${address}</code>`],
      ['File', file && html`<code>${file}${line && `:${line}`}</code>`],
    ]),
  ];
}

export function usedBy(here: Here, { usedBy: addresses, pages }: Item): Content {
  const { site } = here;
  const users = [
    ...addresses.map((address) => {
      const user = site.item(address);
      return user ? itemRow(site, user) : row('dashboard', 'A dashboard that this user cannot see', address);
    }),
    ...pages.map(({ type, name, file, line }) =>
      row('page', html`<strong>${name}</strong>`, [
        type === 'page' ? 'Lightning page' : 'Page layout',
        ' · ',
        `${file}:${line}`,
      ]),
    ),
  ];
  return titledRows(here, 'Used by', users, (one) => one, 10);
}

export const trail = (kind: string, words: string, folders: Item[] = []): Markup =>
  html`<p class="trail">${icon(kind)}${words}${folders.length > 0 && html`<span>in</span><span>${joined(folders.map(itemLink), ' › ')}</span>`}</p>`;

/** The heading, and under it `body`. */
export function itemView({ site }: Here, item: Item, body: Content): View {
  const { address, description, folder, url } = item;
  const kind = kindNameOf(address);
  const gaps = site.catalog.unseen.filter((gap) => gap.address === address);
  const opener =
    url &&
    /^https?:/.test(url) &&
    html`<a class="button" href="${url}" target="_blank" rel="noreferrer">Open in Salesforce</a>`;
  return {
    title: titleOf(item),
    under: isFolder(kind) ? address : (folder ?? `all/${kind}`),
    body: html`${trail(kind, capitalised(kindInWords(kind)), site.foldersAround(item))}
      <div class="title"><h1>${titleOf(item)}</h1>${flagsOf(site, item)}${opener}</div>
      ${description && html`<p class="lead">${description}</p>`}
      ${gaps.map(({ message, failed }) => alert(failed ? 'removed' : 'changed', message))}
      ${!item.spec && !isFolder(kind) && gaps.length === 0 && alert('removed', 'Its definition could not be read.')}
      ${body}`,
  };
}
