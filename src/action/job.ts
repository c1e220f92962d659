// One run of the action: its inputs, and where it is.
import { existsSync, readFileSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { main } from '../cli/main.js';
import type { Terminal } from '../cli/terminal.js';
import { type Diagnostic, SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';
import { asObject, asText, isObject, parseJson } from '../core/json.js';
import { ciCheckout } from '../git/ci.js';
import { findProject } from '../manifest/project.js';
import type { PullRequest, Topic } from './comment.js';
import type { GitHub } from './github.js';
import { type Inputs, readInputs } from './inputs.js';
import { annotations } from './runner.js';

export type Job = {
  terminal: Terminal;
  inputs: Inputs;
  /** The repository's checkout, and the project's folder in it. */
  workspace: string;
  projectDir: string;
  topic: Topic;
  github: GitHub;
  commit: string;
  /** The branch that a push or a person started the workflow on. */
  branch?: string;
  /** Undefined unless a pull request started the workflow. */
  pull?: PullRequest;
  runUrl?: string;
};

function pullRequestOf({ GITHUB_EVENT_PATH: path }: Host['variables']): PullRequest | undefined {
  const event = path && existsSync(path) ? parseJson(readFileSync(path, 'utf8')) : undefined;
  const { number, head } = asObject(asObject(event).pull_request);
  const sha = asText(asObject(head).sha);
  return typeof number === 'number' && sha ? { number, head: sha } : undefined;
}

export function jobFor(terminal: Terminal): Job {
  const { variables } = terminal.host;
  const { GITHUB_API_URL = '', GITHUB_REPOSITORY = '', GITHUB_SERVER_URL, GITHUB_RUN_ID } = variables;
  const inputs = readInputs(variables);
  const workspace = variables.GITHUB_WORKSPACE ?? terminal.cwd;
  const projectDir = findProject(resolve(workspace, inputs.directory));
  const pull = pullRequestOf(variables);
  return {
    terminal,
    inputs,
    workspace,
    projectDir,
    topic: { project: relative(workspace, projectDir).replaceAll(sep, '/'), environment: inputs.environment },
    github: { apiUrl: GITHUB_API_URL, repository: GITHUB_REPOSITORY, token: inputs.token },
    commit: variables.GITHUB_SHA ?? '',
    branch: pull ? undefined : ciCheckout(terminal.host).branch,
    pull,
    runUrl: GITHUB_RUN_ID && `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}/actions/runs/${GITHUB_RUN_ID}`,
  };
}

export const annotate = ({ terminal, topic }: Job, diagnostics: Diagnostic[]): void =>
  terminal.stdout.write(annotations(diagnostics, topic.project));

/** Runs a command of sfplan and gives its JSON. Its messages go to the log. */
export async function sfplan<Result>({ terminal, inputs, projectDir }: Job, args: string[]): Promise<Result> {
  let printed = '';
  const stdout = {
    isTerminal: false,
    write(text: string | Buffer): void {
      printed += text;
    },
  };
  const environment = inputs.environment ? [`--env=${inputs.environment}`] : [];
  await main(['-C', projectDir, ...environment, '--format=json', ...args], { ...terminal, stdout, ask: undefined });
  const result = parseJson(printed);
  if (!isObject(result)) throw new SfplanError('unexpected', `sfplan ${args[0]} gave no result; see the log.`);
  return result as Result;
}
