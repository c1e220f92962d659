import { groupBy } from '../../../../core/lists.js';
import type { Unused } from '../../../../engine/catalog/unused.js';
import { type Content, html, type Markup } from '../../markup.js';
import type { Tone } from '../../parts.js';
import { copyRow, lastUse, MOST_IN_GROUP, nearCopiesTable } from './copies.js';
import {
  firstOf,
  flag,
  type Here,
  heading,
  itemRow,
  itemsAt,
  joined,
  lines,
  link,
  note,
  pathOf,
  rows,
  tile,
} from './pieces.js';
import type { View } from './route.js';
import { byLabel, type Item, type Site } from './site.js';
import { number } from './words.js';

/** Fewer where the topics share a view. */
const mostShown = ({ route }: Here): number => (route.name ? 50 : 5);

function duplicates(here: Here): Content {
  const [groups, rest] = firstOf(here, here.site.catalog.duplicates, mostShown(here));
  const cards = groups.map((group) =>
    rows(here, itemsAt(here.site, group), (item) => copyRow(here.site, item), MOST_IN_GROUP),
  );
  return [cards, rest];
}

function nearCopies(here: Here): Content {
  const [groups, rest] = firstOf(here, here.site.catalog.nearCopies, mostShown(here));
  return [groups.map((group) => nearCopiesTable(here, group)), rest];
}

const UNUSED_TITLES: Record<Unused['reason'], string> = {
  'unused-report': 'Reports',
  'unused-type': 'Report types with no report',
  'empty-folder': 'Empty folders',
};

function unusedRow(site: Site, item: Item): Content {
  const flags = [site.duplicatesOf(item) && flag('changed', 'Duplicate'), item.packaged && flag('plain', 'Packaged')];
  return itemRow(site, item, joined([pathOf(site, item), ...lastUse(item)], ' · '), flags);
}

function unused(here: Here): Content {
  const { site } = here;
  return Object.entries(UNUSED_TITLES).map(([wanted, title]) => {
    const addresses = site.catalog.unused.filter(({ reason }) => reason === wanted).map(({ address }) => address);
    const listed = rows(
      here,
      itemsAt(site, addresses).sort(byLabel),
      (item) => unusedRow(site, item),
      2 * mostShown(here),
    );
    return listed && html`<h3>${title} <span class="total">${number(addresses.length)}</span></h3>${listed}`;
  });
}

const brokenDashboards = (site: Site): Item[] =>
  itemsAt(site, [...groupBy(site.catalog.broken, ({ address }) => address).keys()]);

const broken = (here: Here): Content =>
  rows(here, brokenDashboards(here.site), (item) =>
    itemRow(here.site, item, lines(here.site.faultsOf(item).map(({ message }) => message)), []),
  );

const unusedMeans = ({ catalog }: Site): string =>
  catalog.origin.from === 'org'
    ? 'Reports on no dashboard, page or subscription that have not run for a year; report types with no report; empty folders.'
    : 'Reports on no dashboard, page or subscription in these files; report types with no report; empty folders. Without an org there are no run dates, so people may still run these reports.';

type Topic = {
  title: string;
  unit: [string, string];
  tone: Tone;
  total: number;
  means: string;
  list(here: Here): Content;
};

const topicsOf = (site: Site): Record<string, Topic> => ({
  duplicates: {
    title: 'Duplicates',
    unit: ['Group of duplicates', 'Groups of duplicates'],
    tone: 'changed',
    total: site.catalog.duplicates.length,
    means: 'The reports of a group have the same definition, apart from name, label, description and folder.',
    list: duplicates,
  },
  'near-copies': {
    title: 'Near copies',
    unit: ['Group of near copies', 'Groups of near copies'],
    tone: 'moved',
    total: site.catalog.nearCopies.length,
    means: 'The reports of a group differ only in the values that they filter by. One template could declare them all.',
    list: nearCopies,
  },
  unused: {
    title: 'Unused',
    unit: ['Unused item', 'Unused items'],
    tone: 'plain',
    total: site.catalog.unused.length,
    means: unusedMeans(site),
    list: unused,
  },
  broken: {
    title: 'Broken',
    unit: ['Broken dashboard', 'Broken dashboards'],
    tone: 'removed',
    total: brokenDashboards(site).length,
    means: 'Widgets whose report is missing or lacks their grouping, and dashboards that run as an inactive user.',
    list: broken,
  },
});

export function cleanupTiles({ site, route }: Here): Markup {
  const tiles = Object.entries(topicsOf(site)).map(([name, { total, unit, tone }]) =>
    tile(`cleanup/${name}`, total, unit[total === 1 ? 0 : 1], tone, route.address === `cleanup/${name}`),
  );
  return html`<div class="tiles">${tiles}</div>`;
}

/** `cleanup` shows every topic, and `cleanup/unused` one. */
export function cleanupView(here: Here): View {
  const all = Object.entries(topicsOf(here.site));
  const chosen = all.filter(([name]) => name === here.route.name);
  const sections = (chosen.length > 0 ? chosen : all).map(
    ([name, { title, total, means, list }]) => html`<section id="${name}">
      ${heading(title, total)}${note(means)}${total > 0 ? list(here) : html`<div class="card"><p class="muted">None found.</p></div>`}
    </section>`,
  );
  const body = html`<h1>Clean-up</h1>
    <p class="lead muted">Before you delete anything, see ${link('unseen', 'what this page could not see')}.</p>
    ${cleanupTiles(here)}${sections}`;
  return { title: chosen[0]?.[1].title ?? 'Clean-up', body, under: 'cleanup' };
}
