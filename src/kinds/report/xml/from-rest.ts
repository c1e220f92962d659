// A REST manifest as XML, as far as the two APIs are known to spell things alike.
import { isIdRef } from '../../../core/address.js';
import { error } from '../../../core/diagnostics.js';
import { type Json, own } from '../../../core/json.js';
import type { Path } from '../../../core/path.js';
import { Untranslatable } from '../../../xml/codec.js';
import { untranslatable } from '../../metadata.js';
import { filterValueInXml } from '../../xml-values.js';
import { fromManifest } from '../manifest.js';
import { INTERVALS, isBasicChart } from '../metadata.js';
import { dateFilterOf, type Filter, isCustomType, type ReportSpec } from '../spec.js';
import { checkDeployable, restOnlyValues } from '../transports.js';

const SETTLED_FILTERS = ['open', 'probability'];

const NO_COLUMNS =
  'This report leaves its columns to the org, and deploying a file without them would empty it. List its `columns`, or run `sfplan import` to take them from an org.';

export function fromRest(spec: ReportSpec): ReportSpec {
  const findings = [...checkDeployable(spec)];
  const refuse = (path: Path, value: Json | undefined, reason: string): void =>
    void findings.push(untranslatable(path, value, reason));

  if (!spec.columns) findings.push(error('untranslatable', [], NO_COLUMNS));
  if (isCustomType(spec.type) || spec.type.includes('@'))
    refuse(
      ['type'],
      spec.type,
      'the two APIs spell the columns of this report type differently. Import it by the Metadata API',
    );
  for (const [path, value] of restOnlyValues(spec)) refuse(path, value, 'no element is known to hold it');
  for (const [name, value] of Object.entries(spec.standardFilters ?? {}))
    if (!SETTLED_FILTERS.includes(name)) refuse(['standardFilters', name], value, 'its name in XML is not known');
  const { range } = dateFilterOf(spec) ?? {};
  if (range && !own(INTERVALS, range)) refuse(['dateFilter', 'range'], range, 'no interval is known to match it');
  if (spec.chart && !isBasicChart(spec.chart.type))
    refuse(['chart', 'type'], spec.chart.type, 'its name in XML is not known');
  for (const [key, name] of Object.entries(spec.hierarchyFilter ?? {}))
    if (isIdRef(name)) refuse(['hierarchyFilter', key], name, 'XML needs a name');

  const translated = (filters: Filter[] | undefined, path: Path): Filter[] | undefined =>
    filters?.map((filter, i) => {
      const { column, value } = filter;
      if (value === undefined || own(spec.buckets, column)) return filter;
      return { ...filter, value: filterValueInXml(column, value, (why) => refuse([...path, i, 'value'], value, why)) };
    });
  const filters = translated(spec.filters, ['filters']);
  const crossFilters = spec.crossFilters?.map((cross, i) => ({
    ...cross,
    filters: translated(cross.filters, ['crossFilters', i, 'filters']),
  }));
  if (findings.length > 0) throw new Untranslatable(findings);
  return fromManifest({ ...spec, via: 'metadata', filters, crossFilters });
}
