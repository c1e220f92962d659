import { PUBLIC_FOLDER } from '../../../core/address.js';
import { equal } from '../../../core/json.js';
import type { XmlCodec } from '../../../xml/codec.js';
import { sameElement } from '../../../xml/data.js';
import { decodeWith, definitionIn, encodeWith } from '../../../xml/lossless.js';
import { type Equivalences, forEachOf, isDefault, normalized, sameColour, sameNumber } from '../../../xml/normalize.js';
import { childNamed, childText, type XmlElement } from '../../../xml/tree.js';
import { fromManifest } from '../manifest.js';
import { withoutUsualPalette } from '../metadata.js';
import type { DashboardSpec, Widget } from '../spec.js';
import { asFile } from './as-file.js';
import { sameDelta } from './rich-text.js';
import { dashboardTable, withKnownRunningUser } from './table.js';

const TYPE = 'Dashboard';

const textsOf = (node: XmlElement | undefined, ...names: string[]): string =>
  JSON.stringify(names.map((name) => childText(node, name)));

const typeOf = (widget: XmlElement): string => childText(widget, 'componentType') ?? '';

const EQUIVALENCES: Equivalences = {
  defaults: {
    ...forEachOf('showRange showValues showPercentage showTotal showSubTotal showPicturesOnCharts', 'false'),
    ...forEachOf('drillEnabled drillToDetailEnabled enableHover expandOthers useReportChart', 'false'),
    ...forEachOf('sortLegendValues useReportTableSetting calculatePercent', 'false'),
    ...forEachOf('chartTheme dashboardChartTheme', 'light'),
    ...forEachOf('colorPalette dashboardColorPalette', 'unity'),
    ...forEachOf('description header footer', ''),
    autoselectColumnsFromReport: 'true',
    axisBinding: 'y',
    chartAxisRange: 'Auto',
    displayUnits: 'Integer',
    dashboardType: 'SpecifiedUser',
    decimalPrecision: '-1',
    isGridLayout: 'false',
    groupingSortProperties: ({ children }) => children.every((sort) => isDefault(sort, EQUIVALENCES)),
    groupingSorts: (sort) => sort.children.length === 2 && childText(sort, 'sortOrder') === 'a',
  },
  spellings: {
    richTextContent: sameDelta,
    // The org saves these two as false on a widget that has no use for them.
    expandOthers: (live, _, widget) => live === 'false' && !/^(Pie|Donut|Funnel)$/.test(typeOf(widget)),
    showValues: (live, _, widget) => live === 'false' && typeOf(widget).includes('Stacked'),
    ...forEachOf('chartAxisRangeMin chartAxisRangeMax gaugeMin gaugeMax breakPoint1 breakPoint2', sameNumber),
    ...forEachOf('indicatorBreakpoint1 indicatorBreakpoint2', sameNumber),
    ...forEachOf('indicatorLowColor indicatorMiddleColor indicatorHighColor', sameColour),
    ...forEachOf('backgroundStartColor backgroundEndColor textColor titleColor', sameColour),
  },
  unordered: {
    dashboardGridComponents: [
      (cell) => textsOf(cell, 'rowIndex', 'columnIndex'),
      (cell) => textsOf(childNamed(cell, 'dashboardComponent'), 'report', 'componentType'),
    ],
    groupingSorts: [(sort) => childText(sort, 'groupingLevel')],
  },
};

/** A drill URL keeps its references by name. */
const reportId = (name: string): string => `{report/${name}}`;

/** Where two specs are compared, a report is known by its name alone. */
const BY_NAME = { live: true, reportFolder: () => '', reportId };

const withFolders = (spec: DashboardSpec, folderOf: (widget: Widget) => string | undefined): DashboardSpec => ({
  ...spec,
  ...(spec.widgets && {
    widgets: spec.widgets.map((widget) => {
      const { reportFolder: _, ...rest } = widget;
      const reportFolder = folderOf(widget);
      return reportFolder === undefined ? rest : { ...rest, reportFolder };
    }),
  }),
});

export const dashboardXml: Required<XmlCodec<DashboardSpec>> = {
  type: TYPE,
  directory: 'dashboards',
  suffix: 'dashboard',
  decode(root, { file, folder = PUBLIC_FOLDER, reportFolder, live }) {
    const definition = withKnownRunningUser(definitionIn(root, TYPE, { file }), file);
    const spec = decodeWith(dashboardTable({ reportFolder, reportId }), definition, file, (keys) =>
      withoutUsualPalette(fromManifest({ ...keys, via: 'metadata', folder })),
    );
    return live ? withFolders(spec, () => undefined) : spec;
  },
  asFile,
  encode: (spec, context = {}) =>
    encodeWith(dashboardTable(context), TYPE, context.live ? spec : asFile(spec, context)),
  normalize(live, like) {
    if (equal(live, like)) return live;
    const declared = dashboardXml.encode(like, BY_NAME);
    const held = normalized(dashboardXml.encode(live, BY_NAME), declared, EQUIVALENCES);
    const { folder } = live;
    if (sameElement(held, declared)) return { ...like, folder };
    return withFolders(
      dashboardXml.decode(held, { ...BY_NAME, file: live.label, folder }),
      ({ report }) => like.widgets?.find((widget) => widget.report === report)?.reportFolder,
    );
  },
};
