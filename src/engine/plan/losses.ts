// A writer loses nothing unasked: unless the last save was our own write, a plan looks through the other API first.
import { sameId } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import type { Row } from '../../core/kind.js';
import { isOwnWrite, stampOf } from '../../core/ledger.js';
import type { Change, Drift } from '../../core/plan.js';
import { APIS, otherThan, type Via } from '../../core/via.js';
import { lossesIn } from '../../kinds/carriage.js';
import type { Instance } from '../../kinds/kind.js';
import {
  hasBlindSpots,
  hiddenFrom,
  inLossWords,
  type Look,
  lookBehind,
  MayNotLook,
} from '../../transport/blind-spots.js';
import { Unreadable } from '../../transport/transport.js';
import { among } from './intent.js';
import { type OrgIndex, withNames, writerOf } from './live.js';
import { lostToNewWriter } from './new-writer.js';

type Found = { drift: Drift[]; diagnostics: Diagnostic[] };

const NOTHING: Found = { drift: [], diagnostics: [] };

const HOW_TO_KEEP: Record<Via, string> = {
  rest: 'REST cannot see that. To keep it, run `sfplan pull`, which adds it to the manifest with via: metadata.',
  metadata: 'The XML has no place for that. To keep it, let the manifest go by REST, without via: metadata.',
};

const isWrite = ({ action, fields }: Change): boolean =>
  action === 'delete' || fields.some(({ path }) => path !== 'protect');

/** Somebody has saved it since the last apply, so REST may not show all that they did. */
const wasSaved = (instance: Instance): boolean =>
  APIS[writerOf(instance)].hidesEdits &&
  instance.entry !== undefined &&
  (instance.changedBy === 'a hidden save' || instance.changedBy === 'the org') &&
  (instance.entry.state === 'resaved' || instance.entry.stamp !== stampOf(instance.row as Row));

function notSeen({ org }: OrgIndex, { address, changedBy, row }: Instance, failure: Unreadable): Found {
  const isSuspect = changedBy === 'a hidden save' && !sameId(row?.modifiedBy, org.user.id);
  if (failure instanceof MayNotLook && !isSuspect) return NOTHING;
  const why = isSuspect
    ? `Somebody saved ${address} since the last apply, and REST shows no difference. They may have changed what only XML shows, such as highlighting, and that cannot be read.`
    : `${address} cannot be read through both APIs, so what this write would lose is not known.`;
  return {
    drift: [{ address, reason: isSuspect ? 'edited' : 'hidden', fields: [] }],
    diagnostics: [caution('unseen-edit', `${why} ${failure.message}`, address)],
  };
}

/** Gives the instance its `otherView`, if that has anything to keep. */
async function seen(
  orgIndex: OrgIndex,
  instance: Instance,
  { spec, losses, fields }: Look,
  isWritten: boolean,
): Promise<Found> {
  const { address, kind, live = {}, resource } = instance;
  const writer = writerOf(instance);
  // An org may drop a text widget that a REST save sends back. The XML lets the apply mend that.
  const isEchoed = lossesIn(writer, kind.carriage, spec).some(({ elsewhere }) => elsewhere === 'echoed');
  if (losses.length === 0 && !isEchoed) return NOTHING;

  const words = inLossWords(losses);
  const isWhole = hiddenFrom(otherThan(writer), kind, live).length === 0;
  instance.otherView = {
    spec,
    lost: fields,
    restorable: isWhole ? await withNames(orgIndex, kind, spec) : undefined,
    irrecoverable: isWhole || losses.length === 0 ? undefined : words,
  };
  if (losses.length === 0) return NOTHING;
  const message = [
    resource
      ? `Writing ${address} would lose ${words}. ${HOW_TO_KEEP[writer]}`
      : `Deleting ${address} would lose ${words}, which no manifest has held.`,
    `To give it up, pass --overwrite ${address}; a rollback ${isWhole ? 'brings' : 'cannot bring'} it back.`,
  ];
  return {
    drift: [{ address, reason: wasSaved(instance) ? 'edited' : 'hidden', fields }],
    diagnostics: isWritten ? [caution('would-lose', message.join(' '), address)] : [],
  };
}

/** What the changes would lose, as drift. With `seeksEdits`, also what people have added where nothing is to be written. */
export async function findLosses(
  orgIndex: OrgIndex,
  instances: Instance[],
  changes: Change[],
  seeksEdits = false,
): Promise<Found> {
  const isWritten = among(changes.filter(isWrite));

  async function through(writer: Via): Promise<Found[]> {
    const unsure = instances.filter((instance) => {
      const { address, kind, entry, row, live } = instance;
      if (!row || !live || writerOf(instance) !== writer || !hasBlindSpots(writer, kind)) return false;
      return isWritten(address) ? !isOwnWrite(entry, row, writer) : seeksEdits && wasSaved(instance);
    });
    const items = unsure.map(({ kind, row }) => ({ kind, id: (row as Row).id, listed: row }));
    const looks = await lookBehind(orgIndex, writer, items);
    return Promise.all(
      unsure.map((instance, i) => {
        const [look, willWrite] = [looks[i] as Look | Unreadable, isWritten(instance.address)];
        if (!(look instanceof Unreadable)) return seen(orgIndex, instance, look, willWrite);
        return willWrite ? notSeen(orgIndex, instance, look) : NOTHING;
      }),
    );
  }

  const written = instances.filter(({ address }) => isWritten(address));
  const found = (
    await Promise.all([
      through('rest'),
      through('metadata'),
      ...written.map((instance) => lostToNewWriter(orgIndex, instance)),
    ])
  ).flat();
  return { drift: found.flatMap(({ drift }) => drift), diagnostics: found.flatMap(({ diagnostics }) => diagnostics) };
}
