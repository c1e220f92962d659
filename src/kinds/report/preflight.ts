import { error, type Finding, warning } from '../../core/diagnostics.js';
import { equal, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { inWords, sameName } from '../../core/words.js';
import { objectFields, objectNames } from '../../salesforce/objects.js';
import type { Org } from '../../salesforce/org.js';
import { listReportTypes, type ReportType, reportType } from '../../salesforce/report-types.js';
import { didYouMean } from '../../text/suggest.js';
import { checkSites } from '../filters/check-value.js';
import { asCheckbox } from '../filters/sites.js';
import type { Surroundings } from '../kind.js';
import { summarised } from '../measures.js';
import { itemsOf } from '../values.js';
import { columnsNamed, type NamedColumn } from './columns.js';
import { fieldNamed, reportSites } from './sites.js';
import { customTypeOf, dateFilterOf, groupingsOf, measuresOf, type ReportSpec } from './spec.js';

/** Whether a report of this type can use the column. Its own buckets and row formulas count. */
export function hasColumn(spec: ReportSpec, type: ReportType, column: string): boolean {
  // A historical column carries its snapshot date, as in Amount__hst.N_DAYS_AGO:1; `.CONVERT` is a converted currency.
  const base = column.replace(/(?<=__hst)\..*$|\.CONVERT$/, '');
  // Real reports group by one date twice as CLOSE_DATE2, and name a parent's field FK_$…; types may list neither.
  const isUnlisted =
    /^date/.test(type.columns.get(column.replace(/[2-5]$/, ''))?.dataType ?? '') || column.startsWith('FK_$');
  const isOwn = own(spec.buckets, column) !== undefined || own(spec.rowFormulas, column) !== undefined;
  return type.columns.size === 0 || isOwn || isUnlisted || type.columns.has(column) || type.columns.has(base);
}

export function suggestColumn(column: string, type: ReportType): string {
  const byLabel = [...type.columns.values()].find(({ label }) => sameName(label, column));
  return byLabel
    ? ` Did you mean ${byLabel.name}?`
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
    yield { ...finding('unknown-column', path, message), cause: `column ${type.name} ${column}` };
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
      findings.push(warning('unknown-column', path, message));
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
    const odd = itemsOf(filter.value ?? []).find((item) => asCheckbox(item) === undefined);
    if (column.dataType === 'boolean' && odd !== undefined) {
      yield error(
        'invalid-filter',
        ['filters', i, 'value'],
        `${column.name} is a checkbox, so "${odd}" means nothing to it. Write true or false.`,
      );
    }
  }
}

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
  for (const [name, value] of Object.entries(spec.standardFilters ?? {})) {
    const held = own(live?.standardFilters, name);
    yield* among(name, held && name, Object.keys(type.standardFilters), 'standard filter', ['standardFilters', name]);
    yield* among(value, held, own(type.standardFilters, name) ?? [], `${name} value`, ['standardFilters', name]);
  }
}

async function checkAgainstType(org: Org, spec: ReportSpec, type: ReportType, live?: ReportSpec): Promise<Finding[]> {
  // What the org already holds is evidence enough, whatever the type lists.
  const held = new Set(live && columnsNamed(live).map(({ column }) => column));
  const unproven = columnsNamed(spec).filter(({ column }) => !held.has(column));
  const refused = [...checkFilters(spec, type, live)];
  const sites = reportSites(org, spec).filter((site) => !refused.some(({ path }) => equal(path, site.path)));
  return [
    ...checkColumns(spec, type, unproven),
    ...refused,
    ...checkChoices(spec, type, live),
    ...checkChart(spec, type, live),
    ...(await checkRelatedObjects(org, spec, unproven)),
    ...(await checkSites(org, sites, live ? reportSites(org, live) : [])),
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

export async function preflight(
  spec: ReportSpec,
  { org, live, changes }: Surroundings<ReportSpec>,
): Promise<Finding[]> {
  // How REST will spell the columns of a type that is yet to be deployed is not known.
  const name = customTypeOf(spec.type);
  if (name && changes.some(({ address, after }) => after && sameName(address, `report-type/${name}`))) return [];
  const type = await reportType(org, spec.type);
  if (type) return checkAgainstType(org, spec, type, live);
  if (live?.type === spec.type) return [];
  return [{ ...error('unknown-report-type', ['type'], await unknownType(org, spec.type)), cause: `type ${spec.type}` }];
}
