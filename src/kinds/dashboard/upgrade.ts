// A dashboard that an earlier release read from XML, as the same XML is read now.
import { apiOf } from '../../core/via.js';
import { fromManifest } from './manifest.js';
import { type DashboardSpec, isChart } from './spec.js';

/** `expandOthers` was read as `combineSmallGroups`, which is its opposite. Today a chart's `true` is usual, and never stored. */
export function upgraded(stored: DashboardSpec): DashboardSpec {
  if (!apiOf('dashboard', stored).isVerbatim) return stored;
  const widgets = stored.widgets?.map((widget) =>
    isChart(widget) && widget.options?.combineSmallGroups === true
      ? { ...widget, options: { ...widget.options, combineSmallGroups: false } }
      : widget,
  );
  return fromManifest({ ...stored, widgets });
}
