// A dashboard from the org, in its manifest's spelling and order.

import { orderLike, partners } from '../../core/align.js';
import { compact } from '../../core/json.js';
import type { LooseMatch } from '../../core/kind.js';
import type { Org } from '../../salesforce/org.js';
import { normalizeSites } from '../filters/same-value.js';
import type { SpecOf } from '../kind.js';
import { measureFromApi } from '../measures.js';
import { anyCase, normalizeText, type Rule, type Rules, trimmed } from '../spelling.js';
import { shape } from './shape.js';
import { dashboardSites } from './sites.js';
import type { DashboardSpec, Widget } from './spec.js';

// The API reads this and null alike.
const AUTOMATIC_PRECISION = -1;

// The org drops a colour's leading zeros: black comes back as 0.
const sameColour: Rule = (held, declared, trust) =>
  anyCase(held.replace('#', '').padStart(6, '0'), declared.replace('#', ''), trust);

const sameAggregate: Rule = (held, declared) =>
  held.includes('!') && declared.includes('!') && measureFromApi(held) === measureFromApi(declared);

const WIDGET_RULES: Rules = {
  header: trimmed,
  title: trimmed,
  footer: trimmed,
  options: {
    legendPosition: anyCase,
    displayUnits: anyCase,
    groupByType: anyCase,
    flexTableType: anyCase,
    axisRange: { rangeType: anyCase },
    tableColumns: { '*': { type: anyCase } },
    breakPoints: { '*': { aggregateName: sameAggregate, breaks: { '*': { color: sameColour } } } },
  },
};

const RULES: Rules = {
  label: trimmed,
  description: trimmed,
  palette: anyCase,
  filters: { '*': { options: { '*': { label: trimmed } } } },
};

function normalizeWidget(live: Widget, like: Widget | undefined, looseMatch: LooseMatch): Widget {
  const widget = normalizeText(live, like, WIDGET_RULES, looseMatch);
  if (like?.options?.decimalPrecision !== AUTOMATIC_PRECISION) return widget;
  return { ...widget, options: { decimalPrecision: AUTOMATIC_PRECISION, ...widget.options } };
}

export async function normalize(
  live: DashboardSpec,
  like: DashboardSpec,
  org: Org,
  looseMatch: LooseMatch,
  specOf?: SpecOf,
): Promise<DashboardSpec> {
  const widgets = orderLike(live.widgets ?? [], like.widgets, shape);
  const twins = partners(like.widgets, widgets, shape);
  const ordered = { ...live, widgets: widgets.map((widget, i) => normalizeWidget(widget, twins[i], looseMatch)) };
  const sites = { live: dashboardSites(org, ordered, specOf), like: dashboardSites(org, like, specOf) };
  return compact(normalizeText(await normalizeSites(org, ordered, sites, looseMatch), like, RULES, looseMatch));
}
