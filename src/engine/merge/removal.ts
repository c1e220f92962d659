// Taking a manifest out of the files, because its resource is gone from a source.
import { keyOf, refAddress } from '../../core/address.js';
import { dependenciesOf } from '../../core/kind.js';
import type { Resource, Spec } from '../../core/plan.js';
import { sharesOf, withoutShares } from '../../core/shares.js';
import { kindOf } from '../../kinds/index.js';
import type { Instance } from '../../kinds/kind.js';
import type { Origin } from '../../manifest/locate.js';
import { desiredFor, normalized, type OrgIndex } from '../plan/live.js';
import { writtenDiff } from './merge-in.js';

/** Whether the manifest declares anything that `last`, the source's last state, did not hold. */
export async function hasOwnEdits(orgIndex: OrgIndex, instance: Instance, last: Spec): Promise<boolean> {
  const fresh = { ...instance, entry: undefined };
  const held = await normalized(orgIndex, fresh, last);
  const declared = await desiredFor(orgIndex, fresh, instance.resource?.spec ?? {}, held);
  const addsShare = Object.entries(sharesOf(declared)).some(
    ([recipient, access]) => sharesOf(held)[recipient] !== access,
  );
  const was = await desiredFor(orgIndex, fresh, held, held);
  return addsShare || writtenDiff(instance.kind, withoutShares(was), withoutShares(declared)).length > 0;
}

/** By address key: why each of these manifests has to stay. One that stays keeps what it uses. */
export function reasonsToStay(
  leaving: string[],
  resources: Resource[],
  origins: Map<string, Origin>,
): Map<string, string> {
  const keys = new Set(leaving.map(keyOf));
  const reasons = new Map<string, string>();
  for (const { address, protect } of resources.filter((resource) => keys.has(keyOf(resource.address)))) {
    if (protect) reasons.set(keyOf(address), 'it is protected');
    if (origins.get(keyOf(address))?.instance) reasons.set(keyOf(address), 'it is an instance of a template');
  }
  const byKey = new Map(resources.map((resource) => [keyOf(resource.address), resource]));
  const staying = new Set(resources.filter(({ address }) => !keys.has(keyOf(address)) || reasons.has(keyOf(address))));
  for (const { address, spec } of staying) {
    for (const key of dependenciesOf(kindOf(address), spec).map((ref) => keyOf(refAddress(ref)))) {
      if (!keys.has(key) || reasons.has(key)) continue;
      reasons.set(key, `${address} uses it`);
      const used = byKey.get(key);
      if (used) staying.add(used);
    }
  }
  return reasons;
}
