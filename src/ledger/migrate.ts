// Entries as earlier releases stored them. Nothing outside this file knows their form.
import type { JsonObject } from '../core/json.js';
import type { Entry, State } from '../core/ledger.js';
import type { ReportSpec } from '../kinds/report/spec.js';
import { upgraded } from '../kinds/report/upgrade.js';

/** Versions 1 and 2 spread an entry's state over flags. */
type Flagged = Omit<Entry, 'state'> &
  Partial<Record<'restored' | 'settled' | 'unproven' | 'awaiting' | 'misnamed' | 'lingering', boolean>> & {
    beforeRollback?: Flagged;
    unseenEditBy?: string;
  };

function stateOf(old: Flagged, isLoose: boolean): State {
  if (old.lingering) return { state: 'deleting' };
  if (old.restored)
    return { state: 'rolled-back', before: old.beforeRollback && fromFlags(old.beforeRollback, isLoose) };
  if (old.misnamed) return { state: 'renaming' };
  if (old.awaiting) return { state: 'awaiting' };
  // They did not record whether a stamp was that of sfplan's own write, so none becomes `written`.
  return { state: !old.settled ? 'unconfirmed' : old.unseenEditBy ? 'resaved' : 'agreed' };
}

function fromFlags(old: Flagged, isLoose: boolean): Entry {
  const { address, id, declared, run, protect, ignoreChanges, owner } = old;
  // Without a stamp it is read, and compared again. They misread some XML, such as a report's with no date filter.
  const stamp = isLoose || old.unproven || old.saved?.via ? undefined : old.stamp;
  // A dashboard stays misread, so that an inverted combineSmallGroups is drift until an import mends it, and is not deployed.
  const saved = old.saved && address.startsWith('report/') ? upgraded(old.saved as ReportSpec, true) : old.saved;
  return { ...stateOf(old, isLoose), address, id, declared, saved, stamp, run, protect, ignoreChanges, owner };
}

export function migrated(head: JsonObject, entries: JsonObject[]): Entry[] {
  if (Number(head.formatVersion) >= 3) return entries as Entry[];
  // The first release took some values for the same that are not. Later heads say `spellingRules: 2`.
  return entries.map((entry) => fromFlags(entry as Flagged, head.spellingRules !== 2));
}
