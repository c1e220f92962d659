// `onDrift: keep`: what has drifted is not changed, and neither is what depends on that change.
import { declarerOf, isShare, keyOf } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { type Links, order, type Step } from '../../core/order.js';
import type { Change, Drift } from '../../core/plan.js';
import { among } from './intent.js';

export function skipDrifted(
  changes: Change[],
  kept: Drift[],
  links: Links,
): { changes: Change[]; diagnostics: Diagnostic[] } {
  const isKept = among(kept);
  const absent = new Set(kept.filter(({ reason }) => reason === 'gone').map(({ address }) => keyOf(address)));
  const skipped = new Set<Change>();

  function reasonToSkip({ change: { address, after }, needs }: Step): string | undefined {
    const needed = [keyOf(declarerOf(address)), ...(isShare(address) ? [] : links.refs(address, after))];
    if (needed.some((key) => absent.has(key))) return 'it needs something that was deleted in the org';
    // Opening a folder would show what was to be changed, moved out or deleted.
    const staysAsItIs = ({ change }: Step): boolean =>
      !isShare(change.address) && (isKept(change.address) || (skipped.has(change) && change.action !== 'create'));
    const exposed = isShare(address) ? needs.find(staysAsItIs)?.change : undefined;
    return (
      exposed &&
      `it waits for ${exposed.address}, which ${skipped.has(exposed) ? 'is skipped' : 'was edited in the org'}`
    );
  }

  const diagnostics: Diagnostic[] = [];
  const remaining = order(changes, links).flatMap((step) => {
    const { address, action } = step.change;
    if (isKept(address) || step.first) return [];
    const reason = reasonToSkip(step);
    if (!reason) return [step.change];
    skipped.add(step.change);
    if (action === 'create') absent.add(keyOf(address));
    const message = `${address} is skipped: ${reason}, and onDrift is keep.`;
    diagnostics.push(caution('drift-kept', message, address));
    return [];
  });
  return { changes: remaining, diagnostics };
}
