import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { messageOf, SfplanError } from '../../core/diagnostics.js';
import { readText, resolvePath, writeFile } from '../../manifest/files.js';
import {
  chooseEnvironment,
  type Environment,
  findProject,
  type ProjectFile,
  readProject,
} from '../../manifest/project.js';
import { variablePrefix } from '../../salesforce/credentials.js';
import { type Simulator, startSimulator } from '../../simulator/index.js';

export type SimulatorSettings = { port?: number; latencyMs?: number };

/** The environment's own simulated org, which is kept in .sfplan/ between runs. */
export async function startProjectSimulator(
  { project, environment }: { project: ProjectFile; environment: Environment },
  settings: SimulatorSettings = {},
): Promise<Simulator> {
  const file = typeof environment.simulator === 'object' ? environment.simulator.extend : undefined;
  const text = file && readText(resolvePath(project.dir, file), file).text;
  const dir = join(project.dir, '.sfplan', 'simulator');
  try {
    if (!existsSync(join(dir, '.gitignore'))) await writeFile(join(dir, '.gitignore'), '*\n');
    const simulator = await startSimulator({
      ...settings,
      name: environment.name,
      stateFile: join(dir, `${environment.name}.json`),
      extend: (text && parse(text, { merge: true })) || undefined,
      usernameSuffix: environment.usernameSuffix,
    });
    const close = (): Promise<void> =>
      simulator.close().catch((thrown) => {
        throw new SfplanError(
          'simulator',
          `The simulator could not save its org, so this run's changes are lost: ${messageOf(thrown)}`,
        );
      });
    return { ...simulator, close };
  } catch (thrown) {
    throw new SfplanError(
      'simulator',
      `The simulator could not start${file ? ` with ${file}` : ''}: ${messageOf(thrown)}`,
    );
  }
}

export type RunningSimulator = {
  url: string;
  token: string;
  orgId: string;
  /** What to set so that the environment uses this simulator. */
  variables: Record<string, string>;
  close(): Promise<void>;
};

function projectAt(dir: string): string | undefined {
  try {
    return findProject(dir);
  } catch {
    return undefined;
  }
}

/** Serves an environment's simulated org; by default the first that has one. Outside a project, one that is not kept. */
export async function serveSimulator(
  dir: string,
  name: string | undefined,
  settings: SimulatorSettings,
): Promise<RunningSimulator> {
  const root = projectAt(dir);
  const project = root === undefined ? undefined : readProject(root);
  const environment =
    project && (name ? chooseEnvironment(project, name) : project.environments.find(({ simulator }) => simulator));
  const starting =
    project && environment ? startProjectSimulator({ project, environment }, settings) : startSimulator(settings);
  const { url, token, orgId, close } = await starting.catch((thrown) => {
    throw thrown instanceof SfplanError
      ? thrown
      : new SfplanError('simulator', `The simulator could not start: ${messageOf(thrown)}`);
  });
  const prefix = variablePrefix(environment?.name ?? name ?? 'local');
  return { url, token, orgId, close, variables: { [`${prefix}INSTANCE_URL`]: url, [`${prefix}ACCESS_TOKEN`]: token } };
}
