// A REST manifest as XML, as far as the two APIs are known to spell things alike.
import { type Json, own } from '../../../core/json.js';
import type { Path } from '../../../core/path.js';
import { type EncodeContext, Untranslatable } from '../../../xml/codec.js';
import { summarised } from '../../measures.js';
import { untranslatable } from '../../metadata.js';
import { isCustomType } from '../../report/spec.js';
import { mapDefined } from '../../shared.js';
import { filterValueInXml } from '../../xml-values.js';
import { fromManifest } from '../manifest.js';
import { type DashboardSpec, filterKeys, isChart, showsReport } from '../spec.js';
import { checkDeployable, restOnlyValues } from '../transports.js';

export function fromRest(spec: DashboardSpec, { reportType }: EncodeContext): DashboardSpec {
  const { widgets = [] } = spec;
  const findings = [...checkDeployable(spec)];
  const refuse = (path: Path, value: Json | undefined, reason: string): void =>
    void findings.push(untranslatable(path, value, reason));

  for (const [path, value] of restOnlyValues(spec)) refuse(path, value, 'no element is known to hold it');
  const keys = filterKeys(spec.filters);
  for (const [i, widget] of widgets.entries()) {
    const { type, measures, groupBy, options, autoSelect, useReportChart } = widget;
    const needsData = isChart(widget) && !(measures && groupBy) && !autoSelect && !useReportChart;
    if (needsData || (type === 'flexTable' && !measures && !groupBy && !options?.tableColumns))
      refuse(['widgets', i, 'type'], type, 'XML must name what it shows. Give it measures and groupBy');
    const namesColumns = groupBy ?? widget.filterColumns ?? options?.tableColumns ?? measures?.find(summarised);
    if (namesColumns && widget.report && isCustomType(reportType?.(widget.report) ?? ''))
      refuse(['widgets', i, 'report'], widget.report, 'the two APIs spell the columns of its custom type differently');
    if (showsReport(widget) && keys.some((key) => !own(widget.filterColumns, key)))
      refuse(['widgets', i, 'filterColumns'], widget.filterColumns ?? {}, 'XML needs a column for each filter');
  }
  const filters = spec.filters?.map((filter, i) => {
    const column = widgets.map(({ filterColumns }) => own(filterColumns, keys[i] ?? '')).find(Boolean) ?? '';
    const options = filter.options?.map((option, j) => {
      const translated = (key: 'value' | 'from' | 'to'): Json | undefined =>
        mapDefined(option[key], (value) =>
          filterValueInXml(column, value, (why) => refuse(['filters', i, 'options', j, key], value, why)),
        );
      return { ...option, value: translated('value'), from: translated('from'), to: translated('to') };
    });
    return { ...filter, options };
  });
  if (findings.length > 0) throw new Untranslatable(findings);
  return fromManifest({ ...spec, via: 'metadata', filters });
}
