import { compact, equal, type Json, type JsonObject, keysOf, own, unless } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import { groupBy } from '../../core/lists.js';
import { type Via, writerIn } from '../../core/via.js';
import { sameName } from '../../core/words.js';
import { canonicalMeasure } from '../measures.js';
import { mapDefined } from '../shared.js';
import { canonicalValue } from '../values.js';
import { renameReferences, withBareIds, withReferences } from './drill.js';
import { canonicalLayout, place, writtenLayout } from './layout.js';
import { canonicalForXml, canonicalWidget, writtenText } from './metadata.js';
import { type Holding, type ShortForms, shortened, spelledOut } from './short-forms.js';
import {
  type At,
  type DashboardFilter,
  type DashboardSpec,
  DEFAULT_PALETTE,
  DEPLOYER,
  type FilterOption,
  filterKeys,
  type Layout,
  type RunAs,
  showsReport,
  VIEWER,
  type Widget,
  type WidgetGrouping,
} from './spec.js';

type WrittenFilter = Omit<DashboardFilter, 'options'> & { column?: string; options?: (string | FilterOption)[] };
type WrittenWidget = Omit<Widget, 'groupBy' | 'at'> &
  ShortForms & {
    groupBy?: (string | WidgetGrouping)[];
    at?: Partial<Widget['at']>;
  };

/** A dashboard as the schema allows it to be written: the canonical form, plus shorthand. */
export type Written = Omit<DashboardSpec, 'layout' | 'filters' | 'widgets'> & {
  layout?: string | Layout;
  filters?: WrittenFilter[];
  widgets?: WrittenWidget[];
};

/** How each API's canonical form differs. */
type Form = {
  via?: 'metadata';
  /** Whether a widget that names no measures or groupings says in another way what it shows. */
  choosesOtherwise(widget: WrittenWidget): unknown;
  /** The words that `runAs` takes in place of a username. */
  runAsWords: string[];
  finish(spec: DashboardSpec): DashboardSpec;
  holding(isClassic: boolean): Holding;
};

const FORMS: Record<Via, Form> = {
  rest: {
    choosesOtherwise: ({ useReportChart }) => useReportChart,
    runAsWords: [VIEWER],
    finish: (spec) => ({ ...spec, theme: unless('light', spec.theme) }),
    holding: () => ({ colour: (hex) => hex.replace('#', '').toLowerCase(), widget: (item) => item }),
  },
  metadata: {
    via: 'metadata',
    choosesOtherwise: ({ options }) => options?.tableColumns,
    runAsWords: [VIEWER, DEPLOYER],
    finish: canonicalForXml,
    holding: (isClassic) => ({ colour: (hex) => hex, widget: (item) => canonicalWidget(item, isClassic) }),
  },
};

const formOf = (dashboard: JsonObject): Form => FORMS[writerIn(dashboard)];

const impliesAutoSelect = (widget: WrittenWidget, form: Form): boolean =>
  showsReport(widget) &&
  widget.type !== 'flexTable' &&
  !widget.measures?.length &&
  !widget.groupBy?.length &&
  !widget.columns &&
  !form.choosesOtherwise(widget);

function runAs(written: RunAs, { runAsWords }: Form): RunAs {
  const user = (name: string): string => runAsWords.find((word) => sameName(word, name)) ?? name;
  if (typeof written === 'string') return user(written);
  return written.team ? { user: user(written.user), team: true } : user(written.user);
}

function option(written: string | FilterOption): FilterOption {
  if (typeof written === 'string') return { value: written };
  const { label, operator, value } = written;
  return {
    ...written,
    label: label || undefined,
    operator: unless('equals', operator),
    value: mapDefined(value, canonicalValue),
  };
}

function widget(written: WrittenWidget, at: At, filters: WrittenFilter[], form: Form): Widget & ShortForms {
  const columns = filterKeys(filters).map((key, i) => [key, own(written.filterColumns, key) ?? filters[i]?.column]);
  return {
    ...written,
    header: written.header || undefined,
    title: written.title || undefined,
    footer: written.footer || undefined,
    drillUrl: mapDefined(written.drillUrl || undefined, withReferences),
    measures: written.measures?.map(canonicalMeasure),
    groupBy: written.groupBy?.map((item) =>
      typeof item === 'string' ? { column: item } : { ...item, sortBy: mapDefined(item.sortBy, canonicalMeasure) },
    ),
    autoSelect: (written.autoSelect ?? impliesAutoSelect(written, form)) || undefined,
    useReportChart: written.useReportChart || undefined,
    filterColumns: showsReport(written) ? Object.fromEntries(columns) : undefined,
    at: { ...at, xml: written.at?.xml, omit: written.at?.omit },
  };
}

/** Expands shorthand and drops defaults. What is read from an org passes through here too. */
export function fromManifest(manifest: JsonObject): DashboardSpec {
  const written = manifest as Written;
  const { filters = [], widgets = [] } = written;
  const layout = writtenLayout(written.layout);
  const places = place(
    widgets.map(({ at }) => at),
    layout,
  );
  const form = formOf(manifest);
  const holding = form.holding(layout.classic === true);
  const spec: DashboardSpec = {
    ...written,
    via: form.via,
    description: written.description || undefined,
    runAs: runAs(written.runAs, form),
    layout: canonicalLayout(layout, places),
    filters: filters.map(({ name, column: _, options, ...rest }) => ({ name, options: options?.map(option), ...rest })),
    widgets: widgets.map((item, i) => spelledOut(widget(item, places[i] as At, filters, form), holding)),
  };
  return compact(form.finish(spec));
}

/** The column that most widgets use for a filter, unless some widget has none. */
function commonColumn(widgets: Widget[], key: string): string | undefined {
  const columns = widgets.filter(showsReport).map((item) => own(item.filterColumns, key));
  if (columns.includes(undefined)) return undefined;
  return [...groupBy(columns, String).values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

const WIDGET_KEY_ORDER = [
  'report',
  'reportFolder',
  'type',
  'text',
  'image',
  'header',
  'title',
  'footer',
  'measures',
  'groupBy',
  'columns',
  'bands',
];

export function toManifest(spec: DashboardSpec): JsonObject {
  const { filters = [], layout } = spec;
  const holding = formOf(spec).holding(layout?.classic === true);
  const widgets = (spec.widgets ?? []).map((item) => shortened(item, holding));
  const keys = filterKeys(filters);
  const common = Object.fromEntries(keys.map((key) => [key, commonColumn(widgets, key)]));
  const rowsFollowOrder =
    layout?.classic &&
    equal(
      place(
        widgets.map(({ at }) => ({ column: at.column })),
        layout,
      ),
      widgets.map(({ at }) => at),
    );
  const shortOption = (item: FilterOption): Json =>
    keysOf(item).length === 1 && typeof item.value === 'string' ? item.value : item;
  return compact({
    via: formOf(spec).via,
    label: spec.label,
    description: spec.description,
    folder: spec.folder,
    runAs: spec.runAs,
    theme: spec.theme,
    palette: unless(DEFAULT_PALETTE, spec.palette),
    layout: equal(layout, { classic: true }) ? 'classic' : layout,
    filters: filters.map(({ name, options, ...rest }, i) => ({
      name,
      column: common[keys[i] ?? ''],
      options: options?.map(shortOption),
      ...rest,
    })),
    widgets: widgets.map((item) => ({
      ...Object.fromEntries(WIDGET_KEY_ORDER.map((key) => [key, undefined])),
      ...item,
      groupBy: item.groupBy?.map((grouping) => (keysOf(grouping).length === 1 ? grouping.column : grouping)),
      text: mapDefined(item.text, writtenText),
      drillUrl: mapDefined(item.drillUrl, withBareIds),
      autoSelect: unless(impliesAutoSelect(item, formOf(spec)), item.autoSelect ?? false),
      filterColumns: Object.fromEntries(
        Object.entries(item.filterColumns ?? {}).filter(([key, column]) => column !== common[key]),
      ),
      at: rowsFollowOrder ? { column: item.at.column } : item.at,
    })),
    style: spec.style,
    extra: spec.extra,
    omit: spec.omit,
    xml: spec.xml,
  });
}

export function mapRefs(spec: DashboardSpec, rename: Rename): DashboardSpec {
  const { runAs: who, widgets } = spec;
  const user = (name: string): string => (formOf(spec).runAsWords.includes(name) ? name : rename('user', name));
  return {
    ...spec,
    folder: rename('dashboard-folder', spec.folder),
    runAs: typeof who === 'object' ? { ...who, user: user(who.user) } : user(who),
    ...(widgets && {
      widgets: widgets.map((item) => ({
        ...item,
        ...(item.report && { report: rename('report', item.report) }),
        ...(item.drillUrl && { drillUrl: renameReferences(item.drillUrl, rename) }),
      })),
    }),
  };
}
