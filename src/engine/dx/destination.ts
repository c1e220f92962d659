// The project that DX files are imported into. It may not exist yet, or hold only the sample.

import { throwOnErrors } from '../../core/diagnostics.js';
import { loadManifests, type Manifests } from '../../manifest/load.js';
import type { Origin } from '../../manifest/locate.js';
import { verbatim } from '../../manifest/people-names.js';
import {
  chooseEnvironment,
  type Environment,
  nearestProject,
  PROJECT_FILE,
  type ProjectFile,
  readProject,
} from '../../manifest/project.js';
import { isSample, projectFiles } from '../admin/init.js';

export type Destination = {
  project: ProjectFile;
  /** It maps no name, so the merge works in the names that manifests use. */
  environment: Environment;
  /** Whose names the files may hold. */
  naming: Environment;
  manifests: Manifests;
  /** The files that start a project, by path, when there was none. */
  starter: Map<string, string>;
  /** The documents of the sample that `init` wrote, when it is untouched and alone. */
  sample: Origin[];
};

function projectAt(dir: string): Pick<Destination, 'project' | 'starter'> {
  const root = nearestProject(dir);
  const starter = new Map(root === undefined ? projectFiles(dir, []).files : []);
  return { project: readProject(root ?? dir, starter.get(PROJECT_FILE)), starter };
}

/** Of several, with none named, the first gives the variables. The files are no one org's, so no name is mapped. */
function environmentFor(project: ProjectFile, name: string | undefined): Environment {
  const [first, second] = project.environments;
  return name || !first || !second ? chooseEnvironment(project, name) : { name: first.name, vars: first.vars };
}

export async function destinationAt(dir: string, environmentName: string | undefined): Promise<Destination> {
  const { project, starter } = projectAt(dir);
  const naming = environmentFor(project, environmentName);
  const environment = verbatim({ name: naming.name, vars: naming.vars });
  const loaded = await loadManifests(project, environment, { allowEmpty: true, ignoresRules: true });
  throwOnErrors(loaded.diagnostics);
  const documents = [...loaded.origins.values()];
  const sample = isSample(project.dir, documents) ? documents : [];
  const manifests = sample.length > 0 ? { ...loaded, resources: [], origins: new Map() } : loaded;
  return { project, environment, naming, manifests, starter, sample };
}
