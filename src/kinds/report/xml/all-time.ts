// A manifest with no `dateFilter` means all time. XML with no `timeFrameFilter` means this fiscal quarter,
// so all time must be written out: a custom range with no dates, on a date column of the report's type.
import { error, type Finding } from '../../../core/diagnostics.js';
import { columnsMeant, respell } from '../../../fields/index.js';
import type { Org } from '../../../salesforce/org.js';
import { reportType } from '../../../salesforce/report-types.js';
import { Untranslatable } from '../../../xml/codec.js';
import { definitionIn } from '../../report-type/definition.js';
import { infoOf } from '../../spell-columns.js';
import { type Block, blocksOf, dateFilterOf, isCustomType, mapBlocks, type ReportSpec, twinIn } from '../spec.js';

/** The date filter that gives all time. It is `none` for a type that has no date filter. */
type AllTime = NonNullable<Block['dateFilter']>;

const STANDARD_TYPES: [RegExp, AllTime][] = [
  [/^Opportunity(Product)?$/, { column: 'CLOSE_DATE' }],
  [/^((Account|Contact|Lead|Product)List|PricebookProduct)$/, { column: 'CREATED_DATE' }],
  [/^CaseList$/, { column: 'CREATED_DATEONLY' }],
  [/^(Account)?Activity$/, { column: 'DUE_DATE' }],
  [/^User$/, { column: 'LAST_LOGIN' }],
  [/^(CustomEntity)+\$/, { column: 'CUST_CREATED_DATE' }],
  [/^(CampaignList|CustomizableCampaignInfluence)$/, 'none'],
];

/** A type such as Opportunity@Opportunity.Partner__c adds a lookup to the one before the @. */
const withoutOrg = (type: string): AllTime | undefined =>
  STANDARD_TYPES.find(([types]) => types.test(type.replace(/@.*/, '')))?.[1];

const meansAllTime = (block: Block): boolean =>
  !block.dateFilter && !block.xml?.timeFrameFilter && block.format !== 'joined';

/** The report with all time written out, where no org can be asked. Throws for a type whose date column is not known. */
export function withAllTime(spec: ReportSpec): ReportSpec {
  const findings = blocksOf(spec).flatMap(([block, path]): Finding[] => {
    if (!meansAllTime(block) || withoutOrg(block.type)) return [];
    const message = `XML needs a date column to say all time, and only an org knows those of ${block.type}. Add \`dateFilter: { column: … }\` with one of them. If the type has no date filter, add \`dateFilter: none\`.`;
    return [error('untranslatable', [...path, 'type'], message)];
  });
  if (findings.length > 0) throw new Untranslatable(findings);
  return mapBlocks(spec, (block) => (meansAllTime(block) ? { ...block, dateFilter: withoutOrg(block.type) } : block));
}

async function allTimeIn(org: Org, type: string): Promise<AllTime> {
  const described = await reportType(org, type);
  // The deploy will say whether the org has such a type.
  if (!described) return withoutOrg(type) ?? 'none';
  const { dateColumn } = described.defaults;
  if (!dateColumn) return 'none';
  const info = infoOf(type, described, isCustomType(type) ? await definitionIn(org, type) : undefined);
  // Where two tables may have that column, either will do, since the range has no dates.
  return { column: respell(dateColumn, info, 'xml') ?? columnsMeant(dateColumn, info)[0] ?? dateColumn };
}

/** The report with all time written out: on the column that `live` filters on, or else on the type's own. */
export async function withAllTimeIn(org: Org, spec: ReportSpec, live?: ReportSpec): Promise<ReportSpec> {
  const filters: Block['dateFilter'][] = [];
  for (const [i, [block]] of blocksOf(spec).entries()) {
    const twin = twinIn(live, block, i);
    const column = twin && dateFilterOf(twin)?.column;
    filters.push(!meansAllTime(block) ? block.dateFilter : column ? { column } : await allTimeIn(org, block.type));
  }
  return mapBlocks(spec, (block, i) => ({ ...block, dateFilter: filters[i] }));
}
