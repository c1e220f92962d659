// Taking a manifest out of the files, because its resource is gone from a source.
import { keyOf } from '../../core/address.js';
import type { Spec } from '../../core/plan.js';
import { sharesOf, withoutShares } from '../../core/shares.js';
import { usedBy } from '../../kinds/index.js';
import type { Instance } from '../../kinds/kind.js';
import type { Manifests } from '../../manifest/load.js';
import { among } from '../plan/intent.js';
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
  { resources, origins }: Pick<Manifests, 'resources' | 'origins'>,
): Map<string, string> {
  const isLeaving = among(leaving);
  const reasons = new Map<string, string>();
  for (const { address, protect } of resources.filter((one) => isLeaving(one.address))) {
    if (protect) reasons.set(keyOf(address), 'it is protected');
    if (origins.get(keyOf(address))?.instance) reasons.set(keyOf(address), 'it is an instance of a template');
  }
  const staying = resources.filter(({ address }) => !isLeaving(address) || reasons.has(keyOf(address)));
  for (const { address, spec } of staying) {
    for (const key of usedBy(address, spec).filter((used) => isLeaving(used) && !reasons.has(used))) {
      reasons.set(key, `${address} uses it`);
      staying.push(...resources.filter((one) => keyOf(one.address) === key));
    }
  }
  return reasons;
}
