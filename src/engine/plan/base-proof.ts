// A merge base travels in git with the manifest that was merged, so it shows that a value was seen even after a squash.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { nameOf, sameId } from '../../core/address.js';
import { isWithin } from '../../core/align.js';
import { asList, asObject, own } from '../../core/json.js';
import type { Spec } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import { filesAt } from '../../git/run.js';
import { kindOf } from '../../kinds/index.js';
import type { Value } from '../../ledger/sources.js';
import { type Base, baseIn, basePath, sourcesWithBases } from '../../manifest/bases.js';
import { readText } from '../../manifest/files.js';
import { nameInManifests, nameInOrg } from '../../manifest/people-names.js';
import type { Environment } from '../../manifest/project.js';
import { isExportSource } from '../dx/export-bases.js';
import type { Session } from '../session.js';

/** `spec` has people's names as this org has them. */
export type Proof = Pick<Base, 'address' | 'id' | 'seen' | 'spec'> & { isOfThisOrg: boolean; isCommitted: boolean };

/** For each address, its bases from every source: as they are now, and as HEAD has them, since a promotion has just moved them on. */
export async function proofsFor({ project, environment, org }: Session, addresses: string[]): Promise<Proof[][]> {
  if (addresses.length === 0) return [];
  // An export only repeats the manifests, so its records prove nothing.
  const others = sourcesWithBases(project.dir).filter(
    (name) => !isExportSource(name) && !project.environments.some((one) => one.name === name),
  );
  const sources: Environment[] = [...project.environments, ...others.map((name) => ({ name, vars: {} }))];
  const paths = addresses.flatMap((address) => sources.map(({ name }) => basePath(name, address)));
  const committed = await filesAt(project.dir, 'HEAD', paths);
  return addresses.map((address, a) =>
    sources.flatMap((source, s) => {
      const i = a * sources.length + s;
      const path = paths[i] as string;
      const texts = [
        existsSync(join(project.dir, path)) ? readText(join(project.dir, path), path).text : '',
        committed[i]?.toString() ?? '',
      ];
      const here = (spec: Spec): Spec =>
        kindOf(address).mapRefs(spec, (type, name) =>
          nameInOrg(environment, type, nameInManifests(source, type, name)),
        );
      return texts.flatMap((text, n) => {
        const base = baseIn(text);
        if (!base) return [];
        const isOfThisOrg = sameId(base.orgId, org.id);
        return { ...base, spec: base.spec && here(base.spec), isOfThisOrg, isCommitted: n === 1 };
      });
    }),
  );
}

/** A base has all that the org held, and so may say more of a value than its manifest does. */
export function holds({ address, spec }: Proof, { key, entry, isItem, value }: Value): boolean {
  if (!spec) return false;
  if (key === 'name') return sameName(nameOf(address), String(value));
  const held = entry === undefined ? own(spec, key) : own(asObject(own(spec, key)), entry);
  return isItem ? asList(held).some((item) => isWithin(value, item)) : isWithin(value, held);
}
