import { type Component, type DashboardDefinition, propertiesOf } from '../../dashboards/definition.js';
import type { Org } from '../../org/org.js';
import type { Dashboard } from '../../org/records.js';
import { apiNameOf, folderPath } from '../names.js';
import { usernameInXml } from '../people.js';
import { xmlValue } from '../reports/spelling.js';
import { child, type Element, inverted, textOf } from '../xml/element.js';
import { withRestEdits } from '../xml/merge.js';
import { spellingOfWidget, widgetXml } from './widget-to-xml.js';
import { mapWidgets, PALETTES, SECTIONS, widgetsOf, withAdditions } from './widgets.js';

const XML_PALETTES = inverted(PALETTES);

/** A widget's XML beside the ids of its component and its report. */
export interface PlacedWidget {
  xml: Element;
  componentId: string;
  reportId: string | null;
}

function filtersXml(org: Org, { filters, components }: DashboardDefinition): Element[] {
  return filters.map(({ name, options }, position) => {
    const bound = components.find((each) => propertiesOf(each)?.filterColumns[position]);
    const columnName = bound && propertiesOf(bound)?.filterColumns[position]?.name;
    const column = bound && spellingOfWidget(org, bound).type.columns.get(columnName ?? '');
    const dashboardFilterOptions = options.map(({ operation, value, startValue, endValue }) => ({
      operator: operation,
      values: (operation === 'between' ? [startValue, endValue] : [value]).map((each) =>
        xmlValue(org, column, each ?? '', true),
      ),
    }));
    return { name, dashboardFilterOptions };
  });
}

function settingsXml(org: Org, definition: DashboardDefinition): Element {
  const { chartTheme, colorPalette, layout } = definition;
  const palette = XML_PALETTES[colorPalette] ?? colorPalette;
  return {
    backgroundEndColor: '#FFFFFF',
    backgroundFadeDirection: 'Diagonal',
    backgroundStartColor: '#FFFFFF',
    chartTheme,
    colorPalette: palette,
    dashboardChartTheme: chartTheme,
    dashboardColorPalette: palette,
    dashboardFilters: filtersXml(org, definition),
    description: definition.description,
    isGridLayout: layout.gridLayout,
    textColor: '#000000',
    title: definition.name,
    titleColor: '#000000',
    titleSize: 12,
  };
}

/** Lays components out as REST has them. Each stands for itself in the XML, by its index. */
function layoutXml({ layout }: DashboardDefinition, deployed: Element | undefined): Element {
  const none = Object.fromEntries(['dashboardGridLayout', ...SECTIONS].map((name) => [name, undefined]));
  if (layout.gridLayout) {
    const dashboardGridComponents = (layout.components ?? [])
      .map(({ row, column, rowspan, colspan }, index) => ({
        rowIndex: row,
        columnIndex: column,
        rowSpan: rowspan,
        colSpan: colspan,
        dashboardComponent: { index },
      }))
      .sort((a, b) => a.rowIndex - b.rowIndex || a.columnIndex - b.columnIndex);
    const size = { numberOfColumns: layout.numColumns, rowHeight: layout.rowHeight };
    return { ...none, dashboardGridLayout: { ...size, dashboardGridComponents } };
  }
  const columns = layout.columns ?? [];
  const names = SECTIONS.filter((name) => columns.length > 2 || name !== 'middleSection');
  const sections = columns.map(({ components }, position) => {
    const name = names[position] ?? '';
    const columnSize = textOf(child(deployed, name), 'columnSize') ?? 'Medium';
    return [name, { columnSize, components: components.map((index) => ({ index })) }];
  });
  return { ...none, ...Object.fromEntries(sections) };
}

/** A dashboard whose last save was not a deploy: what REST has, over whatever it left of the deployed XML. */
function savedByRest(org: Org, { deployed, definition }: Dashboard): { frame: Element; widgets: PlacedWidget[] } {
  const originals = widgetsOf(deployed?.xml ?? {});
  function placed(component: Component): PlacedWidget {
    const { id: componentId, reportId } = component;
    const xml = widgetXml(org, component);
    const index = deployed?.widgets.findIndex((each) => each.componentId === componentId) ?? -1;
    const original = originals[index];
    const before = deployed?.before?.components.find(({ id }) => id === componentId);
    if (!original || !before) return { xml, componentId, reportId };
    const merged = withRestEdits(original, widgetXml(org, before), xml);
    if (deployed?.widgets[index]?.flattened) merged.componentType = xml.componentType;
    return { xml: merged, componentId, reportId };
  }
  const settings = settingsXml(org, definition);
  const frame = {
    ...(deployed?.before ? withRestEdits(deployed.xml, settingsXml(org, deployed.before), settings) : settings),
    ...layoutXml(definition, deployed?.xml),
  };
  return {
    frame,
    widgets: widgetsOf(frame)
      .flatMap(({ index }) => definition.components[Number(index)] ?? [])
      .map(placed),
  };
}

/** A dashboard's widgets in the order of its file, and the XML around them. */
export function partsOf(org: Org, dashboard: Dashboard): { frame: Element; widgets: PlacedWidget[] } {
  const { deployed } = dashboard;
  if (!deployed || deployed.before) return savedByRest(org, dashboard);
  const files = widgetsOf(deployed.xml);
  return {
    frame: deployed.xml,
    widgets: deployed.widgets.map((each, index) => ({ ...each, xml: files[index] ?? {} })),
  };
}

/** A widget follows its report to another folder or name. */
function reportPath(org: Org, { xml, reportId }: PlacedWidget): string | undefined {
  const report = org.reports.get(reportId ?? '');
  if (!report) return reportId ? textOf(xml, 'report') : undefined;
  const path = (form: 'full' | 'leaf'): string =>
    [folderPath(org, report.folderId, form) ?? [], apiNameOf(report)].flat().join('/');
  const form = org.switches.widgetReportPath;
  if (form !== 'asSent') return path(form);
  return textOf(xml, 'report') === path('leaf') ? path('leaf') : path('full');
}

/** A dashboard as a retrieve gives it. */
export function dashboardXml(org: Org, dashboard: Dashboard): Element {
  const { frame, widgets } = partsOf(org, dashboard);
  const filled = widgets.map((widget) => withAdditions({ ...widget.xml, report: reportPath(org, widget) }));
  return {
    ...mapWidgets(frame, (_, index) => filled[index] ?? {}),
    dashboardType: dashboard.definition.dashboardType,
    owner: textOf(frame, 'owner') ?? usernameInXml(org, dashboard.createdBy),
    runningUser: usernameInXml(org, dashboard.definition.runningUserId),
  };
}
