// A report from the org, in its manifest's spelling.
import { compact, equal, mapValues, own } from '../../core/json.js';
import type { LooseMatch } from '../../core/kind.js';
import type { Org } from '../../salesforce/org.js';
import { normalizeSites } from '../filters/same-value.js';
import { anyCase, normalizeText, type Rule, type Rules, trimmed, trustIn } from '../spelling.js';
import { chartTypeNamed } from './metadata.js';
import { reportSites } from './sites.js';
import { type Bucket, type Grouping, measuresOf, type ReportSpec } from './spec.js';

const tokens = (logic: string): string[] => logic.toUpperCase().match(/\d+|[A-Z]+|\S/g) ?? [];
const sameLogic: Rule = (held, declared) => equal(tokens(held), tokens(declared));

const plainChartType = (type: string): string => (chartTypeNamed(type) ?? type).replaceAll(' ', '');

// The recorded Horizontal Bar is HorizontalBar in Salesforce's XML, and a Vertical Bar is its VerticalColumn.
const sameChartType: Rule = (held, declared, trust) => anyCase(plainChartType(held), plainChartType(declared), trust);

const LABELLED: Rules = { '*': { label: trimmed } };
const FORMULAS: Rules = { '*': { label: trimmed, description: trimmed, formula: trimmed } };
const RULES: Rules = {
  label: trimmed,
  description: trimmed,
  filterLogic: sameLogic,
  formulas: FORMULAS,
  rowFormulas: FORMULAS,
  buckets: { '*': { label: trimmed, ranges: LABELLED, groups: LABELLED } },
  chart: {
    type: sameChartType,
    title: trimmed,
    options: { legendPosition: anyCase, summaryAxisLocations: { '*': anyCase } },
  },
};

/** The order of the values in a bucket's group means nothing. */
function inDeclaredOrder(bucket: Bucket, like: Bucket | undefined): Bucket {
  const groups = bucket.groups?.map((group, i) => {
    const values = like?.groups?.[i]?.values;
    return equal(group.values?.toSorted(), values?.toSorted()) ? { ...group, values } : group;
  });
  return { ...bucket, groups };
}

/** An org may put measures in an order of its own, and add the count to a report that shows its record count. */
function sameMeasures(live: ReportSpec, like: ReportSpec, looseMatch: LooseMatch): boolean {
  const [held, declared] = [measuresOf(live), measuresOf(like)];
  const allowed = live.show?.recordCount === false ? declared : [...declared, 'count'];
  const agree =
    declared.every((measure) => held.includes(measure)) && held.every((measure) => allowed.includes(measure));
  return agree && (equal(held, declared) || trustIn(looseMatch, held, declared).applied);
}

/** A deploy groups every column by `Day`, which is what no `by` means on a date, and nothing on any other column. */
const withDaysLike = (groupings: Grouping[] = [], like: Grouping[] = []): Grouping[] =>
  groupings.map((grouping, i) =>
    like[i]?.column === grouping.column && [grouping, like[i]].every(({ by = 'Day' }) => by === 'Day')
      ? { ...grouping, by: like[i].by }
      : grouping,
  );

export async function normalize(
  live: ReportSpec,
  like: ReportSpec,
  org: Org,
  looseMatch: LooseMatch,
): Promise<ReportSpec> {
  const sites = { live: reportSites(org, live), like: reportSites(org, like) };
  const spelled = normalizeText(await normalizeSites(org, live, sites, looseMatch), like, RULES, looseMatch);
  return compact({
    ...spelled,
    groupBy: withDaysLike(spelled.groupBy, like.groupBy),
    groupAcross: withDaysLike(spelled.groupAcross, like.groupAcross),
    measures: sameMeasures(live, like, looseMatch) ? like.measures : live.measures,
    buckets: mapValues(spelled.buckets ?? {}, (bucket, key) => inDeclaredOrder(bucket, own(like.buckets, key))),
  });
}
