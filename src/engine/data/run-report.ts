import { asObject, equal, type JsonObject, omit } from '../../core/json.js';
import { ALWAYS } from '../../core/loose-match.js';
import { inWords } from '../../core/words.js';
import { decode } from '../../kinds/report/decode.js';
import { withoutDefaults } from '../../kinds/report/defaults.js';
import { encode } from '../../kinds/report/encode.js';
import { report } from '../../kinds/report/index.js';
import { fromOrg, toOrg } from '../../kinds/report/sites.js';
import type { Filter, ReportSpec } from '../../kinds/report/spec.js';
import { awaitRun, downloadWorkbook, forOneRun, runSaved, runUnsaved, startRun } from '../../salesforce/report-runs.js';
import { reportType } from '../../salesforce/report-types.js';
import { allRows } from './all-rows.js';
import { inRestTerms, savedDefinition, writtenDefinition } from './definition.js';
import { type Finder, type Found, savedId } from './find.js';
import { withFilters } from './report-filters.js';
import { decodeResult, type ReportResult } from './result.js';
import { requireRunnable, unsavedMetadata, withoutFolder } from './unsaved.js';

/** `details` asks for the rows even of a report that hides them, and `everyRow` for those past the first 2,000. */
export type RunOptions = { live?: boolean; async?: boolean; details?: boolean; everyRow?: boolean; filters?: Filter[] };

/** `source` is whose definition ran. `run` is the id of an asynchronous run. `problem` says why this is not what was asked for. */
export type ReportRun = { address: string; source: 'manifest' | 'org'; run?: string; problem?: string } & ReportResult;

const ROW_CHOOSERS = [
  'scope',
  'filters',
  'filterLogic',
  'dateFilter',
  'standardFilters',
  'crossFilters',
  'limit',
] as const;

/** The keys of reportMetadata that make the saved report run as `spec`; undefined when it does already. */
async function changesFor(
  { orgIndex }: Finder,
  spec: ReportSpec,
  saved: ReportSpec,
  raw: JsonObject,
): Promise<JsonObject | undefined> {
  const type = await reportType(orgIndex.org, spec.type);
  const encoded = async (one: ReportSpec): Promise<JsonObject> =>
    omit(encode(await toOrg(orgIndex.org, withoutFolder(orgIndex, one)), { type, saved: raw, clearing: 'empty' }), [
      'name',
      'description',
      'chart',
    ]);
  const held = await encoded(saved);
  const changed = Object.entries(await encoded(spec)).filter(([key, value]) => !equal(value, held[key]));
  return changed.length > 0 ? forOneRun(raw, Object.fromEntries(changed)) : undefined;
}

/** The guide says that some filters of a saved report cannot be changed for one run. The answer tells which were. */
async function whatWasIgnored(
  { session, orgIndex }: Finder,
  spec: ReportSpec,
  saved: ReportSpec,
  answer: JsonObject,
): Promise<string | undefined> {
  const type = await reportType(session.org, spec.type);
  const ran = await report.normalize(
    withoutDefaults(await fromOrg(session.org, decode(asObject(answer.reportMetadata))), type),
    spec,
    session.org,
    ALWAYS,
    orgIndex.specOf,
  );
  const ignored = ROW_CHOOSERS.filter((key) => !equal(spec[key], saved[key]) && !equal(spec[key], ran[key]));
  if (ignored.length === 0) return undefined;
  return `Salesforce did not take this run's ${inWords(ignored)} as given, so the figures may not be what was asked for.`;
}

function noteUnapplied({ session }: Finder, { address, onlySaved, isAsApplied }: Found): void {
  const message = `This is the org's copy of ${address}, without the changes to its manifest. ${onlySaved}`;
  if (onlySaved && !isAsApplied) session.emit({ type: 'notice', message });
}

export async function runReport(finder: Finder, declared: Found, options: RunOptions): Promise<ReportRun> {
  const { session, orgIndex } = finder;
  const { org } = session;
  const found = await inRestTerms(orgIndex, declared);
  const source = found.resource && !options.live && !found.onlySaved ? 'manifest' : 'org';
  if (found.resource) requireRunnable(found.resource.spec as ReportSpec);
  if (found.onlySaved) savedId(found, `${found.onlySaved} Apply it first.`);
  if (!options.live) noteUnapplied(finder, found);
  if (options.async) savedId(found, 'Only a saved report runs asynchronously: apply it, or leave out --async.');
  if (options.live) savedId(found, 'Apply it, or leave out --live to run its manifest.');
  const saved = found.id ? await savedDefinition(orgIndex, found) : undefined;
  const base = source === 'org' && saved ? saved.spec : await writtenDefinition(orgIndex, found, saved?.spec);
  requireRunnable(base);
  const shown = options.details ? { ...base, show: { ...base.show, details: true } } : base;
  const spec = await withFilters(session, shown, options.filters ?? []);

  async function execute(one: ReportSpec): Promise<{ answer: JsonObject; run?: string; isChanged?: boolean }> {
    if (!saved || (source === 'manifest' && !options.async))
      return { answer: await runUnsaved(org, await unsavedMetadata(orgIndex, one), true) };
    const id = savedId(found);
    const changes = await changesFor(finder, one, saved.spec, saved.raw);
    const run = options.async ? await startRun(org, id, changes) : undefined;
    if (run) session.emit({ type: 'notice', message: `Started run ${run}; waiting for it.` });
    const answer = await (run ? awaitRun(org, id, run) : runSaved(org, id, true, changes));
    return { answer, run, isChanged: changes !== undefined };
  }

  const { answer, run, isChanged } = await execute(spec);
  const problem = saved && isChanged ? await whatWasIgnored(finder, spec, saved.spec, answer) : undefined;
  const ran: ReportRun = { address: found.address, source, run, problem, ...decodeResult(answer), label: spec.label };
  if (!ran.truncated || !options.everyRow || problem) return ran;
  const runPart = async (part: ReportSpec): Promise<ReportResult> => decodeResult((await execute(part)).answer);
  const rows = await allRows(runPart, spec, ran, await reportType(org, spec.type));
  return Array.isArray(rows)
    ? { ...ran, rows, truncated: false }
    : cutShort(ran, `${rows.reason} Split it with --filter.`);
}

export const cutShort = (ran: ReportRun, reason: string): ReportRun => ({
  ...ran,
  problem: `Salesforce returned only the first 2,000 rows of this report. ${reason}`,
});

/** Salesforce makes a workbook only of a saved report, so this is always the org's copy. */
export async function workbookOf(finder: Finder, declared: Found, { live }: RunOptions): Promise<Buffer> {
  const { session, orgIndex } = finder;
  const found = await inRestTerms(orgIndex, declared);
  const id = savedId(found, 'Only a saved report downloads as xlsx: apply it, or use --format csv.');
  const saved = await savedDefinition(orgIndex, found);
  requireRunnable(saved.spec);
  if (!live) noteUnapplied(finder, found);
  const written = live || found.onlySaved ? saved.spec : await writtenDefinition(orgIndex, found, saved.spec);
  if (await changesFor(finder, written, saved.spec, saved.raw)) {
    const message = `The workbook is of the org's copy of ${found.address}, which differs from its manifest.`;
    session.emit({ type: 'notice', message });
  }
  return downloadWorkbook(session.org, id);
}
