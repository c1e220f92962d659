import { type Component, propertiesOf } from '../../dashboards/definition.js';
import type { Org } from '../../org/org.js';
import type { Dashboard } from '../../org/records.js';
import { isJson } from '../../shape.js';

const isImage = ({ properties }: Component): boolean => isJson(properties) && properties.visualizationType === 'Image';

/** A deploy accepts a metric on a tabular report, and more widgets than a dashboard can show. Neither works. */
export function deployedBroken(org: Org, { deployed, definition }: Dashboard, component: Component): boolean {
  if (!deployed) return false;
  const { components } = definition;
  const format = org.reports.get(component.reportId ?? '')?.definition.reportFormat;
  return (
    (propertiesOf(component)?.visualizationType === 'Metric' && format === 'TABULAR') ||
    components.length > 25 ||
    components.filter(propertiesOf).length > 20 ||
    components.filter(isImage).length > 3
  );
}
