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
import { sameName } from '../../core/words.js';
import type { Base } from '../../manifest/bases.js';
import { type Doubt, keysIn, writtenDiff } from './merge-in.js';
import { formerAddresses, renamesIn } from './renames.js';
import type { Incoming, LastApply, Source } from './source.js';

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

/** Leaves out the options that the org adds and the creator's and caller's shares, unless the manifest lists them. Keeps `access: none`. */
export function asDeclared({ kind, resource, implicitSharers = [] }: Incoming, spec: Spec): Spec {
  if (!spec.shares) return kind.withoutAutomatic?.(spec, resource?.spec) ?? spec;
  const declared = sharesOf(resource?.spec);
  const unlisted = implicitSharers.map((user) => `user:${user}`).filter((recipient) => !(recipient in declared));
  const absent = keysOf(declared).map((recipient) => [recipient, declared[recipient] === 'none' ? 'none' : undefined]);
  return { ...spec, shares: { ...Object.fromEntries(absent), ...omit(sharesOf(spec), unlisted) } };
}

/** The source when the files last agreed with it, if that is known, and the source now. Both are in the manifest's spelling. */
export type Past = { from: ReturnType<typeof chooseBase>; stored?: Base; base?: Spec; theirs: Spec };

/** Finds a stored base by the resource's id, else by its address now or before a rename. */
export function pastFinder(source: Source, resources: Resource[]): (item: Incoming) => Promise<Past> {
  const byId = new Map([...source.bases.values()].map((base) => [base.id && shortId(base.id), base]));
  const { nameNow } = renamesIn(resources);
  const asNow: Rename = (type, name) => source.spell(type, nameNow(type, name));
  return async ({ address, kind, held, resource, identity, lastApply, normalize }) => {
    const named = [address, ...(resource ? formerAddresses(resource) : [])].map((one) => source.bases.get(keyOf(one)));
    const stored = (identity?.id ? byId.get(shortId(identity.id)) : undefined) ?? named.find(Boolean);
    const from = chooseBase(source, stored, lastApply);
    const declared = resource?.spec ?? held;
    if (from === 'apply' && lastApply?.sides) return { from, stored, ...lastApply.sides };
    if (from === 'none' || !stored?.spec) return { from, stored, theirs: await normalize(held, declared, FIRST_SIGHT) };
    const spec = kind.mapRefs(stored.spec, asNow);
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
  { from, base, theirs: held }: Past,
  wantsUndeclared: boolean,
): Promise<{ sides: Sides; doubt: Doubt }> {
  const { kind, resource } = item;
  const declared = resource?.spec ?? {};
  const completed = await item.complete(declared, base ?? (wantsUndeclared ? undefined : held));
  const ours = asDeclared(item, completed);
  const theirs = asDeclared(item, keepIgnored(held, base ?? completed, kind.shape, resource?.ignoreChanges));
  const why = `No earlier import or apply shows which side changed this, git or ${name}.`;
  if (!base) {
    const stated = { ...asDeclared(item, await item.complete(declared, held)), shares: ours.shares };
    return {
      sides: { base: { ...ours }, ours, theirs },
      doubt: { keys: keysIn(writtenDiff(kind, stated, theirs)), why },
    };
  }
  const unknown = theirs.shares && !base.shares ? ['shares'] : [];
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

/** `untaken`: the old base's value for each key whose edit the files did not take. `was`: the old base, if one was known. */
export function nextBase(source: Source, item: Incoming, stored: Base | undefined, untaken: Spec, was?: Spec): Base {
  const { address, held, identity = {}, lastApply } = item;
  const earlier = stored && isFrom(source, stored) ? stored : undefined;
  const spec = { ...held, ...untaken };
  const kept = new Set(partsOf(item, spec).map(keyOf));
  const dropped = [...(earlier?.dropped ?? []), ...(was ? partsOf(item, was) : [])];
  const { sides } = lastApply ?? {};
  // Where the ledger's base is the same, either may be used. So no mark is stored, and the file does not change with each apply.
  const isLedgers =
    sides &&
    diff(asDeclared(item, sides.base), { ...asDeclared(item, sides.theirs), ...untaken }, item.kind.shape).length === 0;
  const firstName =
    earlier?.id === identity.id ? (earlier?.apiName ?? nameOf(earlier?.address ?? address)) : identity.apiName;
  return {
    address,
    orgId: source.orgId,
    ...identity,
    apiName: [identity.apiName, firstName].some((name) => sameName(name, nameOf(address))) ? undefined : firstName,
    after: isLedgers || lastApply?.isCopied ? undefined : lastApply?.mark,
    dropped: unique(dropped.filter((part) => !kept.has(keyOf(part)))).sort(),
    spec,
  };
}
