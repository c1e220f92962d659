// From what a user typed to the things that a source holds.
import {
  addressOf,
  isFolder,
  type KindName,
  keyOf,
  nameOf,
  PUBLIC_FOLDER,
  sameId,
  shortId,
} from '../../core/address.js';
import { type Diagnostic, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import type { Row } from '../../core/kind.js';
import { groupBy } from '../../core/lists.js';
import { inWords, sameName } from '../../core/words.js';
import { KINDS } from '../../kinds/index.js';
import { didYouMean } from '../../text/suggest.js';

export type Selection = {
  all?: boolean;
  folders?: string[];
  reports?: string[];
  dashboards?: string[];
  /** The command line offers this for DX files alone. */
  reportTypes?: string[];
  notifications?: boolean;
};

/** `address` is its manifest's, if it has one. `isGone`: the source held it earlier, and the row is from memory. */
export type Picked = { kind: KindName; row: Row; address?: string; isGone?: boolean };

/** What can be selected. `name` is for messages, and `publicId` is the holder of what is in the public folder. */
export type Choices = {
  name: string;
  publicId: string;
  items: Picked[];
  /** Nothing is hidden, as it may be from an org's user. */
  isWhole?: boolean;
};

export const namesSomething = ({ all, folders = [], reports = [], dashboards = [] }: Selection): boolean =>
  all === true || folders.length + reports.length + dashboards.length > 0;

export function requireSelection(selection: Selection): void {
  if (namesSomething(selection) || selection.notifications) return;
  throw new SfplanError(
    'usage',
    'Say what to take: --all, --folder NAME, --report NAME, --dashboard NAME or --notifications.',
  );
}

/** Everything that an org lists. Subscriptions are not listed: they are selected through their report or dashboard. */
export const listed = (directory: Directory): Picked[] =>
  KINDS.filter((kind) => !kind.personal).flatMap(({ name: kind }) =>
    directory.rows(kind).map((row) => ({ kind, row, address: directory.addressOf(row.id) })),
  );

/** A label may fit both a deleted report and the one that replaced it. */
const presentFirst = (found: Picked[]): Picked[] =>
  found.some(({ isGone }) => !isGone) ? found.filter(({ isGone }) => !isGone) : found;

/** By id or a URL that holds one, else by API name or address, else by label. `what` is a kind, or `folder` for any of those. */
function find({ name, items, isWhole }: Choices, what: string, typed: string): Picked[] {
  const all = items.filter(({ kind }) => kind === what || kind.endsWith(`-${what}`));
  const text = typed.trim();
  const ids = (
    text.replace(/%2F/gi, '/').match(/(?<![A-Za-z0-9])[A-Za-z0-9]{15}(?:[A-Za-z0-9]{3})?(?![A-Za-z0-9])/g) ?? []
  ).map(shortId);
  const isNamed = ({ kind, row, address = '' }: Picked): boolean =>
    [addressOf(kind, row.name), address].some((known) =>
      [text, addressOf(kind, text)].map(keyOf).includes(keyOf(known)),
    );
  const byId = all.filter(({ row }) => ids.includes(shortId(row.id)));
  // A report folder and a dashboard folder may share a name, which then means both.
  const exact = byId.length > 0 ? byId : all.filter(isNamed);
  if (exact.length > 0) return exact;

  const labelled = presentFirst(all.filter(({ row }) => sameName(row.label, text)));
  if (labelled.length === 1) return labelled;
  if (labelled.length === 0) {
    const known = all.flatMap(({ row }) => [row.name, row.label]);
    const message = `${name} has no ${what} ${typed}${isWhole ? '' : ' that this user can see'}.`;
    throw new SfplanError('not-found', message + didYouMean(text, known));
  }
  const choices = labelled.map(({ kind, row }) => {
    const holder = items.find((other) => sameId(other.row.id, row.holderId))?.row.label;
    return `${isFolder(kind) ? addressOf(kind, row.name) : row.name}${holder ? ` (in ${holder})` : ''}`;
  });
  throw new SfplanError(
    'ambiguous',
    `In ${name}, several ${what}s are labelled "${text}". Name one of them: ${inWords(choices.sort(), 'or', 100)}.`,
  );
}

/** One folder, with all that is inside it. */
function folderIn(choices: Choices, typed: string): Picked[] {
  const inside = groupBy(choices.items, ({ row }) => shortId(row.holderId ?? ''));
  const contentsOf = (id: string): Picked[] => (inside.get(shortId(id)) ?? []).flatMap(withContents);
  const withContents = (item: Picked): Picked[] => [item, ...contentsOf(item.row.id)];
  if (nameOf(keyOf(typed)) === PUBLIC_FOLDER) return contentsOf(choices.publicId);
  return find(choices, 'folder', typed).flatMap(withContents);
}

/** What the selection names. Given two orgs, as by diff, a name need be known in only one. */
export function pick(choices: Choices | Choices[], selection: Selection): Picked[] {
  const sources = [choices].flat();
  if (selection.all) return sources.flatMap(({ items }) => items);
  const problems: Diagnostic[] = [];
  const { folders: folder = [], reports: report = [], dashboards: dashboard = [] } = selection;
  // A report names its custom type with __c.
  const types = (selection.reportTypes ?? []).map((name) => name.replace(/__c$/i, ''));
  const picked = Object.entries({ folder, report, dashboard, 'report-type': types }).flatMap(([what, names]) =>
    names.flatMap((typed) => {
      const misses: Diagnostic[] = [];
      const found = sources.flatMap((source) => {
        try {
          return what === 'folder' ? folderIn(source, typed) : find(source, what, typed);
        } catch (thrown) {
          if (!(thrown instanceof SfplanError)) throw thrown;
          (thrown.code === 'not-found' ? misses : problems).push(...thrown.diagnostics);
          return [];
        }
      });
      if (misses.length === sources.length) problems.push(...misses);
      return found;
    }),
  );
  throwOnErrors(problems);
  return picked;
}
