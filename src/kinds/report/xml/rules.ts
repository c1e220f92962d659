// How a report that goes by the Metadata API is compared and checked. A deploy replaces all of it, so little is left to the org.
import { error, type Finding, warning } from '../../../core/diagnostics.js';
import { equal, own } from '../../../core/json.js';
import { sameName } from '../../../core/words.js';
import { orRefused } from '../../../salesforce/errors.js';
import { type ReportType, reportType } from '../../../salesforce/report-types.js';
import { didYouMean } from '../../../text/suggest.js';
import type { SpecRules } from '../../by-transport.js';
import { fieldOf } from '../../filters/sites.js';
import type { Surroundings } from '../../kind.js';
import { listTypes } from '../../report-type/listing.js';
import { columnsOf, type ReportTypeSpec } from '../../report-type/spec.js';
import { columnsNamed } from '../columns.js';
import { isPlainBar } from '../metadata.js';
import { checkColumns, unknownType } from '../preflight.js';
import { type Block, blocksOf, customTypeOf, isCustomType, mapBlocks, type ReportSpec } from '../spec.js';
import { twinIn, withAdditions } from './additions.js';
import { withAllTimeIn } from './all-time.js';
import { reportXml } from './index.js';

const filtersOf = (spec: ReportSpec): { type: string; column: string; value: unknown }[] =>
  blocksOf(spec).flatMap(([{ type, filters = [], crossFilters = [] }]) =>
    [...filters, ...crossFilters.flatMap((cross) => cross.filters ?? [])].map(({ column, value }) => ({
      type,
      column,
      value,
    })),
  );

/** Nobody has shown that the two APIs spell a custom type's columns alike, so REST is asked only about standard types. */
const standardType = (org: Surroundings['org'], type: string): Promise<ReportType | undefined> | undefined =>
  customTypeOf(type) ? undefined : reportType(org, type).catch(orRefused);

/** The defaults of these blocks' types, by name. A type that REST will not describe has none. */
async function defaultsOf(
  org: Surroundings['org'],
  blocks: Block[],
): Promise<Map<string, ReportType['defaults'] | undefined>> {
  const names = blocks.map(({ type }) => type);
  const types = await Promise.all(names.map((name) => reportType(org, name).catch(orRefused)));
  return new Map(names.map((name, i) => [name, types[i]?.defaults]));
}

/** Writes out what the org would otherwise choose: all time, a custom type's scope, and any scope where an old one might be kept. */
export async function beforeDeploy(org: Surroundings['org'], spec: ReportSpec, live?: ReportSpec): Promise<ReportSpec> {
  const lacksScope = (block: Block, i: number): boolean =>
    !block.scope && (isCustomType(block.type) || !!twinIn(live, block, i)?.scope);
  const defaults = await defaultsOf(
    org,
    blocksOf(spec)
      .map(([block]) => block)
      .filter(lacksScope),
  );
  const scoped = mapBlocks(spec, (block, i) =>
    lacksScope(block, i) ? { ...block, scope: defaults.get(block.type)?.scope ?? 'organization' } : block,
  );
  return withAllTimeIn(org, scoped, live);
}

/** The report without a setting that changes nothing, and that this org refused all the same. */
export function afterRefusal(spec: ReportSpec, problem: string): ReportSpec | undefined {
  const { chart, filterLanguage } = spec;
  // An org without Translation Workbench refuses any language, even the one that no language means.
  if (filterLanguage === 'en_US' && /language/i.test(problem)) return { ...spec, filterLanguage: undefined };
  if (!chart?.options?.legendPosition || !isPlainBar(chart) || !/legend/i.test(problem)) return undefined;
  return { ...spec, chart: { ...chart, options: { ...chart.options, legendPosition: undefined } } };
}

function* checkCustomColumns(block: ReportSpec, type: ReportTypeSpec): Generator<Finding> {
  const columns = columnsOf(type);
  const known = new Set(columns.map((column) => column.toLowerCase()));
  for (const { column, path, use } of columnsNamed(block)) {
    // Formulas and cross filters name fields in other ways, and a lookup's own fields follow it after a dot.
    if (use === 'formula' || use === 'cross filter' || own(block.buckets, column) || own(block.rowFormulas, column))
      continue;
    if (known.has(column.toLowerCase()) || known.has(column.toLowerCase().replace(/\.\w+$/, ''))) continue;
    const message = `Report type ${block.type} has no column ${column}.${didYouMean(column, columns)}`;
    yield { ...warning('unknown-column', path, message), cause: `column ${block.type} ${column}` };
  }
}

/** REST's lists may lack what XML can name, so only a custom type that is nowhere is an error. `plan --validate` asks the org itself. */
async function checkBlock(block: ReportSpec, { org, live, declared }: Surroundings<ReportSpec>): Promise<Finding[]> {
  const name = customTypeOf(block.type);
  const planned = name && declared({ type: 'report-type', name });
  if (planned) return [...checkCustomColumns(block, planned as ReportTypeSpec)];
  if (name && (await listTypes(org)).some((row) => sameName(row.name, name))) return [];
  const type = await reportType(org, block.type).catch(orRefused);
  if (type && !name) {
    const held = new Set(
      live && blocksOf(live).flatMap(([part]) => columnsNamed(part as ReportSpec).map(({ column }) => column)),
    );
    const unproven = columnsNamed(block).filter(({ column }) => !held.has(column));
    return [...checkColumns(block, type, unproven)].map((finding) => ({ ...finding, severity: 'warning' }));
  }
  if (type || live?.type === block.type) return [];
  const finding = (name ? error : warning)('unknown-report-type', ['type'], await unknownType(org, block.type));
  return [{ ...finding, cause: `type ${block.type}` }];
}

export const rules: SpecRules<ReportSpec> = {
  async normalize(live, like, org, looseMatch) {
    const [held, checkboxes] = [filtersOf(live), new Set<string>()];
    for (const [i, { type, column, value }] of filtersOf(like).entries()) {
      const other = held[i]?.value;
      if (equal(other, value) || ![other, value].every((text) => /^(true|false|0|1)$/i.test(String(text)))) continue;
      const { dataType } = fieldOf(await standardType(org, type), column);
      if (dataType ? dataType === 'boolean' : looseMatch(String(other), String(value))) checkboxes.add(column);
    }
    const unlike = blocksOf(like).flatMap(([block], i) => {
      const twin = twinIn(live, block, i);
      const hasNone = [twin, block].filter((each) => each?.dateFilter === 'none').length === 1;
      return twin && (twin.scope !== block.scope || hasNone) ? [block] : [];
    });
    const defaults = await defaultsOf(org, unlike);
    return reportXml.normalize(live, like, {
      isCheckbox: (column) => checkboxes.has(column),
      typeDefaults: (type) => defaults.get(type),
    });
  },
  complete: async (declared, context) => withAdditions(declared, context),
  async preflight(spec, surroundings) {
    const findings: Finding[] = [];
    for (const [block, path] of blocksOf(spec))
      for (const finding of await checkBlock(block as ReportSpec, surroundings))
        findings.push({ ...finding, path: [...path, ...finding.path] });
    return findings;
  },
};
