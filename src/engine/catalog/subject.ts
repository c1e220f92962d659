// What a catalogue is of: an org, DX files, or the manifests.
import { SfplanError } from '../../core/diagnostics.js';
import type { Tree } from '../../dx/tree.js';
import { chooseEnvironment, type ProjectFile } from '../../manifest/project.js';
import type { Workspace } from '../session.js';
import { holdingsOfDx, holdingsOfManifests } from './from-files.js';
import type { Holdings } from './holdings.js';

export type Subject = { environment?: string; dx?: Tree; offline?: boolean; allSubscriptions?: boolean };

/** DX files need no project, so it is read only when asked for. */
export type Means = Pick<Workspace, 'host' | 'emit'> & { project(): ProjectFile };

/** Only a named environment leads to an org. Otherwise the manifests are as they are for SFPLAN_ENV, or for the first one. */
export async function holdingsOf(
  { environment: name, dx, offline, allSubscriptions }: Subject,
  means: Means,
): Promise<Holdings> {
  const isOfOrg = name !== undefined && !offline;
  if (dx && name !== undefined)
    throw new SfplanError('usage', 'A catalogue is of one thing. Give --env for an org, or --dx for DX files.');
  if (allSubscriptions && !isOfOrg) throw new SfplanError('usage', '--all-subscriptions needs an org. Give --env.');
  if (dx) return holdingsOfDx(dx);

  const project = means.project();
  const environment = chooseEnvironment(
    project,
    name ?? (means.host.variables.SFPLAN_ENV || project.environments[0]?.name),
  );
  if (!isOfOrg) return holdingsOfManifests(project, environment);
  const [{ holdingsOfOrg }, { withSession }] = await Promise.all([import('./from-org.js'), import('../session.js')]);
  return withSession({ ...means, project, environment }, (session) =>
    holdingsOfOrg(session, { everyOwner: allSubscriptions }),
  );
}
