// A promotion is an import from one org, and then an apply of that selection to another.
import { declarerOf, isShare, keyOf } from '../../core/address.js';
import { isError, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { overwriteFor } from '../../core/guards.js';
import { unique } from '../../core/lists.js';
import type { Plan } from '../../core/plan.js';
import { narrows } from '../../core/shares.js';
import { apiOf } from '../../core/via.js';
import type { Written } from '../../manifest/draft.js';
import { rememberReadings } from '../../manifest/plain.js';
import { chooseEnvironment, readProject } from '../../manifest/project.js';
import { type ApplyResult, apply } from '../apply.js';
import { type ApplyOptions, applying, type Ready, withManifests } from '../commands.js';
import { inEnvironment, requireTwoOrgs } from '../diff/two-orgs.js';
import { draftImport, type Imported, type ImportOptions, toImport, writeImport } from '../import/import.js';
import { requireMovedFirst } from '../import/moved-out.js';
import type { Selection } from '../import/select.js';
import { choiceOf, metadataRefusal } from '../import/via.js';
import type { Intent } from '../plan/intent.js';
import { type Listing, listAndReadDeclared, listOrg } from '../plan/listing.js';
import { planFor } from '../plan.js';
import { requireBranch, type Session, type Workspace, withSession } from '../session.js';
import { requireExact } from './exact.js';
import { type Asked, promotionIntent, type Underway } from './intent.js';
import { droppedShares, prunable, removeManifests, sharesToKeep } from './prune.js';

export type Promotion = ImportOptions & {
  from: Workspace;
  selection: Selection;
  noShares?: boolean;
  prune?: boolean;
  exact?: boolean;
  onImported(imported: Imported): void;
};

/** `pruned` is there with `prune`, once the manifests have been removed. */
export type Promoted = { imported: Imported; pruned?: { addresses: string[]; files: Written } };

/** Writes the source's selection into the files. */
async function importFor(target: Session, listing: Promise<Listing>, promotion: Promotion): Promise<Underway> {
  const { selection, via, prefer, noShares, prune, exact, refresh } = promotion;
  const refusal = inEnvironment(target, metadataRefusal(target, via));
  async function work(ready: Ready): Promise<Underway> {
    const { session } = ready;
    requireTwoOrgs(session, target, 'promote');
    const [{ file }, ...refusals] = await Promise.all([listing, metadataRefusal(session, via), refusal]);
    const choice = choiceOf(via, ...refusals);
    choice.checksXml ||= exact === true;
    const keepsShare = sharesToKeep(file.ledger, session.environment, target.environment, prune);
    const made = await draftImport(ready, selection, choice, {
      prefer,
      noShares,
      keepsShare,
      refresh,
      readsAll: exact,
    });
    const [read, written] = [session.org.apiVersion, target.org.apiVersion];
    if (Number(read) > Number(written) && made.items.some(({ kind, held }) => apiOf(kind.name, held).isVersioned)) {
      const message = `apiVersion is ${read}, and ${target.environment.name} may refuse that XML in ${written}. Remove or lower it in sfplan.yaml. Nothing was written.`;
      throw new SfplanError('api-version', message);
    }
    const pruning = prune ? await prunable(made, ready.manifests, prefer) : undefined;
    const imported = await writeImport(session, made, pruning);
    // The import may have added to sfplan.yaml.
    const project = rememberReadings(readProject(session.project.dir), session.project);
    const from = chooseEnvironment(project, session.environment.name);
    const to = chooseEnvironment(project, target.environment.name);
    // A large import holds hundreds of megabytes, so only what the apply needs outlives it.
    const { source, gone, movedOut, notes, outcome } = made;
    const kept = { source, gone, movedOut, notes, items: exact ? made.items : [], ahead: outcome.ahead };
    return { ...kept, project, from, to, imported, noShares, pruning, droppedShares: droppedShares(made, from, to) };
  }
  const project = rememberReadings(promotion.from.project);
  const source = { ...promotion.from, project, newestApiVersion: target.org.apiVersion };
  // The target is read while the source is. If both fail, the target's error is the one that is told.
  const outcomes = [
    listing,
    refusal,
    inEnvironment(source, withManifests(source, work, toImport(selection, via))),
  ] as const;
  await Promise.allSettled(outcomes);
  for (const outcome of outcomes) await outcome;
  return outcomes[2];
}

/** The refusals that need a plan: a folder that would open early, and --exact. */
async function checkAhead(
  target: Session,
  listing: Listing,
  underway: Underway,
  asked: Asked,
  exact = false,
): Promise<void> {
  const staying = underway.movedOut.filter(
    ({ address }) => listing.file.ledger.entries.has(keyOf(address)) && !asked.pruned.includes(address),
  );
  if (!exact && staying.length === 0) return;
  const planned = await planFor(target, asked.intent, { listing, refresh: exact });
  const grants = planned.plan.changes.filter((change) => isShare(change.address) && !narrows(change));
  requireMovedFirst(staying, unique(grants.map(({ address }) => declarerOf(address))));
  if (exact && !planned.plan.diagnostics.some(isError)) await requireExact(underway, planned, asked.isAsked);
}

/** Imports, has `finish` apply or save the plan, and then removes the manifests of what was pruned. */
function withPromotion<T extends { ok: boolean; plan: Plan; results?: unknown }>(
  to: Workspace,
  promotion: Promotion,
  targets: string[] | undefined,
  finish: (target: Session, listing: Listing, intentFor: (listing: Listing) => Promise<Intent>) => Promise<T>,
): Promise<T & Promoted> {
  requireTwoOrgs(promotion.from, to, 'promote');
  async function work(target: Session): Promise<T & Promoted> {
    const listing = inEnvironment(target, (promotion.selection.all ? listAndReadDeclared : listOrg)(target));
    const underway = await importFor(target, listing, promotion);
    const { from, imported, pruning = [] } = underway;
    promotion.onImported(imported);
    const undone = `so nothing was applied to ${to.environment.name}`;
    if (imported.conflicts.length > 0)
      throw new SfplanError('import-incomplete', `The import from ${from.name} left conflicts, ${undone}.`);
    if (imported.addresses.length + pruning.length === 0 && !imported.leftOut.some(({ rolledBack }) => rolledBack))
      throw new SfplanError('not-found', `Nothing in the selection can be promoted, ${undone}.`);

    let asked: Asked | undefined;
    const result = await finish(target, await listing, async (listing) => {
      asked = await promotionIntent(underway, target.org, listing, targets);
      await checkAhead(target, listing, underway, asked, promotion.exact);
      return asked.intent;
    });
    const promoted = { ...result, ok: result.ok && imported.ok, imported };
    // Manifests go last, so that a guard's refusal leaves them, and the same command can be run again.
    if (!result.ok || !asked?.pruned.length) return promoted;
    const pending = result.results ? [] : result.plan.changes.map(({ address }) => address);
    const files = await removeManifests(underway, asked.manifests, asked.pruned, pending);
    return { ...promoted, pruned: { addresses: asked.pruned, files } };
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
export async function promote(to: Workspace, what: Promotion, options: ApplyOptions): Promise<ApplyResult & Promoted> {
  await requireBranch(to);
  return withPromotion(to, what, options.targets, (target, listing, intentFor) => {
    const applied = apply(target, intentFor, { ...applying(target, 'promote', options), listing });
    return applied.catch((thrown) => notApproved(to, options, thrown));
  });
}

/** Imports from one org, and hands the plan for the other to `save`. It writes to neither. */
export const planPromotion = (
  to: Workspace,
  what: Promotion,
  { targets, refresh, overwrite = [], overwriteDrift = false }: ApplyOptions,
  save: (plan: Plan) => Promise<void>,
): Promise<{ ok: boolean; plan: Plan } & Promoted> =>
  withPromotion(to, what, targets, async (session, listing, intentFor) => {
    const overwriting = overwriteFor(session.environment, { all: overwriteDrift, addresses: overwrite });
    const { plan } = await planFor(session, await intentFor(listing), { listing, refresh, overwrite: overwriting });
    throwOnErrors(plan.diagnostics);
    // A plan with any error cannot be applied.
    const unreadable = plan.diagnostics.find(isError);
    if (unreadable) throw new SfplanError(unreadable.code, unreadable.message, plan.diagnostics);
    await save(plan);
    return { ok: true, plan };
  });
