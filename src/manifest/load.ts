import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { keyOf } from '../core/address.js';
import { caution, type Diagnostic, fileProblem, isError, SfplanError } from '../core/diagnostics.js';
import { byAddress, compareText, unique } from '../core/lists.js';
import type { Resource } from '../core/plan.js';
import { checkNeeds, crossCheck } from './cross-checks.js';
import { readDocument, type Source, splitDocuments } from './documents.js';
import { type Expansion, readingsOf, stopsReading } from './expand.js';
import { readText, resolvePath, shownPath } from './files.js';
import { findManifestFiles } from './find-files.js';
import { checkForget } from './forget.js';
import { firstOf, MOST_PROBLEMS } from './limits.js';
import type { Origin } from './locate.js';
import { onlyFor } from './only.js';
import { plainReader } from './plain.js';
import { type Environment, PROJECT_FILE, type ProjectFile } from './project.js';
import type { Reading } from './resource.js';
import { ruleBookOf } from './rules/index.js';

/** `skip` and `forget` leave the org's copy alone; with `only` it is deleted. `reason` is a sentence. */
export type Exclusion = { address: string; by: 'skip' | 'only' | 'forget'; reason: string };

/** What a project declares for one environment. */
export type Manifests = {
  resources: Resource[];
  /** By address key, old names included: what the project knows of and does not declare here. */
  excluded: Map<string, Exclusion>;
  /** By address key: the list of each manifest that has `only`. */
  only: Map<string, string[]>;
  /** By address key. */
  origins: Map<string, Origin>;
  diagnostics: Diagnostic[];
  /** Variables that are used and not set. */
  unset: string[];
};

export type LoadOptions = {
  /** A project with no manifests is normally an error: a wrong path would otherwise delete everything. */
  allowEmpty?: boolean;
  /** Text to read in place of files, by their shown path, for changes that are not written yet. */
  unwritten?: ReadonlyMap<string, string>;
  /** Called once, when the project turns out large enough for other work to be worth starting meanwhile. */
  whenLarge?(): void;
  /** For a command that applies no manifest: pull must work on a project that breaks the team's rules. */
  ignoresRules?: boolean;
  /** Sees each manifest as it is expanded, which is not kept. */
  onReading?(reading: Reading): void;
};

type Expanded = Expansion & { readings: Reading[]; checksNeeds: boolean };

// Parsing pauses this often, so that answers from the org are handled meanwhile.
const SLICE_MS = 5;
const LARGE = 30;

const EMPTY = 'This file is empty, so whatever it declared counts as removed. Restore it, or delete it.';
const GAVE_UP = 'The rest of this file was not checked. Mend the errors above first.';

const projectProblem = (message: string): Diagnostic[] =>
  fileProblem('no-manifests', PROJECT_FILE, message).diagnostics;

export function manifestFiles(
  project: ProjectFile,
  { allowEmpty, unwritten }: LoadOptions,
  diagnostics: Diagnostic[],
): string[] {
  const { files, missing, problems } = findManifestFiles(
    project.manifests.map((root) => resolvePath(project.dir, root)),
  );
  const shown = (path: string): string => shownPath(project.dir, path);
  for (const { path, message } of problems)
    diagnostics.push(...fileProblem('unreadable-file', shown(path), message).diagnostics);
  for (const root of allowEmpty ? [] : missing)
    diagnostics.push(
      ...projectProblem(`manifests names ${shown(root)}, which does not exist. Create it, or correct the path.`),
    );
  const extensions = project.environments.flatMap(({ simulator }) =>
    typeof simulator === 'object' ? (simulator.extend ?? []) : [],
  );
  const others = [PROJECT_FILE, ...extensions].map((path) => resolvePath(project.dir, path));
  return unique([...files.filter((path) => !others.includes(path)).map(shown), ...(unwritten?.keys() ?? [])]);
}

export function inFileOrder(diagnostics: Diagnostic[]): Diagnostic[] {
  const distinct = new Map(
    diagnostics.map((item) => [`${item.file}:${item.line}:${item.column} ${item.message}`, item]),
  );
  return [...distinct.values()].sort(
    (a, b) =>
      compareText(a.file ?? '', b.file ?? '') || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}

/** A document's errors, toward giving up on its file. A long document counts for more, since it is slow to read. */
function weightOf({ text }: Source, diagnostics: Diagnostic[]): number {
  const errors = inFileOrder(diagnostics).filter(stopsReading).length;
  return errors === 0 ? 0 : errors + text.length / 2048;
}

function exclusionsOf({ project, environment, readings }: Expanded): Exclusion[] {
  const ofManifests = readings.flatMap(({ address, renamedFrom = [], skipped, absent, only = [] }): Exclusion[] => {
    if (!address || !(skipped || absent)) return [];
    const reason = skipped ? `Its manifest skips ${environment.name}.` : `Its manifest is ${onlyFor(only)}.`;
    return [address, ...renamedFrom].map((name) => ({ address: name, by: skipped ? 'skip' : 'only', reason }));
  });
  const reason = `${PROJECT_FILE} lists it under forget.`;
  return [...ofManifests, ...project.forget.map((address): Exclusion => ({ address, by: 'forget', reason }))];
}

function gather(expanded: Expanded, shared: Diagnostic[]): Manifests {
  const { project, environment, readings } = expanded;
  return {
    resources: readings.flatMap(({ resource }) => resource ?? []).sort(byAddress),
    excluded: new Map(exclusionsOf(expanded).map((one) => [keyOf(one.address), one])),
    only: new Map(readings.flatMap(({ address, only }) => (address && only ? [[keyOf(address), only]] : []))),
    origins: new Map(readings.flatMap(({ address, origin }) => (address ? [[keyOf(address), origin]] : []))),
    diagnostics: inFileOrder([
      ...shared,
      ...readings.flatMap(({ diagnostics }) => diagnostics),
      ...crossCheck(readings),
      ...checkForget(project, readings),
      ...(expanded.checksNeeds ? firstOf(checkNeeds(readings, environment.name)) : []),
    ]),
    unset: unique(readings.flatMap(({ unset }) => unset ?? [])),
  };
}

/** A document, with what it declares for an environment. The caller adds the errors that it finds to `found`. */
type Document = { found: Diagnostic[]; readingsFor(expansion: Expansion): Iterable<Reading> };

/** The documents of a file, until it has shown too many errors. */
function* documentsIn(
  project: ProjectFile,
  file: string,
  { unwritten }: LoadOptions,
  diagnostics: Diagnostic[],
): Generator<Document> {
  try {
    const text = unwritten?.get(file) ?? readText(join(project.dir, file), file).text;
    // A failed save leaves such a file, and a plan would show only its deletes.
    if (text === '') diagnostics.push({ ...caution('empty-file', EMPTY), file, line: 1, column: 1 });
    let errors = 0;
    for (const source of splitDocuments(file, text)) {
      if (errors >= MOST_PROBLEMS) throw fileProblem('too-many-errors', file, GAVE_UP, source.firstLine);
      const plain = plainReader(source, project);
      const { value, diagnostics: found } = plain ? { diagnostics: [] } : readDocument(source);
      diagnostics.push(...found);
      if (plain) yield { found, readingsFor: ({ environment, rules }) => [plain(environment, rules)] };
      else if (value !== undefined) yield { found, readingsFor: (expansion) => readingsOf(source, value, expansion) };
      errors += weightOf(source, found);
    }
  } catch (thrown) {
    if (!(thrown instanceof SfplanError)) throw thrown;
    diagnostics.push(...thrown.diagnostics);
  }
}

/** Reads every manifest once, and gives what they declare for each of the environments. Problems are returned, not thrown. */
export async function loadManifestsFor(
  project: ProjectFile,
  environments: Environment[],
  options: LoadOptions = {},
): Promise<Manifests[]> {
  const { rules, diagnostics = [] } = options.ignoresRules ? {} : await ruleBookOf(project);
  const expansions = environments.map(
    (environment): Expanded => ({
      project,
      environment,
      rules,
      instances: 0,
      values: 0,
      readings: [],
      checksNeeds: !options.ignoresRules,
    }),
  );
  let pausedAt = performance.now();
  let [documents, count] = [0, 0];
  const files = manifestFiles(project, options, diagnostics);
  if (files.length >= LARGE) options.whenLarge?.();
  for (const file of files) {
    for (const { found, readingsFor } of documentsIn(project, file, options, diagnostics)) {
      documents += 1;
      for (const expansion of expansions) {
        for (const reading of readingsFor(expansion)) {
          options.onReading?.(reading);
          expansion.readings.push({ ...reading, manifest: undefined });
          for (const diagnostic of reading.diagnostics) found.push(diagnostic);
          if (++count === LARGE && files.length < LARGE) options.whenLarge?.();
          if (performance.now() - pausedAt < SLICE_MS) continue;
          await nextTurn();
          pausedAt = performance.now();
        }
      }
    }
  }
  const message = `There are no manifests in ${project.manifests.join(', ')}. Write or import some; to delete everything, use \`sfplan destroy\`.`;
  return expansions.map((expanded) => {
    const { readings, environment } = expanded;
    const mayBeEmpty = options.allowEmpty || project.forget.length > 0;
    const isEmpty = readings.length === 0 && !diagnostics.some(isError) && !mayBeEmpty;
    const none =
      documents > 0
        ? `Every template is empty for ${environment.name}. To delete everything, use \`sfplan destroy\`.`
        : message;
    return gather(expanded, isEmpty ? [...diagnostics, ...projectProblem(none)] : diagnostics);
  });
}

export async function loadManifests(
  project: ProjectFile,
  environment: Environment,
  options?: LoadOptions,
): Promise<Manifests> {
  const [manifests] = await loadManifestsFor(project, [environment], options);
  return manifests as Manifests;
}
