// Compares two orgs. It only reads, and writes no file either.
import { keyOf, sameId } from '../../core/address.js';
import { caution, type Diagnostic, SfplanError } from '../../core/diagnostics.js';
import { keysOf, sortKeys } from '../../core/json.js';
import { byAddress, unique } from '../../core/lists.js';
import type { Change, Spec } from '../../core/plan.js';
import type { Via } from '../../core/via.js';
import type { Instance } from '../../kinds/kind.js';
import { type Ready, withManifests } from '../commands.js';
import { remember } from '../import/from-org.js';
import { type Gatherer, gatherer } from '../import/gather.js';
import { listed, type Picked, pick, type Selection } from '../import/select.js';
import { type Choice, choiceOf, listXmlKinds, metadataRefusal, readableIntent } from '../import/via.js';
import { interpret } from '../plan/compare.js';
import { among } from '../plan/intent.js';
import { implicitSharersOf } from '../plan/live.js';
import { type Matched, matchResources } from '../plan/match.js';
import type { Workspace } from '../session.js';
import { comparable, differences, type Held } from './differences.js';
import { pairUp } from './pairs.js';
import { inEnvironment } from './two-orgs.js';

export type OrgDiff = {
  /** Both orgs answered for everything. */
  ok: boolean;
  from: string;
  to: string;
  /** The API that read reports and dashboards, in both orgs. */
  via: Via;
  summary: { same: number; changed: number; onlyInFrom: number; onlyInTo: number };
  /** What would turn `to` into `from`, as in a promotion: `before` is in `to`, and a create is only in `from`. */
  changes: Change[];
  diagnostics: Diagnostic[];
};

type Side = { ready: Ready; matched: Matched; read: Gatherer };

async function sideOf(ready: Ready, choice: Choice): Promise<Side> {
  const { session, manifests } = ready;
  const matching = matchResources(session, remember(ready).listing, readableIntent(manifests, choice));
  const matched = await inEnvironment(session, matching);
  if (choice.readsXml) await inEnvironment(session, listXmlKinds(matched.orgIndex));
  return { ready, matched, read: gatherer(session, matched, { allShares: true, choice }) };
}

const nameOfSide = ({ ready }: Side): string => ready.session.environment.name;
const rowsOf = ({ matched }: Side): Picked[] => listed(matched.orgIndex.directory);

/** The addresses that the selection names in either org. A name need be known in only one. */
function selected(sides: Side[], selection: Selection): string[] {
  const { folders = [], reports = [], dashboards = [] } = selection;
  const parts: Selection[] = [
    { all: selection.all },
    ...folders.map((typed) => ({ folders: [typed] })),
    ...reports.map((typed) => ({ reports: [typed] })),
    ...dashboards.map((typed) => ({ dashboards: [typed] })),
  ];
  const choices = sides.map((side) => ({
    name: nameOfSide(side),
    publicId: side.ready.session.org.id,
    items: rowsOf(side),
  }));
  return parts.flatMap((part) => {
    const misses: SfplanError[] = [];
    const picked = choices.flatMap((choice) => {
      try {
        return pick(choice, part);
      } catch (thrown) {
        if (!(thrown instanceof SfplanError) || thrown.code !== 'not-found') throw thrown;
        misses.push(thrown);
        return [];
      }
    });
    if (misses[0] && misses.length === sides.length)
      throw new SfplanError(
        'not-found',
        misses[0].message,
        misses.flatMap(({ diagnostics }) => diagnostics),
      );
    return picked.flatMap(({ address }) => address ?? []);
  });
}

/** Reads the selection and what it needs. Whatever is read in one org is read in the other too. */
async function readBoth(sides: Side[], selection: Selection): Promise<void> {
  const inEach = (work: (side: Side) => Promise<void>): Promise<unknown> =>
    Promise.all(sides.map((side) => inEnvironment(side.ready.session, work(side))));
  const addresses = (): string[] => sides.flatMap(({ read }) => read.instances.map(({ address }) => address));
  for (let wanted = selected(sides, selection), known = -1; known !== addresses().length; wanted = addresses()) {
    known = addresses().length;
    const isWanted = among(wanted);
    await inEach((side) => side.read.take(rowsOf(side).filter(({ address = '' }) => isWanted(address))));
  }
  await inEach(({ read }) => read.takeOwn(selection));
  await inEach(({ ready, matched, read }) => interpret(matched.orgIndex, read.instances, ready.listing.file));
}

function heldIn({ ready, matched }: Side, instance: Instance): Held {
  const implicitSharers = implicitSharersOf(matched.orgIndex, instance);
  return { spec: instance.live ?? {}, environment: ready.session.environment, implicitSharers };
}

async function changeOf(
  from: Side,
  first: Instance | undefined,
  to: Side,
  second: Instance | undefined,
): Promise<Change | undefined> {
  const { address, kind } = (first ?? second) as Instance;
  if (!first) return second && { address, action: 'delete', fields: [], before: comparable(kind, heldIn(to, second)) };
  if (!second) {
    const after = comparable(kind, heldIn(from, first));
    return {
      address,
      action: 'create',
      fields: keysOf(after)
        .sort()
        .map((path) => ({ path, after: after[path] })),
      after,
    };
  }
  const like = ({ matched: { orgIndex } }: Side, live: Spec, other: Spec): Promise<Spec> =>
    kind.normalize(live, other, orgIndex.org, () => false, orgIndex.specOf);
  // Each way, since either org may have added a usual value by itself.
  const inTo = await like(to, second.live ?? {}, first.live ?? {});
  const inFrom = await like(from, first.live ?? {}, inTo);
  const { fields, before, after } = differences(
    kind,
    { ...heldIn(to, second), spec: inTo },
    { ...heldIn(from, first), spec: inFrom },
  );
  return fields.length > 0 ? { address, action: 'update', fields, before, after } : undefined;
}

async function compareSides(from: Side, to: Side, selection: Selection): Promise<Omit<OrgDiff, 'via'>> {
  pairUp(from.matched.orgIndex.directory, to.matched.orgIndex.directory);
  await readBoth([from, to], selection);
  const unread = [from, to].flatMap((side) =>
    side.read.leftOut.toSorted(byAddress).map((item) => ({ ...item, where: nameOfSide(side) })),
  );
  // What one org would not give is not known to be only in the other.
  const isUnread = among(unread.map(({ address }) => address));
  const [firsts, seconds] = [from, to].map(
    ({ read }) => new Map(read.instances.map((one) => [keyOf(one.address), one])),
  );
  const keys = unique([...(firsts?.keys() ?? []), ...(seconds?.keys() ?? [])])
    .filter((key) => !isUnread(key))
    .sort();
  const changes: Change[] = [];
  for (const key of keys) {
    const change = await changeOf(from, firsts?.get(key), to, seconds?.get(key));
    if (change) changes.push({ ...change, before: sortKeys(change.before), after: sortKeys(change.after) });
  }
  const total = (action: Change['action']): number => changes.filter((change) => change.action === action).length;
  return {
    ok: !unread.some(({ unreadable }) => unreadable),
    from: nameOfSide(from),
    to: nameOfSide(to),
    summary: {
      same: keys.length - changes.length,
      changed: total('update'),
      onlyInFrom: total('create'),
      onlyInTo: total('delete'),
    },
    changes,
    diagnostics: unread.map(({ address, where, reason, unreadable }) => ({
      severity: unreadable ? 'error' : 'warning',
      code: 'not-compared',
      address,
      message: `${address} in ${where} is not compared. ${reason}`,
    })),
  };
}

export function diffOrgs(from: Workspace, to: Workspace, selection: Selection, via?: Via): Promise<OrgDiff> {
  const oneOrg = new SfplanError(
    'same-org',
    `${from.environment.name} and ${to.environment.name} are the same org, so there is nothing to compare.`,
  );
  if (from.environment.name === to.environment.name) throw oneOrg;
  const opened = (workspace: Workspace, work: (ready: Ready) => Promise<OrgDiff>): Promise<OrgDiff> =>
    inEnvironment(workspace, withManifests(workspace, work, { allowEmpty: true }));
  return opened(from, (first) =>
    opened({ ...to, newestApiVersion: first.session.org.apiVersion }, async (second) => {
      if (sameId(first.session.org.id, second.session.org.id)) throw oneOrg;
      // Both are read in one API version, or what a release adds would show as a difference.
      const older = second.session.org.apiVersion;
      if (!from.newestApiVersion && Number(older) < Number(first.session.org.apiVersion))
        return diffOrgs({ ...from, newestApiVersion: older }, to, selection, via);
      const refusals = await Promise.all(
        [first, second].map(({ session }) =>
          inEnvironment(session, metadataRefusal(session.org, session.environment.name, via)),
        ),
      );
      const refusal = refusals.find(Boolean);
      const choice = choiceOf(via ?? (refusal ? 'rest' : 'metadata'));
      const compared = await compareSides(await sideOf(first, choice), await sideOf(second, choice), selection);
      const unseen = `Compared by REST, which does not show report types, highlighting or some chart and widget settings. ${refusal}`;
      return {
        ...compared,
        via: choice.via as Via,
        diagnostics: [...compared.diagnostics, ...(refusal ? [caution('rest-fallback', unseen)] : [])],
      };
    }),
  );
}
