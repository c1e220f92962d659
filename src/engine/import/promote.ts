import { declarerOf, sameId } from '../../core/address.js';
import { isError, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { loadManifests } from '../../manifest/load.js';
import { chooseEnvironment, readProject } from '../../manifest/project.js';
import { type ApplyResult, apply } from '../apply.js';
import { type ApplyOptions, applying, withManifests } from '../commands.js';
import { among, type Intent, manifestIntent, unknownAddress } from '../intent.js';
import { type Session, type Workspace, withSession } from '../session.js';
import { type Imported, importFrom } from './import.js';
import type { Selection } from './select.js';

export type Promotion = { from: Workspace; selection: Selection; onImported(imported: Imported): void };

const NOT_CARRIED =
  'The REST API does not carry every display setting: conditional highlighting, axis labels, chart position, hover details and Classic column widths are not promoted, ' +
  'and rich-text and image widgets may not be. Check them in the target org.';

/** The selection as the target environment would have it, with a stand-in for each variable that it does not set. */
async function intentFor(
  target: Session,
  sourceName: string,
  addresses: string[],
  targets: string[] | undefined,
): Promise<Intent> {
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
  return {
    ...manifestIntent(manifests, targets?.length ? targets : addresses),
    noDeletes: 'promote deletes nothing',
    unset,
    diagnostics: [...asWritten.diagnostics, { severity: 'warning', code: 'not-carried', message: NOT_CARRIED }],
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
    const intent = await intentFor(session, source, imported.addresses, options.targets);
    return { ...(await apply(session, () => intent, applying(session, 'promote', options))), imported };
  });
}
