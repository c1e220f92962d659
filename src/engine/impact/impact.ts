// `impact`: what a branch takes away, and what still uses it. It needs no org and no sfplan.yaml.
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { kindNameOf } from '../../core/address.js';
import { type Diagnostic, isError } from '../../core/diagnostics.js';
import { byAddress, compareText } from '../../core/lists.js';
import { listXml, openXml } from '../../dx/slot-files.js';
import { requireDirectory } from '../../dx/tree.js';
import { type Match, sourceOf } from '../../fields/index.js';
import { type Departure, departureFrom } from '../../git/since.js';
import type { Opened, Slot, SlotFile, Slotted } from '../../kinds/slots/slot.js';
import { shownPath } from '../../manifest/files.js';
import { inFileOrder } from '../../manifest/load.js';
import { readBefore } from './before.js';
import { type Cause, type Sought, schemaCauses } from './causes.js';
import { effectOf, effectThrough } from './effects.js';
import { isShowable, itemCauses, itemKey, itemMention } from './items.js';
import { anyOf, joined, manifestsAt, type Repository, repositoryAt } from './repository.js';

export type ImpactOptions = {
  /** A branch or commit. The working tree is compared with the commit where it left that. */
  since: string;
  /** The working directory, from which files are named. */
  dir: string;
  /** The directory whose XML is searched. Default: all of the DX project. */
  dx?: string;
};

export type ImpactUse = {
  /** The `name` of its cause. */
  cause: string;
  address: string;
  file: string;
  line: number;
  use: string;
  /** The text that is the use. */
  detail: string;
  effect: string;
  /** The report or dashboard through which it is affected. */
  through?: string;
  possible?: true;
};

/** Without `ok`, some file could not be read, and it may hold more uses. */
export type Impact = {
  ok: boolean;
  since: string;
  commit: string;
  causes: Cause[];
  uses: ImpactUse[];
  diagnostics: Diagnostic[];
};

type Place = { file: SlotFile; item: Slotted; slot: Slot };

/** Opens the files whose text matches. With `kinds`, XML of other kinds is left out. */
type Open = (mention: RegExp, kinds?: string[]) => Opened;

const placesIn = ({ files }: Opened): Place[] =>
  files.flatMap((file) => file.items.flatMap((item) => item.slots.map((slot) => ({ file, item, slot }))));

const useAt = ({ file, item, slot }: Place, cause: string, match: Match, effect: string): ImpactUse => ({
  cause,
  address: item.address,
  file: file.file,
  line: file.lineOf(slot),
  use: slot.use,
  detail: slot.text.trim(),
  effect,
  possible: match === 'possible' || undefined,
});

/** The widgets, subscriptions and pages that show what these uses are in. */
function usesThrough(uses: ImpactUse[], open: Open, namespace: string | undefined): ImpactUse[] {
  // For each report or dashboard, one use for each cause. A certain one wins, by coming last.
  const affected = new Map<string, Map<string, ImpactUse>>();
  for (const use of uses.toSorted((a, b) => Number(!a.possible) - Number(!b.possible))) {
    const key = itemKey(use.address, namespace);
    if (isShowable(key)) affected.set(key, (affected.get(key) ?? new Map()).set(use.cause, use));
  }
  if (affected.size === 0) return [];
  const showing = placesIn(open(anyOf([...affected.keys()].map(itemMention)), ['dashboard', 'page', 'layout']));
  return showing
    .filter(({ slot }) => slot.holds === 'item' && slot.use !== 'link')
    .flatMap((place) =>
      [...(affected.get(itemKey(place.slot.names[0] ?? '', namespace))?.values() ?? [])].map(
        ({ cause, address, possible }) => ({
          ...useAt(place, cause, possible ? 'possible' : 'exact', effectThrough(address)),
          through: address,
        }),
      ),
    );
}

const KIND_ORDER = ['report-type', 'report', 'dashboard', 'notification', 'page', 'layout'];

function usesOf(sought: Sought[], opened: Opened, open: Open, namespace: string | undefined): ImpactUse[] {
  const direct = placesIn(opened).flatMap((place) =>
    sought.flatMap(({ cause, usedIn }) => {
      const match = usedIn(place.slot);
      return match ? useAt(place, cause.name, match, effectOf(cause, place.item, place.slot)) : [];
    }),
  );
  // A page shows a dashboard, which shows a report.
  const once = usesThrough(direct, open, namespace);
  const twice = usesThrough(once, open, namespace);
  const keyed = [...twice, ...once, ...direct].map(
    (use) => [`${use.cause} ${use.address} ${use.file}:${use.line} ${use.use} ${use.detail}`, use] as const,
  );
  const causes = new Map(sought.map(({ cause }, i) => [cause.name, i]));
  const rank = ({ address }: ImpactUse): number => KIND_ORDER.indexOf(kindNameOf(address));
  return [...new Map(keyed).values()].sort(
    (a, b) =>
      Number(causes.get(a.cause)) - Number(causes.get(b.cause)) ||
      rank(a) - rank(b) ||
      byAddress(a, b) ||
      compareText(a.file, b.file) ||
      a.line - b.line,
  );
}

async function causesSince(departure: Departure, repository: Repository, dir: string): Promise<Sought[]> {
  const { whole, projects, schema, namespace } = repository;
  const before = await readBefore(departure, whole, projects, dir);
  const known = new Set(departure.paths);
  function isNew(file: string): boolean {
    const path = shownPath(departure.top, resolve(dir, file));
    return departure.changed.has(path) || !known.has(path);
  }
  const source = sourceOf([...before.schema.fields, ...schema.fields], namespace);
  const inSchema = schemaCauses(before.schema, schema, isNew, source);
  return [
    ...inSchema,
    ...(await itemCauses(before, repository, (mention) => manifestsAt(projects, dir, mention), isNew)),
  ];
}

/** Git sees a directory behind its links. */
function realDirectory(dir: string, shown: string): string {
  requireDirectory({ dir, shown });
  return realpathSync.native(dir);
}

export async function findImpact({ since, ...given }: ImpactOptions): Promise<Impact> {
  const dir = realDirectory(given.dir, given.dir);
  const dx = given.dx && realDirectory(given.dx, shownPath(given.dir, given.dx));
  const departure = await departureFrom(dx ?? dir, since);
  const repository = repositoryAt(dir, dx, departure.top);
  const sought = await causesSince(departure, repository, dir);

  const { searched, projects, schema, namespace } = repository;
  const { files, unfollowed } = sought.length > 0 ? await listXml(searched) : { files: [], unfollowed: [] };
  const diagnostics = [...schema.diagnostics, ...unfollowed];
  const open: Open = (mention, kinds) => {
    const wanted = files.filter(({ address }) => kinds?.includes(kindNameOf(address)) ?? true);
    const opened = joined([openXml(searched, wanted, mention), manifestsAt(projects, dir, mention)]);
    diagnostics.push(...opened.diagnostics);
    return opened;
  };
  const uses =
    sought.length > 0 ? usesOf(sought, open(anyOf(sought.map(({ mention }) => mention))), open, namespace) : [];
  const causes = sought.map(({ cause }) => cause);
  return {
    ok: !diagnostics.some(isError),
    since,
    commit: departure.commit,
    causes,
    uses,
    diagnostics: inFileOrder(diagnostics),
  };
}
