// Compares two orgs. It only reads, and writes no file either.
import { keyOf } from '../../core/address.js';
import { allFields } from '../../core/decide.js';
import { caution, type Diagnostic, isError } from '../../core/diagnostics.js';
import { sortKeys } from '../../core/json.js';
import { byAddress, unique } from '../../core/lists.js';
import type { Change, Spec } from '../../core/plan.js';
import type { Via } from '../../core/via.js';
import type { Instance } from '../../kinds/kind.js';
import { type Ready, withManifests } from '../commands.js';
import { remember } from '../import/from-org.js';
import { type Gatherer, gatherer } from '../import/gather.js';
import { matchIn } from '../import/import.js';
import { listed, type Picked, pick, type Selection } from '../import/select.js';
import { memoryOf } from '../import/stamps.js';
import { type Choice, choiceOf, listXmlKinds, metadataRefusal } from '../import/via.js';
import { interpret, lastSave } from '../plan/compare.js';
import { among } from '../plan/intent.js';
import { implicitSharersOf, type OrgIndex } from '../plan/live.js';
import type { Workspace } from '../session.js';
import { withColumnLabels } from './column-labels.js';
import { comparable, differences, type Held } from './differences.js';
import { pairUp } from './pairs.js';
import { inEnvironment, requireTwoOrgs } from './two-orgs.js';

/** Who saved a resource last, by username, and when. */
export type Saved = { by?: string; at?: string };

/** `saved` has the last save in each org that holds the resource. */
export type Difference = Change & { saved: { from?: Saved; to?: Saved } };

export type OrgDiff = {
  /** Both orgs answered for everything. */
  ok: boolean;
  from: string;
  to: string;
  /** The API that read reports and dashboards, in both orgs. */
  via: Via;
  summary: { same: number; changed: number; onlyInFrom: number; onlyInTo: number };
  /** What would turn `to` into `from`, as in a promotion: `before` is in `to`, and a create is only in `from`. */
  changes: Difference[];
  diagnostics: Diagnostic[];
};

export type DiffOptions = {
  via?: Via;
  refresh?: boolean;
  /** Name each column by its label, at one call for each report type that has a difference. */
  labels?: boolean;
};

type Side = Ready & { name: string; orgIndex: OrgIndex; read: Gatherer };

async function sideOf(ready: Ready, choice: Choice, refresh?: boolean): Promise<Side> {
  const { session } = ready;
  const { remembered, listing } = remember(ready);
  const matched = await inEnvironment(session, matchIn(ready, listing, choice));
  if (choice.readsXml) await inEnvironment(session, listXmlKinds(matched.orgIndex));
  const read = gatherer(session, matched, {
    allShares: true,
    choice,
    memory: memoryOf(matched, remembered, choice, refresh),
  });
  return { ...ready, name: session.environment.name, orgIndex: matched.orgIndex, read };
}

/** Reads the selection and what it needs. Whatever is read in one org is read in the other too. */
async function readBoth(sides: Side[], selection: Selection): Promise<void> {
  const inEach = (work: (side: Side) => Promise<void>): Promise<unknown> =>
    Promise.all(sides.map((side) => inEnvironment(side.session, work(side))));
  const rowsOf = ({ orgIndex }: Side): Picked[] => listed(orgIndex.directory);
  const choices = sides.map((side) => ({ name: side.name, publicId: side.session.org.id, items: rowsOf(side) }));
  const readSoFar = (): Instance[] => sides.flatMap(({ read }) => read.instances);
  let wanted: { address?: string }[] = pick(choices, selection);
  for (let known = -1; known !== readSoFar().length; wanted = readSoFar()) {
    known = readSoFar().length;
    const isWanted = among(wanted.flatMap(({ address }) => address ?? []));
    await inEach((side) => side.read.take(rowsOf(side).filter(({ address = '' }) => isWanted(address))));
  }
  await inEach(({ read }) => read.takeOwn(selection));
  await inEach(({ orgIndex, read, listing }) => interpret(orgIndex, read.instances, listing.file));
}

function heldIn({ session, orgIndex }: Side, instance: Instance, spec = instance.live ?? {}): Held {
  return { spec, environment: session.environment, implicitSharers: implicitSharersOf(orgIndex, instance) };
}

async function changeOf(
  from: Side,
  first: Instance | undefined,
  to: Side,
  second?: Instance,
): Promise<Change | undefined> {
  const { address, kind } = (first ?? second) as Instance;
  if (!first) return second && { address, action: 'delete', fields: [], before: comparable(kind, heldIn(to, second)) };
  if (!second) {
    const after = comparable(kind, heldIn(from, first));
    return { address, action: 'create', fields: allFields(after), after };
  }
  const like = ({ orgIndex }: Side, live: Spec, other: Spec): Promise<Spec> =>
    kind.normalize(live, other, orgIndex.org, () => false, orgIndex.specOf);
  // Each way, since either org may have added a usual value by itself.
  const inTo = await like(to, second.live ?? {}, first.live ?? {});
  const inFrom = await like(from, first.live ?? {}, inTo);
  const { fields, before, after } = differences(kind, heldIn(to, second, inTo), heldIn(from, first, inFrom));
  return fields.length > 0 ? { address, action: 'update', fields, before, after } : undefined;
}

async function compareOrgs(
  first: Ready,
  second: Ready,
  selection: Selection,
  { via: asked, refresh, labels }: DiffOptions,
): Promise<OrgDiff> {
  const refusals = [first, second].map(({ session }) => inEnvironment(session, metadataRefusal(session, asked)));
  const refusal = (await Promise.all(refusals)).find(Boolean);
  const via = asked ?? (refusal ? 'rest' : 'metadata');
  const [from, to] = [await sideOf(first, choiceOf(via), refresh), await sideOf(second, choiceOf(via), refresh)];
  pairUp(from.orgIndex.directory, to.orgIndex.directory);
  await readBoth([from, to], selection);
  const unread = [from, to].flatMap(({ name, read }) =>
    read.leftOut.toSorted(byAddress).map(({ address, reason, unreadable }) => ({
      ...caution('not-compared', `${address} in ${name} is not compared. ${reason}`, address),
      ...(unreadable && { severity: 'error' as const }),
    })),
  );
  // A report that one org would not give is not known to be only in the other.
  const isUnread = among(unread.map(({ address = '' }) => address));
  const byKey = ({ read }: Side): Map<string, Instance> =>
    new Map(read.instances.map((one) => [keyOf(one.address), one]));
  const [firsts, seconds] = [byKey(from), byKey(to)];
  const keys = unique([...firsts.keys(), ...seconds.keys()]).filter((key) => !isUnread(key));
  const holders = [
    { org: from.session.org, instances: firsts },
    { org: to.session.org, instances: seconds },
  ] as const;
  const changes: Difference[] = [];
  for (const key of keys.sort()) {
    const [inFrom, inTo] = [firsts.get(key), seconds.get(key)];
    const found = await changeOf(from, inFrom, to, inTo);
    const change = found && labels ? await withColumnLabels(found, ...holders) : found;
    const saved = {
      from: inFrom?.row && lastSave(from.orgIndex, inFrom.row),
      to: inTo?.row && lastSave(to.orgIndex, inTo.row),
    };
    if (change) changes.push({ ...change, before: sortKeys(change.before), after: sortKeys(change.after), saved });
  }
  const total = (action: Change['action']): number => changes.filter((change) => change.action === action).length;
  const unseen = `Compared by REST, which does not show report types, highlighting or some chart and widget settings. ${refusal}`;
  return {
    ok: !unread.some(isError),
    from: from.name,
    to: to.name,
    via,
    summary: {
      same: keys.length - changes.length,
      changed: total('update'),
      onlyInFrom: total('create'),
      onlyInTo: total('delete'),
    },
    changes,
    diagnostics: [...unread, ...(refusal ? [caution('rest-fallback', unseen)] : [])],
  };
}

export function diffOrgs(
  from: Workspace,
  to: Workspace,
  selection: Selection,
  options: DiffOptions = {},
): Promise<OrgDiff> {
  requireTwoOrgs(from, to, 'compare');
  const opened = (workspace: Workspace, work: (ready: Ready) => Promise<OrgDiff>): Promise<OrgDiff> =>
    inEnvironment(workspace, withManifests(workspace, work, { allowEmpty: true }));
  return opened(from, (first) =>
    opened({ ...to, newestApiVersion: first.session.org.apiVersion }, async (second) => {
      requireTwoOrgs(first.session, second.session, 'compare');
      // Both are read in one API version, or what a release adds would show as a difference.
      const older = second.session.org.apiVersion;
      if (!from.newestApiVersion && Number(older) < Number(first.session.org.apiVersion))
        return diffOrgs({ ...from, newestApiVersion: older }, to, selection, options);
      return compareOrgs(first, second, selection, options);
    }),
  );
}
