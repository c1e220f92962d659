import { nameOf } from '../../core/address.js';
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { equal, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { inWords, sameName } from '../../core/words.js';
import { matchField } from '../../fields/index.js';
import { objectFields, objectNames } from '../../salesforce/objects.js';
import type { Org } from '../../salesforce/org.js';
import { listReportTypes, type ReportType, reportType } from '../../salesforce/report-types.js';
import { didYouMean } from '../../text/suggest.js';
import { checkSites } from '../filters/check-value.js';
import { describedColumn } from '../filters/sites.js';
import type { Surroundings } from '../kind.js';
import { summarised } from '../measures.js';
import { infoOf } from '../spell-columns.js';
import { columnsNamed, type NamedColumn } from './columns.js';
import { fieldNamed, inRestSpelling, reportSites } from './sites.js';
import {
  type Block,
  blocksOf,
  customTypeOf,
  dateFilterOf,
  groupingsOf,
  measuresOf,
  type ReportSpec,
  twinIn,
} from './spec.js';

/** Whether a report of this type can use the column. Its own buckets and row formulas count. */
export function hasColumn(spec: ReportSpec, type: ReportType, column: string): boolean {
  // Real reports group by one date twice as CLOSE_DATE2, and name a parent's field FK_$…; types may list neither.
  const isUnlisted =
    /^date/.test(type.columns.get(column.replace(/[2-5]$/, ''))?.dataType ?? '') || column.startsWith('FK_$');
  const isOwn = own(spec.buckets, column) !== undefined || own(spec.rowFormulas, column) !== undefined;
  return type.columns.size === 0 || isOwn || isUnlisted || describedColumn(type, column) !== undefined;
}

export function suggestColumn(column: string, type: ReportType): string {
  const info = infoOf(type.name, type);
  const meant = [...type.columns.values()].filter(
    ({ name, label }) => sameName(label, column) || (column.includes('$') && matchField(column, name, info)),
  );
  return meant.length > 0
    ? ` Did you mean ${inWords(
        meant.map(({ name }) => name),
        'or',
        3,
      )}?`
    : didYouMean(column, type.columns.keys()) || ` \`sfplan types ${type.name}\` lists its columns.`;
}

/** Elsewhere an org may name columns in ways that its report types do not list, so a stranger is only a warning. */
const mustBeListed = ({ use, path }: NamedColumn): boolean =>
  !['cross filter', 'formula', 'chart'].includes(use) && path[0] !== 'historicalColumns' && path[2] !== 'sortBy';

export function* checkColumns(spec: ReportSpec, type: ReportType, unproven: NamedColumn[]): Generator<Finding> {
  for (const named of unproven) {
    const { column, path, use, object } = named;
    if (object || hasColumn(spec, type, column) || (use === 'formula' && own(spec.formulas, column))) continue;
    if (use === 'date filter' && column === type.defaults.dateColumn) continue;
    const message = `Report type ${type.name} has no column ${column} in this org.${suggestColumn(column, type)}`;
    const finding = mustBeListed(named) ? error : warning;
    yield {
      ...finding('unknown-column', path, message),
      cause: `column ${type.name} ${column}`,
      missing: { column },
    };
  }
}

async function checkRelatedObjects(org: Org, spec: ReportSpec, unproven: NamedColumn[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [i, cross] of (spec.crossFilters ?? []).entries()) {
    const named = unproven.filter(({ object, path }) => object && path[1] === i);
    const object = named[0]?.object;
    if (!object) continue;
    const fields = await objectFields(org, object);
    if (!fields) {
      const message = `This org has no object ${object} that ${org.user.username} can see.${didYouMean(object, await objectNames(org))}`;
      findings.push(warning('unknown-object', ['crossFilters', i, cross.with ? 'with' : 'without'], message));
      continue;
    }
    for (const { column, path } of named) {
      const known = path[2] === 'joinOn' ? fields.filter(({ dataType }) => dataType === 'reference') : fields;
      if (known.length === 0 || fieldNamed(known, column)) continue;
      const field = column.slice(column.indexOf('.') + 1);
      const names = known.flatMap(({ name, relationship }) => [relationship ?? name, name]);
      const what = path[2] === 'joinOn' ? 'lookup' : 'field';
      const message = `${object} has no ${what} ${field} in this org.${didYouMean(field, names)}`;
      findings.push({ ...warning('unknown-column', path, message), missing: { column, object } });
    }
  }
  return findings;
}

/** A chart can draw only what its report groups by and measures. A column that the type lacks has its own warning. */
function* checkChart(spec: ReportSpec, type: ReportType, live: ReportSpec | undefined): Generator<Finding> {
  const drawable = { groupBy: groupingsOf(spec).map(({ column }) => column), measures: ['count', ...measuresOf(spec)] };
  for (const key of spec.limit ? [] : (['groupBy', 'measures'] as const)) {
    for (const [i, name] of (spec.chart?.[key] ?? []).entries()) {
      const column = key === 'groupBy' ? name : summarised(name);
      const isHeld = live?.chart?.[key]?.includes(name) && equal(live[key], spec[key]);
      if (drawable[key].includes(name) || isHeld || (column && !hasColumn(spec, type, column))) continue;
      const message = `The chart uses ${name}, which is not in this report's ${key}.${didYouMean(name, drawable[key])}`;
      yield warning('chart-mismatch', ['chart', key, i], message);
    }
  }
}

function* checkFilters(spec: ReportSpec, type: ReportType, live: ReportSpec | undefined): Generator<Finding> {
  for (const [i, filter] of (spec.filters ?? []).entries()) {
    const column = type.columns.get(filter.column);
    if (!column || live?.filters?.some((held) => equal(held, filter))) continue;
    const operators = own(type.operators, column.dataType);
    if (!column.filterable) {
      yield error(
        'invalid-filter',
        ['filters', i, 'column'],
        `${column.name} cannot be filtered on. Use another column.`,
      );
    } else if (operators?.length && !operators.includes(filter.operator)) {
      const message = `${filter.operator} does not suit ${column.name}, a ${column.dataType} column. Use ${inWords(operators, 'or')}.`;
      yield error('invalid-operator', ['filters', i, 'operator'], message);
    }
  }
}

/** A report's standard filters, less the params of its XML that filter nothing: one with no value, and `terr: all`. */
export const effectiveParams = ({ standardFilters = {} }: ReportSpec, type?: ReportType): [string, string][] =>
  Object.entries(standardFilters).filter(
    ([name, value]) => own(type?.standardFilters, name) || !(value === '' || (name === 'terr' && value === 'all')),
  );

// These lists are not known to be complete, so a value outside one is only a warning.
function* checkChoices(spec: ReportSpec, type: ReportType, live: ReportSpec | undefined): Generator<Finding> {
  function* among(
    value: string | undefined,
    held: string | undefined,
    known: string[],
    what: string,
    path: Path,
  ): Generator<Finding> {
    if (value === undefined || value === held || known.length === 0 || known.includes(value)) return;
    const hint = didYouMean(value, known) || ` It lists ${inWords(known)}.`;
    yield warning('unknown-value', path, `Report type ${type.name} does not list the ${what} ${value}.${hint}`);
  }
  yield* among(spec.scope, live?.scope, type.scopes, 'scope', ['scope']);
  yield* among(dateFilterOf(spec)?.range, live && dateFilterOf(live)?.range, type.dateRanges, 'date range', [
    'dateFilter',
    'range',
  ]);
  for (const [name, value] of effectiveParams(spec, type)) {
    const held = own(live?.standardFilters, name);
    yield* among(name, held && name, Object.keys(type.standardFilters), 'standard filter', ['standardFilters', name]);
    yield* among(value, held, own(type.standardFilters, name) ?? [], `${name} value`, ['standardFilters', name]);
  }
}

async function checkAgainstType(org: Org, spec: ReportSpec, type: ReportType, live?: ReportSpec): Promise<Finding[]> {
  // What the org already holds is evidence enough, whatever the type lists.
  const held = new Set(live && columnsNamed(live).map(({ column }) => column));
  const unproven = columnsNamed(spec).filter(({ column }) => !held.has(column));
  return [
    ...checkColumns(spec, type, unproven),
    ...checkFilters(spec, type, live),
    ...checkChoices(spec, type, live),
    ...checkChart(spec, type, live),
    ...(await checkRelatedObjects(org, spec, unproven)),
    ...(await checkSites(org, reportSites(org, spec), live ? reportSites(org, live) : [])),
  ];
}

export async function unknownType(org: Org, name: string): Promise<string> {
  const types = await listReportTypes(org);
  const byLabel = types.find(({ label }) => sameName(label, name));
  const hint = didYouMean(
    byLabel?.name ?? name,
    types.map((type) => type.name),
  );
  return `This org has no report type ${name}.${hint || ' `sfplan types` lists those it has.'}`;
}

/** How REST will describe a type that this plan deploys is not known. */
export function isRedefined(type: string, { changes }: Pick<Surroundings, 'changes'>): boolean {
  const name = customTypeOf(type);
  const isOfType = (address: string): boolean => address.startsWith('report-type/') && sameName(nameOf(address), name);
  return name !== undefined && changes.some(({ address, after }) => after && isOfType(address));
}

async function checkBlock(block: ReportSpec, surroundings: Surroundings<ReportSpec>): Promise<Finding[]> {
  const { org, live } = surroundings;
  if (isRedefined(block.type, surroundings)) return [];
  const type = await reportType(org, block.type);
  if (type)
    return checkAgainstType(org, await inRestSpelling(org, block), type, live && (await inRestSpelling(org, live)));
  if (live?.type === block.type) return [];
  return [
    { ...error('unknown-report-type', ['type'], await unknownType(org, block.type)), cause: `type ${block.type}` },
  ];
}

/** Runs a check on the report, or on each block of a joined one beside the org's copy of that block. */
export async function inEachBlock(
  spec: ReportSpec,
  surroundings: Surroundings<ReportSpec>,
  check: typeof checkBlock,
): Promise<Finding[]> {
  const asReport = (block: Block): ReportSpec => ({ via: spec.via, folder: spec.folder, ...block });
  const findings: Finding[] = [];
  for (const [i, [block, path]] of blocksOf(spec).entries()) {
    const twin = twinIn(surroundings.live, block, i);
    for (const finding of await check(asReport(block), { ...surroundings, live: twin && asReport(twin) }))
      findings.push({ ...finding, path: [...path, ...finding.path] });
  }
  return findings;
}

export const preflight = (spec: ReportSpec, surroundings: Surroundings<ReportSpec>): Promise<Finding[]> =>
  inEachBlock(spec, surroundings, checkBlock);

export function* checkNoColumns(spec: ReportSpec): Generator<Finding> {
  if (spec.columns?.length !== 0 || groupingsOf(spec).length === 0) return;
  const message =
    'REST saves a grouped report that has no columns with every column. Add `via: metadata`, or list one.';
  yield error('needs-metadata', ['columns'], message);
}
