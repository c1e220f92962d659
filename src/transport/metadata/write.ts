// Writing a batch of one kind by deploy.

import { sameId, shortId } from '../../core/address.js';
import { messageOf, SfplanError } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { stampOf } from '../../core/ledger.js';
import { memo } from '../../core/lists.js';
import type { Kind } from '../../kinds/kind.js';
import { isBusy } from '../../salesforce/errors.js';
import { freshRows } from '../fresh-rows.js';
import { changedSincePlan, type JobControl, NotWritten, type Operation, type Written } from '../transport.js';
import { type Component, componentFor } from './components.js';
import { deployAll, type Fate } from './deploy.js';
import { quirksOf, type Site } from './site.js';

type Item = Component & { operation: Operation };

const REPLACED_HIDDEN =
  'The org says that it replaced something with this API name, which this user could not see: one in a private folder, or in the recycle bin.';
const NEW_ID = 'The deploy gave it a new id. Links to the old one, and subscriptions to it, may be lost.';

/** Each item's row as it is now: by id, and by API name for one that is new, or whose id is gone. */
async function currentRows({ org, directory }: Site, kind: Kind, items: Item[]): Promise<Map<Item, Row | undefined>> {
  const idOf = ({ operation }: Item): string | undefined =>
    operation.action === 'create' ? undefined : operation.row.id;
  const ids = items.flatMap((item) => idOf(item) ?? []);
  const byId = ids.length === items.length ? await freshRows(org, directory, kind, ids) : undefined;
  if (byId && ids.every((id) => byId.has(shortId(id))))
    return new Map(items.map((item) => [item, byId.get(shortId(idOf(item) ?? ''))]));
  const byName = new Map((await kind.list(org, [{}])).map((row) => [row.name.toLowerCase(), row]));
  return new Map(items.map((item) => [item, byName.get(item.apiName.toLowerCase())]));
}

/** A deploy overwrites whatever holds the API name, so each item must still be as the step saw it. */
function fateNow(
  { org }: Site,
  { operation, apiName }: Item,
  row: Row | undefined,
  mayHaveLanded: boolean,
): Fate | undefined {
  if (operation.action === 'delete') return row ? undefined : { saved: true };
  const seen = operation.action === 'update' ? operation.live.row : undefined;
  if (operation.action === 'create' ? !row : row && stampOf(seen ?? row) === stampOf(row)) return undefined;
  if (mayHaveLanded && sameId(row?.modifiedBy, org.user.id)) return { saved: true };
  if (operation.action === 'update') return changedSincePlan(row ? 'changed' : 'deleted');
  return new NotWritten(
    'stale',
    `Something named ${apiName} was made in the org after the plan, and a deploy would overwrite it. Plan again.`,
  );
}

function resultOf({ operation }: Item, fate: Fate, row: Row | undefined): Written | Error {
  // The job may yet run, so the step must not simply send it again.
  if (isBusy(fate)) return new SfplanError(fate.code, fate.message);
  if (fate instanceof Error) return fate;
  if (operation.action === 'delete') return { row: operation.row };
  if (!row) return new SfplanError('read-back', 'The org accepted the deploy, but does not list it.');
  const warning =
    operation.action === 'create'
      ? fate.created === false && REPLACED_HIDDEN
      : !sameId(row.id, operation.row.id) && NEW_ID;
  return { row, isListed: true, warning: warning || undefined };
}

/** The kind's own reason to leave an item alone, such as a new report on a type that is to be deleted. */
async function objectionTo({ org, directory }: Site, { operation }: Item): Promise<string | undefined> {
  if (operation.action === 'create') return undefined;
  const [live, spec] = operation.action === 'update' ? [operation.live, operation.spec] : [];
  return (await quirksOf(operation.kind)).whyNotReplace?.(
    org,
    directory,
    operation.row,
    live?.row ? live.spec : undefined,
    spec,
  );
}

/** Every look that comes before a deploy. Gives the fate of each item that must not be sent now. */
async function lookAgain(site: Site, kind: Kind, items: Item[], mayHaveLanded: boolean): Promise<Map<Item, Fate>> {
  // After a try whose answer was lost, nobody can say that nothing was written.
  const Failure = mayHaveLanded ? SfplanError : NotWritten;
  const fates = new Map<Item, Fate>();
  for (const [item, row] of await currentRows(site, kind, items)) {
    const fate =
      fateNow(site, item, row, mayHaveLanded) ??
      (await objectionTo(site, item).then(
        (objection) => (objection ? new Failure('stale', objection) : undefined),
        (thrown) =>
          thrown instanceof SfplanError ? new Failure(thrown.code, messageOf(thrown)) : Promise.reject(thrown),
      ));
    if (fate) fates.set(item, fate);
  }
  return fates;
}

/** Its component, or its result if there is nothing to deploy. */
type Prepared = Component | Written | Error;

async function itemFor(site: Site, operation: Operation): Promise<Prepared> {
  if (operation.action === 'update' && operation.rename === 'only') return { row: operation.row };
  if (operation.action === 'create') return componentFor(site, operation);
  const { row } = operation;
  const live = operation.action === 'update' ? operation.live : undefined;
  // A deploy cannot change an API name, and under any other than the one just read it would make a twin.
  const apiName = asText(live?.raw.developerName) ?? row.name;
  return componentFor(site, { ...operation, held: { apiName, spec: live?.spec } });
}

const prepared = new WeakMap<Operation, Promise<Prepared>>();

/** Writes an operation's file, once. */
export const prepare = (site: Site, operation: Operation): Promise<Prepared> =>
  memo(prepared, operation, () =>
    itemFor(site, operation).catch((thrown) =>
      thrown instanceof SfplanError ? new NotWritten(thrown.code, messageOf(thrown)) : Promise.reject(thrown),
    ),
  );

/** The rows of what was saved. An org may give a new one another API name, and then only the deploy's result finds it. */
async function savedRows(
  site: Site,
  kind: Kind,
  ids: Map<Item, string | undefined>,
): Promise<Map<Item, Row | undefined>> {
  if (ids.size === 0) return new Map();
  const rows = await currentRows(site, kind, [...ids.keys()]);
  const unlisted = [...ids].flatMap(([item, id]) =>
    id && item.operation.action === 'create' && !rows.get(item) ? [{ item, id }] : [],
  );
  const byId = await freshRows(
    site.org,
    site.directory,
    kind,
    unlisted.map(({ id }) => id),
  );
  for (const { item, id } of unlisted) rows.set(item, byId.get(shortId(id)));
  return rows;
}

export async function write(site: Site, operations: Operation[], jobs: JobControl): Promise<(Written | Error)[]> {
  const kind = operations[0]?.kind as Kind;
  const results = new Map<Operation, Written | Error>();
  const items: Item[] = [];
  for (const [i, made] of (await Promise.all(operations.map((operation) => prepare(site, operation)))).entries()) {
    const operation = operations[i] as Operation;
    prepared.delete(operation);
    if ('member' in made) items.push({ ...made, operation });
    else results.set(operation, made);
  }
  const fates = await deployAll(items, {
    org: site.org,
    jobs,
    settled: (batch, mayHaveLanded) => lookAgain(site, kind, batch, mayHaveLanded),
  });
  const saved = new Map([...fates].flatMap(([item, fate]) => (fate instanceof Error ? [] : [[item, fate.id]])));
  const rows = await savedRows(site, kind, saved);
  for (const item of items) results.set(item.operation, resultOf(item, fates.get(item) as Fate, rows.get(item)));
  for (const { apiName } of saved.keys()) (await quirksOf(kind)).afterDeploy?.(site.org, apiName);
  return operations.map((operation) => results.get(operation) as Written | Error);
}
