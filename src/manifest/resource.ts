// One document, for one environment, to the resource it declares.

import { addressOf } from '../core/address.js';
import { type Diagnostic, error, type Finding, isError, newerFormat } from '../core/diagnostics.js';
import { asObjects, asText, asTexts, compact, type JsonObject, omit, own } from '../core/json.js';
import { parsePath, startsWith } from '../core/path.js';
import type { Check, Resource } from '../core/plan.js';
import { inWords, sameName } from '../core/words.js';
import { KINDS } from '../kinds/index.js';
import type { Kind } from '../kinds/kind.js';
import { canonicalMeasure } from '../kinds/measures.js';
import { didYouMean } from '../text/suggest.js';
import { coerce } from './coerce.js';
import { readDocument, type Source } from './documents.js';
import { firstOf, MOST_PROBLEMS } from './limits.js';
import { diagnose, type Origin } from './locate.js';
import { noSuchEnvironment, readOnly } from './only.js';
import { nameInOrg } from './people-names.js';
import type { Environment, ProjectFile } from './project.js';
import { isRawMap, type Raw, type RawMap, textOf } from './raw.js';
import { readExcuse } from './rules/excuse.js';
import type { RuleBook } from './rules/index.js';
import { SCHEMAS } from './schemas.js';
import { schemaFindings } from './validate.js';

const MANIFEST_VERSION = 1;
const NOT_A_MAP = 'A manifest is a map that starts with kind and name. Put a line of --- between several.';

/** Keys that say how sfplan treats a resource, and are no part of what the org holds. */
const OWN_KEYS = [
  'kind',
  'version',
  'name',
  'renamedFrom',
  'only',
  'protect',
  'ignoreChanges',
  'overrides',
  'owner',
  'checks',
  'forEach',
  'excuse',
];

export type Reading = {
  origin: Origin;
  /** Known even when the rest is wrong, or skipped. */
  address?: string;
  renamedFrom?: string[];
  /** The address of a folder's parent. */
  parent?: string;
  resource?: Resource;
  /** The document as expanded, when it gives a resource. */
  manifest?: JsonObject;
  /** How many values that took. */
  size?: number;
  /** `skip: true` leaves it alone in this environment. */
  skipped?: boolean;
  only?: string[];
  /** `only` does not list this environment. */
  absent?: boolean;
  diagnostics: Diagnostic[];
  /** The variables that it uses and the environment does not set. */
  unset?: string[];
};

export function kindFor(document: RawMap): Kind | Finding {
  const written = textOf(document.kind);
  const names = KINDS.map(({ manifestKind }) => manifestKind);
  const kind = KINDS.find(({ manifestKind }) => sameName(manifestKind, written?.replace(/[ _-]/g, '')));
  if (kind) return kind;
  const problem = written
    ? `There is no kind ${written}.${didYouMean(written, names)}`
    : 'This document needs the key kind.';
  return error('unknown-kind', ['kind'], `${problem} Use ${inWords(names, 'or')}.`);
}

function* checkOverrides(overrides: Raw | undefined, project: ProjectFile): Generator<Finding> {
  if (overrides === undefined || textOf(overrides) === '') return;
  if (!isRawMap(overrides)) {
    yield error('invalid-value', ['overrides'], 'overrides must be a map from environment to the keys to replace.');
    return;
  }
  const names = project.environments.map(({ name }) => name);
  for (const [name, keys] of Object.entries(overrides)) {
    const path = ['overrides', name];
    if (!names.includes(name)) yield error('unknown-key', path, noSuchEnvironment(name, names));
    if (!isRawMap(keys))
      yield error('invalid-value', path, 'An override is a map of keys to replace, or { skip: true }.');
    for (const key of ['kind', 'version', 'name', 'renamedFrom', 'only', 'overrides', 'forEach']) {
      if (isRawMap(keys) && key in keys)
        yield error('invalid-key', [...path, key], `An override cannot replace ${key}. Remove it.`);
    }
  }
}

function* checkIgnored(manifest: JsonObject, kind: Kind): Generator<Finding> {
  const keys = Object.keys(SCHEMAS[kind.schema]?.properties ?? {}).filter((key) => !OWN_KEYS.includes(key));
  for (const [i, path] of asTexts(manifest.ignoreChanges).entries()) {
    const key = String(parsePath(path)[0]);
    if (!keys.includes(key))
      yield error(
        'invalid-value',
        ['ignoreChanges', i],
        `A ${kind.manifestKind} has no key ${key} to ignore.${didYouMean(key, keys)}`,
      );
  }
}

function resourceFrom(manifest: JsonObject, kind: Kind, environment: Environment): Resource {
  const owner = asText(manifest.owner);
  const spec = kind.mapRefs(kind.fromManifest(omit(manifest, OWN_KEYS)), (type, name) =>
    nameInOrg(environment, type, name),
  );
  return {
    address: addressOf(kind.name, String(manifest.name)),
    spec,
    ...compact({
      protect: manifest.protect === true || undefined,
      ignoreChanges: asTexts(manifest.ignoreChanges),
      renamedFrom: asTexts([manifest.renamedFrom].flat()),
      owner: owner && nameInOrg(environment, 'user', owner),
      checks: asObjects(manifest.checks).map(
        (check) => ({ ...check, measure: canonicalMeasure(String(check.measure)) }) as Check,
      ),
    }),
  };
}

/** The schemas let a name hold a variable, for editors. By now it should have been put in. */
function* checkName({ name }: JsonObject): Generator<Finding> {
  if (asText(name)?.includes('${')) yield error('invalid-value', ['name'], `name cannot be ${JSON.stringify(name)}.`);
}

export const unsetIn = (findings: Finding[]): string[] =>
  findings.flatMap((finding) => (finding.code === 'unset-variable' ? (finding.cause ?? []) : []));

/** `each` holds the fields of the instance, when the document is a template. */
export function readResource(
  source: Source,
  document: Raw,
  project: ProjectFile,
  environment: Environment,
  { each, rules }: { each?: RawMap; rules?: RuleBook } = {},
): Reading {
  const refuse = (finding: Finding): Reading => ({ origin: source, diagnostics: [diagnose(source, finding)] });
  if (!isRawMap(document)) return refuse(error('invalid-value', [], NOT_A_MAP));
  const version = textOf(document.version);
  if (Number(version) > MANIFEST_VERSION)
    return refuse(error('newer-format', ['version'], newerFormat('This manifest', version, MANIFEST_VERSION).message));
  const kind = kindFor(document);
  if ('code' in kind) return refuse(kind);

  const { overrides, only: writtenOnly, ...base } = document;
  const forHere = isRawMap(overrides) ? own(overrides, environment.name) : undefined;
  const { skip, ...replaced } = isRawMap(forHere) ? forHere : ({} as RawMap);
  const origin: Origin = { ...source, environment: environment.name, overridden: Object.keys(replaced) };
  const variables = { environment: environment.name, values: environment.vars, each };
  const { forEach: _, excuse: writtenExcuse, ...keys } = { ...base, ...replaced };
  const { value: manifest, findings: unreadable, size } = coerce(keys, SCHEMAS[kind.schema] ?? {}, variables);
  if (kind.carriage && environment.via) manifest.via ??= environment.via;
  const tooBig = unreadable.find(({ code }) => code === 'too-big');
  if (tooBig) return { ...refuse(tooBig), size };
  const { excuse, findings: unexcused } = readExcuse(writtenExcuse, variables);
  const address = asText(manifest.name) && addressOf(kind.name, String(manifest.name));

  const skipped =
    skip === undefined ? false : coerce({ skip }, { properties: { skip: { type: 'boolean' } } }, variables).value.skip;
  const { only, findings: unlisted } = readOnly(writtenOnly, project, variables);
  const isHere = !skipped && (only?.includes(environment.name) ?? true);
  const findings = firstOf([...checkOverrides(overrides, project), ...unlisted]);
  if (typeof skipped !== 'boolean')
    findings.push(error('invalid-value', ['overrides', environment.name, 'skip'], 'skip must be true or false.'));
  // What is left out here need not be complete here, but must still be known by name.
  const relevant = (finding: Finding): boolean =>
    isHere || finding.path[0] === 'name' || finding.code === 'unknown-key' || !address;
  // One problem to a place: what follows from a value that could not be read is noise.
  for (const stage of [
    () => unreadable,
    () => unexcused,
    () => schemaFindings(kind.schema, manifest),
    () => checkName(manifest),
    () => kind.check(manifest),
    () => checkIgnored(manifest, kind),
  ]) {
    if (findings.filter(isError).length >= MOST_PROBLEMS) break;
    const blocked = findings.filter(
      (earlier) => isError(earlier) && earlier.code !== 'missing-key' && earlier.path.length > 0,
    );
    const follows = (finding: Finding): boolean =>
      blocked.some(
        (earlier) =>
          startsWith(finding.path, earlier.path) ||
          (finding.code === 'one-of' && earlier.code === 'unknown-key' && startsWith(earlier.path, finding.path)),
      );
    findings.push(...firstOf(stage(), (finding) => relevant(finding) && !follows(finding)));
  }
  const isDeclared = isHere && !findings.some(isError);
  const expanded = isDeclared ? { ...manifest, ...(only && { only }), ...(excuse && { excuse }) } : undefined;
  if (expanded && rules) findings.push(...firstOf(rules(expanded, kind, environment.name)));
  return {
    origin,
    address,
    renamedFrom: asTexts([manifest.renamedFrom].flat()).map((name) => addressOf(kind.name, name)),
    parent: asText(manifest.parent) && addressOf(kind.name, String(manifest.parent)),
    skipped: skipped === true,
    only,
    absent: !skipped && !isHere && unlisted.length === 0,
    resource: expanded && resourceFrom(manifest, kind, environment),
    manifest: expanded,
    size,
    diagnostics: findings.map((finding) => diagnose(origin, finding, address)),
    unset: unsetIn(findings),
  };
}

/** A document's keys as they are written, variables put in and overrides aside. */
export function writtenKeys(source: Source, kind: Kind, environment: Environment): JsonObject {
  const { value } = readDocument(source);
  return coerce(isRawMap(value) ? value : {}, SCHEMAS[kind.schema] ?? {}, {
    environment: environment.name,
    values: environment.vars,
  }).value;
}
