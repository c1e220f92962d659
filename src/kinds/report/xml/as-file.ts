// A report as its file spells it. There is no org to ask, so what is not known to be the same in XML is refused.
import { isIdRef } from '../../../core/address.js';
import { error, type Finding } from '../../../core/diagnostics.js';
import { own } from '../../../core/json.js';
import type { Path } from '../../../core/path.js';
import { type EncodeContext, Untranslatable } from '../../../xml/codec.js';
import { withWriter } from '../../by-transport.js';
import { refusedBy } from '../../carriage.js';
import { unspelled, untranslatable } from '../../metadata.js';
import { infoOf, spellColumns } from '../../spell-columns.js';
import { datesInXml, restValueInXml } from '../../xml-values.js';
import { carriage, KNOWN_PARAMS } from '../carriage.js';
import { checkDeployable } from '../check-deploy.js';
import { mapColumns } from '../columns.js';
import { fromManifest, toManifest } from '../manifest.js';
import { INTERVALS, isBasicChart } from '../metadata.js';
import { shape } from '../shape.js';
import { customTypesOf, dateFilterOf, type Filter, mapBlocks, type ReportSpec } from '../spec.js';

const NO_COLUMNS =
  'This report leaves its columns to the org, and deploying a file without them would empty it. List its `columns`, or run `sfplan import` to take them from an org.';

function* beyondXml(spec: ReportSpec): Generator<Finding> {
  yield* checkDeployable(spec);
  if (!spec.columns) yield error('untranslatable', [], NO_COLUMNS);
  if (spec.type.includes('@'))
    yield untranslatable(['type'], spec.type, 'how XML spells its columns is not known. Import it by the Metadata API');
  for (const { path, value } of refusedBy('metadata', carriage, spec))
    yield untranslatable(path, value, 'no element is known to hold it');
  for (const [name, value] of Object.entries(spec.standardFilters ?? {}))
    if (!KNOWN_PARAMS.includes(name))
      yield untranslatable(['standardFilters', name], value, 'its name in XML is not known');
  const { range } = dateFilterOf(spec) ?? {};
  if (range && !own(INTERVALS, range))
    yield untranslatable(['dateFilter', 'range'], range, 'no interval is known to match it');
  if (spec.chart && !isBasicChart(spec.chart.type))
    yield untranslatable(['chart', 'type'], spec.chart.type, 'its name in XML is not known');
  for (const [key, name] of Object.entries(spec.hierarchyFilter ?? {}))
    if (isIdRef(name)) yield untranslatable(['hierarchyFilter', key], name, 'XML needs a name');
}

export function asFile(spec: ReportSpec, { typeInfo = infoOf }: EncodeContext = {}): ReportSpec {
  const findings = spec.via ? [] : [...beyondXml(spec)];
  const inXml = spec.via ? datesInXml : restValueInXml;
  const withValues = mapBlocks(spec, (block) => {
    const translated = (filters: Filter[] | undefined, at: Path): Filter[] | undefined =>
      filters?.map((filter, i) => {
        const { column, value } = filter;
        const refuse = (why: string): void => void findings.push(untranslatable([...at, i, 'value'], value, why));
        return value === undefined || own(block.buckets, column)
          ? filter
          : { ...filter, value: inXml(column, value, refuse) };
      });
    const crossFilters = block.crossFilters?.map((cross, i) => ({
      ...cross,
      filters: translated(cross.filters, ['crossFilters', i, 'filters']),
    }));
    return { ...block, filters: translated(block.filters, ['filters']), crossFilters };
  });
  const spelled =
    customTypesOf(spec).length === 0
      ? withValues
      : spellColumns(
          mapColumns,
          withValues,
          'metadata',
          ({ type = '' }) => typeInfo(type),
          (column, place) => {
            findings.push(...unspelled(column, place, typeInfo(place.type ?? ''), spec));
          },
        );
  if (findings.length > 0) throw new Untranslatable(findings);
  return withWriter({ fromManifest, toManifest, shape }, spelled, 'metadata');
}
