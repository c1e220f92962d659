// The `replacements` of sfdx-project.json: text that the Salesforce CLI swaps for a value as it deploys a file.
import { resolve } from 'node:path';
import ignore from 'ignore';
import { SfplanError } from '../core/diagnostics.js';
import { asObjects, asText, type JsonObject } from '../core/json.js';
import { readText, shownPath } from '../manifest/files.js';
import { isTimeout, timeLimit } from '../manifest/rules/time-limit.js';
import { DX_PROJECT_FILE, type DxProject } from './project.js';

type Variables = Record<string, string | undefined>;

export type Replacement = {
  /** `path` is absolute. */
  appliesTo(path: string): boolean;
  /** The first piece of `text` that would be replaced. */
  tokenIn(text: string): string | undefined;
  /** The text that it looks for, unless it has a regular expression. */
  literal?: string;
  /** The environment variable that it needs, if that is not set. */
  unset?: string;
  apply(text: string): string;
};

/** `*.{report,dashboard}-meta.xml` gives two patterns. */
function withoutBraces(glob: string): string[] {
  const [whole, choices] = /\{([^{}]*,[^{}]*)\}/.exec(glob) ?? [];
  return whole && choices ? choices.split(',').flatMap((one) => withoutBraces(glob.replace(whole, () => one))) : [glob];
}

/** As in the Salesforce CLI, a filename or a glob may start at any depth. */
function matcherOf({ dir }: DxProject, { filename, glob }: JsonObject): Replacement['appliesTo'] {
  const plain = (path: string): string => path.replaceAll('\\', '/').replace(/^\.?\//, '');
  if (typeof filename === 'string') return (path) => plain(path).endsWith(plain(filename));
  const patterns = ignore().add(withoutBraces(plain(asText(glob) ?? '')).map((one) => one && `**/${one}`));
  return (path) => ignore.isPathValid(shownPath(dir, path)) && patterns.ignores(shownPath(dir, path));
}

/** Calls `work` with what a replacement looks for. A regular expression may be invalid, or may never finish. */
function searchOf({ stringToReplace, regexToReplace }: JsonObject): <T>(work: (sought: string | RegExp) => T) => T {
  if (typeof stringToReplace === 'string') return (work) => work(stringToReplace);
  const inTime = timeLimit();
  return (work) => {
    try {
      return inTime(() => work(new RegExp(String(regexToReplace), 'g')));
    } catch (thrown) {
      if (!isTimeout(thrown) && !(thrown instanceof SyntaxError)) throw thrown;
      const why = isTimeout(thrown) ? 'takes too long' : 'is not a regular expression';
      throw new SfplanError('invalid-dx-project', `In ${DX_PROJECT_FILE}, regexToReplace ${regexToReplace} ${why}.`);
    }
  };
}

function replacementOf(project: DxProject, declared: JsonObject, variables: Variables): Replacement {
  const [variable, file] = [asText(declared.replaceWithEnv), asText(declared.replaceWithFile)];
  const search = searchOf(declared);
  const value = (): string =>
    file ? readText(resolve(project.dir, file), file).text.trim() : (variables[variable ?? ''] ?? '');
  return {
    appliesTo: matcherOf(project, declared),
    literal: asText(declared.stringToReplace),
    tokenIn: (text) =>
      search((sought) => (typeof sought === 'string' ? text.includes(sought) && sought : sought.exec(text)?.[0])) ||
      undefined,
    // A pipeline gives a secret that it lacks as empty text.
    unset:
      !file && !variables[variable ?? ''] && declared.allowUnsetEnvVariable !== true ? (variable ?? '') : undefined,
    apply: (text) => search((sought) => text.replaceAll(sought, value)),
  };
}

/** Those whose `replaceWhenEnv` holds, in order. */
export const replacementsOf = (project: DxProject, variables: Variables): Replacement[] =>
  project.replacements
    .filter(({ stringToReplace, regexToReplace }) => stringToReplace || regexToReplace)
    .filter(({ replaceWhenEnv }) =>
      asObjects(replaceWhenEnv).every(({ env, value }) => variables[String(env)] === String(value)),
    )
    .map((declared) => replacementOf(project, declared, variables));
