// A new manifest for something that the project manages already, under a name that the org did not take.
import { keyOf, nameOf, sameId } from '../../core/address.js';
import type { Instance } from '../../core/decide.js';
import { type Diagnostic, error } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import { apiOf } from '../../core/via.js';
import { diagnose } from '../../manifest/locate.js';
import type { Intent } from './intent.js';

/**
 * An org may give dashboard/Wall the API name Xk3f9. Its XML then comes back as a manifest named Xk3f9, and creating
 * that would make a second dashboard. A name that a renamed report still has may be declared again for another report.
 */
export function checkTwins(directory: Directory, instances: Instance[], intent: Intent): Diagnostic[] {
  return instances.flatMap(({ address, kind, resource, entry, row }) => {
    const held = resource && !entry && !row ? directory.byApiName(kind.name, nameOf(address)) : undefined;
    const owner = held && directory.addressOf(held.id);
    if (!resource || !held || !owner || intent.restores) return [];
    const { holder, label } = kind.place(resource.spec);
    const isInItsPlace = label === held.label && holder && sameId(directory.idOf(holder), held.holderId);
    const isOrgsChoice = !kind.renamable && apiOf(kind.name, resource.spec).replaces;
    if (!isInItsPlace && !isOrgsChoice) return [];
    const message = `In this org, ${held.name} is the API name of ${owner}, which this project manages, so creating ${address} would make a second one. If they are the same, delete this manifest, or delete the other and write renamedFrom: ${nameOf(owner)} here. If not, choose another name.`;
    return [diagnose(intent.origins?.get(keyOf(address)), error('twin', ['name'], message), address)];
  });
}
