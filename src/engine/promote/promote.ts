import { sameId } from '../../core/address.js';
import { isError, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { overwriteFor } from '../../core/guards.js';
import type { Plan } from '../../core/plan.js';
import { viaOf } from '../../core/via.js';
import type { Written } from '../../manifest/draft.js';
import { chooseEnvironment, readProject } from '../../manifest/project.js';
import { type ApplyResult, apply } from '../apply.js';
import { type ApplyOptions, applying, withManifests } from '../commands.js';
import { inEnvironment } from '../diff/two-orgs.js';
import { type Imported, type ImportOptions, importFrom } from '../import/import.js';
import type { Selection } from '../import/select.js';
import { metadataRefusal } from '../import/via.js';
import { type Listing, listOrg } from '../plan/listing.js';
import { planFor } from '../plan.js';
import { type Session, type Workspace, withSession } from '../session.js';
import { requireExact } from './exact.js';
import { type Asked, promotionIntent } from './intent.js';
import { removeManifests } from './prune.js';

export type Promotion = ImportOptions & {
  from: Workspace;
  selection: Selection;
  onImported(imported: Imported): void;
};

/** `pruned` is there with `prune`, once the manifests have been removed. */
export type Promoted = { imported: Imported; pruned?: { addresses: string[]; files: Written } };

type Finish<T> = (
  session: Session,
  ask: (listing: Listing) => Promise<Asked['intent']>,
  check: (plan: Plan) => void,
) => Promise<T>;

/** Imports from one org, and hands the selection to `finish` for the other. */
function promotion<T extends { ok: boolean }>(
  to: Workspace,
  { from, selection, onImported, ...importOptions }: Promotion,
  targets: string[] | undefined,
  finish: Finish<T>,
): Promise<T & Promoted> {
  const [source, target] = [from.environment.name, to.environment.name];
  const oneOrg = new SfplanError(
    'same-org',
    `${source} and ${target} are the same org, so there is nothing to promote. Nothing was written.`,
  );
  if (source === target) throw oneOrg;

  async function work(session: Session): Promise<T & Promoted> {
    const targetRefusal = await metadataRefusal(session.org, target, importOptions.via);
    const importing = withManifests(
      { ...from, newestApiVersion: session.org.apiVersion },
      (ready) =>
        sameId(ready.session.org.id, session.org.id)
          ? Promise.reject(oneOrg)
          : importFrom(ready, selection, { ...importOptions, targetRefusal }),
      { allowEmpty: true },
    );
    const made = await inEnvironment(from, importing);
    const { imported } = made;
    onImported(imported);
    if (imported.conflicts.length > 0) {
      throw new SfplanError(
        'import-incomplete',
        `The import from ${source} left conflicts, so nothing was applied to ${target}.`,
      );
    }
    if (imported.addresses.length + (made.pruning?.addresses.length ?? 0) === 0)
      throw new SfplanError(
        'not-found',
        `Nothing in the selection can be promoted, so nothing was applied to ${target}.`,
      );

    const pinned = from.environment.apiVersion;
    const hasXml = made.items.some(({ kind, held }) => viaOf(kind.name, held) === 'metadata');
    if (hasXml && Number(pinned) > Number(session.org.apiVersion))
      throw new SfplanError(
        'api-version',
        `${source} is read in API version ${pinned}, and ${target} may refuse that XML in ${session.org.apiVersion}. Remove or lower the apiVersion of ${source} in sfplan.yaml, and promote again. Nothing was applied.`,
      );

    // The import may have added to sfplan.yaml.
    const project = readProject(to.project.dir);
    const route = {
      project,
      from: chooseEnvironment(project, source),
      to: chooseEnvironment(project, target),
      noShares: importOptions.noShares,
    };
    let asked: Asked | undefined;
    const result = await finish(
      session,
      async (listing) => {
        asked = await promotionIntent(route, session.org, listing, made, targets);
        const planned = importOptions.exact
          ? await planFor(session, asked.intent, { listing, refresh: true })
          : undefined;
        if (planned && !planned.plan.diagnostics.some(isError)) await requireExact(route, made, planned, asked.isAsked);
        return asked.intent;
      },
      (plan) => asked?.requireClosed(plan),
    );
    const ok = result.ok && imported.ok;
    // Manifests go last, so that a guard's refusal leaves them, and the same command can be run again.
    if (!result.ok || !asked?.pruned.length) return { ...result, ok, imported };
    const files = await removeManifests(project, route.from, asked.manifests, asked.pruned);
    return { ...result, ok, imported, pruned: { addresses: asked.pruned, files } };
  }
  return inEnvironment(to, withSession(to, work));
}

/** The usual refusals say that nothing was written, but by now the files hold the import. */
function notApproved({ environment: { name } }: Workspace, { confirm }: ApplyOptions, thrown: unknown): never {
  if (!(thrown instanceof SfplanError) || !['not-approved', 'ci-only'].includes(thrown.code)) throw thrown;
  const reason =
    thrown.code === 'ci-only'
      ? `${name} is ciOnly, and this is not CI. Pass --out FILE to save the plan for a pull request.`
      : confirm
        ? 'Cancelled.'
        : 'This needs approval, and there is no terminal to ask on. Pass --auto-approve, or --out FILE to save the plan.';
  throw new SfplanError(thrown.code, `${reason} Nothing was applied to ${name}; the files keep what was imported.`);
}

/** Imports from one org, then plans and applies that selection to another. */
export const promote = (to: Workspace, what: Promotion, options: ApplyOptions): Promise<ApplyResult & Promoted> =>
  promotion(to, what, options.targets, (session, ask, check) => {
    const usual = applying(session, 'promote', options);
    function expect(plan: Plan): void {
      check(plan);
      usual.expect?.(plan);
    }
    return apply(session, ask, { ...usual, expect }).catch((thrown) => notApproved(to, options, thrown));
  });

/** Imports from one org, and hands the plan for the other to `save`. It writes to neither. */
export const planPromotion = (
  to: Workspace,
  what: Promotion,
  { targets, refresh, overwrite = [], overwriteDrift = false }: ApplyOptions,
  save: (plan: Plan) => Promise<void>,
): Promise<{ ok: boolean; plan: Plan } & Promoted> =>
  promotion(to, what, targets, async (session, ask, check) => {
    const listing = await listOrg(session);
    const overwriting = overwriteFor(session.environment, { all: overwriteDrift, addresses: overwrite });
    const { plan } = await planFor(session, await ask(listing), { listing, refresh, overwrite: overwriting });
    check(plan);
    throwOnErrors(plan.diagnostics);
    // A plan with any error cannot be applied.
    const unreadable = plan.diagnostics.find(isError);
    if (unreadable) throw new SfplanError(unreadable.code, unreadable.message, plan.diagnostics);
    await save(plan);
    return { ok: true, plan };
  });
