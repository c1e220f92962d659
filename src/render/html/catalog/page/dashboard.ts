// A dashboard, drawn as the plan draws it, with each widget linked to its report.
import { whoseData } from '../../../../kinds/dashboard/access.js';
import { type DashboardSpec, DEPLOYER, type FilterOption, type Widget } from '../../../../kinds/dashboard/spec.js';
import { widgetName } from '../../../kinds/dashboard.js';
import { withoutIds } from '../../../phrases.js';
import { widgetBox } from '../../dashboard.js';
import { gridFor } from '../../grid.js';
import { type Content, html, type Markup } from '../../markup.js';
import { valueInWords } from './columns.js';
import { about, itemView, usedBy } from './item.js';
import { alert, facts, flag, type Here, heading, itemLink, itemRows, itemsAt, joined, lines, split } from './pieces.js';
import type { View } from './route.js';
import type { Item, Site } from './site.js';
import { capitalised, operatorInWords } from './words.js';

const reportAddress = ({ report = '' }: Widget): string => `report/${report}`;

function drawing(site: Site, item: Item, spec: DashboardSpec): Markup {
  // The page's style sheet has these classes already.
  const grid = gridFor([spec], new Map());
  const boxes = (spec.widgets ?? []).map((widget, i) => {
    const report = site.item(reportAddress(widget));
    const isBroken = site.faultsOf(item).some((fault) => fault.widget === i);
    const name = widgetName({ ...widget, report: report?.label ?? widget.report }).slice(1, -1);
    const source = report ? itemLink(report) : withoutIds(widget.report ?? widget.page ?? '');
    const classes = `${isBroken ? 'removed' : 'plain'} ${grid.widgetClasses(spec, widget)}`;
    return widgetBox(widget, classes, name, source, isBroken ? [flag('removed', 'Broken')] : []);
  });
  if (boxes.length === 0) return html`<div class="card"><p class="board empty">No widgets</p></div>`;
  return html`<div class="card"><ul class="board ${grid.boardClass(spec)}">${boxes}</ul></div>`;
}

const optionInWords = ({ label, operator = 'equals', value, from, to }: FilterOption): Content =>
  label
    ? valueInWords(label)
    : [
        operator !== 'equals' && `${operatorInWords(operator)} `,
        valueInWords(value ?? (from || to ? `${from ?? 'any'} and ${to ?? 'any'}` : '')),
      ];

const dataShown = ({ runAs }: DashboardSpec): string =>
  capitalised(withoutIds(whoseData(runAs === DEPLOYER ? 'whoever deploys it' : runAs)));

export function dashboardView(here: Here, item: Item): View {
  const { site } = here;
  const spec = item.spec as DashboardSpec | undefined;
  const reports = itemsAt(site, [...new Set(spec?.widgets?.map(reportAddress))]);
  const filters = (spec?.filters ?? []).map(({ name, options = [] }) => [
    `${name}: `,
    joined(options.map(optionInWords)),
  ]);
  return itemView(here, item, [
    site.faultsOf(item).map(({ message }) => alert('removed', message)),
    spec && [
      html`<div class="listed">${facts([
        ['Shows', dataShown(spec)],
        ['Filters', lines(filters)],
      ])}</div>`,
      heading('Widgets', spec.widgets?.length ?? 0),
      drawing(site, item, spec),
    ],
    split(itemRows(here, 'Reports', reports), [usedBy(here, item), about(site, item)]),
  ]);
}
