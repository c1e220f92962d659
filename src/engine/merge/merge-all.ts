// The one way from a source into the files, shared by import, promote and pull. It fills a draft, and writes nothing.
import { keyOf, shortId } from '../../core/address.js';
import type { Diagnostic } from '../../core/diagnostics.js';
import type { Field } from '../../core/diff.js';
import { equal, omit } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import { FIRST_SIGHT } from '../../core/loose-match.js';
import type { Resource, Spec } from '../../core/plan.js';
import { viaOf } from '../../core/via.js';
import { type Base, basePath, baseText } from '../../manifest/bases.js';
import { type Draft, newDraft } from '../../manifest/draft.js';
import { familyNotices } from '../../manifest/families.js';
import type { Manifests } from '../../manifest/load.js';
import type { Origin } from '../../manifest/locate.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import { asDeclared, chooseBase, nextBase, respelled, sidesOf } from './base.js';
import { convert } from './convert.js';
import { newManifest, type Writing } from './manifest-text.js';
import { type Conflict, mergeInto, type Preference, writtenDiff } from './merge-in.js';
import { additionNotices, findingNotices, renameNotice, unattributedNotice } from './notices.js';
import { pathsFor } from './paths.js';
import { formerAddresses, renamesIn } from './renames.js';
import type { Incoming, Source } from './source.js';

export type MergeOptions = {
  prefer?: Preference;
  /** Shares stay as the files have them, and new folders declare none. */
  noShares?: boolean;
  /** For pull: columns and options that a manifest leaves to the org stay undeclared, and a base that the ledger has is not stored. */
  editsOnly?: boolean;
};

export type LeftOut = {
  address: string;
  label: string;
  reason: string;
  /** The org would not give its definition. */
  unreadable?: boolean;
  /** It was read, and no manifest can say it. */
  invalid?: boolean;
  /** It is not this project's to manage, by any means. */
  foreign?: boolean;
};

/** Whether leaving it out fails the command. A managed package's report, say, was never the command's to take. */
export const isFailure = ({ unreadable, invalid }: LeftOut): boolean => Boolean(unreadable || invalid);

export type Outcome = {
  draft: Draft;
  /** By address key: the base of each resource that now has a manifest. */
  bases: Map<string, Base>;
  /** By address key: what each of those manifests declares after the merge. */
  declared: Map<string, Spec>;
  /** What changed in manifests that were there already. */
  merged: { address: string; label: string; fields: Field[] }[];
  conflicts: Conflict[];
  /** Addresses whose manifests keep a change that the source lacks. */
  ahead: string[];
  leftOut: LeftOut[];
  diagnostics: Diagnostic[];
};

/** Finds a resource's stored base, and spells its references as they are now, through renames on either side. */
function baseFinder(source: Source, resources: Resource[]): (item: Incoming) => { stored?: Base; spec?: Spec } {
  const byId = new Map([...source.bases.values()].map((base) => [base.id && shortId(base.id), base]));
  const { nameNow } = renamesIn(resources);
  const asNow: Rename = (type, name) => source.spell(type, nameNow(type, name));
  return ({ address, kind, resource, identity }) => {
    const named = [address, ...(resource ? formerAddresses(resource) : [])].map((known) =>
      source.bases.get(keyOf(known)),
    );
    const stored = (identity?.id ? byId.get(shortId(identity.id)) : undefined) ?? named.find(Boolean);
    return { stored, spec: stored?.spec && kind.mapRefs(stored.spec, asNow) };
  };
}

export async function mergeAll(
  { project, environment }: { project: ProjectFile; environment: Environment },
  { resources, origins }: Manifests,
  source: Source,
  items: Incoming[],
  { prefer, noShares, editsOnly }: MergeOptions = {},
): Promise<Outcome> {
  const draft = newDraft();
  const writing: Writing = { project, environment, source, draft };
  const outcome: Outcome = {
    draft,
    bases: new Map(),
    declared: new Map(),
    merged: [],
    conflicts: [],
    ahead: [],
    leftOut: [],
    diagnostics: [],
  };
  const findBase = baseFinder(source, resources);
  const pathOf = pathsFor(project, origins, [
    ...resources,
    ...items.map(({ address, held }) => ({ address, spec: held })),
  ]);

  function keepBase(item: Incoming, stored: Base | undefined, base: Base): void {
    outcome.bases.set(keyOf(item.address), base);
    const [path, text] = [basePath(source.name, base.address), baseText(base)];
    const isInLedger = editsOnly && !stored && item.lastApply?.sides && !item.lastApply.isCopied && !base.after;
    if (isInLedger || (stored && baseText(stored) === text)) return;
    const oldPath = stored && basePath(source.name, stored.address);
    if (oldPath && !draft.bases.has(oldPath)) draft.bases.set(oldPath, undefined);
    draft.bases.set(path, text);
  }

  async function create(item: Incoming): Promise<void> {
    const { address, kind, held } = item;
    const untaken = noShares ? { shares: undefined } : {};
    const spec = asDeclared(item, noShares ? omit(held, ['shares']) : held);
    const made = await newManifest(writing, item, spec);
    if ('reason' in made)
      return void outcome.leftOut.push({ address, label: kind.place(held).label, ...made, invalid: true });
    outcome.declared.set(keyOf(address), spec);
    draft.created.set(pathOf(item), made.text);
    keepBase(item, findBase(item).stored, nextBase(source, item, undefined, untaken));
    outcome.diagnostics.push(...(await findingNotices(item)));
  }

  async function update(item: Incoming, { spec: declared }: Resource, origin: Origin): Promise<void> {
    const { address, kind, lastApply, held } = item;
    const { stored, spec } = findBase(item);
    const provenance = chooseBase(source, stored, lastApply);
    const known = provenance === 'apply' ? lastApply?.sides : spec && (await respelled(item, spec));
    const read = known ?? { theirs: await item.normalize(held, declared, FIRST_SIGHT) };
    const sides = await sidesOf(item, read, !editsOnly);
    const keptShares = noShares && !equal(sides.base.shares, sides.theirs.shares) ? { shares: sides.base.shares } : {};
    if (noShares) for (const side of [sides.base, sides.theirs]) side.shares = sides.ours.shares;
    if (!known) {
      const stated = asDeclared(item, await item.complete(declared, read.theirs));
      const fields = writtenDiff(kind, { ...stated, shares: sides.ours.shares }, sides.theirs);
      outcome.diagnostics.push(...unattributedNotice(source, address, fields, prefer));
      if (prefer === 'files') sides.base = sides.theirs;
    }

    const doubtsBase = provenance === 'other-org';
    const converts = viaOf(kind.name, declared) !== viaOf(kind.name, held);
    const result = await (converts ? convert : mergeInto)(writing, item, origin, sides, { prefer, doubtsBase });
    const { fields, conflicts, isAhead, untaken } = result;
    if (fields.length > 0) outcome.merged.push({ address, label: kind.place(held).label, fields });
    outcome.declared.set(keyOf(address), result.spec);
    if (isAhead) outcome.ahead.push(address);
    outcome.conflicts.push(...conflicts);
    const base = nextBase(source, item, stored, { ...untaken, ...keptShares }, doubtsBase ? undefined : known?.base);
    // The old org's base, or the old transport's, stays until all is settled.
    if ((doubtsBase || converts) && conflicts.length > 0) outcome.bases.set(keyOf(address), base);
    else keepBase(item, stored, base);
    outcome.diagnostics.push(
      ...renameNotice(source, item, stored && base),
      ...(editsOnly ? [] : await findingNotices(item)),
    );
  }

  for (const item of items) {
    const origin = origins.get(keyOf(item.address));
    await (item.resource && origin ? update(item, item.resource, origin) : create(item));
  }
  const taken = items.flatMap(({ address, held }) =>
    outcome.bases.has(keyOf(address)) ? { address, spec: held } : [],
  );
  outcome.diagnostics.push(
    ...additionNotices(draft.additions, environment.name),
    ...(editsOnly ? [] : familyNotices(taken, origins)),
  );
  return outcome;
}
