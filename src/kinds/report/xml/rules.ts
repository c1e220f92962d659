// How a report that goes by the Metadata API is sent, compared and checked.
import { error, type Finding } from '../../../core/diagnostics.js';
import { own } from '../../../core/json.js';
import { inWords } from '../../../core/words.js';
import { columnsMeant, respell } from '../../../fields/index.js';
import { orRefused } from '../../../salesforce/errors.js';
import type { Org } from '../../../salesforce/org.js';
import { type ReportType, reportType, typeNameOfReport } from '../../../salesforce/report-types.js';
import { didYouMean } from '../../../text/suggest.js';
import type { SpecRules } from '../../by-transport.js';
import { sitesToXml } from '../../filters/convert.js';
import { withTrueDays } from '../../filters/day-order.js';
import { normalizeSites } from '../../filters/same-value.js';
import { describedColumn } from '../../filters/sites.js';
import type { Surroundings } from '../../kind.js';
import { definitionIn } from '../../report-type/definition.js';
import { columnsOf, type ReportTypeSpec } from '../../report-type/spec.js';
import { infoOf, spellColumnsIn } from '../../spell-columns.js';
import { columnsNamed, mapColumns } from '../columns.js';
import { fitColumns } from '../defaults.js';
import { canonicalForXml, isPlainBar } from '../metadata.js';
import { inEachBlock, preflight, suggestColumn } from '../preflight.js';
import { rest } from '../rest.js';
import { inRestSpelling, reportSites } from '../sites.js';
import { type Block, blocksOf, customTypeOf, isCustomType, mapBlocks, type ReportSpec, twinIn } from '../spec.js';
import { withAdditions } from './additions.js';
import { withAllTimeIn } from './all-time.js';
import { reportXml } from './index.js';

/** The defaults of these blocks' types, by name. A type that REST will not describe has none. */
async function defaultsOf(org: Org, blocks: Block[]): Promise<Map<string, ReportType['defaults'] | undefined>> {
  const names = blocks.map(({ type }) => type);
  const types = await Promise.all(names.map((name) => reportType(org, name).catch(orRefused)));
  return new Map(names.map((name, i) => [name, types[i]?.defaults]));
}

/**
 * Writes out what a deploy would leave empty or choose otherwise than REST: a new report's columns, all time, a custom
 * type's scope, and any scope where an old one might be kept. Columns and values get the XML's spelling.
 */
export async function beforeDeploy(org: Org, declared: ReportSpec, live?: ReportSpec): Promise<ReportSpec> {
  const lacksScope = (block: Block, i: number): boolean =>
    !block.scope && (isCustomType(block.type) || !!twinIn(live, block, i)?.scope);
  const lacksColumns = (block: Block): boolean => !block.columns && !block.xml?.columns;
  const blocks = blocksOf(declared).map(([block]) => block);
  const defaults = await defaultsOf(
    org,
    blocks.filter((block, i) => lacksScope(block, i) || lacksColumns(block)),
  );
  // The describe's columns are in REST's spelling, so they are fitted to the report in that.
  const spec = blocks.some(lacksColumns) ? await inRestSpelling(org, declared) : declared;
  const filled = mapBlocks(spec, (block, i) => {
    const { scope = 'organization', columns = [] } = defaults.get(block.type) ?? {};
    const scoped = lacksScope(block, i) ? { ...block, scope } : block;
    const fitted = { ...block, groupBy: block.groupBy ?? spec.groupBy };
    return lacksColumns(block) ? canonicalForXml({ ...scoped, columns: fitColumns(columns, fitted) }) : scoped;
  });
  const spelled = await spellColumnsIn(org, mapColumns, filled, 'metadata');
  return withAllTimeIn(org, await sitesToXml(org, spelled, reportSites(org, spelled)), live);
}

export function afterRetrieve(org: Org, retrieved: { id: string; spec: ReportSpec }[]): Promise<ReportSpec[]> {
  return Promise.all(
    retrieved.map(({ id, spec }) => {
      // A dashboard asks for the types of its reports.
      void typeNameOfReport(org, id, spec.type);
      const readByRest = async () => (await rest.read(org, id).catch(orRefused))?.spec;
      return withTrueDays(org, spec, reportSites(org, spec), readByRest);
    }),
  );
}

/** The report without a setting that changes nothing, and that this org refused all the same. */
export function afterRefusal(spec: ReportSpec, problem: string): ReportSpec | undefined {
  const { chart, filterLanguage } = spec;
  // An org without Translation Workbench refuses any language, even the one that no language means.
  if (filterLanguage === 'en_US' && /language/i.test(problem)) return { ...spec, filterLanguage: undefined };
  if (!chart?.options?.legendPosition || !isPlainBar(chart) || !/legend/i.test(problem)) return undefined;
  return { ...spec, chart: { ...chart, options: { ...chart.options, legendPosition: undefined } } };
}

/** A custom type's own definition says what its XML can name. It is retrieved only if the describe leaves a doubt. */
async function checkCustomColumns(
  block: ReportSpec,
  { org, live, declared }: Surroundings<ReportSpec>,
): Promise<Finding[]> {
  const held = new Set(live && columnsNamed(live).map(({ column }) => column));
  const planned = declared({ type: 'report-type', name: customTypeOf(block.type) ?? '' }) as ReportTypeSpec | undefined;
  for (const column of planned ? columnsOf(planned) : []) held.add(column);
  // Formulas and cross filters name fields in other ways.
  const unproven = columnsNamed(block).filter(
    ({ column, use, object }) =>
      !(object || use === 'formula' || held.has(column) || own({ ...block.buckets, ...block.rowFormulas }, column)),
  );
  if (unproven.length === 0) return [];
  const described = await reportType(org, block.type).catch(orRefused);
  const doubted = unproven.filter(
    ({ column }) => planned || !column.includes('$') || !describedColumn(described, column),
  );
  const definition = planned ?? (doubted.length > 0 ? await definitionIn(org, block.type) : undefined);
  if (!definition) return [];
  const [info, columns] = [infoOf(block.type, described, definition), columnsOf(definition)];
  const known = new Set(columns.map((column) => column.toLowerCase()));
  return doubted.flatMap(({ column, path }): Finding[] => {
    const spelled = (respell(column, info, 'xml') ?? column).toLowerCase();
    // A lookup's own fields follow it after a dot, and so does CONVERT.
    if (known.has(spelled) || known.has(spelled.replace(/\.\w+$/, ''))) return [];
    const meant = columnsMeant(column, info);
    const finding =
      meant.length > 0
        ? error(
            'unknown-spelling',
            path,
            `It is not certain which column of ${block.type} ${column} is. Write ${inWords(meant, 'or')}.`,
          )
        : error(
            'unknown-column',
            path,
            `Report type ${block.type} has no column ${column}.${didYouMean(column, columns) || (described ? suggestColumn(column, described) : '')}`,
          );
    return [{ ...finding, cause: `column ${block.type} ${column}`, missing: { column } }];
  });
}

async function checkBlock(block: ReportSpec, surroundings: Surroundings<ReportSpec>): Promise<Finding[]> {
  const asRestWould = (await preflight(block, surroundings).catch(orRefused)) ?? [];
  if (!isCustomType(block.type)) return asRestWould;
  return [
    ...(await checkCustomColumns(block, surroundings)),
    ...asRestWould.filter(({ code, path }) => code !== 'unknown-column' || path[0] === 'crossFilters'),
  ];
}

export const rules: SpecRules<ReportSpec> = {
  async normalize(live, like, org, looseMatch) {
    const sites = { live: reportSites(org, live), like: reportSites(org, like) };
    const unlike = blocksOf(like).flatMap(([block], i) => {
      const twin = twinIn(live, block, i);
      const hasNone = [twin, block].filter((each) => each?.dateFilter === 'none').length === 1;
      return twin && (twin.scope !== block.scope || hasNone) ? [block] : [];
    });
    const defaults = await defaultsOf(org, unlike);
    return reportXml.normalize(await normalizeSites(org, live, sites, looseMatch), like, {
      typeDefaults: (type) => defaults.get(type),
    });
  },
  complete: async (declared, context) => withAdditions(declared, context),
  preflight: (spec, surroundings) => inEachBlock(spec, surroundings, checkBlock),
};
