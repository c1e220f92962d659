// The base of one resource's merge: which to use, and what to store for the next one.
import { isPeople, keyOf, nameOf, refAddress, sameId, shareAddress, shortId } from '../../core/address.js';
import { diff } from '../../core/diff.js';
import { equal, keysOf, omit } from '../../core/json.js';
import { type Rename, refsOf } from '../../core/kind.js';
import { unique } from '../../core/lists.js';
import { FIRST_SIGHT, unlessOneChanged } from '../../core/loose-match.js';
import { only, type Sides } from '../../core/merge.js';
import type { Resource, Spec } from '../../core/plan.js';
import { sharesOf } from '../../core/shares.js';
import { keepIgnored } from '../../core/unmanaged-keys.js';
import { sameWriter } from '../../core/via.js';
import { sameName } from '../../core/words.js';
import { type Base, isSameSave } from '../../manifest/bases.js';
import { type Doubt, keysIn, writtenDiff } from './merge-in.js';
import { formerAddresses, renamesIn } from './renames.js';
import type { Incoming, LastApply, PastRun, Source } from './source.js';

export const isFrom = ({ orgId }: Pick<Source, 'orgId'>, base: Base): boolean =>
  orgId === base.orgId || sameId(orgId, base.orgId);

/**
 * Which base a merge uses: the stored one of the last `import`, or the ledger's of the last `apply`, whichever came later.
 * `other-org` is a stored base from before a sandbox refresh, which tells only that a value differs.
 */
export function chooseBase(
  source: Pick<Source, 'orgId'>,
  stored: Base | undefined,
  lastApply: LastApply | undefined,
): 'import' | 'apply' | 'other-org' | 'none' {
  const isCurrent = stored?.spec && isFrom(source, stored);
  if (isCurrent && (!lastApply || lastApply.isCopied || stored.after === lastApply.mark)) return 'import';
  if (lastApply?.sides) return 'apply';
  return stored?.spec && !isCurrent ? 'other-org' : 'none';
}

/**
 * A key's value before another branch's apply set it, as a spec that holds it. Undefined when nothing shows that.
 * A hotfix that was pulled and applied leaves no run, so then it is the last import's value, or else the last run's.
 */
export function beforeUnseen(key: string, history: PastRun[], imported: Spec | undefined): Spec | undefined {
  const changes = history.filter(({ keys }) => keys.includes(key));
  if (changes[0]?.isUnseen) return changes[0].before;
  const isOutdated = changes.some(({ before }) => equal(before?.[key], imported?.[key]));
  if (imported && !isOutdated) return imported;
  const last = history.find(({ after }) => after);
  // A run's record does not say what a folder's shares became.
  return key === 'shares' || last?.isUnseen ? undefined : last?.after;
}

/** The last apply's base, less what other branches applied. `unknown` are the keys whose earlier value is lost. */
async function lessUnseen(
  item: Incoming,
  base: Spec,
  imported: Spec | undefined,
): Promise<{ base: Spec; unknown: string[] }> {
  const { unseen, resource } = item;
  const result = { base: { ...base }, unknown: [] as string[] };
  for (const key of resource ? (unseen?.keys ?? []) : []) {
    const [earlier, declared = {}] = [beforeUnseen(key, unseen?.history ?? [], imported), resource?.spec];
    const isComparable = earlier && sameWriter(earlier, base);
    const spelled = isComparable && (await item.normalize(earlier, declared, unlessOneChanged(earlier, declared)));
    // The apply did change the value, so an earlier one that is the same is not the one that it replaced.
    if (spelled && !equal(spelled[key], base[key])) result.base[key] = spelled[key];
    else result.unknown.push(key);
  }
  return result;
}

/** Leaves out the options that the org adds and the creator's and caller's shares, unless the manifest lists them. Keeps `access: none`. */
export function asDeclared({ kind, resource, implicitSharers = [] }: Incoming, spec: Spec): Spec {
  if (!spec.shares) return kind.withoutAutomatic?.(spec, resource?.spec) ?? spec;
  const declared = sharesOf(resource?.spec);
  const unlisted = implicitSharers.map((user) => `user:${user}`).filter((recipient) => !(recipient in declared));
  const absent = keysOf(declared).map((recipient) => [recipient, declared[recipient] === 'none' ? 'none' : undefined]);
  return { ...spec, shares: { ...Object.fromEntries(absent), ...omit(sharesOf(spec), unlisted) } };
}

/** The source when the files last agreed with it, if that is known, and the source now. Both are in the manifest's spelling. */
export type Past = {
  from: ReturnType<typeof chooseBase>;
  stored?: Base;
  base?: Spec;
  theirs: Spec;
  unknown?: string[];
};

/** Finds a stored base by the resource's id, else by its address now or before a rename. */
export function pastFinder(source: Source, resources: Resource[]): (item: Incoming) => Promise<Past> {
  const byId = new Map([...source.bases.values()].map((base) => [base.id && shortId(base.id), base]));
  const { nameNow } = renamesIn(resources);
  const asNow: Rename = (type, name) => source.spell(type, nameNow(type, name));
  return async (item) => {
    const { address, kind, held, resource, identity, lastApply, normalize } = item;
    const named = [address, ...(resource ? formerAddresses(resource) : [])].map((one) => source.bases.get(keyOf(one)));
    const stored = (identity?.id ? byId.get(shortId(identity.id)) : undefined) ?? named.find(Boolean);
    const from = chooseBase(source, stored, lastApply);
    const declared = resource?.spec ?? held;
    const spec = stored?.spec && kind.mapRefs(stored.spec, asNow);
    if (from === 'apply' && lastApply?.sides) {
      const { base, theirs } = lastApply.sides;
      return {
        from,
        stored,
        theirs,
        ...(await lessUnseen(item, base, stored && isFrom(source, stored) ? spec : undefined)),
      };
    }
    if (from === 'none' || !spec) return { from, stored, theirs: await normalize(held, declared, FIRST_SIGHT) };
    // Shares that the manifest leaves alone now are not read, which is no change in them.
    const was = { ...spec, shares: held.shares && spec.shares };
    const looseMatch = unlessOneChanged(was, declared);
    const theirs = await normalize(held, declared, looseMatch);
    return { from, stored, theirs, base: equal(was, held) ? theirs : await normalize(was, declared, looseMatch) };
  };
}

/**
 * Where there is no base, ours stands in for it and is doubted: the whole resource at a first import, or shares that
 * were not managed before. `wantsUndeclared` then also takes what the manifest leaves to the org, such as its columns.
 */
export async function sidesOf(
  { name }: Source,
  item: Incoming,
  { from, base, theirs: held, unknown: lost = [] }: Past,
  wantsUndeclared: boolean,
): Promise<{ sides: Sides; doubt: Doubt }> {
  const { kind, resource } = item;
  const declared = resource?.spec ?? {};
  const completed = await item.complete(declared, base ?? (wantsUndeclared ? undefined : held));
  const ours = asDeclared(item, completed);
  const theirs = asDeclared(item, keepIgnored(held, base ?? completed, kind.shape, resource?.ignoreChanges));
  const why =
    lost.length > 0
      ? `Another branch applied this to ${name}, and it is not known whether these files have changed it too.`
      : `No earlier import or apply shows which side changed this, git or ${name}.`;
  if (!base) {
    const stated = { ...asDeclared(item, await item.complete(declared, held)), shares: ours.shares };
    return {
      sides: { base: { ...ours }, ours, theirs },
      doubt: { keys: keysIn(writtenDiff(kind, stated, theirs)), why },
    };
  }
  const unknown = [...lost, ...(theirs.shares && !base.shares ? ['shares'] : [])];
  const sides = { base: { ...asDeclared(item, base), ...only(ours, unknown) }, ours, theirs };
  const refreshed = `${name} is another org than at the last import, as after a sandbox refresh, so it is not known which side changed this.`;
  return {
    sides,
    doubt: from === 'other-org' ? { keys: keysOf(base, ours, theirs), why: refreshed } : { keys: unknown, why },
  };
}

/** Whether the source is known to hold just what it held when the files last agreed with it. */
export const isUnedited = ({ kind }: Incoming, { base, theirs }: Past): boolean =>
  base !== undefined && writtenDiff(kind, { ...base, shares: base.shares ?? theirs.shares }, theirs).length === 0;

/** The addresses of a resource's shares, and of the resources that it uses. */
function partsOf({ kind, address }: Incoming, spec: Spec): string[] {
  const shares = sharesOf(spec);
  return [
    ...keysOf(shares).flatMap((recipient) => (shares[recipient] === 'none' ? [] : shareAddress(address, recipient))),
    ...refsOf(kind, spec).flatMap((ref) => (isPeople(ref.type) ? [] : refAddress(ref))),
  ];
}

/**
 * Whether a stored base can stay as it is. A save that changed nothing does not renew its stamp, unless `renews`:
 * two branches would each store another one, and conflict in git over a resource that neither changed.
 */
export function canStay(stored: Base, next: Base, renews = false): boolean {
  const lists = (base: Base): Base => ({ dropped: [], seen: [], ...base, stamp: undefined });
  const isResaved = stored.stamp !== undefined && !isSameSave(stored.stamp, next.stamp) && !renews;
  return equal(lists(stored), lists(next)) && (!next.stamp || next.stamp === stored.stamp || isResaved);
}

/** `untaken`: the old base's value for each key whose edit the files did not take. `was`: the old base, if one was known. */
export function nextBase(source: Source, item: Incoming, stored: Base | undefined, untaken: Spec, was?: Spec): Base {
  const { address, held, identity = {}, lastApply, unseen } = item;
  const earlier = stored && isFrom(source, stored) ? stored : undefined;
  const spec = { ...held, ...untaken };
  const isTaken = Object.keys(untaken).length === 0;
  const kept = new Set(partsOf(item, spec).map(keyOf));
  const dropped = [...(earlier?.dropped ?? []), ...(was ? partsOf(item, was) : [])];
  const { sides } = lastApply ?? {};
  // Where the ledger's base is the same, either may be used. So no mark is stored, and the file does not change with each apply.
  const isLedgers =
    sides &&
    diff(asDeclared(item, sides.base), { ...asDeclared(item, sides.theirs), ...untaken }, item.kind.shape).length === 0;
  // A new manifest's base then shows by its values what was seen, and is the same on each branch that imports it.
  const notesSeen = isTaken && (item.resource || !isLedgers);
  const firstName =
    earlier?.id === identity.id ? (earlier?.apiName ?? nameOf(earlier?.address ?? address)) : identity.apiName;
  return {
    address,
    orgId: source.orgId,
    ...identity,
    apiName: [identity.apiName, firstName].some((name) => sameName(name, nameOf(address))) ? undefined : firstName,
    after: isLedgers || lastApply?.isCopied ? undefined : lastApply?.mark,
    stamp: equal(spec, held) ? item.stamp : undefined,
    seen: unique([
      ...(earlier?.seen ?? []).filter((id) => unseen?.sources.includes(id)),
      ...(notesSeen ? (unseen?.ids ?? []) : []),
    ]).sort(),
    dropped: unique(dropped.filter((part) => !kept.has(keyOf(part)))).sort(),
    spec,
  };
}
