// A manifest that was written for REST means something else once it says `via: metadata`.
import { keyOf } from '../../core/address.js';
import { warning } from '../../core/diagnostics.js';
import type { Change } from '../../core/plan.js';
import { viaOf } from '../../core/via.js';
import type { Noted } from '../../kinds/kind.js';
import type { Intent } from './intent.js';
import type { Matched } from './match.js';

const MESSAGE =
  'This went by REST until now. With via: metadata, values are sent as they are written, and whatever the manifest leaves out is removed. ' +
  'If that shows as a change that you did not mean, take the key out again, and convert the manifest with `sfplan import --via metadata`.';

/** A promotion or a rollback has its specs from an org, already spelled for their transport. */
export function checkRespelling({ instances }: Matched, changes: Change[], { resets }: Intent): Noted[] {
  return (resets ? [] : changes).flatMap(({ address, before, after }) => {
    const { kind, entry } = instances.get(keyOf(address)) ?? {};
    const isSwitched = kind && before && after?.via && entry?.declared && viaOf(kind.name, entry.declared) === 'rest';
    return isSwitched ? [{ ...warning('via-changed', ['via'], MESSAGE), address, cause: 'via changed' }] : [];
  });
}
