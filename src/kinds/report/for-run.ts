// Only REST runs reports. It can run any manifest whose rows and figures it can express, whichever API writes it.
import { own } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import { inWords } from '../../core/words.js';
import type { Org } from '../../salesforce/org.js';
import { reportType } from '../../salesforce/report-types.js';
import { carriedBy } from '../by-transport.js';
import { inCarriedWords, refusedBy } from '../carriage.js';
import { withIsoDays } from '../filters/convert.js';
import { carriage } from './carriage.js';
import { fromManifest, toManifest } from './manifest.js';
import { INTERVALS } from './metadata.js';
import { effectiveParams } from './preflight.js';
import { shape } from './shape.js';
import { inRestSpelling, reportSites } from './sites.js';
import { dateFilterOf, isJoined, type ReportSpec } from './spec.js';

/** The report as REST takes it, display settings aside, or else what stands in the way. */
export async function forRun(org: Org, spec: ReportSpec): Promise<ReportSpec | { obstacle: string }> {
  if (isJoined(spec.format)) return { obstacle: 'a joined report' };
  const inRest = carriedBy({ fromManifest, toManifest, carriage, shape }, spec, 'rest');
  if (inRest === spec) return inRestSpelling(org, spec);

  const type = await reportType(org, spec.type);
  const { range } = dateFilterOf(spec) ?? {};
  const params = effectiveParams(spec, type);
  const obstacles = [
    ...refusedBy('rest', carriage, spec)
      .filter(({ setting, value }) => !setting.isDisplay && value !== 'none')
      .map(inCarriedWords),
    ...(range && !own(INTERVALS, range) ? [`the date range ${range}`] : []),
    ...params.flatMap(([name]) => (own(type?.standardFilters, name) ? [] : `the standard filter ${name}`)),
  ];
  if (obstacles.length > 0) return { obstacle: inWords(unique(obstacles)) };

  // An org saves XML with no date filter as this fiscal quarter.
  const column = spec.dateFilter === 'none' && type?.defaults.dateColumn;
  const dateFilter = column ? { column, range: 'THIS_FISCAL_QUARTER' } : inRest.dateFilter;
  const dated = await withIsoDays(org, inRest, reportSites(org, spec));
  return inRestSpelling(org, {
    ...dated,
    dateFilter,
    standardFilters: params.length > 0 ? Object.fromEntries(params) : undefined,
  });
}
