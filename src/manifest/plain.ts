// A promotion reads each manifest for its source, as it writes it, and for its target. Most are plain: they read the
// same for every environment, apart from people's names. So those are parsed and checked only once.

import { memo } from '../core/lists.js';
import { kindOf } from '../kinds/index.js';
import { readDocument, type Source } from './documents.js';
import { firstOf } from './limits.js';
import { diagnose } from './locate.js';
import { nameInOrg, verbatim } from './people-names.js';
import type { Environment, ProjectFile } from './project.js';
import { isRawMap } from './raw.js';
import { type Reading, readResource } from './resource.js';
import type { RuleBook } from './rules/index.js';

/** By a document's text: its reading with people's names as written, or undefined if it is not plain. */
type Readings = Map<string, Reading | undefined>;

const KEYS_THAT_VARY = ['overrides', 'only', 'forEach', 'excuse', 'owner'];

const remembered = new WeakMap<ProjectFile, Readings>();

/** From now on the project's plain manifests are read once. `earlier` is the same project, before a change to its settings. */
export function rememberReadings(project: ProjectFile, earlier = project): ProjectFile {
  remembered.set(project, remembered.get(earlier) ?? new Map());
  return project;
}

function readAsWritten(source: Source, project: ProjectFile): Reading | undefined {
  if (source.text.includes('${')) return undefined;
  const { value, diagnostics } = readDocument(source);
  if (diagnostics.length > 0 || !isRawMap(value) || KEYS_THAT_VARY.some((key) => key in value)) return undefined;
  const unmapped = { users: {}, groups: {}, roles: {}, usernameSuffix: undefined, vars: {} };
  const reading = readResource(
    source,
    value,
    project,
    verbatim({ ...(project.environments[0] as Environment), ...unmapped }),
  );
  if (reading.diagnostics.length > 0) return undefined;
  // Only a team's rules need the expanded manifest, which would double the memory.
  return project.rules.length > 0 ? reading : { ...reading, manifest: undefined };
}

/** Gives what `readResource` would. Undefined unless the document is plain, and the project's readings are remembered. */
export function plainReader(
  source: Source,
  project: ProjectFile,
): ((environment: Environment, rules?: RuleBook) => Reading) | undefined {
  const readings = remembered.get(project);
  const reading = readings && memo(readings, source.text, () => readAsWritten(source, project));
  if (!reading?.resource) return undefined;
  const { resource, manifest, address } = reading;
  const kind = kindOf(resource.address);
  return (environment, rules) => {
    const origin = { ...source, environment: environment.name, overridden: [] };
    const spec = kind.mapRefs(resource.spec, (type, name) => nameInOrg(environment, type, name));
    const findings = manifest && rules ? firstOf(rules(manifest, kind, environment.name)) : [];
    const diagnostics = findings.map((finding) => diagnose(origin, finding, address));
    return { ...reading, origin, resource: { ...resource, spec }, diagnostics };
  };
}
