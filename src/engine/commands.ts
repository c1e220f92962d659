// The commands that go from a project's manifests to a plan, for the command line and the library alike.

import { type Diagnostic, SfplanError, throwOnErrors } from '../core/diagnostics.js';
import { overwriteAsked } from '../core/guards.js';
import type { Plan } from '../core/plan.js';
import { type LoadOptions, loadManifests, type Manifests } from '../manifest/load.js';
import { DEFAULT_PARALLELISM } from '../salesforce/client.js';
import { applySaved, requireDigest } from './apply/saved-plan.js';
import { type Applying, type ApplyResult, apply } from './apply.js';
import { withTokensResolved } from './dx/tokens.js';
import { type Intent, manifestIntent, sparedBy, targeting } from './plan/intent.js';
import { type Listing, listAndReadDeclared, listOrg } from './plan/listing.js';
import { makePlan } from './plan/make-plan.js';
import { rollbackIntent } from './plan/rollback.js';
import { planFor } from './plan.js';
import { type Confirm, openSession, requireBranch, type Session, type Workspace, withSession } from './session.js';

export type PlanOptions = {
  /** Only these addresses, and what they need. */
  targets?: string[];
  /** Describe every resource, even those that the ledger vouches for. */
  refresh?: boolean;
  /** Addresses whose drift may be overwritten, and that may be replaced or deleted even if they cannot be read. */
  overwrite?: string[];
  /** Any drift may be overwritten. */
  overwriteDrift?: boolean;
  /** Also ask the org about what the Metadata API is to write, by a deploy that saves nothing. */
  validate?: boolean;
  /** Run each changed report before and after. This puts business data in the plan. */
  previewData?: boolean;
};

export type ApplyOptions = Omit<PlanOptions, 'previewData' | 'validate'> & {
  /** A plan to run as it is, whatever the manifests say by now. It needs no other approval. */
  plan?: Plan;
  expectDigest?: string;
  autoApprove?: boolean;
  /** Asked once, after the `plan` event. Without it, `autoApprove` or `plan`, nothing is written. */
  confirm?: Confirm;
  allowMassDelete?: boolean;
  parallelism?: number;
  /** Once aborted, what is in flight finishes, the ledger is saved and the lock is freed. */
  signal?: AbortSignal;
};

export type Ready = { session: Session; manifests: Manifests; listing: Listing };

export type Preparation = LoadOptions & {
  /** Lists the org. `isEarly`: a large project is still being parsed, so there is time to read ahead. */
  survey?(session: Session, isEarly: boolean): Promise<Listing>;
  /** Only then does a broken team rule stop it, and are the tokens of DX files resolved. */
  appliesManifests?: boolean;
};

/** Reads the manifests and surveys the org. A wrong manifest is reported first, whatever else is wrong. */
export async function withManifests<T>(
  workspace: Workspace,
  work: (ready: Ready) => Promise<T>,
  { survey = listOrg, appliesManifests, ...options }: Preparation = {},
): Promise<T> {
  let opening: Promise<Session> | undefined;
  let reading: Promise<Listing> | undefined;
  const finished = new AbortController();
  function start(isEarly = false): Promise<[Session, Listing]> {
    opening ??= openSession(workspace, finished.signal);
    reading ??= opening.then((session) => survey(session, isEarly));
    return Promise.all([opening, reading]);
  }
  try {
    // A large project is parsed while the org is read.
    const whenLarge = (): void => void start(true).catch(() => {});
    const loading = { ...options, whenLarge, ignoresRules: !appliesManifests };
    const written = workspace.manifests ?? (await loadManifests(workspace.project, workspace.environment, loading));
    const manifests = appliesManifests ? await withTokensResolved(workspace, written) : written;
    throwOnErrors(manifests.diagnostics);
    const [session, listing] = await start();
    return await work({ session, manifests, listing });
  } finally {
    // A wrong manifest does not wait for a sign-in that hangs.
    finished.abort();
    await (await opening?.catch(() => undefined))?.close();
  }
}

const toApply = (targets: string[] = []): Preparation => ({
  survey: (session, isEarly) => (isEarly && targets.length === 0 ? listAndReadDeclared : listOrg)(session),
  appliesManifests: true,
});

/** A plan that says only why there is none. */
export const failedPlan = (project: string, environment: string, diagnostics: Diagnostic[]): Plan =>
  makePlan({ project, environment, orgId: '' }, { diagnostics });

/** What the org would refuse is in the plan's diagnostics. Wrong manifests, and failures to read, are thrown. */
export function planProject(workspace: Workspace, options: PlanOptions = {}): Promise<Plan> {
  const { targets, refresh, previewData, validate } = options;
  async function plan({ session, manifests, listing }: Ready): Promise<Plan> {
    const intent = manifestIntent(manifests, targets, listing.file.ledger);
    const planned = await planFor(session, intent, { refresh, listing, overwrite: overwriteAsked(options) });
    if (validate)
      planned.plan = await (await import('./plan/validate.js')).validated(session, planned, manifests.origins);
    return previewData ? (await import('./data/preview.js')).withPreviews(session, planned) : planned.plan;
  }
  return withManifests(workspace, plan, toApply(targets));
}

export function applying({ org }: Session, command: string, options: ApplyOptions): Applying {
  const { parallelism = DEFAULT_PARALLELISM, expectDigest } = options;
  if (!Number.isInteger(parallelism) || parallelism < 1)
    throw new SfplanError('usage', 'parallelism must be a whole number, 1 or more.');
  org.client.setParallelism(parallelism);
  return {
    command,
    parallelism,
    approval: options.autoApprove || options.confirm,
    overwrite: overwriteAsked(options),
    allowMassDelete: options.allowMassDelete,
    refresh: options.refresh,
    signal: options.signal,
    expect: (plan) => requireDigest(plan, expectDigest),
  };
}

export async function applyProject(workspace: Workspace, options: ApplyOptions): Promise<ApplyResult> {
  const { plan, targets } = options;
  await requireBranch(workspace, plan);
  if (!plan) {
    const work = ({ session, manifests, listing }: Ready): Promise<ApplyResult> =>
      apply(session, () => manifestIntent(manifests, targets, listing.file.ledger), {
        ...applying(session, 'apply', options),
        listing,
      });
    return withManifests(workspace, work, toApply(targets));
  }
  if (targets?.length)
    throw new SfplanError('usage', 'A saved plan runs whole. Pass --target to `sfplan plan` when you make it.');
  requireDigest(plan, options.expectDigest);
  return withSession(workspace, (session) => applySaved(session, plan, applying(session, 'apply', options)));
}

export async function destroyProject(workspace: Workspace, options: ApplyOptions): Promise<ApplyResult> {
  const { environment } = workspace;
  if (environment.prune === false) {
    throw new SfplanError(
      'no-prune',
      `${environment.name} has prune: false, so nothing may be deleted there. Nothing was done.`,
    );
  }
  await requireBranch(workspace);
  // The manifests matter only for what they skip or forget, which is never deleted.
  const destroy = ({ session, manifests, listing }: Ready): Promise<ApplyResult> => {
    const nothing: Intent = { resources: [], ...sparedBy(manifests), destroys: true };
    const intent = targeting(nothing, options.targets, listing.file.ledger);
    return apply(session, () => intent, { ...applying(session, 'destroy', options), listing });
  };
  return withManifests(workspace, destroy, { allowEmpty: true });
}

function wayBack({ project }: Workspace, run: number | undefined, { targets }: PlanOptions) {
  // An apply may plan again under the lock. By then the last run can be another's, even a rollback of this same run.
  let first = run;
  return async ({ file }: Listing): Promise<Intent> => {
    const intent = await rollbackIntent(file, first, project.forget);
    first = intent.undoes;
    return targeting(intent, targets, file.ledger);
  };
}

/** What `rollBack` would do, with the digest that it can be held to. */
export function planRollback(workspace: Workspace, run: number | undefined, options: PlanOptions): Promise<Plan> {
  return withSession(workspace, async (session) => {
    const listing = await listOrg(session);
    const intent = await wayBack(workspace, run, options)(listing);
    const planned = await planFor(session, intent, {
      listing,
      refresh: options.refresh,
      overwrite: overwriteAsked(options),
    });
    return planned.plan;
  });
}

export const rollBack = (workspace: Workspace, run: number | undefined, options: ApplyOptions): Promise<ApplyResult> =>
  withSession(workspace, (session) =>
    apply(session, wayBack(workspace, run, options), applying(session, 'rollback', options)),
  );
