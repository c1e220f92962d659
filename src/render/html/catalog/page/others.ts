// The views of a folder, a report type and a subscription.
import { isFolder, kindNameOf } from '../../../../core/address.js';
import { asObjects, asText } from '../../../../core/json.js';
import type { NotificationSpec } from '../../../../kinds/notification/spec.js';
import type { ReportTypeSpec } from '../../../../kinds/report-type/spec.js';
import { notification } from '../../../kinds/notification.js';
import { withoutIds } from '../../../phrases.js';
import { type Content, html } from '../../markup.js';
import { columnNamer, valueInWords } from './columns.js';
import { measureInWords, typeLabel } from './definition.js';
import { about, itemView, trail } from './item.js';
import { type Fact, facts, type Here, heading, itemLink, itemRows, itemsAt, lines, split } from './pieces.js';
import type { View } from './route.js';
import { byLabel, type Item } from './site.js';
import { capitalised, nameInWords, operatorInWords } from './words.js';

const nothing = (title: string, text: string): Content => [
  heading(title, 0),
  html`<div class="card"><p class="muted">${text}</p></div>`,
];

export function folderView(here: Here, folder: Item): View {
  const inside = here.site.childrenOf(folder);
  const folders = inside.filter(({ address }) => isFolder(kindNameOf(address)));
  const filed = inside.filter(({ address }) => !isFolder(kindNameOf(address)));
  const title = kindNameOf(folder.address) === 'report-folder' ? 'Reports' : 'Dashboards';
  const contents =
    inside.length > 0
      ? [itemRows(here, 'Folders', folders), itemRows(here, title, filed)]
      : nothing(title, 'This folder is empty.');
  return itemView(here, folder, split(contents, about(here.site, folder)));
}

function typeFacts(
  { site }: Here,
  item: Item,
  { object, joins = [], sections = [], deployed }: ReportTypeSpec,
): Fact[] {
  const named = columnNamer(site, item);
  const related = joins.map(
    ({ relationship, optional }) => `${optional ? 'with or without' : 'with'} ${nameInWords(relationship)}`,
  );
  return [
    ['Records', [nameInWords(object ?? ''), ...related].join(', ')],
    ['Status', deployed === false && 'In development'],
    ...sections.map(
      ({ label, table, columns = [] }): Fact => [
        label,
        lines(
          columns.map((column) => named(`${column.table ?? table ?? object}$${column.field}`)),
          'chips',
        ),
      ],
    ),
  ];
}

export function reportTypeView(here: Here, item: Item): View {
  const reports = itemsAt(here.site, item.usedBy).sort(byLabel);
  const offered = item.spec && [heading('What it offers'), facts(typeFacts(here, item, item.spec as ReportTypeSpec))];
  const listed = itemRows(here, 'Reports', reports, 10) || nothing('Reports', 'No report of this type was found.');
  return itemView(here, item, split([listed, offered], about(here.site, item)));
}

/** A standard type, or a custom one that the catalogue does not hold. Undefined if no report is of it. */
export function otherTypeView(here: Here): View | undefined {
  const { site, route } = here;
  const reports = site
    .ofKind('report')
    .filter(({ spec = {} }) => [spec, ...asObjects(spec.blocks)].some(({ type }) => asText(type) === route.name));
  if (reports.length === 0) return undefined;
  const title = typeLabel(site, route.name);
  const body = html`${trail('report-type', 'Report type')}<h1>${title}</h1><p class="note"><code>${route.name}</code></p>${itemRows(here, 'Reports', reports)}`;
  return { title, body, under: 'all/report-type' };
}

function subscriptionFacts({ site }: Here, item: Item, spec: NotificationSpec): Fact[] {
  const { report, dashboard, schedule, recipients = [], when, runAs, active } = spec;
  const sent = site.item(report ? `report/${report}` : `dashboard/${dashboard}`);
  const conditions = (Array.isArray(when) ? when : []).map(({ measure, operator, value }) => [
    measureInWords(measure, columnNamer(site, item)),
    ` ${operatorInWords(operator)} `,
    valueInWords(value),
  ]);
  return [
    ['Sends', sent ? itemLink(sent) : withoutIds(report ?? dashboard ?? 'A CRM Analytics query')],
    ['Schedule', schedule && capitalised(notification.phrases?.schedule?.say(schedule) ?? '')],
    ['Only when', when === 'onError' ? 'It fails' : lines(conditions)],
    ['To', lines(recipients.map((recipient) => capitalised(withoutIds(Object.entries(recipient).flat().join(' ')))))],
    ['Runs as', runAs && withoutIds(runAs)],
    ['Status', active === false && 'Paused'],
  ];
}

export function subscriptionView(here: Here, item: Item): View {
  const sends = item.spec && [
    heading('What it sends'),
    facts(subscriptionFacts(here, item, item.spec as NotificationSpec)),
  ];
  return itemView(here, item, split(sends, about(here.site, item)));
}
