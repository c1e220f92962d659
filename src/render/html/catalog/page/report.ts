import type { ReportSpec } from '../../../../kinds/report/spec.js';
import { type Content, html } from '../../markup.js';
import { copyRow, nearCopiesTable } from './copies.js';
import { definitionFacts } from './definition.js';
import { about, itemView, usedBy } from './item.js';
import { facts, type Here, heading, itemsAt, split, titledRows } from './pieces.js';
import type { View } from './route.js';
import type { Item, Site } from './site.js';

function definition(site: Site, item: Item, spec: ReportSpec): Content {
  const blocks = (spec.blocks ?? []).map((block, i) => [
    heading(`Block ${i + 1}: ${block.label}`),
    facts(definitionFacts(site, item, block)),
  ]);
  return [heading(spec.blocks ? 'A joined report' : 'What it shows'), facts(definitionFacts(site, item, spec)), blocks];
}

export function reportView(here: Here, item: Item): View {
  const { site } = here;
  const duplicates = itemsAt(site, site.duplicatesOf(item) ?? []).filter((other) => other !== item);
  const nearCopies = site.nearCopiesOf(item);
  const unused = site.whyUnused(item)?.message ?? 'No dashboard, page or subscription was found that uses it.';
  return itemView(
    here,
    item,
    split(
      [
        item.spec && definition(site, item, item.spec as ReportSpec),
        titledRows(here, 'Duplicates', duplicates, (other) => copyRow(site, other), 10),
        nearCopies && [heading('Near copies'), nearCopiesTable(here, nearCopies, item)],
      ],
      [
        usedBy(here, item) || [heading('Used by'), html`<div class="card"><p class="muted">${unused}</p></div>`],
        about(site, item),
      ],
    ),
  );
}
