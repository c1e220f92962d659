// Whether everything that a resource refers to is there, and will stay.

import {
  declarerOf,
  isIdRef,
  isPeople,
  isShare,
  keyOf,
  nameOf,
  type Ref,
  recipientOf,
  refAddress,
} from '../../core/address.js';
import { error, type Finding, warning } from '../../core/diagnostics.js';
import { refsOf } from '../../core/kind.js';
import { groupBy } from '../../core/lists.js';
import { isRemoval } from '../../core/order.js';
import type { Change } from '../../core/plan.js';
import { narrows } from '../../core/shares.js';
import type { Instance, Noted } from '../../kinds/kind.js';
import { didYouMean } from '../../text/suggest.js';
import { among } from './intent.js';
import type { Matched } from './match.js';

async function missing({ orgIndex, instances }: Matched, ref: Ref): Promise<Finding> {
  const { type, name } = ref;
  if (!isPeople(type)) {
    const declared = [...instances.values()]
      .filter(({ kind, resource }) => resource && kind.name === type)
      .map(({ address }) => nameOf(address));
    const rows = orgIndex.directory.rows(type);
    const hint = didYouMean(rows.find(({ label }) => label === name)?.name ?? name, [
      ...declared,
      ...rows.map((row) => row.name),
    ]);
    return error(
      'unknown-reference',
      [],
      `There is no ${type.replace('-', ' ')} ${name}, in the manifests or in the org.${hint || ' Declare it, or correct the name.'}`,
    );
  }
  const hint = didYouMean(name, await orgIndex.people.someNames(type));
  return error(
    `unknown-${type}`,
    [],
    `The org has no ${type} ${name}.${hint} If it has another name here, map it in sfplan.yaml.`,
  );
}

/** The references that a change will write. */
function refsWritten({ kind }: Instance, change: Change): Ref[] {
  if (isShare(change.address))
    return narrows(change) ? [] : refsOf(kind, { shares: { [recipientOf(change.address)]: 'view' } });
  return change.after ? refsOf(kind, change.after) : [];
}

export async function checkReferences(matched: Matched, changes: Change[]): Promise<Noted[]> {
  const { directory, people } = matched.orgIndex;
  const changesOf = groupBy(changes, ({ address }) => keyOf(declarerOf(address)));
  const isDeleted = among(changes.filter(isRemoval));
  const explained = new Map<string, Finding>();
  const noted: Noted[] = [];
  for (const [key, instance] of matched.instances) {
    const { address, kind, resource } = instance;
    if (!resource) continue;
    const written = (changesOf.get(key) ?? []).flatMap((change) => refsWritten(instance, change));
    const isWritten = among(written.map(refAddress));
    const refs = new Map([...refsOf(kind, resource.spec), ...written].map((ref) => [keyOf(refAddress(ref)), ref]));
    for (const [cause, ref] of refs) {
      const note = (finding: Finding): void =>
        void noted.push({ ...finding, address, ref, cause: `${finding.severity} ${cause}` });
      if (isDeleted(cause)) {
        note(
          error(
            'in-use',
            [],
            `${refAddress(ref)} has no manifest, so it would be deleted, but ${address} uses it. Put its manifest back, stop using it, or run \`sfplan forget ${refAddress(ref)}\`.`,
          ),
        );
      } else if (ref.type === 'user' && people.named('user', ref.name)?.active === false) {
        note(
          (isWritten(cause) ? error : warning)(
            'inactive-user',
            [],
            `The user ${ref.name} is inactive. Name an active user, or map this one under users in sfplan.yaml.`,
          ),
        );
      } else if (isWritten(cause) && !isIdRef(ref.name) && !directory.idOf(ref) && !directory.isDeclared(ref)) {
        if (!explained.has(cause)) explained.set(cause, await missing(matched, ref));
        note(explained.get(cause) as Finding);
      }
    }
  }
  return noted;
}
