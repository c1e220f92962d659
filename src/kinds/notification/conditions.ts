// A subscription's conditions: the values that they hold, and the measures that they name.
import { type Finding, warning } from '../../core/diagnostics.js';
import { inWords } from '../../core/words.js';
import type { Org } from '../../salesforce/org.js';
import { didYouMean } from '../../text/suggest.js';
import { checkSites } from '../filters/check-value.js';
import { restEdge } from '../filters/convert.js';
import type { Site } from '../filters/sites.js';
import type { SpecOf, Surroundings } from '../kind.js';
import { inRestSpelling as reportInRest, typeOfReferred } from '../report/sites.js';
import { measuresOf, type ReportSpec } from '../report/spec.js';
import { mapColumns } from './columns.js';
import type { Condition, NotificationSpec } from './spec.js';

const conditionsOf = ({ when }: NotificationSpec): Condition[] => (Array.isArray(when) ? when : []);

export function conditionSites(org: Org, spec: NotificationSpec, specOf?: SpecOf): Site[] {
  return conditionsOf(spec).map(({ measure, operator, value }, i) => ({
    path: ['when', i, 'value'],
    value,
    column: measure,
    operator,
    group: measure,
    // What a Wave query gives is not known.
    field: async () => ({ dataType: spec.wave ? undefined : measure === 'count' ? 'int' : 'measure' }),
    reportType: async () => (spec.report ? typeOfReferred(org, spec.report, specOf) : undefined),
  }));
}

export const { fromOrg, inRestSpelling, toOrg } = restEdge(mapColumns, conditionSites);

export async function checkConditions(
  spec: NotificationSpec,
  { org, live, planned }: Surroundings<NotificationSpec>,
): Promise<Finding[]> {
  const conditions = conditionsOf(await inRestSpelling(org, spec, planned));
  if (conditions.length === 0) return [];
  const report = spec.report ? await planned({ type: 'report', name: spec.report }) : undefined;
  const measures = [
    ...new Set([...measuresOf(report ? await reportInRest(org, report as ReportSpec) : ({} as ReportSpec)), 'count']),
  ];
  const unknown = conditions.flatMap(({ measure }, i) => {
    if (!report || measures.includes(measure)) return [];
    const hint = didYouMean(measure, measures) || ` It has ${inWords(measures)}.`;
    const message = `Report ${spec.report} has no measure ${measure}, so this condition may be refused or never be met.${hint}`;
    return warning('unknown-measure', ['when', i, 'measure'], message);
  });
  const held = live ? conditionSites(org, live, planned) : [];
  return [...unknown, ...(await checkSites(org, conditionSites(org, spec, planned), held))];
}
