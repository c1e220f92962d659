// The one way from a source into the files, shared by import, promote and pull. It fills a draft, and writes nothing.

import { keyOf, shareAddress } from '../../core/address.js';
import type { Diagnostic } from '../../core/diagnostics.js';
import type { Field } from '../../core/diff.js';
import { equal, omit } from '../../core/json.js';
import type { Spec } from '../../core/plan.js';
import { sameWriter } from '../../core/via.js';
import { usedBy } from '../../kinds/index.js';
import { type Base, basePath, baseText } from '../../manifest/bases.js';
import { type Draft, newDraft } from '../../manifest/draft.js';
import { familyNotices } from '../../manifest/families.js';
import type { Manifests } from '../../manifest/load.js';
import type { Origin } from '../../manifest/locate.js';
import { onlyFor } from '../../manifest/only.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import type { Emit } from '../events.js';
import { declaredElsewhere, inheritedOnly, rolledBackElsewhere } from './absent.js';
import { asDeclared, canStay, isUnedited, nextBase, pastFinder, sidesOf } from './base.js';
import { convert } from './convert.js';
import { newManifest, type Writing } from './manifest-text.js';
import { withoutMisread } from './mend.js';
import { type Conflict, mergeInto, type Preference } from './merge-in.js';
import { additionNotices, cautionAbout, findingNotices, oldStampsNotice, renameNotice } from './notices.js';
import { pathsFor } from './paths.js';
import { type ShareOptions, withholdShares } from './shares.js';
import type { Incoming, Source } from './source.js';

export type MergeOptions = ShareOptions & {
  prefer?: Preference;
  /** For pull: columns and options that a manifest leaves to the org stay undeclared, and a base that the ledger has is not stored. */
  editsOnly?: boolean;
  /** Every item was read afresh, and its base is to get the stamp of that read. */
  refresh?: boolean;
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
  /** A rollback deleted it from another org, and the source has not changed it since. */
  rolledBack?: boolean;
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

export async function mergeAll(
  { project, environment, emit }: { project: ProjectFile; environment: Environment; emit?: Emit },
  manifests: Manifests,
  source: Source,
  items: Incoming[],
  options: MergeOptions = {},
): Promise<Outcome> {
  const { prefer, noShares, editsOnly } = options;
  const { resources, origins } = manifests;
  const keptShares: string[] = [];
  let oldStamps = 0;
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
  const pastOf = pastFinder(source, resources);
  const onlyOf = inheritedOnly(manifests, items);
  const asHeld = items.map(({ address, held }) => ({ address, spec: held }));
  const pathOf = pathsFor(project, origins, [...resources, ...asHeld]);

  function keepBase(item: Incoming, stored: Base | undefined, base: Base): void {
    outcome.bases.set(keyOf(item.address), base);
    const isInLedger =
      editsOnly &&
      !stored &&
      item.lastApply?.sides &&
      !item.lastApply.isCopied &&
      !base.after &&
      !item.unseen?.ids.length;
    const stays = stored && canStay(stored, base, options.refresh);
    if (stays && base.stamp && base.stamp !== stored.stamp && !item.lastApply) oldStamps += 1;
    if (isInLedger || stays) return;
    const oldPath = stored && basePath(source.name, stored.address);
    if (oldPath && !draft.bases.has(oldPath)) draft.bases.set(oldPath, undefined);
    draft.bases.set(basePath(source.name, base.address), baseText(base));
  }

  function leaveOut({ address, kind, held }: Incoming, why: Omit<LeftOut, 'address' | 'label'>): void {
    outcome.leftOut.push({ address, label: kind.place(held).label, ...why });
  }

  async function create(item: Incoming): Promise<void> {
    const { address, held } = item;
    const spec = asDeclared(item, noShares ? omit(held, ['shares']) : held);
    const only = onlyOf(address);
    if (only && !only.includes(environment.name))
      return leaveOut(item, { reason: `It needs a resource that is ${onlyFor(only)}.`, foreign: true });
    const made = await newManifest(writing, item, spec, only);
    if ('reason' in made) return leaveOut(item, { ...made, invalid: true });
    outcome.declared.set(keyOf(address), spec);
    draft.created.set(pathOf(item), made.text);
    const { stored } = await pastOf(item);
    keepBase(item, stored, nextBase(source, item, undefined, noShares ? { shares: undefined } : {}));
    outcome.diagnostics.push(...(await findingNotices(item)));
  }

  async function update(item: Incoming, origin: Origin): Promise<void> {
    if (await keptAsItIs(item)) return;
    const { address, kind, resource, held } = item;
    const past = await pastOf(item);
    const { stored } = past;
    const was = past.from === 'other-org' ? undefined : past.base;
    const { sides, doubt } = await sidesOf(source, item, past, !editsOnly && prefer !== 'files');
    const shares = withholdShares(item, sides, was?.shares !== undefined, options);
    const corrected = withoutMisread(item, origin, environment, past, sides);
    const converts = !sameWriter(resource?.spec, held);
    const result = await (converts ? convert : mergeInto)(writing, item, origin, sides, { prefer, doubt, corrected });
    const { fields, conflicts, untaken } = result;
    if (fields.length > 0) outcome.merged.push({ address, label: kind.place(held).label, fields });
    outcome.declared.set(keyOf(address), result.spec);
    if (result.isAhead) outcome.ahead.push(address);
    outcome.conflicts.push(...conflicts);
    keptShares.push(...shares.dropped.map((recipient) => shareAddress(address, recipient)));
    const base = nextBase(source, item, stored, { ...untaken, ...shares.inBase(untaken) }, was);
    // A base that is stored now would pass a doubt, or the old transport's spelling, off as settled.
    if ((doubt.keys.length > 0 || converts) && conflicts.length > 0) outcome.bases.set(keyOf(address), base);
    else keepBase(item, stored, base);
    outcome.diagnostics.push(
      ...renameNotice(source, item, stored && base),
      ...(editsOnly ? [] : await findingNotices(item)),
    );
  }

  /** Most of a weekly promotion: the source, the base and the manifest all say the same, so there is nothing to merge. */
  async function keptAsItIs(item: Incoming): Promise<boolean> {
    const { address, resource, held, stamp, lastApply } = item;
    const stored = source.bases.get(keyOf(address));
    if (!resource || !stamp || lastApply || stored?.stamp !== stamp || stored.address !== address) return false;
    if (!equal(stored.spec, held) || !equal(resource.spec, asDeclared(item, held))) return false;
    outcome.bases.set(keyOf(address), stored);
    outcome.declared.set(keyOf(address), resource.spec);
    outcome.diagnostics.push(...renameNotice(source, item, stored), ...(await findingNotices(item)));
    return true;
  }

  const hasNew = items.some(({ resource }) => !resource);
  const instances = hasNew ? await declaredElsewhere(project, environment.name) : undefined;
  const rolledBack = hasNew && !editsOnly && prefer !== 'org' ? rolledBackElsewhere(project, source.name) : undefined;
  const withheld = new Map<string, Incoming>();
  for (const [i, item] of items.entries()) {
    const key = keyOf(item.address);
    const [origin, templated] = [origins.get(key), instances?.get(key)];
    if (item.resource && origin) await update(item, origin);
    else if (templated)
      leaveOut(item, {
        reason: `A template declares it for ${templated}, and not for ${environment.name}.`,
        foreign: true,
      });
    else if (rolledBack?.has(key) && isUnedited(item, await pastOf(item))) withheld.set(key, item);
    else await create(item);
    emit?.({ type: 'progress', task: 'Merging', done: i + 1, total: items.length });
  }
  // What was rolled back comes after all if a manifest now uses it. The loop also sees the manifests that it adds.
  for (const [key, spec] of withheld.size > 0 ? outcome.declared : []) {
    for (const used of usedBy(key, spec)) {
      const item = withheld.get(used);
      if (item && withheld.delete(used)) await create(item);
    }
  }
  for (const [key, item] of withheld) {
    const reason = `A rollback deleted it from ${rolledBack?.get(key)}. It comes back once it is edited in ${source.name}, or with --prefer org.`;
    leaveOut(item, { reason, rolledBack: true });
  }
  const taken = asHeld.filter(({ address }) => outcome.bases.has(keyOf(address)));
  const stay = (listed: string): string => `Gone from ${source.name}, and kept: ${listed}. --prune removes that.`;
  outcome.diagnostics.push(
    ...cautionAbout('not-pruned', keptShares, stay),
    ...oldStampsNotice(source, oldStamps),
    ...additionNotices(draft.additions, environment.name),
    ...(editsOnly ? [] : familyNotices(taken, origins)),
  );
  return outcome;
}
