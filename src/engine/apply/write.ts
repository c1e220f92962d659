// Sending one create or update, in the ways that get past what an org may refuse.

import { idOf, nameOf, sameId } from '../../core/address.js';
import { placeKey } from '../../core/identity.js';
import { asText } from '../../core/json.js';
import type { Live, Row } from '../../core/kind.js';
import type { Spec } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import type { Instance, RestResource, Write } from '../../kinds/kind.js';
import { isBusy, isRefusedWrite, orGone } from '../../salesforce/errors.js';
import { createOnce } from '../../salesforce/retry.js';
import { withIds } from '../plan/live.js';
import type { ApplyContext } from './context.js';

function request(context: ApplyContext, { kind }: Instance, spec: Spec): Write {
  return { org: context.org, spec: withIds(context, kind, spec), formatOf: (id) => context.directory.row(id)?.format };
}

/** Whether a refusal may be about the API name alone. A taken folder name is a real conflict. */
function mayBeTheName(thrown: unknown, { kind }: Instance): boolean {
  return isRefusedWrite(thrown) && kind.rest?.mayRefuseName?.(thrown) === true;
}

/** Creates the resource exactly once, and binds its address. */
export function create(context: ApplyContext, instance: Instance, spec: Spec): Promise<Row> {
  const { org, directory, refusesNames } = context;
  const { address, kind } = instance;
  const write = request(context, instance, spec);
  const { holder, label } = kind.place(write.spec);
  const holderId = holder && idOf(holder.name);
  const place = placeKey(holderId, label);

  const isOurs = (row: Row): boolean =>
    !directory.row(row.id) && sameId(row.modifiedBy, org.user.id) && placeKey(row.holderId, row.label) === place;
  const look = async (besides?: string): Promise<Row | undefined> =>
    (await (kind.rest as RestResource).lookFor(org, write.spec)).find((row) => isOurs(row) && !sameId(row.id, besides));

  async function attempt(name: string | undefined): Promise<{ id: string; name?: string }> {
    let mayHaveLanded = false;
    async function send(): Promise<{ id: string; name?: string }> {
      const made = await (kind.rest as RestResource).create({ ...write, name }).catch((thrown) => {
        mayHaveLanded ||= isBusy(thrown) && (thrown.status === 0 || thrown.status >= 500);
        throw thrown;
      });
      // An earlier try may have landed after the look that missed it. Then this one is the duplicate.
      const earlier = mayHaveLanded && (await look(made.id));
      if (earlier) await (kind.rest as RestResource).remove(org, made.id).catch(orGone);
      return earlier || made;
    }
    return createOnce(org.host, send, look);
  }

  // Two creates with one folder and label could not be told apart when looking, so they take turns.
  return context.inTurn(`${kind.name} ${place}`, async () => {
    const asked = refusesNames.has(kind.name) ? undefined : nameOf(address);
    const made = await attempt(asked).catch(async (thrown) => {
      if (asked === undefined || !mayBeTheName(thrown, instance)) throw thrown;
      const unnamed = await attempt(undefined);
      refusesNames.add(kind.name);
      return unnamed;
    });
    const row = {
      id: made.id,
      name: made.name ?? '',
      label,
      holderId,
      createdBy: org.user.id,
      format: asText(spec.format),
    };
    directory.bind(address, row);
    return row;
  });
}

export function update(
  context: ApplyContext,
  instance: Instance,
  id: string,
  spec: Spec,
  live: Live,
  blanks = false,
): Promise<unknown> {
  return (instance.kind.rest as RestResource).update({ ...request(context, instance, spec), id, live, blanks });
}

/** Asks for the manifest's name as the API name. The ledger finds the resource either way, so a refusal is no failure. */
export async function askForName(
  context: ApplyContext,
  instance: Instance,
  row: Row,
  spec: Spec,
  live: Live,
): Promise<void> {
  const { address, kind } = instance;
  if (!kind.renamable || sameName(row.name, nameOf(address))) return;
  await (kind.rest as RestResource)
    .update({ ...request(context, instance, spec), id: row.id, live, name: nameOf(address) })
    .catch((thrown) => {
      if (!isRefusedWrite(thrown)) throw thrown;
    });
}
