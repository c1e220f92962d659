import { child, children, type Element, textOf } from '../xml/element.js';

export const SECTIONS = ['leftSection', 'middleSection', 'rightSection'];

/** XML's palettes on the left, REST's on the right. The others have one name in both. */
export const PALETTES: Record<string, string> = {
  Default: 'wildflowers',
  gray: 'wildflowers',
  colorSafe: 'wildflowers',
  branding: 'wildflowers',
  justice: 'aurora',
  tropic: 'ocean',
  earth: 'lake',
  accessible: 'mineral',
};

export const cellsOf = (dashboard: Element): Element[] =>
  children(child(dashboard, 'dashboardGridLayout'), 'dashboardGridComponents');

/** A dashboard's widgets in the order of its file. */
export const widgetsOf = (dashboard: Element): Element[] => [
  ...cellsOf(dashboard).flatMap((cell) => children(cell, 'dashboardComponent')),
  ...SECTIONS.flatMap((name) => children(child(dashboard, name), 'components')),
];

export function mapWidgets(dashboard: Element, change: (widget: Element, index: number) => Element): Element {
  let index = 0;
  const next = (widget: Element): Element => change(widget, index++);
  const result = { ...dashboard };
  const grid = child(dashboard, 'dashboardGridLayout');
  if (grid) {
    const dashboardGridComponents = cellsOf(dashboard).map((cell) => ({
      ...cell,
      dashboardComponent: children(cell, 'dashboardComponent').map(next),
    }));
    result.dashboardGridLayout = { ...grid, dashboardGridComponents };
  }
  for (const name of SECTIONS) {
    const section = child(dashboard, name);
    if (section) result[name] = { ...section, components: children(section, 'components').map(next) };
  }
  return result;
}

export const typeOf = (widget: Element): string => textOf(widget, 'componentType') ?? '';

/** What REST calls a widget that shows a report: BarStacked100 is a Bar. Undefined for any other widget. */
export const familyOf = (widget: Element): string | undefined =>
  /^(Bar|Column|Line|Scatter|Pie|Donut|Funnel|Gauge|Metric|Table|FlexTable)/.exec(typeOf(widget))?.[0];

export const hasIndicators = (family: string | undefined): boolean => /^(Metric|Gauge|Table)$/.test(family ?? '');
export const isChart = (family: string | undefined): boolean =>
  family !== undefined && family !== 'FlexTable' && !hasIndicators(family);

/** A widget with what every retrieve adds to it. */
export function withAdditions(widget: Element): Element {
  const showRange = /^(Metric|Gauge)$/.test(typeOf(widget)) ? 'false' : undefined;
  return { groupingSortProperties: {}, showRange, ...widget };
}

/** A deployed widget with what the org adds as it saves, and with the settings that it overrides. */
export function asSaved(widget: Element): Element {
  const type = typeOf(widget);
  const saved = withAdditions(widget);
  if (!isChart(familyOf(widget))) return saved;
  saved.legendPosition ??= 'Bottom';
  if (type === 'Bar') saved.showPicturesOnCharts ??= 'false';
  if (type.includes('Stacked')) saved.showValues &&= 'false';
  if (!/^(Pie|Donut|Funnel)$/.test(type)) saved.expandOthers &&= 'false';
  return saved;
}
