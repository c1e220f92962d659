import { badRequest, type Call, checkCount, checkLength } from '../api.js';
import { isoSecond } from '../calendar.js';
import { ifVisible } from '../org/access.js';
import { longId } from '../org/ids.js';
import { newId, now } from '../org/org.js';
import { groupingsOf, type ReportDefinition } from '../reports/definition.js';
import { runOf } from '../reports/merge.js';
import { type Json, read, ShapeError, sentKeys, type UnknownKeys } from '../shape.js';
import {
  type Component,
  component,
  pageProperties,
  type ReportProperties,
  reportProperties,
  VISUALIZATION_DEFAULTS,
  visualizationProperties,
} from './definition.js';

const CHARTS = ['Bar', 'Column', 'Donut', 'Funnel', 'Line', 'Pie', 'Scatter'];

export const unknownKeysFor = ({ org, viaUi }: Call): UnknownKeys => (viaUi ? 'kept' : org.switches.unknownKeys);

export function lacksGrouping({ visualizationType }: ReportProperties, report: ReportDefinition): boolean {
  return (
    CHARTS.includes(visualizationType) &&
    groupingsOf(report).length === 0 &&
    !(report.topRows && report.dashboardSetting)
  );
}

function checkProperties(properties: ReportProperties, report: ReportDefinition): void {
  const {
    visualizationType: type,
    visualizationProperties: { tableColumns },
  } = properties;
  if (lacksGrouping(properties, report)) throw badRequest(`A ${type} component needs a report with a grouping.`);
  if (type === 'FlexTable' && !(Array.isArray(tableColumns) && tableColumns.length > 0))
    throw badRequest('A FlexTable needs tableColumns.');
  if (!type.endsWith('Table') && properties.aggregates.length === 0) {
    throw badRequest(`A ${type} component needs an aggregate, unless autoSelectColumns or useReportChart is set.`);
  }
}

/** A component that leaves the choice to its report comes back with the choice written in. */
function withReportChoices(properties: ReportProperties, report: ReportDefinition): ReportProperties {
  if (!properties.autoSelectColumns && !properties.useReportChart) return properties;
  const first = CHARTS.includes(properties.visualizationType) ? groupingsOf(report)[0] : undefined;
  const groupings = first
    ? [{ inheritedReportSort: 'reportGrouping', name: first.name, sortAggregate: null, sortOrder: null }]
    : null;
  return {
    ...properties,
    aggregates:
      properties.aggregates.length > 0 ? properties.aggregates : [{ name: report.aggregates[0] ?? 'RowCount' }],
    groupings: properties.groupings?.length ? properties.groupings : groupings,
  };
}

function reportPart(call: Call, sent: ReturnType<typeof component>, path: string): Partial<Component> {
  const report = ifVisible(call, call.org.reports.get(sent.reportId ?? ''));
  if (!report) throw badRequest(`${path}.reportId is not a report that you can see.`);
  const unknownKeys = unknownKeysFor(call);
  const given = read(reportProperties, sent.properties, unknownKeys, `${path}.properties`);
  const display = read(
    visualizationProperties,
    given.visualizationProperties,
    unknownKeys,
    `${path}.properties.visualizationProperties`,
  );
  const { fieldNamed } = runOf(call, report.definition);
  const properties: ReportProperties = {
    ...withReportChoices(given, report.definition),
    filterColumns: given.filterColumns.map(({ name }) => ({ label: fieldNamed(name).label, name })),
    reportFormat: report.definition.reportFormat,
    visualizationProperties: {
      ...VISUALIZATION_DEFAULTS[given.visualizationType],
      ...sentKeys(display, given.visualizationProperties, true),
    },
  };
  if (!call.viaUi) checkProperties(properties, report.definition);
  return { reportId: report.id, properties };
}

function readComponent(call: Call, raw: Json, path: string): Omit<Component, 'id' | 'lastModifiedDate'> | undefined {
  const type = raw.type ?? (raw.reportId ? 'Report' : null);
  if (type !== 'Report' && type !== 'VisualforcePage') {
    const fate = call.viaUi ? 'kept' : call.org.switches.unknownWidgets;
    if (fate === 'refused') throw new ShapeError(`${path}.type must be one of Report, VisualforcePage`);
    return fate === 'kept' ? read(component, raw, 'kept', path) : undefined;
  }
  const sent = { ...read(component, raw, unknownKeysFor(call), path), type };
  checkLength('Component Header', sent.header, 80);
  checkLength('Component Title', sent.title, 40);
  checkLength('Component Footer', sent.footer, 255);
  if (type === 'Report') return { ...sent, ...reportPart(call, sent, path) };
  return { ...sent, properties: read(pageProperties, sent.properties, unknownKeysFor(call), `${path}.properties`) };
}

/** One entry for each component that was sent, left undefined where the org drops it. */
export function readComponents(call: Call, sent: Json[], saved: Component[]): (Component | undefined)[] {
  const { org } = call;
  const unclaimed = new Set(saved.map(({ id }) => id));
  const components = sent.map((raw, index) => {
    const parsed = readComponent(call, raw, `components[${index}]`);
    const sentId = typeof raw.id === 'string' && raw.id ? (longId(raw.id) ?? raw.id) : undefined;
    const isOwn = sentId !== undefined && unclaimed.delete(sentId);
    if (sentId && !isOwn && !call.viaUi)
      throw badRequest(`components[${index}].id is not a component of this dashboard.`);
    const id = isOwn && org.switches.componentIdsSurvive ? sentId : newId(org, '01a');
    return parsed && { ...parsed, id, lastModifiedDate: isoSecond(now(org)) };
  });
  checkCount(
    'report components',
    components.filter((each) => each?.type === 'Report'),
    20,
  );
  return components;
}
