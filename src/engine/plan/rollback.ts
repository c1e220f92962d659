// The way back to before a run: what it and every later run replaced. Nothing else is touched.
import { addressOf, keyOf, nameOf } from '../../core/address.js';
import { caution, type Diagnostic, SfplanError } from '../../core/diagnostics.js';
import { keysOf, omit } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import { type Ledger, type Replaced, RUNS_KEPT, type Run } from '../../core/ledger.js';
import type { Resource } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { kindOf } from '../../kinds/index.js';
import type { LedgerFile } from '../../ledger/format.js';
import { among, type Intent } from './intent.js';

/** One resource, followed back through the runs. */
type Trail = {
  /** Its address today. Absent when it is not managed today. */
  now?: string;
  /** `restore`: to `before`. `remove`: a run made it. `leave`: it was only adopted. `forgotten`: it is no longer ours. */
  fate: 'restore' | 'remove' | 'leave' | 'forgotten';
  before?: Resource;
  /** The top-level keys that the runs changed. */
  keys: string[];
  /** It was in the org before sfplan took it on, so no earlier run made it. */
  adopted?: boolean;
};

const furtherBack = ({ undoes }: Run): string =>
  undoes && undoes > 1 ? ` To go further back instead, run \`sfplan rollback ${undoes - 1}\`.` : '';

/** With no number: the last run, unless that would surprise whoever asks. */
function firstByDefault(last: Run | undefined): number | undefined {
  const needsNumber = (reason: string): never => {
    throw new SfplanError(
      'run-needed',
      `${reason} Nothing was changed. To go back to before run ${last?.number} all the same, run \`sfplan rollback ${last?.number}\`.${last ? furtherBack(last) : ''} \`sfplan history\` lists the runs.`,
    );
  };
  if (last?.command === 'rollback') {
    // Running an unfinished rollback again finishes it.
    if (last.outcome !== 'succeeded' && last.undoes) return last.undoes;
    needsNumber(
      `Run ${last.number} was itself a rollback, and undoing it would put back what it undid, so this needs a run's number.`,
    );
  }
  const since = last?.acceptedSince?.map(({ address, paths }) => `${address} (${inWords(paths, 'and', 5)})`);
  if (since?.length)
    needsNumber(
      `Since run ${last?.number} (${last?.command}), edits made in the org were applied as the new baseline: ${inWords(since)}. No run holds those, so a rollback would undo run ${last?.number}, and not just them.`,
    );
  return last?.number;
}

function runsToUndo({ ledger: { runs } }: LedgerFile, asked: number | undefined): Run[] {
  const number = asked ?? firstByDefault(runs.at(-1));
  const first = runs.find((run) => run.number === number);
  if (first) return runs.filter((run) => run.number >= first.number).reverse();
  const kept =
    runs.length > 0
      ? `It holds runs ${runs[0]?.number} to ${runs.at(-1)?.number}; the last ${RUNS_KEPT} are kept.`
      : 'It is empty.';
  throw new SfplanError('unknown-run', `The history has no run ${number ?? 'to roll back'}. ${kept}`);
}

function followBack({ before, keys = [], adopted, deleted }: Replaced, later: Trail | undefined, now?: string): Trail {
  const trail = { now, keys: [...keys, ...(later?.keys ?? [])], adopted: adopted || later?.adopted };
  if (later?.fate === 'forgotten' || (!later && !now && before && !deleted)) return { ...trail, fate: 'forgotten' };
  if (!before) return trail.adopted ? { fate: 'leave', ...later, ...trail } : { ...trail, fate: 'remove' };
  const ignoreChanges = before.ignoreChanges?.filter(
    (path) => !later?.before || later.before.ignoreChanges?.includes(path),
  );
  const spec = kindOf(before.address).upgraded?.(before.spec, false) ?? before.spec;
  return { ...trail, fate: 'restore', before: { ...before, spec, ignoreChanges } };
}

/** Goes back over one more run. Trails are keyed by the address that each had then, which a rename changes. */
function overRun(later: Map<string, Trail>, run: Run, replaced: Replaced[], { entries }: Ledger): Map<string, Trail> {
  const trails = new Map(later);
  for (const { address } of replaced) trails.delete(keyOf(address));
  // A name that a later run gave to something else is not this resource's any more.
  const isReused = among([...later.values()].flatMap(({ now }) => now ?? []));
  const formerNames = new Map<string, string>();
  for (const record of replaced) {
    const { address } = record;
    const former = record.before?.address ?? address;
    const next = later.get(keyOf(address));
    const now = next ? next.now : entries.has(keyOf(address)) && !isReused(address) ? address : undefined;
    if (trails.get(keyOf(former))?.now) {
      const message = `Run ${run.number} renamed ${former}, and a later run gave that name to something else. Roll back the later run first, or rename one of them. Nothing was changed.`;
      throw new SfplanError('name-reused', message);
    }
    trails.set(keyOf(former), followBack(record, next, now));
    if (keyOf(former) !== keyOf(address)) formerNames.set(keyOf(address), nameOf(former));
  }
  const asThen: Rename = (type, name) => formerNames.get(keyOf(addressOf(type, name))) ?? name;
  for (const [key, { before, ...trail }] of formerNames.size > 0 ? trails : []) {
    if (before) trails.set(key, { ...trail, before: { ...before, spec: kindOf(key).mapRefs(before.spec, asThen) } });
  }
  return trails;
}

function restored({ now, before, keys }: Trail, { entries }: Ledger): Resource[] {
  if (!before) return [];
  // What no run changed and no manifest declares is the org's, and may have been edited there since.
  const entry = entries.get(keyOf(now ?? ''));
  const ours = [...keys, ...keysOf(entry?.declared ?? {})];
  const kind = kindOf(before.address);
  const leftToOrg = (entry && kind.shape.leftToOrg) || [];
  const spec = omit(
    before.spec,
    leftToOrg.filter((key) => !ours.includes(key)),
  );
  return [{ ...before, spec, renamedFrom: now && keyOf(now) !== keyOf(before.address) ? [nameOf(now)] : undefined }];
}

function whereItGoes(run: Run): string {
  const back = `This goes back to before run ${run.number}.`;
  if (run.command !== 'rollback')
    return `${back} The manifests stay as they are: revert them too or run \`sfplan pull\`. Until then, an apply from here does it all again, and one from another git checkout refuses.`;
  return `${back} That run was itself a rollback, so this puts back what it undid.${furtherBack(run)} The manifests stay as they are.`;
}

export async function rollbackIntent(
  file: LedgerFile,
  number: number | undefined,
  forget: string[] = [],
): Promise<Intent> {
  const { ledger } = file;
  const isListed = among(forget);
  const runs = runsToUndo(file, number);
  const records = await Promise.all(runs.map(file.replacedBy));
  const trails = [
    ...runs.reduce((later, run, i) => overRun(later, run, records[i] ?? [], ledger), new Map<string, Trail>()),
  ].map(([key, trail]): [string, Trail] => [key, isListed(trail.now ?? key) ? { ...trail, fate: 'forgotten' } : trail]);
  const undone = trails.filter(([, { fate }]) => fate === 'restore' || fate === 'remove');
  const isTouched = among(undone.flatMap(([address, { now }]) => [address, now ?? address]));
  const remade = undone.flatMap(([, { now, before }]) => (before && !now ? [before.address] : []));
  const forgotten = trails.flatMap(([address, { fate }]) => (fate === 'forgotten' ? [address] : []));
  const messages = [
    whereItGoes(runs.at(-1) as Run),
    remade.length > 0 &&
      `What was deleted comes back with a new id (${inWords(remade, 'and', 5)}). Links to the old ids, and other people's subscriptions, cannot be brought back. While the recycle bin holds the old one, the org may give it another API name, such as ${nameOf(remade[0] ?? '')}1: a page or layout that names it will then not find it, and a deploy of its file makes a second one.`,
    ...records
      .flat()
      .map(
        ({ address, irrecoverable }) =>
          irrecoverable &&
          `${address} does not get back ${irrecoverable}: no one API carries that and the rest. Add it again in Salesforce.`,
      ),
    forgotten.length > 0 && `No longer managed, and so not rolled back: ${inWords(forgotten)}.`,
  ];
  return {
    resources: undone.flatMap(([, trail]) => restored(trail, ledger)),
    resets: true,
    restores: true,
    undoes: runs.at(-1)?.number,
    isLeftAlone: (address) => !isTouched(address),
    diagnostics: messages.flatMap((message): Diagnostic[] => (message ? [caution('rollback', message)] : [])),
  };
}
