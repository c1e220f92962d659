// The two definitions that a report can have: the org's, and its manifest's.
import { isError, SfplanError } from '../../core/diagnostics.js';
import type { Live } from '../../core/kind.js';
import { mapColumns } from '../../kinds/report/columns.js';
import { forRun } from '../../kinds/report/for-run.js';
import { report } from '../../kinds/report/index.js';
import { preflight } from '../../kinds/report/preflight.js';
import { rest } from '../../kinds/report/rest.js';
import type { ReportSpec } from '../../kinds/report/spec.js';
import { spellColumnsIn } from '../../kinds/spell-columns.js';
import { incomplete, type Org } from '../../salesforce/org.js';
import { desiredFor, normalized, type OrgIndex } from '../plan/live.js';
import { type Found, savedId } from './find.js';
import { runsOnlySaved } from './unsaved.js';

/** Throws what the report's type rules out, in better words than the org would. What `known` has is not questioned. */
export async function requireValid(org: Org, spec: ReportSpec, known?: ReportSpec): Promise<void> {
  const problem = (
    await preflight(spec, { org, live: known, planned: async () => undefined, declared: () => undefined, changes: [] })
  ).find(isError);
  if (problem) throw new SfplanError(problem.code, problem.message);
}

/** The report with its manifest and checks in REST's terms. One that REST cannot express is known by the org's copy alone. */
export async function inRestTerms({ org }: OrgIndex, found: Found): Promise<Found> {
  if (!found.resource) return found;
  const { spec: declared, checks } = found.resource;
  const spec = await forRun(org, declared as ReportSpec);
  const spelled = await spellColumnsIn(org, mapColumns, { type: declared.type, checks }, 'rest');
  const resource = { ...found.resource, checks: spelled.checks };
  return 'obstacle' in spec
    ? { ...found, resource, onlySaved: runsOnlySaved(spec.obstacle) }
    : { ...found, resource: { ...resource, spec } };
}

/** The org's copy, spelled as its manifest is. */
export async function savedDefinition(orgIndex: OrgIndex, found: Found): Promise<Live<ReportSpec>> {
  const { address } = found;
  const resource = found.onlySaved ? undefined : found.resource;
  const live = await rest.read(orgIndex.org, savedId(found));
  if (!live) return incomplete(`${address} is listed, but cannot be described`);
  const spec = await normalized(orgIndex, { address, kind: report, resource }, live.spec);
  return { spec: spec as ReportSpec, raw: live.raw };
}

/** What an apply would save: the manifest, with what it leaves to the org taken from the org's copy. */
export async function writtenDefinition(orgIndex: OrgIndex, found: Found, saved?: ReportSpec): Promise<ReportSpec> {
  const { address, resource } = found;
  if (!resource) return saved ?? (await savedDefinition(orgIndex, found)).spec;
  const spec = (await desiredFor(orgIndex, { address, kind: report, resource }, resource.spec, saved)) as ReportSpec;
  await requireValid(orgIndex.org, spec, saved);
  return spec;
}
