// A dashboard as its file spells it. There is no org to ask, so what is not known to be the same in XML is refused.
import type { Finding } from '../../../core/diagnostics.js';
import { own } from '../../../core/json.js';
import type { Place, ReportTypeInfo } from '../../../fields/index.js';
import { type EncodeContext, Untranslatable } from '../../../xml/codec.js';
import { withWriter } from '../../by-transport.js';
import { refusedBy } from '../../carriage.js';
import { unspelled, untranslatable } from '../../metadata.js';
import { mapDefined } from '../../shared.js';
import { infoOf, spellColumns } from '../../spell-columns.js';
import { datesInXml, restValueInXml } from '../../xml-values.js';
import { bandsNear } from '../bands.js';
import { carriage } from '../carriage.js';
import { checkDeployable } from '../check-deploy.js';
import { mapColumns } from '../columns.js';
import { fromManifest, toManifest } from '../manifest.js';
import { shape } from '../shape.js';
import { type DashboardSpec, type FilterOption, filterKeys, isChart, showsReport } from '../spec.js';

function* beyondXml(spec: DashboardSpec): Generator<Finding> {
  yield* checkDeployable(spec);
  for (const { path, value } of refusedBy('metadata', carriage, spec))
    yield untranslatable(path, value, 'no element is known to hold it');
  for (const [i, widget] of (spec.widgets ?? []).entries()) {
    const { type, measures, groupBy, options, autoSelect, useReportChart, filterColumns = {} } = widget;
    const needsData = isChart(widget) && !(measures && groupBy) && !autoSelect && !useReportChart;
    if (needsData || (type === 'flexTable' && !measures && !groupBy && !options?.tableColumns))
      yield untranslatable(['widgets', i, 'type'], type, 'XML must name what it shows. Give it measures and groupBy');
    const bands = bandsNear(widget);
    if (bands && bands.length < 3) yield untranslatable(['widgets', i, 'bands'], bands, 'XML has three bands');
    if (showsReport(widget) && filterKeys(spec.filters).some((key) => !own(filterColumns, key)))
      yield untranslatable(['widgets', i, 'filterColumns'], filterColumns, 'XML needs a column for each filter');
  }
}

export function asFile(spec: DashboardSpec, { reportType, typeInfo = infoOf }: EncodeContext = {}): DashboardSpec {
  const findings = spec.via ? [] : [...beyondXml(spec)];
  const inXml = spec.via ? datesInXml : restValueInXml;
  const keys = filterKeys(spec.filters);
  const filters = spec.filters?.map((filter, i) => {
    const column = spec.widgets?.map(({ filterColumns }) => own(filterColumns, keys[i] ?? '')).find(Boolean) ?? '';
    const options = filter.options?.map((option, j) => {
      const translated = (['value', 'from', 'to'] as const).map((key) => {
        const refuse = (why: string): void =>
          void findings.push(untranslatable(['filters', i, 'options', j, key], option[key], why));
        return [key, mapDefined(option[key], (value) => inXml(column, value, refuse))];
      });
      return { ...option, ...Object.fromEntries(translated) } as FilterOption;
    });
    return { ...filter, options };
  });
  const infoAt = ({ report = '' }: Place): ReportTypeInfo | undefined => mapDefined(reportType?.(report), typeInfo);
  const spelled = spellColumns(mapColumns, { ...spec, filters }, 'metadata', infoAt, (column, place) => {
    findings.push(...unspelled(column, place, infoAt(place) ?? {}, spec));
  });
  if (findings.length > 0) throw new Untranslatable(findings);
  return withWriter({ fromManifest, toManifest, shape }, spelled, 'metadata');
}
