import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { messageOf, SfplanError } from '../../core/diagnostics.js';
import { readText, resolvePath, writeFile } from '../../manifest/files.js';
import {
  chooseEnvironment,
  type Environment,
  nearestProject,
  type ProjectFile,
  readProject,
} from '../../manifest/project.js';
import { variablePrefix } from '../../salesforce/credentials.js';
import { type Simulator, startSimulator } from '../../simulator/index.js';

export type SimulatorSettings = { port?: number; latencyMs?: number };

/** For a `catch`. The simulator shares no code with the client, so its errors are not SfplanErrors. */
const failing =
  (problem: string) =>
  (thrown: unknown): never => {
    throw new SfplanError('simulator', `The simulator could not ${problem}: ${messageOf(thrown)}`);
  };

/** The environment's own simulated org, which is kept in .sfplan/ between runs. */
export async function startProjectSimulator(
  { project, environment }: { project: ProjectFile; environment: Environment },
  settings: SimulatorSettings = {},
): Promise<Simulator> {
  const file = typeof environment.simulator === 'object' ? environment.simulator.extend : undefined;
  const text = file && readText(resolvePath(project.dir, file), file).text;
  const dir = join(project.dir, '.sfplan', 'simulator');
  async function start(): Promise<Simulator> {
    if (!existsSync(join(dir, '.gitignore'))) await writeFile(join(dir, '.gitignore'), '*\n');
    const { name, usernameSuffix } = environment;
    const extend = (text && parse(text, { merge: true })) || undefined;
    return startSimulator({ ...settings, name, stateFile: join(dir, `${name}.json`), extend, usernameSuffix });
  }
  const simulator = await start().catch(failing(file ? `start with ${file}` : 'start'));
  const close = (): Promise<void> => simulator.close().catch(failing("save its org, so this run's changes are lost"));
  return { ...simulator, close };
}

export type RunningSimulator = {
  url: string;
  token: string;
  orgId: string;
  /** What to set so that the environment uses this simulator. */
  variables: Record<string, string>;
  close(): Promise<void>;
};

/** Serves an environment's simulated org; by default the first that has one. Outside a project, one that is not kept. */
export async function serveSimulator(
  dir: string,
  name: string | undefined,
  settings: SimulatorSettings,
): Promise<RunningSimulator> {
  const root = nearestProject(dir);
  const project = root === undefined ? undefined : readProject(root);
  const environment =
    project && (name ? chooseEnvironment(project, name) : project.environments.find(({ simulator }) => simulator));
  const { url, token, orgId, close } =
    project && environment
      ? await startProjectSimulator({ project, environment }, settings)
      : await startSimulator(settings).catch(failing('start'));
  const prefix = variablePrefix(environment?.name ?? name ?? 'local');
  return { url, token, orgId, close, variables: { [`${prefix}INSTANCE_URL`]: url, [`${prefix}ACCESS_TOKEN`]: token } };
}
