// A resource of the source may have no manifest on purpose. The project's other environments show that.
import { readBases } from '../../manifest/bases.js';
import { loadManifestsFor } from '../../manifest/load.js';
import type { ProjectFile } from '../../manifest/project.js';

/** By address key: the environment in which a rollback deleted the resource, after which pull removed its manifest. */
export function rolledBackElsewhere({ dir, environments }: ProjectFile, source: string): Map<string, string> {
  const others = environments.filter(({ name }) => name !== source);
  return new Map(
    others.flatMap(({ name }) =>
      [...readBases(dir, name)].flatMap(([key, { spec, after }]) => (spec || !after ? [] : [[key, name] as const])),
    ),
  );
}

/** By address key: another environment for which a template makes the resource. */
export async function declaredElsewhere(project: ProjectFile, here: string): Promise<Map<string, string>> {
  const others = project.environments.filter(({ name }) => name !== here);
  const loaded =
    others.length > 0 ? await loadManifestsFor(project, others, { allowEmpty: true, ignoresRules: true }) : [];
  return new Map(
    others.flatMap(({ name }, i) =>
      [...(loaded[i]?.origins ?? [])].flatMap(([key, { instance }]) => (instance ? [[key, name] as const] : [])),
    ),
  );
}
