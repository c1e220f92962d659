// A resource of the source may have no manifest on purpose. The project's other environments show that.
import { keyOf } from '../../core/address.js';
import { memo } from '../../core/lists.js';
import { usedBy } from '../../kinds/index.js';
import { readBases } from '../../manifest/bases.js';
import { loadManifestsFor, type Manifests } from '../../manifest/load.js';
import type { ProjectFile } from '../../manifest/project.js';
import type { Incoming } from './source.js';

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

/** Gives the `only` of a new manifest: a report in a folder that is only for uat can be nowhere else. */
export function inheritedOnly({ only }: Manifests, items: Incoming[]): (address: string) => string[] | undefined {
  const fresh = new Map(items.flatMap(({ address, resource, held }) => (resource ? [] : [[keyOf(address), held]])));
  const known = new Map<string, string[] | undefined>(only);
  function onlyOf(key: string): string[] | undefined {
    return memo(known, key, () => {
      const [first, ...others] = usedBy(key, fresh.get(key)).flatMap((used) => [onlyOf(used)].filter((list) => !!list));
      return first?.filter((name) => others.every((list) => list.includes(name)));
    });
  }
  return (address) => (only.size > 0 ? onlyOf(keyOf(address)) : undefined);
}
