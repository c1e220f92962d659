// DX files as a source for the merge.
import { join } from 'node:path';
import { keyOf } from '../../core/address.js';
import { hasCode } from '../../core/diagnostics.js';
import { equal } from '../../core/json.js';
import type { Resource, Spec } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import type { Tree } from '../../dx/tree.js';
import { asWritten, withWriter } from '../../kinds/by-transport.js';
import { kindOf } from '../../kinds/index.js';
import type { Kind } from '../../kinds/kind.js';
import { readBases } from '../../manifest/bases.js';
import { shownPath } from '../../manifest/files.js';
import { nameInManifests, nameInOrg } from '../../manifest/people-names.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import type { EncodeContext } from '../../xml/codec.js';
import type { Incoming, Source } from '../merge/source.js';

/** Every directory counts as the one source, so a base outlives a move of the checkout. */
export const DX = 'DX';

export const dxSource = ({ dir }: ProjectFile): Source => ({
  name: DX,
  bases: readBases(dir, DX),
  spell: (_, name) => name,
});

/** A file's spec, in the manifest's words wherever the file says what an export of the manifest would. */
async function inManifestWords(kind: Kind, spec: Spec, like: Spec, context?: EncodeContext): Promise<Spec> {
  const asFile = equal(spec, like) ? undefined : (await kind.xml?.())?.asFile;
  try {
    return asFile ? asWritten(spec, asFile(like, context), withWriter(kind, like, 'metadata'), kind.shape) : spec;
  } catch (thrown) {
    if (hasCode(thrown, 'untranslatable')) return spec;
    throw thrown;
  }
}

/** With no org, there is nothing to fill in. */
export const incomingOf = (address: string, held: Spec, resource?: Resource, context?: EncodeContext): Incoming => ({
  address,
  kind: kindOf(address),
  held,
  resource,
  normalize: (spec, like) => inManifestWords(kindOf(address), spec, like, context),
  complete: async (spec) => spec,
});

/**
 * A folder's file that lists no share reads as one that says nothing of shares. Beside a version that lists some, it
 * means none: so the first share added reaches the manifest, and the last one removed leaves it. This amends the base.
 */
export function withStatedShares({ bases }: Source, addresses: string[], held: Spec): Spec {
  const was = addresses.map((address) => bases.get(keyOf(address))).find(Boolean)?.spec;
  if (!was || held.parent || held.placeholder || !(was.shares || held.shares)) return held;
  was.shares ??= {};
  return { ...held, shares: held.shares ?? {} };
}

/** People as manifests name them. A retrieve leaves a sandbox's suffix off, so a name that no map gives is common already. */
export const inCommonNames = (address: string, spec: Spec, environment: Environment): Spec =>
  kindOf(address).mapRefs(spec, (type, name) => {
    const common = nameInManifests(environment, type, name);
    return sameName(nameInOrg(environment, type, common), name) ? common : name;
  });

/** A file as its base names it. */
export const baseFile = (project: ProjectFile, { dir }: Tree, path: string): string =>
  shownPath(project.dir, join(dir, path));
