// Manifests whose DX files are no longer there.
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { keyOf } from '../../core/address.js';
import type { Diagnostic } from '../../core/diagnostics.js';
import { groupBy } from '../../core/lists.js';
import type { Resource, Spec } from '../../core/plan.js';
import { placeAddress } from '../../dx/folders.js';
import type { Codecs } from '../../dx/layout.js';
import { isSource, isWithin } from '../../dx/project.js';
import type { Item } from '../../dx/read.js';
import { findFiles, projectOf, shownIn, type Tree } from '../../dx/tree.js';
import type { Base } from '../../manifest/bases.js';
import { formerAddresses } from '../merge/renames.js';
import { among } from '../plan/intent.js';
import type { Destination } from './destination.js';
import type { ExportBase } from './export-bases.js';
import { inCommonNames } from './source.js';

/** `file` is the absolute path that it had, and `last` is what the file held. */
export type Gone = { resource: Resource; file: string; last?: Spec };

export type Reading = {
  tree: Tree;
  codecs: Codecs;
  items: Item[];
  unfollowed: Diagnostic[];
  importBases: Map<string, Base>;
  exportBases: Map<string, ExportBase>;
};

/** Those whose file was in this directory at its last import or export, and is now nowhere in the DX project. */
export function goneFrom(reading: Reading, { project, manifests, naming }: Destination): Gone[] {
  const { tree, codecs, items, unfollowed, importBases, exportBases } = reading;
  const pathOf = ({ file = '' }: Base): string => resolve(project.dir, file);
  // Removing all of out/ says nothing of the items that were exported to it.
  const exported = groupBy(
    [...exportBases.values()].filter((base) => existsSync(dirname(dirname(pathOf(base))))),
    ({ address }) => keyOf(address),
  );
  const dx = projectOf(tree);
  function wasDeleted(base: Base): boolean {
    const path = pathOf(base);
    if (!base.file || !isWithin(tree.dir, path) || existsSync(path)) return false;
    const shown = `${shownIn(tree, relative(tree.dir, path))}/`;
    return (!dx || isSource(dx, path)) && !unfollowed.some(({ file }) => shown.startsWith(`${file}/`));
  }
  const namesOf = (resource: Resource): string[] => [resource.address, ...formerAddresses(resource)];

  const isHere = among(items.filter(({ file }) => file).map(({ address }) => address));
  const gone = manifests.resources.flatMap((resource): Gone[] => {
    if (namesOf(resource).some(isHere)) return [];
    const keys = namesOf(resource).map(keyOf);
    const imported = keys.flatMap((key) => importBases.get(key) ?? []).filter(({ file }) => file);
    // An item that was imported from elsewhere still has that file.
    const base = (imported.length > 0 ? imported : keys.flatMap((key) => exported.get(key) ?? [])).find(wasDeleted);
    if (!base) return [];
    const last = imported.length > 0 ? base.spec : inCommonNames(resource.address, base.spec ?? {}, naming);
    return [{ resource, file: pathOf(base), last }];
  });
  if (gone.length === 0 || !dx) return gone;
  const whole = { dir: dx.dir, shown: shownIn(tree, relative(tree.dir, dx.dir)) };
  const isElsewhere = among(findFiles(whole, codecs).files.map(placeAddress));
  return gone.filter(({ resource }) => !namesOf(resource).some(isElsewhere));
}
