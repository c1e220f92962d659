import { type Diagnostic, isError } from '../core/diagnostics.js';
import { inFileOrder, loadManifestsFor } from './load.js';
import { chooseEnvironment, type ProjectFile } from './project.js';

export type Validation = {
  formatVersion: 1;
  ok: boolean;
  environments: string[];
  resources: number;
  diagnostics: Diagnostic[];
};

/** Checks the manifests offline, for one environment or for all. */
export async function validateProject(project: ProjectFile, only?: string): Promise<Validation> {
  const environments = only ? [chooseEnvironment(project, only)] : project.environments;
  const loaded = await loadManifestsFor(project, environments);
  const diagnostics = inFileOrder(loaded.flatMap((manifests) => manifests.diagnostics));
  return {
    formatVersion: 1,
    ok: !diagnostics.some(isError),
    environments: environments.map(({ name }) => name),
    resources: loaded[0]?.origins.size ?? 0,
    diagnostics,
  };
}
