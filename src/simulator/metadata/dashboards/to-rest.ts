import { isoSecond } from '../../calendar.js';
import {
  type Component,
  type DashboardDefinition,
  dashboardMetadata,
  type Filter,
  type Layout,
} from '../../dashboards/definition.js';
import { EMPTY_GRID } from '../../dashboards/layout.js';
import { newId, now, type Org } from '../../org/org.js';
import type { Dashboard, Report } from '../../org/records.js';
import type { Column } from '../../reports/report-type.js';
import { read } from '../../shape.js';
import { restValue, spellingFor } from '../reports/spelling.js';
import { child, children, type Element, numberOf, textOf, textOfEach, texts } from '../xml/element.js';
import { writeChildren } from '../xml/write.js';
import { deltaOf } from './rich-text.js';
import { partsOf } from './to-xml.js';
import { restWidget } from './widget-to-rest.js';
import { asSaved, cellsOf, PALETTES, SECTIONS, widgetsOf } from './widgets.js';

/** The report of each widget, in the order of the file. */
export type Sources = (Report | undefined)[];

function layoutOf(xml: Element): Layout {
  const grid = child(xml, 'dashboardGridLayout');
  const sections = SECTIONS.flatMap((name) => children(xml, name));
  if (sections.length > 0 && !grid) {
    let index = 0;
    const columns = sections.map((section) => ({ components: children(section, 'components').map(() => index++) }));
    return { columns, components: undefined, gridLayout: false, numColumns: undefined, rowHeight: undefined };
  }
  const components = cellsOf(xml).map((cell) => ({
    colspan: numberOf(cell, 'colSpan') ?? 1,
    column: numberOf(cell, 'columnIndex') ?? 0,
    row: numberOf(cell, 'rowIndex') ?? 0,
    rowspan: numberOf(cell, 'rowSpan') ?? 1,
  }));
  const numColumns = numberOf(grid, 'numberOfColumns') ?? EMPTY_GRID.numColumns;
  return { ...EMPTY_GRID, components, numColumns, rowHeight: numberOf(grid, 'rowHeight') ?? EMPTY_GRID.rowHeight };
}

function filtersOf(org: Org, xml: Element, sources: Sources, old: Filter[]): Filter[] {
  const first = sources.findIndex(Boolean);
  const spelling = spellingFor(org, sources[first]?.definition.reportType.type ?? '');
  const columns = textOfEach(widgetsOf(xml)[first], 'dashboardFilterColumns', 'column').map(spelling.column);
  // A record type stays as it was sent: only an id matches anything.
  const shown = (column: Column | undefined, value: string | undefined): string =>
    column?.recordTypeOf ? (value ?? '') : restValue(org, column, value ?? '');
  return children(xml, 'dashboardFilters').map((filter, position) => {
    const name = textOf(filter, 'name') ?? '';
    const before = old[position]?.name === name ? old[position] : undefined;
    const options = children(filter, 'dashboardFilterOptions').map((option, index) => {
      const operation = textOf(option, 'operator') ?? '';
      const [one, other] = [0, 1].map((at) => shown(columns[position], texts(option, 'values')[at]));
      const [value = null, startValue = null, endValue = null] = operation === 'between' ? [null, one, other] : [one];
      return {
        alias: null,
        id: before?.options[index]?.id ?? newId(org, '0IC'),
        operation,
        value,
        startValue,
        endValue,
      };
    });
    const dataType = columns[position]?.type ?? 'string';
    return { id: before?.id ?? newId(org, '0IB'), name, dataType, options, selectedOption: null };
  });
}

/** A widget that a deploy leaves unchanged keeps its component, with what XML lacks, such as reference lines. */
function componentsOf(org: Org, widgets: Element[], sources: Sources, old: Dashboard | undefined): Component[] {
  const keyOf = (widget: Element, reportId: string | null | undefined): string =>
    writeChildren(asSaved({ ...widget, report: reportId }));
  const unclaimed = (old ? partsOf(org, old).widgets : []).map(({ xml, reportId, componentId }) => ({
    key: keyOf(xml, reportId),
    component: old?.definition.components.find(({ id }) => id === componentId),
  }));
  return widgets.map((widget, index) => {
    const key = old && keyOf(widget, sources[index]?.id);
    const same = unclaimed.findIndex((each) => each.key === key);
    const kept = same < 0 ? undefined : unclaimed.splice(same, 1)[0]?.component;
    return (
      kept ?? {
        ...restWidget(org, widget, sources[index]),
        id: newId(org, '01a'),
        lastModifiedDate: isoSecond(now(org)),
      }
    );
  });
}

/** Both APIs' views of a dashboard that is deployed as `xml`. */
export function restDashboard(
  org: Org,
  xml: Element,
  sources: Sources,
  runningUserId: string,
  old: Dashboard | undefined,
): Pick<Dashboard, 'definition' | 'deployed'> {
  const files = widgetsOf(xml);
  const components = componentsOf(org, files, sources, old);
  const palette = textOf(xml, 'dashboardColorPalette') ?? textOf(xml, 'colorPalette') ?? '';
  const { chartTheme, colorPalette, dashboardType, description, name } = read(dashboardMetadata, {
    chartTheme: textOf(xml, 'dashboardChartTheme') ?? textOf(xml, 'chartTheme'),
    colorPalette: PALETTES[palette] ?? (palette || undefined),
    dashboardType: textOf(xml, 'dashboardType'),
    description: textOf(xml, 'description'),
    name: textOf(xml, 'title'),
  });
  const isBlank = files
    .flatMap((widget) => textOfEach(widget, 'dashboardComponentContents', 'richTextContent'))
    .some((content) => deltaOf(content) === undefined);
  const definition: DashboardDefinition = {
    ...{ chartTheme, colorPalette, dashboardType, description, name, runningUserId },
    filters: filtersOf(org, xml, sources, old?.definition.filters ?? []),
    ...(isBlank ? { components: [], layout: EMPTY_GRID } : { components, layout: layoutOf(xml) }),
  };
  const widgets = components.map(({ id, reportId }) => ({ componentId: id, reportId }));
  return { definition, deployed: { xml, widgets } };
}
