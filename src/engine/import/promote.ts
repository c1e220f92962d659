import { addressOf, declarerOf, keyOf, refAddress, sameId } from '../../core/address.js';
import { caution, type Diagnostic, isError, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { refsOf } from '../../core/kind.js';
import { KINDS, kindOf } from '../../kinds/index.js';
import { loadManifests, type Manifests } from '../../manifest/load.js';
import { chooseEnvironment, readProject } from '../../manifest/project.js';
import { type ApplyResult, apply } from '../apply.js';
import { type ApplyOptions, applying, withManifests } from '../commands.js';
import { among, type Intent, manifestIntent, unknownAddress } from '../plan/intent.js';
import type { Listing } from '../plan/listing.js';
import { type Session, type Workspace, withSession } from '../session.js';
import { type Imported, importFrom } from './import.js';
import type { Selection } from './select.js';

export type Promotion = { from: Workspace; selection: Selection; onImported(imported: Imported): void };

const NOT_CARRIED =
  'The REST API does not carry every display setting: conditional highlighting, axis labels, chart position, hover details and Classic column widths are not promoted, ' +
  'and rich-text and image widgets may not be. A report with no detail columns, or more than 100, gets the default ones. Check them in the target org.';

/** What refers to something that could not be imported, such as a joined report, and that the target does not have either. */
function stranded({ leftOut, addresses }: Imported, { resources }: Manifests, { rows }: Listing): Diagnostic[] {
  const inTarget = [...rows].flatMap(([kind, listed]) => listed.map(({ name }) => addressOf(kind, name)));
  const isThere = among([...inTarget, ...resources.map(({ address }) => address)]);
  const missing = new Set(leftOut.filter(({ address }) => !isThere(address)).map(({ address }) => keyOf(address)));
  const isSelected = among(addresses);
  // In the order of the kinds, so that a subscription follows its dashboard.
  return KINDS.flatMap((kind) =>
    resources.flatMap(({ address, spec }): Diagnostic[] => {
      const refs = isSelected(address) && kindOf(address) === kind ? refsOf(kind, spec).map(refAddress) : [];
      const needed = refs.find((ref) => missing.has(keyOf(ref)));
      if (!needed) return [];
      missing.add(keyOf(address));
      const message = `${address} is not promoted: it uses ${needed}, which cannot be. Make that in the target org, and promote again.`;
      return [caution('not-promoted', message, address)];
    }),
  );
}

/** The selection as the target environment would have it, with a stand-in for each variable that it does not set. */
async function intentFor(
  target: Session,
  listing: Listing,
  imported: Imported,
  targets: string[] | undefined,
): Promise<Intent> {
  const { environment: sourceName, addresses } = imported;
  // The import may have added to sfplan.yaml.
  const project = readProject(target.project.dir);
  const [source, environment] = [
    chooseEnvironment(project, sourceName),
    chooseEnvironment(project, target.environment.name),
  ];
  const asWritten = await loadManifests(project, environment);
  const { unset } = asWritten;
  // The plan is refused either way. With the source's values it can still find everything else that is missing.
  const manifests =
    unset.length > 0
      ? await loadManifests(project, { ...environment, vars: { ...source.vars, ...environment.vars } })
      : asWritten;
  if (manifests.diagnostics.some(isError)) throwOnErrors(asWritten.diagnostics);
  const outside = targets?.find((address) => !among(addresses)(declarerOf(address)));
  if (outside) throw unknownAddress(outside, addresses, 'part of the selection');
  const heldBack = stranded(imported, manifests, listing);
  const isHeldBack = among(heldBack.map(({ address = '' }) => address));
  const wanted = (targets?.length ? targets : addresses).filter((address) => !isHeldBack(address));
  if (wanted.length === 0) throwOnErrors(heldBack.map((reason) => ({ ...reason, severity: 'error' })));
  return {
    ...manifestIntent(manifests, wanted),
    resets: true,
    noDeletes: 'promote deletes nothing',
    unset,
    diagnostics: [...asWritten.diagnostics, ...heldBack, caution('not-carried', NOT_CARRIED)],
  };
}

/** Imports from one org, then plans and applies that selection to another. */
export function promote(
  to: Workspace,
  { from, selection, onImported }: Promotion,
  options: ApplyOptions,
): Promise<ApplyResult & { imported: Imported }> {
  const [source, target] = [from.environment.name, to.environment.name];
  const oneOrg = new SfplanError(
    'same-org',
    `${source} and ${target} are the same org, so there is nothing to promote. Nothing was written.`,
  );
  if (source === target) throw oneOrg;
  return withSession(to, async (session) => {
    const importing = withManifests(
      from,
      (ready) => (sameId(ready.session.org.id, session.org.id) ? Promise.reject(oneOrg) : importFrom(ready, selection)),
      { allowEmpty: true },
    );
    const imported = await importing;
    onImported(imported);
    if (!imported.ok)
      throw new SfplanError(
        'import-incomplete',
        `The import from ${source} left conflicts, or could not read everything, so nothing was applied to ${target}.`,
      );
    if (imported.addresses.length === 0)
      throw new SfplanError(
        'not-found',
        `Nothing in the selection can be promoted, so nothing was applied to ${target}.`,
      );
    const intent = (listing: Listing): Promise<Intent> => intentFor(session, listing, imported, options.targets);
    return { ...(await apply(session, intent, applying(session, 'promote', options))), imported };
  });
}
