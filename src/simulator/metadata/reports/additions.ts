// What an org adds to a deployed report, or saves otherwise than it was sent.
import type { Org } from '../../org/org.js';
import { child, children, type Element, textOf, textOfEach } from '../xml/element.js';
import { spellingFor } from './spelling.js';

/** The params of standard types that the sample org lacks, and an open schema takes in. */
const TYPE_PARAMS: [RegExp, Record<string, string>][] = [
  [/^CaseList$/, { units: 'h' }],
  [/Activity$/, { type: 'te', closed: 'open' }],
  [/^User$/, { active: 'active' }],
  [/^CampaignList$/, { scopeid: '' }],
];

/** Retrieved reports on these types have no scope. */
const UNSCOPED = ['User', 'ProductList', 'PricebookProduct'];

function chartAsSaved(chart: Element): Element {
  const type = textOf(chart, 'chartType') ?? '';
  const isSliced = /^(Pie|Donut|Funnel)$/.test(type);
  const hasLegend = isSliced || /Grouped|Stacked|ColumnLine/.test(type);
  return {
    showValues: false,
    ...(hasLegend && { legendPosition: 'Right' }),
    ...chart,
    ...(!isSliced && textOf(chart, 'expandOthers') && { expandOthers: true }),
  };
}

function paramsAsSaved(org: Org, part: Element): Element[] {
  const name = textOf(part, 'reportType') ?? '';
  const described = [...spellingFor(org, name).type.standardFilters].map(([key, { choices }]) => [
    key,
    choices[0]?.name,
  ]);
  const usual = { ...TYPE_PARAMS.find(([types]) => types.test(name))?.[1], ...Object.fromEntries(described), co: '1' };
  const sent = textOfEach(part, 'params', 'name');
  const added = Object.entries<string>(usual).filter(([key]) => !sent.includes(key));
  return [...children(part, 'params'), ...added.map(([key, value]) => ({ name: key, value }))];
}

/** A report that is not joined, or one block of a joined report. */
function partAsSaved(org: Org, part: Element): Element {
  const { type, xmlName } = spellingFor(org, textOf(part, 'reportType') ?? '');
  const filter = child(part, 'filter');
  const { userLocale } = org.switches;
  const language = org.translationWorkbench && userLocale !== 'en_US' ? userLocale.slice(0, 2) : undefined;
  const thisQuarter = type.dateColumn && { dateColumn: xmlName(type.dateColumn), interval: 'INTERVAL_CURRENT' };
  return {
    ...part,
    scope: textOf(part, 'scope') ?? (UNSCOPED.includes(type.name) ? undefined : type.scopes[0]),
    timeFrameFilter: child(part, 'timeFrameFilter') ?? thisQuarter,
    filter: filter && { language, ...filter },
    params: paramsAsSaved(org, part),
  };
}

export function reportAsSaved(org: Org, sent: Element): Element {
  const [blocks, chart] = [children(sent, 'block'), child(sent, 'chart')];
  const report =
    blocks.length > 0 ? { ...sent, block: blocks.map((each) => partAsSaved(org, each)) } : partAsSaved(org, sent);
  return { ...report, chart: chart && chartAsSaved(chart) };
}
