// A dashboard's results, widget by widget.
import { sameId } from '../../core/address.js';
import { asList, asNumber, asObject, asObjects, asText, isObject, type JsonObject } from '../../core/json.js';
import { incomplete } from '../../salesforce/org.js';
import { decodeResult, type ReportResult } from './result.js';

export type WidgetResult = {
  title: string;
  /** `stale`: it has no data, or with a `result`, data that Salesforce marks as out of date. */
  status: 'ok' | 'warning' | 'error' | 'stale';
  message?: string;
  refreshedAt?: string;
  result?: ReportResult;
};

function statusOf(status: JsonObject, hasResult: boolean): WidgetResult['status'] {
  const { componentDataStatus, dataStatus, errorSeverity, errorCode, refreshStatus } = status;
  if (/^warning$/i.test(asText(errorSeverity) ?? '')) return 'warning';
  // Orgs say componentDataStatus, and the guide dataStatus.
  const state = asText(componentDataStatus ?? dataStatus)?.toUpperCase();
  if (state === 'ERROR' || asText(errorSeverity) || errorCode) return 'error';
  if (asText(refreshStatus)?.toUpperCase() === 'STALE') return 'stale';
  return state === 'DATA' || (state === undefined && hasResult) ? 'ok' : 'stale';
}

/** Components come back in no particular order; the layout says where each one sits. */
function inReadingOrder(metadata: JsonObject): JsonObject[] {
  const layout = asObject(metadata.layout);
  const places = new Map(asList(layout.components).map(asObject).entries());
  // A Classic layout lists the components of each column instead.
  for (const [column, { components }] of asObjects(layout.columns).entries())
    for (const [row, index] of asList(components).entries()) places.set(Number(index), { row, column });
  const at = (i: number, key: string): number => asNumber(places.get(i)?.[key]) ?? 0;
  return [...asList(metadata.components).entries()]
    .sort(([a], [b]) => at(a, 'row') - at(b, 'row') || at(a, 'column') - at(b, 'column'))
    .map(([, component]) => asObject(component));
}

/** The widgets that show a report. `labelOf` names one that has no header or title by its report. */
export function decodeWidgets(answer: JsonObject, labelOf: (reportId: string) => string | undefined): WidgetResult[] {
  const { componentData, dashboardMetadata } = answer;
  if (!Array.isArray(componentData) || !Array.isArray(asObject(dashboardMetadata).components))
    return incomplete("a dashboard's results list no widgets");
  return inReadingOrder(asObject(dashboardMetadata)).flatMap((component, i) => {
    const data =
      asObjects(componentData).find(({ componentId }) => sameId(asText(componentId), asText(component.id))) ??
      asObject(componentData[asNumber(component.componentData) ?? -1]);
    const [reportId, state, facts] = [asText(component.reportId), asObject(data.status), asObject(data.reportResult)];
    const result = isObject(facts.factMap) ? decodeResult(facts) : undefined;
    const status = statusOf(state, result !== undefined);
    if (!reportId && status !== 'error') return [];
    const [words, code] = [asText(state.errorMessage) ?? 'Salesforce gave no reason.', asText(state.errorCode)];
    return {
      title: asText(component.header) ?? asText(component.title) ?? labelOf(reportId ?? '') ?? `Widget ${i + 1}`,
      status,
      message: status === 'error' || status === 'warning' ? `${words}${code ? ` (error ${code})` : ''}` : undefined,
      refreshedAt: asText(state.refreshDate),
      result,
    };
  });
}
