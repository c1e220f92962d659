// Which view is at which address. A view is a function from the catalogue to markup, and knows no browser.
import { own } from '../../../../core/json.js';
import { type Content, html } from '../../markup.js';
import { cleanupView } from './cleanup.js';
import { dashboardView } from './dashboard.js';
import { fieldView } from './field.js';
import { LISTS, navigation, totalOf } from './navigation.js';
import { folderView, otherTypeView, reportTypeView, subscriptionView } from './others.js';
import { notSeen, overview } from './overview.js';
import { alert, fieldRow, type Here, itemRow, link, rows } from './pieces.js';
import { reportView } from './report.js';
import type { App, Route, View } from './route.js';
import { searchIndex, searchView } from './search.js';
import { type Item, type Site, siteOf } from './site.js';
import { catalogTitle, number } from './words.js';

const plainView = (title: string, under: string, body: Content, total?: number): View => ({
  title,
  under,
  body: html`<h1>${title}${total !== undefined && html` <span class="total">${number(total)}</span>`}</h1><div class="listed">${body}</div>`,
});

function listView(here: Here): View | undefined {
  const { site, route } = here;
  const title = own(LISTS, route.name);
  const all =
    route.name === 'field'
      ? rows(here, site.fields, fieldRow)
      : rows(here, site.ofKind(route.name), (item) => itemRow(site, item));
  return title ? plainView(title, route.address, all, totalOf(site, route.name)) : undefined;
}

const notFound = ({ route: { address, name } }: Here): View =>
  plainView(
    'Not found',
    address,
    html`<p>This catalogue has no <code>${address}</code>. ${link(`search/${name || address}`, 'Search for it')}.</p>`,
  );

const VIEWS: Record<string, (here: Here) => View | undefined> = {
  '': overview,
  all: listView,
  cleanup: cleanupView,
  field: fieldView,
  search: searchView,
  type: otherTypeView,
  unseen: (here) => plainView('Not seen', '', notSeen(here)),
};

const ITEM_VIEWS: Record<string, (here: Here, item: Item) => View> = {
  report: reportView,
  dashboard: dashboardView,
  'report-type': reportTypeView,
  'report-folder': folderView,
  'dashboard-folder': folderView,
  notification: subscriptionView,
};

function viewAt(site: Site, route: Route): View {
  const [here, item, kind] = [{ site, route }, site.item(route.address), route.kind.toLowerCase()];
  const view = (item ? own(ITEM_VIEWS, kind)?.(here, item) : own(VIEWS, kind)?.(here)) ?? notFound(here);
  if (site.catalog.ok || kind === 'unseen') return view;
  const warning = alert('removed', [
    'This catalogue is incomplete: ',
    link('unseen', 'something could not be read'),
    '.',
  ]);
  return { ...view, body: html`${warning}${view.body}` };
}

/** `data` is the JSON that the page holds. */
export function appOf(data: string): App {
  const site = siteOf(JSON.parse(data));
  return {
    title: catalogTitle(site.catalog.origin),
    navigation: navigation(site),
    viewAt: (route) => viewAt(site, route),
    prepareSearch: () => searchIndex(site),
  };
}
