// Getting a resource the API name that its manifest has, and saying so when the org keeps another.
import { nameOf, sameId } from '../../core/address.js';
import { asText } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import { sameName } from '../../core/words.js';
import type { Instance } from '../../kinds/kind.js';
import { retrying } from '../../salesforce/retry.js';
import { changedSincePlan, Unreadable } from '../../transport/transport.js';
import { whatAnotherNameBreaks } from '../plan/api-names.js';
import { type Current, readCurrent, update } from './calls.js';
import { type ApplyContext, warn } from './context.js';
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

/** Asks for the name by a REST save of the report as REST reads it, unless somebody has saved it since `saved` was read. */
async function askByRest(context: ApplyContext, instance: Instance, id: string, saved: Current): Promise<void> {
  const { org, transports, jobs } = context;
  const { address, kind } = instance;
  const byRest = rounds(transports.rest, jobs, 1);
  const live = await byRest.read({ kind, id });
  if (live instanceof Unreadable) return;
  const [row] = (await kind.find?.(org, [id])) ?? [];
  // An earlier try may have landed.
  if (sameName(row?.name, nameOf(address))) return;
  if (!live || !row || !isAsRead(row, saved)) throw changedSincePlan('saved');
  await byRest.write({ action: 'update', kind, address, row, spec: live.spec, live, rename: 'only' });
}

const isAsRead = (row: Row, { live }: Current): boolean => stampOf(row) === stampOf(live.row ?? row);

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
  const { org, trace } = context;
  const { address, kind } = instance;
  if (!kind.renamable || !otherName(instance, saved) || kind.rest?.whyNotSaved?.(row, saved.spec)) return saved;
  // The write stays pending until the last read-back, so that the next apply finishes a rename that stops here.
  trace.unsure = true;
  await retrying(org.host, () => askByRest(context, instance, row.id, saved));

  const renamed = justWritten(instance);
  const now = await readCurrent(context, renamed, row.id);
  const latest = now?.live.row;
  if (!latest) throw changedSincePlan('deleted');
  if (!isAsRead(latest, saved) && !sameId(latest.modifiedBy, org.user.id)) throw changedSincePlan('saved');
  context.directory.bind(address, latest);
  const written = await update(context, renamed, latest, { expected: now.spec, over: () => saved.spec });
  return readBack(context, instance, written.row, written);
}
