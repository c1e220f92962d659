import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { error, newerFormat, SfplanError, throwOnErrors } from '../core/diagnostics.js';
import { asObject, type JsonObject, mapValues, own } from '../core/json.js';
import type { Via } from '../core/via.js';
import { inWords } from '../core/words.js';
import { didYouMean } from '../text/suggest.js';
import { coerce } from './coerce.js';
import { readDocument, type Source, splitDocuments } from './documents.js';
import { readText } from './files.js';
import { isPresent, pathsUpFrom } from './find-files.js';
import { firstOf } from './limits.js';
import { diagnose } from './locate.js';
import { isRawMap, type Raw, type RawMap, textOf } from './raw.js';
import { SCHEMAS } from './schemas.js';
import { schemaFindings } from './validate.js';

export const PROJECT_FILE = 'sfplan.yaml';
const PROJECT_VERSION = 1;

const SIMULATOR_AND_ORG = 'An environment is the simulator or an org, not both. Remove one.';
const SECOND_DOCUMENT = `${PROJECT_FILE} holds one document. Move manifests to files of their own.`;

type Settings = {
  simulator?: boolean | { extend?: string };
  org?: string;
  orgId?: string;
  apiVersion?: string;
  usernameSuffix?: string;
  users?: Record<string, string>;
  groups?: Record<string, string>;
  roles?: Record<string, string>;
  state?: 'org' | 'file';
  prune?: boolean;
  ciOnly?: boolean;
  branch?: string;
  onDrift?: 'refuse' | 'overwrite' | 'keep';
  timeout?: number;
};

/** `vars` holds the project's variables too, and `via` is the project's default for reports and dashboards. */
export type Environment = Settings & { name: string; vars: RawMap; via?: Via };

type OneOrMore = string | string[];

export type Rule = {
  name: string;
  kinds?: OneOrMore;
  environments?: OneOrMore;
  severity?: 'error' | 'warning';
  message?: string;
  require?: OneOrMore;
  forbid?: OneOrMore;
  schema?: JsonObject;
};

/** What sfplan.yaml says. `vars` are those at its top. */
export type ProjectFile = {
  dir: string;
  source: Source;
  name: string;
  manifests: string[];
  /** Addresses that leave the ledger and stay in the org. */
  forget: string[];
  vars: RawMap;
  rules: Rule[];
  environments: Environment[];
};

/** The folder of the project at or above `from`. A broken link counts, or a command would act on a project further up. */
export const nearestProject = (from: string): string | undefined =>
  existsSync(from) ? pathsUpFrom(resolve(from)).find((dir) => isPresent(join(dir, PROJECT_FILE))) : undefined;

export function findProject(from: string): string {
  const dir = nearestProject(from);
  if (dir !== undefined) return dir;
  const message = `There is no ${PROJECT_FILE} here or above. Run \`sfplan init\`, or name the project's folder with -C.`;
  throw new SfplanError('no-project', existsSync(from) ? message : `There is no folder ${from}.`);
}

const mapAt = (raw: Raw | undefined, key: string): RawMap => {
  const value = isRawMap(raw) ? own(raw, key) : undefined;
  return isRawMap(value) ? value : {};
};

export function readProject(dir: string, text = readText(join(dir, PROJECT_FILE), PROJECT_FILE).text): ProjectFile {
  const [first, second] = splitDocuments(PROJECT_FILE, text);
  const source = first ?? { file: PROJECT_FILE, text: '', offset: 0, firstLine: 1 };
  const { value: read, diagnostics } = readDocument(source);
  throwOnErrors(diagnostics);
  const raw = isRawMap(read) ? read : {};
  const version = textOf(raw.version);
  if (Number(version) > PROJECT_VERSION) throw newerFormat(PROJECT_FILE, version, PROJECT_VERSION);

  // An environment with no settings is written as a bare key.
  const declared = mapValues(mapAt(raw, 'environments'), (settings) => (textOf(settings) === '' ? {} : settings));
  const document = isRawMap(raw.environments) ? { ...raw, environments: declared } : raw;
  const { value, findings } = coerce(document, SCHEMAS.project ?? {}, undefined);
  const environments = Object.entries(asObject(value.environments)).map(
    ([name, settings]): Environment => ({
      apiVersion: value.apiVersion as string | undefined,
      via: value.via as Via | undefined,
      ...(settings as Settings),
      name,
      vars: { ...mapAt(raw, 'vars'), ...mapAt(mapAt(raw, 'environments')[name], 'vars') },
    }),
  );
  const conflicts = environments
    .filter(({ simulator, org }) => simulator && org)
    .map(({ name }) => error('invalid-value', ['environments', name, 'org'], SIMULATOR_AND_ORG));
  const problems = firstOf([...findings, ...firstOf(schemaFindings('project', value)), ...conflicts]);
  const extra = second ? [diagnose(second, error('invalid-value', [], SECOND_DOCUMENT))] : [];
  throwOnErrors([...problems.map((finding) => diagnose(source, finding)), ...extra]);
  return {
    dir,
    source,
    name: String(value.project),
    manifests: [value.manifests ?? 'analytics'].flat() as string[],
    forget: [value.forget ?? []].flat() as string[],
    vars: mapAt(raw, 'vars'),
    rules: (value.rules ?? []) as Rule[],
    environments,
  };
}

export function chooseEnvironment(project: ProjectFile, name: string | undefined): Environment {
  const names = project.environments.map((environment) => environment.name);
  const wanted = name || (names.length === 1 ? names[0] : undefined);
  const chosen = project.environments.find((environment) => environment.name === wanted);
  if (chosen) return chosen;
  const message = name
    ? `This project has no environment ${name}.${didYouMean(name, names)} It has ${inWords(names)}.`
    : `Choose an environment with --env or SFPLAN_ENV: ${inWords(names, 'or', 50)}.`;
  throw new SfplanError('no-environment', message);
}
