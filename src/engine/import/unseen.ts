// What the merge must know of the applies that other branches made to an org.
import { keyOf } from '../../core/address.js';
import { hasCode } from '../../core/diagnostics.js';
import { equal } from '../../core/json.js';
import type { Entry, Ledger, Replaced } from '../../core/ledger.js';
import { groupBy, unique } from '../../core/lists.js';
import type { Instance } from '../../kinds/kind.js';
import type { LedgerFile } from '../../ledger/format.js';
import { WHOLE } from '../../ledger/sources.js';
import type { Unseen } from '../merge/source.js';
import { among } from '../plan/intent.js';
import { unseenApplies } from '../plan/unmerged.js';
import type { Session } from '../session.js';

/** By address key, newest first: what each run in the history did. A damaged record tells nothing. */
async function recordsIn({ ledger, replacedBy }: LedgerFile): Promise<Map<string, (Replaced & { source?: string })[]>> {
  const records = ledger.runs.toReversed().map((run) =>
    replacedBy(run).then(
      (replaced) => replaced.map((record) => ({ ...record, source: run.source })),
      (thrown) => (hasCode(thrown, 'ledger-damaged') ? [] : Promise.reject(thrown)),
    ),
  );
  return groupBy((await Promise.all(records)).flat(), ({ address }) => keyOf(address));
}

/** A merge changes neither a manifest's name nor its `protect`, so it cannot take in an apply that did. */
const isBeyondMerge = ({ address, resource }: Instance, entry: Entry | undefined, key: string): boolean =>
  (key === 'name' && keyOf(entry?.address ?? '') !== keyOf(address)) ||
  (key === 'protect' && resource !== undefined && !entry?.protect !== !resource.protect);

/** Where these files declare just what an unseen apply did, that apply is a base: whatever came after is the org's edit. */
const isDeclaredAlike = ({ resource }: Instance, entry: Entry | undefined, key: string): boolean =>
  entry?.declared !== undefined && equal(resource?.spec[key], entry.declared[key]);

/** `agreed` gives the entry that is the base, which after a rollback is not the ledger's own. */
export async function unseenIn(
  session: Session,
  file: LedgerFile,
  instances: Instance[],
  agreed: (instance: Instance, ledger: Ledger) => Entry | undefined,
): Promise<Map<Instance, Unseen>> {
  const entries = unique(
    instances.flatMap((one) => [one.entry, agreed(one, file.ledger)].flatMap((entry) => (entry?.sources ? entry : []))),
  );
  const answers = await unseenApplies(session, file.ledger, entries);
  const found = new Map<Entry | undefined, (typeof answers)[number]>(
    entries.map((entry, i) => [entry, answers[i] ?? []]),
  );
  const records = answers.flat().length > 0 ? await recordsIn(file) : undefined;
  return new Map(
    instances.map((instance) => {
      const { address, entry } = instance;
      const base = agreed(instance, file.ledger);
      const [now, inBase] = [found.get(entry) ?? [], found.get(base) ?? []];
      const untakable = now.filter(({ key }) => isBeyondMerge(instance, entry, key)).map(({ id }) => id);
      const history = (records?.get(keyOf(address)) ?? []).map(({ before, after, keys = [], source }) => ({
        before: before?.spec,
        after,
        keys,
        isUnseen: [...now, ...inBase].some(({ id }) => id === source),
      }));
      const ids = unique(now.map(({ id }) => id)).filter((id) => !untakable.includes(id));
      const sources = Object.values(entry?.sources ?? {}).flat();
      const keys = unique(inBase.map(({ key }) => key)).filter((key) => !isDeclaredAlike(instance, base, key));
      return [instance, { ids, sources, keys, history }];
    }),
  );
}

/** Tells which of these resources another branch created, as against changed. */
export async function madeElsewhere(
  session: Session,
  ledger: Ledger,
  instances: Instance[],
): Promise<(address: string) => boolean> {
  const entries = instances.flatMap(({ entry }) => (entry?.state === 'rolled-back' ? [] : (entry ?? [])));
  const answers = await unseenApplies(session, ledger, entries);
  const made = entries.filter(({ sources }, i) => answers[i]?.some(({ id }) => id === sources?.[WHOLE]?.[0]));
  return among(made);
}
