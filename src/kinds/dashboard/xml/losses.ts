import { asList } from '../../../core/json.js';
import { inWords } from '../../../core/words.js';
import type { RestLoss } from '../../../xml/codec.js';
import { loss, xmlLosses } from '../../xml-fields.js';
import { type DashboardSpec, showsReport, type Widget } from '../spec.js';
import { partsOf } from '../transports.js';

/** The options that a REST describe has no key for. */
const XML_SWITCHES = ['drillEnabled', 'drillToDetailEnabled', 'enableHover'];

function widgetLosses(widget: Widget, i: number): RestLoss[] {
  const { type, options = {}, header = '', title = '', footer = '' } = widget;
  const [path, name] = [`widgets[${i}]`, `widget ${i + 1}`];
  const settings = XML_SWITCHES.filter((key) => options[key]);
  if (asList(options.summaryAxisLocations).some((axis) => axis !== 'Y')) settings.push('summaryAxisLocations');
  // REST sorts rows by their groupings, which a Classic widget does not sort.
  if (options.sortRows && !widget.groupBy?.some(({ order }) => order)) settings.push('sortRows');
  const isVariant = type === 'columnLine' || options.groupByType === 'stackedTo100';
  return [
    ...loss(type === 'text', `${path}.text`, `the text of ${name}`, 'echoed'),
    ...loss(type === 'image', `${path}.image`, `the image of ${name}`, 'echoed'),
    ...loss(isVariant, `${path}.type`, `the chart variant of ${name}`, 'hidden'),
    ...loss(settings.length, `${path}.options`, `display settings of ${name} (${inWords(settings)})`, 'hidden'),
    ...loss(
      widget.measures?.some((measure) => measure.startsWith('median(')),
      `${path}.measures`,
      `a median in ${name}`,
      'shown',
    ),
    ...loss(header.length > 80 || title.length > 40 || footer.length > 255, path, `a long title on ${name}`, 'shown'),
  ];
}

export function restLosses(dashboard: DashboardSpec): RestLoss[] {
  const { label, description = '', widgets = [] } = dashboard;
  // REST shows a widget of any other type whole, in a form of its own.
  const isInUnknownWidget = ({ path }: RestLoss): boolean =>
    widgets.some((widget, i) => path === `widgets[${i}].xml` && !showsReport(widget) && widget.type !== 'visualforce');
  return [
    ...loss(dashboard.filters, 'filters', 'dashboard filters', 'shown'),
    ...widgets.flatMap(widgetLosses),
    ...loss(dashboard.style, 'style', 'the colours and title size of the dashboard', 'hidden'),
    ...loss(dashboard.layout?.widths, 'layout.widths', 'the widths of its columns', 'hidden'),
    ...loss(label.length > 80 || description.length > 255, 'label', 'a long label or description', 'shown'),
    ...xmlLosses(partsOf(dashboard)).map((found) =>
      isInUnknownWidget(found) ? { ...found, toRest: 'echoed' as const } : found,
    ),
  ];
}
