// The base of one resource's merge: which to use, and what to store for the next one.
import { isPeople, keyOf, nameOf, refAddress, sameId, shareAddress } from '../../core/address.js';
import { diff } from '../../core/diff.js';
import { equal, keysOf, omit } from '../../core/json.js';
import { refsOf } from '../../core/kind.js';
import { unique } from '../../core/lists.js';
import { unlessOneChanged } from '../../core/loose-match.js';
import type { Sides } from '../../core/merge.js';
import type { Spec } from '../../core/plan.js';
import { sharesOf } from '../../core/shares.js';
import { keepIgnored } from '../../core/unmanaged-keys.js';
import { sameName } from '../../core/words.js';
import type { Base } from '../../manifest/bases.js';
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

/** A stored base and what the source holds now, both in the manifest's spelling. */
export async function respelled(item: Incoming, stored: Spec): Promise<{ base: Spec; theirs: Spec }> {
  const declared = item.resource?.spec ?? {};
  // Shares that were not managed then, or are not now, have no earlier state.
  const was = { ...stored, shares: item.held.shares && (stored.shares ?? item.held.shares) };
  const looseMatch = unlessOneChanged(was, declared);
  const theirs = await item.normalize(item.held, declared, looseMatch);
  return { theirs, base: equal(was, item.held) ? theirs : await item.normalize(was, declared, looseMatch) };
}

/** With no base, ours stands in for it, so the source's values win. `wantsUndeclared` then takes even what the manifest leaves open. */
export async function sidesOf(
  item: Incoming,
  { base, theirs }: { base?: Spec; theirs: Spec },
  wantsUndeclared: boolean,
): Promise<Sides> {
  const { resource } = item;
  const ours = await item.complete(resource?.spec ?? {}, base ?? (wantsUndeclared ? undefined : theirs));
  return {
    base: asDeclared(item, base ?? ours),
    ours: asDeclared(item, ours),
    theirs: asDeclared(item, keepIgnored(theirs, base ?? ours, item.kind.shape, resource?.ignoreChanges)),
  };
}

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
