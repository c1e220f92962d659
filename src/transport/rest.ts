// One call at a time, sent in the ways that get past what an org may refuse.
import { idOf, nameOf, sameId, shortId } from '../core/address.js';
import { hasCode } from '../core/diagnostics.js';
import type { Directory } from '../core/directory.js';
import { type Creation, couldBeMadeBy, placeKey } from '../core/identity.js';
import { asText } from '../core/json.js';
import type { Live, Row } from '../core/kind.js';
import type { Spec } from '../core/plan.js';
import { sameName } from '../core/words.js';
import type { Kind, RestResource, Write } from '../kinds/kind.js';
import { isBusy, isRefusal, isRefusedWrite, orGone } from '../salesforce/errors.js';
import { type Org, sendingOnce } from '../salesforce/org.js';
import { createOnce } from '../salesforce/retry.js';
import { type Operation, type Reading, type Transport, Unreadable, type Written } from './transport.js';
import { turns } from './turns.js';

/** A row that was found by looking also says when it was last saved. */
type Made = { id: string; name?: string; modifiedAt?: string };

const callsOf = (kind: Kind): RestResource => kind.rest as RestResource;

const isMisnamed = ({ kind, address }: Operation, row: Row): boolean =>
  kind.renamable && !sameName(row.name, nameOf(address));

/** Sends the spec; if the org refuses it and part of it is known to be refusable, sends the rest. */
async function orTheRest<T>(
  kind: Kind,
  spec: Spec,
  live: Spec | undefined,
  send: (spec: Spec) => Promise<T>,
): Promise<T> {
  try {
    return await send(spec);
  } catch (thrown) {
    const rest = isRefusedWrite(thrown) ? kind.rest?.reduce?.(spec, live) : undefined;
    if (!rest) throw thrown;
    return send(rest.spec);
  }
}

export function restTransport(org: Org, directory: Directory): Transport {
  const once = sendingOnce(org);
  const formatOf = (id: string): string | undefined => directory.row(id)?.format;
  const inTurn = turns();
  const madeIds = new Set<string>();
  /** Kinds whose API names this org has refused, so that it is not asked for each resource. */
  const refusesNames = new Set<string>();

  async function createExactlyOnce(kind: Kind, write: Write, creation: Creation): Promise<Made> {
    const isOurs = (row: Row): boolean =>
      !directory.row(row.id) && !madeIds.has(shortId(row.id)) && couldBeMadeBy(creation, row);
    const look = async (besides?: string): Promise<Row | undefined> =>
      (await callsOf(kind).lookFor(org, write.spec)).find((row) => isOurs(row) && !sameId(row.id, besides));
    let mayHaveLanded = false;
    async function send(): Promise<Made> {
      const made = await callsOf(kind)
        .create(write)
        .catch((thrown) => {
          mayHaveLanded ||= isBusy(thrown) && (thrown.status === 0 || thrown.status >= 500);
          throw thrown;
        });
      // An earlier try may have landed after the look that missed it. Then this one is the duplicate.
      const earlier = mayHaveLanded && (await look(made.id));
      if (earlier) await callsOf(kind).remove(org, made.id).catch(orGone);
      return earlier || made;
    }
    const made = await createOnce(org.host, send, look);
    madeIds.add(shortId(made.id));
    return made;
  }

  /** The ledger finds the resource under any API name, so a refusal is no failure. */
  async function askForName(operation: Operation, row: Row, spec: Spec, live: Live): Promise<void> {
    const { kind, address } = operation;
    if (!isMisnamed(operation, row)) return;
    await callsOf(kind)
      .update({ org: once, spec, formatOf, id: row.id, live, name: nameOf(address) })
      .catch((thrown) => (isRefusedWrite(thrown) ? undefined : Promise.reject(thrown)));
  }

  async function create(operation: Operation, spec: Spec): Promise<Written> {
    const { kind, address } = operation;
    const { holder, label } = kind.place(spec);
    const holderId = holder && idOf(holder.name);
    const creation = { address, deployer: org.user, holderId, label };
    async function named(sent: Spec): Promise<Made> {
      const name = refusesNames.has(kind.name) ? undefined : nameOf(address);
      return createExactlyOnce(kind, { org, spec: sent, formatOf, name }, creation).catch(async (thrown) => {
        if (name === undefined || !isRefusedWrite(thrown) || !callsOf(kind).mayRefuseName?.(thrown)) throw thrown;
        const unnamed = await createExactlyOnce(kind, { org, spec: sent, formatOf }, creation);
        refusesNames.add(kind.name);
        return unnamed;
      });
    }
    // Two creates with one folder and label could not be told apart when looking, so they take turns.
    const made = await inTurn(`${kind.name} ${placeKey(holderId, label)}`, () =>
      orTheRest(kind, spec, undefined, named),
    );
    const { id, name = '', modifiedAt } = made;
    const row = { id, name, label, holderId, modifiedAt, createdBy: org.user.id, format: asText(spec.format) };
    // An org that refuses a folder's name on a create refuses it on an update too.
    const mayAsk = name !== '' && (kind.stamped || !refusesNames.has(kind.name));
    return { row, awaitsName: mayAsk && isMisnamed(operation, row) };
  }

  async function perform(operation: Operation): Promise<Written> {
    const { kind } = operation;
    if (operation.action === 'create') return create(operation, operation.spec);
    const { row } = operation;
    if (operation.action === 'delete') {
      await callsOf(kind).remove(once, row.id).catch(orGone);
      return { row };
    }
    const { spec, live, rename, isSecondTry: blanks } = operation;
    const send = (sent: Spec): Promise<Spec | undefined> =>
      callsOf(kind).update({ org: once, spec: sent, formatOf, id: row.id, live, blanks });
    const answer = rename === 'only' ? undefined : await (blanks ? send(spec) : orTheRest(kind, spec, live.spec, send));
    if (rename) await askForName(operation, row, spec, live);
    return { row, answer };
  }

  const orUnreadable = (thrown: unknown): Reading => {
    if (isRefusal(thrown) || hasCode(thrown, 'incomplete-answer')) return new Unreadable(thrown.message);
    throw thrown;
  };

  return {
    batchSize: 1,
    merges: true,
    read: (items) =>
      Promise.all(items.map(({ kind, id, listed }) => callsOf(kind).read(org, id, listed).catch(orUnreadable))),
    write: (operations) =>
      Promise.all(operations.map((operation) => perform(operation).catch((thrown: Error) => thrown))),
    adviceOnMissing: (kind, sent, saved) => kind.rest?.reduce?.(sent, saved)?.advice,
  };
}
