// A catalogue as one page. It holds the data as JSON, from which the script in page/ draws each view.
import { gzipSync } from 'node:zlib';
import { asObjects, type JsonObject, omit } from '../../../core/json.js';
import type { Spec } from '../../../core/plan.js';
import type { FullCatalog } from '../../../engine/catalog/catalog.js';
import { ofKind } from '../../../engine/catalog/holdings.js';
import { htmlDocument } from '../document.js';
import { type GridStyles, gridFor } from '../grid.js';
import { html, Markup } from '../markup.js';
import { STYLES } from '../styles.js';
import { catalogTitle } from './page/words.js';
import { SCRIPT } from './script.js';
import { CATALOG_STYLES } from './styles.js';

/** Keys that no view shows. They would be most of the file. */
const UNSHOWN = ['xml', 'extra', 'omit', 'order', 'via', 'options', 'style', 'image', 'dashboardSetting'];
const IN_ITEM = ['label', 'description', 'folder', 'shares'];

function shownPart(spec: Spec): JsonObject {
  const { widgets, chart } = spec;
  return {
    ...omit(spec, [...UNSHOWN, ...IN_ITEM]),
    chart: chart && omit(chart as JsonObject, UNSHOWN),
    widgets: widgets && asObjects(widgets).map((widget) => omit(widget, UNSHOWN)),
  };
}

/** Beyond this the data is packed, to keep the page under 15 MB. Up to it, anyone can read what the file holds. */
const MOST_PLAIN_BYTES = 14e6;

/** JSON with no `<` left to end the element that holds it; or that, gzipped, in base64. */
function embedded(value: object): Markup {
  const json = JSON.stringify(value).replaceAll('<', '\\u003c');
  return new Markup(Buffer.byteLength(json) > MOST_PLAIN_BYTES ? gzipSync(json).toString('base64') : json);
}

/** The policy forbids a style sheet that is made later, so the place of every widget is in this one. */
function widgetPlaces({ items }: FullCatalog): string {
  const styles: GridStyles = new Map();
  for (const { spec = {} } of ofKind(items, 'dashboard')) {
    const grid = gridFor([spec], styles);
    grid.boardClass(spec);
    for (const widget of asObjects(spec.widgets)) grid.widgetClasses(spec, widget);
  }
  return [...styles.values()].join('\n');
}

export function renderCatalogHtml(catalog: FullCatalog): string {
  const title = catalogTitle(catalog.origin);
  const items = catalog.items.map((item) => ({ ...item, spec: item.spec && shownPart(item.spec) }));
  const body = html`
    <header>
      <button id="skip" type="button">Skip to the content</button>
      <a id="home" href="#">${title}</a>
      <input id="search" type="search" aria-label="Search" placeholder="Search names, descriptions and fields" autocomplete="off" spellcheck="false">
      <button id="menu" type="button" aria-controls="browse" aria-expanded="false">Browse</button>
    </header>
    <nav id="browse" aria-label="Browse"></nav>
    <main id="view" tabindex="-1">
      <noscript>This page needs JavaScript. Save it, and open it in a browser.</noscript>
    </main>
    <output id="said" class="unseen"></output>
    <script id="data" type="application/json">${embedded({ ...catalog, items })}</script>`;
  return htmlDocument(title, body, STYLES + CATALOG_STYLES + widgetPlaces(catalog), SCRIPT);
}
