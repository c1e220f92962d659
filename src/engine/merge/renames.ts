// What `renamedFrom` says. A source and its base go on using a name for a while after the manifest has left it.
import { addressOf, keyOf, nameOf } from '../../core/address.js';
import type { Rename } from '../../core/kind.js';
import type { Resource } from '../../core/plan.js';

export const formerAddresses = ({ address, renamedFrom = [] }: Resource): string[] =>
  renamedFrom.map((name) => `${address.slice(0, -nameOf(address).length)}${name}`);

export function renamesIn(resources: Resource[]): {
  successorOf(address: string): Resource | undefined;
  nameNow: Rename;
} {
  const successors = new Map(
    resources.flatMap((resource) => formerAddresses(resource).map((old) => [keyOf(old), resource])),
  );
  const successorOf = (address: string): Resource | undefined => successors.get(keyOf(address));
  function nameNow(type: Parameters<Rename>[0], name: string): string {
    const successor = successorOf(addressOf(type, name));
    return successor ? nameOf(successor.address) : name;
  }
  return { successorOf, nameNow };
}
