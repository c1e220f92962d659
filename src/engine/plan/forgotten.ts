// What `forget:` in sfplan.yaml takes out of the ledger.
import { declarerOf, keyOf, kindNameOf, nameOf, refOf } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import type { Ledger } from '../../core/ledger.js';
import { unique } from '../../core/lists.js';
import { nearest } from '../../text/suggest.js';
import type { Comparison } from './compare.js';
import { among, type Intent } from './intent.js';

/** The listed addresses that the ledger still holds, as it spells them. */
export function forgottenBy({ forgets = [], inScope }: Intent, { entries, pending }: Ledger): string[] {
  if (forgets.length === 0) return [];
  const isListed = among(forgets);
  const held = [...entries.values(), ...pending].map(({ address }) => declarerOf(address));
  return unique(held.filter((address) => isListed(address) && (inScope?.(address) ?? true))).sort();
}

/** The ledger's entries and pending writes, less those of these resources. */
export function without(
  { entries, pending }: Pick<Ledger, 'entries' | 'pending'>,
  forgotten: string[] = [],
): Pick<Ledger, 'entries' | 'pending'> {
  const isForgotten = among(forgotten);
  return {
    entries: new Map([...entries].filter(([key]) => !isForgotten(key))),
    pending: pending.filter(({ address }) => !isForgotten(declarerOf(address))),
  };
}

/** A listed address that nothing has, beside the delete of one that is spelled almost the same. */
export function mistyped(
  { forgets = [] }: Intent,
  { file, orgIndex }: Comparison,
  deleted: { address: string }[],
): Diagnostic[] {
  return forgets.flatMap((address) => {
    const ref = refOf(keyOf(address));
    if (file.ledger.entries.has(keyOf(address)) || orgIndex.directory.idOf(ref)) return [];
    const meant = deleted
      .map((one) => one.address)
      .find((other) => kindNameOf(other) === ref.type && nearest(ref.name, [nameOf(other)]));
    const message = `sfplan.yaml forgets ${address}, which this org does not have, and this plan deletes ${meant}. If that one is to stay, correct the list.`;
    return meant ? [caution('forget-unknown', message, meant)] : [];
  });
}
