// Work that another branch applied is drift, until this checkout has seen it.
import { declarerOf, isShare, keyOf, recipientOf, sameId } from '../../core/address.js';
import { isRedeclared } from '../../core/decide.js';
import type { Entry, Ledger } from '../../core/ledger.js';
import { memo, unique } from '../../core/lists.js';
import { parsePath } from '../../core/path.js';
import type { Agreement, Change, Drift } from '../../core/plan.js';
import { branchOf, hasSeen, isNewWitness, type Source, type Viewer } from '../../core/seen.js';
import { kindOf } from '../../kinds/index.js';
import type { Instance } from '../../kinds/kind.js';
import { sourcesOf, type Value, valuesOf, valuesReplaced, WHOLE } from '../../ledger/sources.js';
import type { Session } from '../session.js';
import { holds, type Proof, proofsFor } from './base-proof.js';
import { committedSince } from './commit-proof.js';
import { among, type Intent } from './intent.js';
import { leftBehind } from './left-behind.js';

/** One thing that an apply did, with the ids of its sources. With no `value`, it is a delete or a dead run's write. */
type Deed = { ids: string[]; value?: Value };

type Question = {
  address: string;
  entry?: Entry;
  deeds: Deed[];
  /** Whether a base that holds a value shows that it was seen. */
  trusts(proof: Proof): boolean;
};

async function viewerOf(session: Session, { sources }: Ledger): Promise<Viewer | undefined> {
  if (sources.size === 0) return undefined;
  return (await session.checkout())?.viewer([...sources.values()].map(({ commit }) => commit));
}

/** A deed that this checkout's place in git does not show to be seen. `source` is the apply that did it. */
type Doubt = Pick<Question, 'address' | 'entry' | 'trusts'> & { deed: Deed; value?: Value; source?: Source };

async function provenByBases(session: Session, doubts: Doubt[]): Promise<Doubt[]> {
  const addresses = unique(doubts.map(({ address }) => address));
  const proofsOf = new Map((await proofsFor(session, addresses)).map((proofs, i) => [addresses[i], proofs]));
  const proofsOfDoubt = ({ address, trusts, deed, value, source }: Doubt): Proof[] =>
    (proofsOf.get(address) ?? []).filter(
      (proof) =>
        proof.seen?.includes(deed.ids[0] ?? '') ||
        // A rollback goes back to a value that an old base is likely to hold.
        (!!value && !source?.rollback && trusts(proof) && holds(proof, value)),
    );
  const proven = doubts.filter((doubt) => proofsOfDoubt(doubt).length > 0);
  const uncommitted = proven.filter((doubt) => !proofsOfDoubt(doubt).some(({ isCommitted }) => isCommitted));
  const stray = new Set(await leftBehind(session, uncommitted));
  return proven.filter((doubt) => !stray.has(doubt));
}

/** For each question, the deeds that this checkout has not seen. Outside a repository there are none. */
async function unseen(session: Session, ledger: Ledger, questions: Question[]): Promise<Deed[][]> {
  const viewer = questions.some(({ deeds }) => deeds.length > 0) ? await viewerOf(session, ledger) : undefined;
  const isSeen = (source: Source | undefined): boolean => !viewer || !source || hasSeen(viewer, source);
  const doubts = questions.flatMap(({ deeds, ...question }) =>
    deeds
      .filter(({ ids }) => ids.length > 0 && !ids.some((id) => isSeen(ledger.sources.get(id))))
      .map((deed): Doubt => ({ ...question, deed, value: deed.value, source: ledger.sources.get(deed.ids[0] ?? '') })),
  );
  const open = new Set(doubts.map(({ deed }) => deed));
  for (const { deed } of await provenByBases(session, doubts)) open.delete(deed);
  const applied = doubts.flatMap(({ deed, entry, value, source }) =>
    open.has(deed) && entry && value && source && !source.rollback ? { deed, entry, value, source } : [],
  );
  for (const { deed } of await committedSince(session, applied)) open.delete(deed);
  return questions.map(({ deeds }) => deeds.filter((deed) => open.has(deed)));
}

const deedsIn = ({ sources }: Entry, values: Value[]): Deed[] =>
  values.map((value) => ({ value, ids: sourcesOf(sources, value.id) }));

const allDeeds = (entry: Entry): Deed[] => deedsIn(entry, valuesOf(kindOf(entry.address).shape, entry));

/** For each entry, the keys that were set by an apply which this checkout has not seen, with that apply's id. */
export async function unseenApplies(
  session: Session,
  ledger: Ledger,
  entries: Entry[],
): Promise<{ id: string; key: string }[][]> {
  const questions = entries.map((entry): Question => {
    const present = entry.sources ? allDeeds(entry) : [];
    const removals = Object.entries(entry.sources ?? {}).flatMap(([id, ids]) => {
      const [key = '', ...rest] = id.split('.');
      const isOther = id === WHOLE || present.some(({ value }) => value?.id === id);
      return isOther
        ? []
        : {
            ids,
            value: {
              id,
              key,
              entry: rest.join('.') || undefined,
              value: rest.length > 0 ? undefined : entry.declared?.[key],
            },
          };
    });
    return { address: entry.address, entry, deeds: [...present, ...removals], trusts: () => true };
  });
  return (await unseen(session, ledger, questions)).map((deeds) =>
    deeds.map(({ ids: [id = ''], value }) => ({ id, key: value?.key ?? '' })),
  );
}

const replacedIn = ({ address, kind, resource }: Instance, entry: Entry): Value[] =>
  valuesReplaced(kind.shape, entry, { address, declared: resource?.spec, protect: resource?.protect });

const keyIn = ({ path }: { path: string }): string => String(parsePath(path)[0]);

type Step = Pick<Change, 'address' | 'action' | 'fields'>;

/**
 * Adopting what another apply forgot undoes that, as a create undoes a delete. Once this branch was merged, the
 * resource would be managed and have no manifest, and so be deleted.
 */
const readoptions = (instances: Map<string, Instance>, { deleted }: Ledger): Step[] =>
  [...deleted.keys()].flatMap((key) => {
    const { address, resource, row, entry, pending } = instances.get(key) ?? {};
    return address && resource && row && !entry && !pending?.length ? { address, action: 'create', fields: [] } : [];
  });

/** What earlier applies did that this change would undo. */
function undoneBy({ address, action, fields }: Step, instance: Instance, ledger: Ledger): Deed[] {
  const { entry, changedBy, pending = [] } = instance;
  if (!entry)
    return action === 'create' && !isShare(address) ? [{ ids: ledger.deleted.get(keyOf(address)) ?? [] }] : [];
  const deadRun = ledger.runs.find(({ number }) => pending.some(({ run }) => run === number));
  const landed = deadRun?.source && changedBy === 'a dead run' && !isShare(address) ? [{ ids: [deadRun.source] }] : [];
  if (!entry.sources || (action === 'create' && !isShare(address))) return landed;
  if (action === 'delete' && !isShare(address)) return [...landed, ...allDeeds(entry)];
  // A value that the manifest no longer has may be left to the org, and then nothing is undone.
  const isWritten = ({ key, entry: name }: Value): boolean =>
    isShare(address) ? key === 'shares' && name === recipientOf(address) : fields.some((field) => keyIn(field) === key);
  return [...landed, ...deedsIn(entry, replacedIn(instance, entry).filter(isWritten))];
}

export async function unmergedDrift(
  session: Session,
  ledger: Ledger,
  instances: Map<string, Instance>,
  changes: Change[],
  intent: Intent,
): Promise<Drift[]> {
  // A saved plan was judged where it was made. A rollback undoes a run on purpose, whoever's it was.
  if (intent.saved) return intent.saved.drift.filter(({ reason }) => reason === 'unmerged');
  if (intent.restores || ledger.sources.size === 0) return [];
  const steps = [...changes, ...readoptions(instances, ledger)];
  const questions = steps.map((change): Question => {
    const instance = instances.get(keyOf(declarerOf(change.address))) as Instance;
    // A sandbox's base can outlive its manifest, so it lets only a promotion delete what another checkout made.
    const isDelete = !instance.resource && !intent.resets;
    return {
      address: instance.entry?.address ?? instance.address,
      entry: instance.entry,
      deeds: undoneBy(change, instance, ledger),
      trusts: ({ isOfThisOrg, id }) => !isDelete || (isOfThisOrg && sameId(id, instance.entry?.id)),
    };
  });
  return (await unseen(session, ledger, questions)).flatMap((deeds, i): Drift[] => {
    const sources = deeds.flatMap(({ ids }) => ledger.sources.get(ids[0] ?? '') ?? []);
    const latest = sources.sort((a, b) => a.at.localeCompare(b.at)).at(-1);
    if (!latest) return [];
    const { address, action, fields } = steps[i] as Step;
    const { by, at, commit, uncommitted, rollback } = latest;
    const isTheirs = (field: Change['fields'][number]): boolean =>
      isShare(address) || (action === 'update' && deeds.some(({ value }) => !value || value.key === keyIn(field)));
    return [
      {
        address,
        reason: 'unmerged',
        by,
        at,
        from: { branch: branchOf(latest), commit, uncommitted, rollback },
        fields: fields.filter(isTheirs).map(({ path, before, after }) => ({ path, before: after, after: before })),
      },
    ];
  });
}

/** The work of other branches that these manifests have too, where the ledger does not say so yet. */
export async function agreementsOf(
  session: Session,
  ledger: Ledger,
  instances: Instance[],
  intent: Intent,
): Promise<Agreement[]> {
  const viewer = intent.restores ? undefined : await viewerOf(session, ledger);
  if (!viewer) return [];
  const verdicts = new Map<string, boolean>();
  const agreed = (address: string, value: string, ids: string[]): Agreement[] =>
    memo(verdicts, ids.join(), () =>
      isNewWitness(
        viewer,
        ids.flatMap((id) => ledger.sources.get(id) ?? []),
      ),
    )
      ? [{ address, value, change: ids[0] as string }]
      : [];

  const declared = instances.flatMap((instance) => {
    const { address, resource, entry } = instance;
    if (!resource || !entry?.sources) return [];
    const replaced = isRedeclared(instance) ? replacedIn(instance, entry).map(({ id }) => id) : [];
    return Object.entries(entry.sources).flatMap(([id, ids]) =>
      replaced.includes(id) ? [] : agreed(address, id, ids),
    );
  });
  const isDeclared = among(intent.resources);
  const isAbsent = (address: string): boolean =>
    !isDeclared(address) && !intent.isLeftAlone(address) && (intent.inScope?.(address) ?? true);
  return [
    ...declared,
    ...[...ledger.deleted].flatMap(([address, ids]) => (isAbsent(address) ? agreed(address, WHOLE, ids) : [])),
  ];
}
