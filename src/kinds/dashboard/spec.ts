import { diff } from '../../core/diff.js';
import type { JsonObject } from '../../core/json.js';
import type { XmlRest } from '../metadata.js';
import type { Extra, Order } from '../shared.js';
import type { FilterValue } from '../values.js';
import { shape } from './shape.js';

/** In a Classic layout there is no size, and `row` counts the widgets above. */
export type At = { row: number; column: number; width?: number; height?: number };

export type WidgetGrouping = Extra & { column: string; order?: Order; sortBy?: string; inheritSort?: string };

/** The sorting of a grouping that `groupBy` does not list. Its level is g1, g2 and so on. */
export type GroupSort = XmlRest & { level: string; order?: Order; sortBy?: string; inheritSort?: string };

/** A widget with no `type` is of a form that sfplan does not know; it lives in `extra` or `xml`. */
export type Widget = Extra &
  XmlRest & {
    report?: string;
    type?: string;
    header?: string;
    title?: string;
    footer?: string;
    measures?: string[];
    groupBy?: WidgetGrouping[];
    autoSelect?: boolean;
    useReportChart?: boolean;
    maxRows?: number;
    sortBy?: Extra & { column?: string; order?: Order };
    drillUrl?: string;
    theme?: string;
    page?: string;
    height?: number;
    filterColumns?: Record<string, string>;
    at: At & XmlRest;
    options?: JsonObject;
    // Only the Metadata API carries the rest.
    /** The folder path that the XML gives its report, where that is not the path of the report's own manifest. */
    reportFolder?: string;
    groupSorts?: GroupSort[];
    /** Plain text, or Quill operations. Each is JSON, since the order of its keys would not survive a saved plan. */
    text?: string | string[];
    image?: JsonObject;
  };

export type FilterOption = Extra &
  XmlRest & {
    label?: string;
    operator?: string;
    value?: FilterValue;
    from?: string;
    to?: string;
  };
export type DashboardFilter = Extra & XmlRest & { name: string; options?: FilterOption[] };
export type Layout = Extra & { classic?: boolean; columns?: number; rowHeight?: number; widths?: string[] };
export type RunAs = string | { user: string; team?: boolean };

export type DashboardSpec = Extra &
  XmlRest & {
    via?: 'metadata';
    label: string;
    description?: string;
    folder: string;
    runAs: RunAs;
    theme?: string;
    palette?: string;
    layout?: Layout;
    filters?: DashboardFilter[];
    widgets?: Widget[];
    style?: JsonObject;
  };

export const VIEWER = 'viewer';
/** With `via: metadata`: whoever deploys it. */
export const DEPLOYER = 'deployer';
export const DEFAULT_PALETTE = 'wildflowers';

export const WIDGET_TYPES = [
  'bar',
  'column',
  'donut',
  'funnel',
  'gauge',
  'line',
  'metric',
  'pie',
  'scatter',
  'table',
  'flexTable',
];

export const isChart = (widget: Pick<Widget, 'type'>): boolean =>
  ['bar', 'column', 'columnLine', 'donut', 'funnel', 'line', 'pie', 'scatter'].includes(widget.type ?? '');

export const showsReport = (widget: Pick<Widget, 'type'>): boolean =>
  WIDGET_TYPES.includes(widget.type ?? '') || isChart(widget);

/** The user whose data it shows; undefined when each viewer sees their own. */
export const runningUser = (runAs: RunAs): string | undefined =>
  typeof runAs === 'object' ? runAs.user : runAs === VIEWER ? undefined : runAs;

/** The key of each filter in a widget's `filterColumns`: its name, numbered when the name repeats. */
export function filterKeys(filters: readonly { name: string }[] = []): string[] {
  return filters.map(({ name }, i) => {
    const earlier = filters.slice(0, i).filter((filter) => filter.name === name).length;
    return earlier === 0 ? name : `${name} (${earlier + 1})`;
  });
}

/** Whether two dashboards agree in the parts that the API only saves together. */
export function sameContents(a: DashboardSpec, b: DashboardSpec): boolean {
  const contents = ({ widgets, layout, filters }: DashboardSpec): JsonObject => ({ widgets, layout, filters });
  return diff(contents(a), contents(b), shape).length === 0;
}
