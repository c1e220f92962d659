// The three sides of one resource's merge, and the base to keep for the next one.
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
import type { Incoming, Source } from './source.js';

/** Where the base comes from. `other-org`: from an import before the sandbox was refreshed. */
export type Provenance = 'import' | 'apply' | 'other-org' | 'none';

export const isFrom = ({ orgId }: Pick<Source, 'orgId'>, base: Base): boolean =>
  orgId === base.orgId || sameId(orgId, base.orgId);

/** The later of the last import and the last apply. */
export function provenanceOf(source: Source, lastApply: Incoming['lastApply'], stored: Base | undefined): Provenance {
  const isCurrent = stored?.spec && isFrom(source, stored);
  if (isCurrent && (!lastApply || lastApply.isCopied || stored.after === lastApply.mark)) return 'import';
  if (lastApply?.sides) return 'apply';
  return stored?.spec && !isCurrent ? 'other-org' : 'none';
}

/** Automatic options, and the creator's and the caller's shares, appear only where the manifest has them. `none` stands for no share. */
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
  // A base that the ledger agrees with needs no mark, so its bytes do not change with each apply.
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
