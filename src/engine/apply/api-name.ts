// Getting a resource the API name that its manifest has, and saying so when the org keeps another.
import { nameOf } from '../../core/address.js';
import { asText } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import { sameName } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';
import { changedSincePlan, Unreadable } from '../../transport/transport.js';
import { whatAnotherNameBreaks } from '../plan/api-names.js';
import { type Current, readCurrent, update } from './calls.js';
import { type ApplyContext, warn, writing } from './context.js';
import { justWritten, readBack } from './read-back.js';
import { rounds } from './rounds.js';

/** The API name that the org has for it, if that is not its manifest's. */
function otherName({ address }: Instance, { live }: Current): string | undefined {
  const granted = asText(live.raw.developerName);
  return sameName(granted, nameOf(address)) ? undefined : granted;
}

export function noteName(context: ApplyContext, instance: Instance, saved: Current): void {
  const { address, kind } = instance;
  const granted = kind.renamable && otherName(instance, saved);
  if (!granted) return;
  const message = `In the org, ${address} has the API name ${granted}. ${whatAnotherNameBreaks(instance)}`;
  warn(context, 'name-not-granted', address, message);
}

/**
 * A deploy cannot rename, and REST can. A REST save may drop what only XML shows, such as highlighting, so `saved`,
 * which was read back a moment ago, is deployed again if anything went.
 */
export async function renameDeployed(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  saved: Current,
): Promise<Current> {
  const { org, transports, jobs, trace } = context;
  const { address, kind } = instance;
  if (!kind.renamable || !otherName(instance, saved) || kind.rest?.whyNotSaved?.(row, saved.spec)) return saved;
  const byRest = rounds(transports.rest, jobs, 1);
  const live = await byRest.read({ kind, id: row.id });
  if (live instanceof Unreadable) return saved;
  const [now] = (await kind.find?.(org, [row.id])) ?? [];
  if (!live || !now || stampOf(now) !== stampOf(saved.live.row ?? now)) throw changedSincePlan('saved');
  await writing(trace, () =>
    byRest.write({ action: 'update', kind, address, row: now, spec: live.spec, live, rename: 'only' }),
  );

  const renamed = justWritten(instance);
  const [latest = now] = (await kind.find?.(org, [row.id])) ?? [];
  context.directory.bind(address, latest);
  const { spec: expected = {} } = (await readCurrent(context, renamed, row.id)) ?? {};
  const written = await update(context, renamed, latest, { expected, over: () => saved.spec });
  return readBack(context, instance, written.row, written);
}
