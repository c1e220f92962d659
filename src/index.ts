// The library. Everything exported here is a promise to its users, so it is kept small.
import { resolve } from 'node:path';
import { processHost } from './cli/terminal.js';
import { SfplanError, throwOnErrors } from './core/diagnostics.js';
import type { Plan } from './core/plan.js';
import type { Initialised } from './engine/admin/init.js';
import { forget as forgetIn } from './engine/admin/maintain.js';
import type { RunningSimulator } from './engine/admin/simulate.js';
import type { ApplyResult } from './engine/apply.js';
import type { Catalog } from './engine/catalog/catalog.js';
import { type ApplyOptions, applyProject, destroyProject, type PlanOptions, planProject } from './engine/commands.js';
import type { SfplanEvent } from './engine/events.js';
import type { Impact, ImpactOptions } from './engine/impact/impact.js';
import { checkPlan } from './engine/plan/plan-file.js';
import type { ReplaceOptions, ReplaceResult } from './engine/replace/replace.js';
import { type Workspace, withSession } from './engine/session.js';
import { loadManifests } from './manifest/load.js';
import { chooseEnvironment, findProject, readProject } from './manifest/project.js';
import { type Validation, validateProject } from './manifest/validate-project.js';

export type { Diagnostic } from './core/diagnostics.js';
export type { Field } from './core/diff.js';
export type { Change, Drift } from './core/plan.js';
export type { ApplyOptions, ApplyResult, Catalog, Impact, Plan, PlanOptions, ReplaceResult, SfplanEvent, Validation };
export { SfplanError };

export type ProjectOptions = {
  /** The project's folder, or one below it. Default: the working directory. */
  dir?: string;
  environment?: string;
};

export type LoadOptions = ProjectOptions & {
  /** Where credentials and the signs of CI are read. Default: the process's variables. */
  variables?: Record<string, string | undefined>;
  onEvent?(event: SfplanEvent): void;
};

/** A project's manifests, as they were when loaded, for one environment. */
export type Project = {
  readonly dir: string;
  readonly name: string;
  readonly environment: string;
  readonly addresses: readonly string[];
};

const workspaces = new WeakMap<Project, Workspace>();

function workspaceOf(project: Project): Workspace {
  const workspace = workspaces.get(project);
  if (!workspace) throw new SfplanError('usage', 'Pass the project that load() gave.');
  return workspace;
}

/** Reads and checks a project, offline. Throws an SfplanError whose diagnostics hold every problem. */
export async function load({ dir = '.', environment: name, variables, onEvent }: LoadOptions = {}): Promise<Project> {
  const host = { ...processHost(), ...(variables && { variables }) };
  const file = readProject(findProject(dir));
  const environment = chooseEnvironment(file, name ?? host.variables.SFPLAN_ENV);
  const manifests = await loadManifests(file, environment);
  throwOnErrors(manifests.diagnostics);
  const project = {
    dir: file.dir,
    name: file.name,
    environment: environment.name,
    addresses: manifests.resources.map(({ address }) => address),
  };
  workspaces.set(project, { project: file, environment, host, manifests, emit: (event) => onEvent?.(event) });
  return project;
}

/** Compares the project with its org, and never writes. What the org would refuse is in `diagnostics`. */
export async function plan(project: Project, options: PlanOptions = {}): Promise<Plan> {
  return planProject(workspaceOf(project), options);
}

/** Throws when it refuses to start. Once it has started, `ok` and `results` say how it went. */
export async function apply(project: Project, options: ApplyOptions = {}): Promise<ApplyResult> {
  return applyProject(workspaceOf(project), { ...options, plan: options.plan && checkPlan(options.plan, 'The plan') });
}

/** Deletes what the project manages. */
export async function destroy(project: Project, options: Omit<ApplyOptions, 'plan'> = {}): Promise<ApplyResult> {
  return destroyProject(workspaceOf(project), options);
}

/** Stops managing resources, and leaves them in the org. */
export async function forget(
  project: Project,
  addresses: string[],
  options: Pick<ApplyOptions, 'autoApprove' | 'confirm'> = {},
): Promise<void> {
  await withSession(workspaceOf(project), (session) =>
    forgetIn(session, addresses, options.autoApprove || options.confirm),
  );
}

/** Checks the manifests offline: for one environment, or by default for all. */
export async function validate({ dir = '.', environment }: ProjectOptions = {}): Promise<Validation> {
  return validateProject(readProject(findProject(dir)), environment);
}

/** `dx` is a path from `dir`, which is the working directory by default. */
type InRepository<Options> = Omit<Options, 'dir'> & Pick<ProjectOptions, 'dir'>;

const withPaths = <T>({ dir = '.', ...options }: T & { dir?: string; dx?: string }) => ({
  ...options,
  dir: resolve(dir),
  dx: options.dx && resolve(dir, options.dx),
});

/** Finds what uses the fields, values and reports that the working tree has lost since it left `since`. It needs git. */
export async function impact(options: InRepository<ImpactOptions>): Promise<Impact> {
  return (await import('./engine/impact/impact.js')).findImpact(withPaths(options));
}

/** Puts one field, value or user in place of another, offline. What it left as it was is in `unsettled`. */
export async function replace(options: InRepository<ReplaceOptions>): Promise<ReplaceResult> {
  return (await import('./engine/replace/replace.js')).replaceIn(withPaths(options));
}

export type CatalogOptions = LoadOptions & {
  /** A directory of Salesforce DX files, to show in place of a project. */
  dx?: string;
  /** With `environment`: show its manifests, and not its org. */
  offline?: boolean;
  /** List every user's subscriptions, even in an org of over 250 users. */
  allSubscriptions?: boolean;
};

/** A catalogue of the org that `environment` names, of DX files, or else of the manifests. `html` is its page. It never writes. */
export async function catalog(options: CatalogOptions = {}): Promise<Catalog & { html: string }> {
  const { dir = '.', dx, variables, onEvent } = options;
  const [{ makeCatalog, withoutDefinitions }, { renderCatalogHtml }] = await Promise.all([
    import('./engine/catalog/catalog.js'),
    import('./render/html/catalog/index.js'),
  ]);
  const made = await makeCatalog(
    { ...options, dx: dx === undefined ? undefined : { dir: resolve(dir, dx), shown: dx } },
    {
      project: () => readProject(findProject(dir)),
      host: { ...processHost(), ...(variables && { variables }) },
      emit: (event) => onEvent?.(event),
    },
  );
  return { ...withoutDefinitions(made), html: renderCatalogHtml(made) };
}

/** Writes a starter project. */
export async function init({ dir = '.' }: Pick<ProjectOptions, 'dir'> = {}): Promise<Initialised> {
  return (await import('./engine/admin/init.js')).init(resolve(dir), processHost());
}

/** Serves the simulator on loopback until it is closed. */
export async function simulate({
  dir = '.',
  environment,
  port,
}: ProjectOptions & { port?: number } = {}): Promise<RunningSimulator> {
  return (await import('./engine/admin/simulate.js')).serveSimulator(resolve(dir), environment, { port });
}
