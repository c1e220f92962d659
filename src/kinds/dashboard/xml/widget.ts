// One dashboardComponent.
import { error } from '../../../core/diagnostics.js';
import { asObject, asText, type JsonObject, own, parseJson } from '../../../core/json.js';
import { type EncodeContext, Untranslatable } from '../../../xml/codec.js';
import { FLAG, integer, oneOf } from '../../../xml/conversions.js';
import { branch, type Field, group, leaf, type Table, value, when } from '../../../xml/table.js';
import { childrenNamed, childText } from '../../../xml/tree.js';
import { summaries } from '../../xml-fields.js';
import { withBareIds } from '../drill.js';
import { CHART_VARIANTS, hasTwoGroupings, USUAL_IMAGE, usualWidget, widgetAxes } from '../metadata.js';
import { type DashboardSpec, filterKeys, showsReport, type Widget } from '../spec.js';
import { DISPLAY, GROUPINGS } from './display.js';
import { RICH_TEXT } from './rich-text.js';

export const THEME = oneOf('light dark');

const VARIANTS: typeof CHART_VARIANTS = {
  ...CHART_VARIANTS,
  gauge: { none: 'Gauge' },
  metric: { none: 'Metric' },
  table: { none: 'Table' },
  flexTable: { none: 'FlexTable' },
  visualforce: { none: 'VisualforcePage' },
  text: { none: 'RichText' },
  image: { none: 'Image' },
};
const TYPES = new Map(
  Object.entries(VARIANTS).flatMap(([type, variants]) =>
    Object.entries(variants).map(([variant, name]) => [name, { type, variant }] as const),
  ),
);

const componentType: Field = {
  read(parent, widget) {
    const { type, variant } = TYPES.get(childText(parent, 'componentType') ?? '') ?? {};
    widget.type = type;
    if (own(CHART_VARIANTS, type ?? '')) widget.options = { groupByType: variant };
  },
  write(widget, usual) {
    const variant = String(asObject(widget.options).groupByType ?? asObject(usual.options).groupByType ?? 'none');
    const exact = variant === 'cumulative' && hasTwoGroupings(widget) ? 'groupedCumulative' : variant;
    const name = own(own(VARIANTS, String(widget.type)), exact);
    return name ? [leaf('componentType', name)] : [];
  },
};

/** The org's default is true, and it must be false beside a measure or a grouping. */
const autoSelect: Field = {
  read(parent, widget) {
    widget.autoSelect = childText(parent, 'autoselectColumnsFromReport') !== 'false';
  },
  write: (widget) => [leaf('autoselectColumnsFromReport', String(!!widget.autoSelect), !!widget.autoSelect)],
};

/** Salesforce writes these two even for a widget with no report. */
const withoutReport: Field = {
  read() {},
  write: (widget) => [
    leaf('autoselectColumnsFromReport', String(widget.type !== 'visualforce'), true),
    branch('groupingSortProperties', [], { usual: true }),
  ],
};

function report({ reportFolder, live }: EncodeContext): Field {
  return {
    read(parent, widget) {
      const path = childText(parent, 'report') ?? '';
      const [folder, name] = [path.slice(0, Math.max(0, path.lastIndexOf('/'))), path.slice(path.lastIndexOf('/') + 1)];
      if (!name) return;
      widget.report = name;
      if (folder !== reportFolder?.(name)) widget.reportFolder = folder;
    },
    write(widget) {
      const name = asText(widget.report);
      if (!name) return [];
      const [given, known] = [widget.reportFolder as string | undefined, reportFolder?.(name)];
      const folder = live ? (known ?? given) : (given ?? known);
      if (folder !== undefined) return [leaf('report', folder ? `${folder}/${name}` : name)];
      const message = `A widget shows the report ${name}, and XML needs the path of that report's folder. Declare the report, or give the widget a reportFolder.`;
      throw new Untranslatable([error('untranslatable', ['widgets'], message)]);
    },
  };
}

function drillUrl({ reportId }: EncodeContext): Field {
  const withIds = (url: string): string =>
    withBareIds(url).replace(/\{report\/([^{}]+)\}/g, (_, name: string) => {
      const id = reportId?.(name);
      if (id) return id;
      const message = `A widget's drillUrl (${JSON.stringify(url)}) cannot be written as XML: it needs the id of the report ${name}, which only an org knows.`;
      throw new Untranslatable([error('untranslatable', ['widgets'], message)]);
    });
  return value('drillDownUrl', 'drillUrl', { read: (url) => url || undefined, write: (url) => withIds(String(url)) });
}

/** One for each filter of the dashboard, in order. */
const filterColumns = (keys: string[]): Field => ({
  read(parent, widget) {
    const columns = childrenNamed(parent, 'dashboardFilterColumns').map((node) => childText(node, 'column'));
    if (columns.length === keys.length && columns.every(Boolean))
      widget.filterColumns = Object.fromEntries(keys.map((key, i) => [key, columns[i]]));
  },
  write(widget) {
    const columns = keys.map((key) => asText(own(asObject(widget.filterColumns), key)));
    // With one missing, the rest would bind to the wrong filters. The org refuses a widget that has none.
    if (columns.includes(undefined)) return [];
    return columns.map((column) => branch('dashboardFilterColumns', [leaf('column', String(column))]));
  },
});

const asset: Field = {
  read(parent, widget) {
    const info = asObject(parseJson(childText(parent, 'additionalInfo') ?? ''));
    const [name, documentId, namespace] = [info.fileAssetName, info.contentDocumentId, info.namespacePrefix].map(
      asText,
    );
    if (name) widget.image = { asset: name, documentId, namespace };
  },
  write(widget) {
    const { asset: fileAssetName, documentId: contentDocumentId, namespace = '' } = asObject(widget.image);
    const info = { contentDocumentId, fileAssetName, inlineWidgetStyle: {}, namespacePrefix: namespace };
    return fileAssetName ? [leaf('additionalInfo', JSON.stringify(info))] : [];
  },
};

const IMAGE = group('dashboardComponentContents', [
  asset,
  ...['fileName', 'altText', 'tooltip'].map((name) => value(name, `image.${name}`)),
  value('fit', 'image.fit', oneOf('tile stretch original fitwidth fitheight'), USUAL_IMAGE.fit),
  value(
    'horizontalAlignment',
    'image.horizontalAlignment',
    oneOf('left center right'),
    USUAL_IMAGE.horizontalAlignment,
  ),
  value('verticalAlignment', 'image.verticalAlignment', oneOf('top center bottom'), USUAL_IMAGE.verticalAlignment),
]);

const is = (type: string) => (widget: JsonObject) => widget.type === type;

export function widgetTable(dashboard: JsonObject, context: EncodeContext): Table {
  const { filters, layout } = dashboard as DashboardSpec;
  return {
    usual: (widget) => usualWidget(widget as Widget, layout?.classic === true),
    fields: [
      componentType,
      ...['header', 'title', 'footer'].map((name) => value(name, name)),
      value('componentChartTheme', 'theme', THEME),
      when((widget) => !widget.type || showsReport(widget), report(context)),
      when(
        showsReport,
        autoSelect,
        summaries('chartSummary', widgetAxes),
        GROUPINGS,
        value('useReportChart', 'useReportChart', FLAG),
        when((widget) => widget.type !== 'flexTable', value('maxValuesDisplayed', 'maxRows', integer(0))),
        drillUrl(context),
        filterColumns(filterKeys(filters)),
        ...DISPLAY,
      ),
      when((widget) => widget.type && !showsReport(widget), withoutReport),
      when(is('visualforce'), value('page', 'page'), value('pageHeightInPixels', 'height', integer(0))),
      when(is('text'), group('dashboardComponentContents', [value('richTextContent', 'text', RICH_TEXT)])),
      when(is('image'), IMAGE),
    ],
  };
}
