// From what a user typed to rows of the org.
import { addressOf, isFolder, type KindName, keyOf, PUBLIC_FOLDER, shortId } from '../../core/address.js';
import { SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import type { Row } from '../../core/kind.js';
import { groupBy } from '../../core/lists.js';
import { didYouMean, inWords, sameName } from '../../core/words.js';

export type Selection = {
  all?: boolean;
  folders?: string[];
  reports?: string[];
  dashboards?: string[];
  notifications?: boolean;
};

export type Picked = { kind: KindName; row: Row };

const FOLDER_KINDS = ['report-folder', 'dashboard-folder'] as const;

export const namesSomething = ({ all, folders = [], reports = [], dashboards = [] }: Selection): boolean =>
  all === true || folders.length + reports.length + dashboards.length > 0;

export function requireSelection(selection: Selection): void {
  if (namesSomething(selection) || selection.notifications) return;
  throw new SfplanError(
    'usage',
    'Say what to take: --all, --folder NAME, --report NAME, --dashboard NAME or --notifications.',
  );
}

const rowsOf = (directory: Directory, kinds: readonly KindName[]): Picked[] =>
  kinds.flatMap((kind) => directory.rows(kind).map((row) => ({ kind, row })));

/** By id or a URL that holds one, else by API name or address, else by label. */
function find(directory: Directory, kinds: readonly KindName[], what: string, typed: string): Picked[] {
  const all = rowsOf(directory, kinds);
  const text = typed.trim();
  const ids = (
    text.replace(/%2F/gi, '/').match(/(?<![A-Za-z0-9])[A-Za-z0-9]{15}(?:[A-Za-z0-9]{3})?(?![A-Za-z0-9])/g) ?? []
  ).map(shortId);
  const isNamed = ({ kind, row }: Picked): boolean =>
    [addressOf(kind, row.name), directory.addressOf(row.id) ?? ''].some((address) =>
      [text, addressOf(kind, text)].map(keyOf).includes(keyOf(address)),
    );
  const byId = all.filter(({ row }) => ids.includes(shortId(row.id)));
  // A report folder and a dashboard folder may share a name, which then means both.
  const exact = byId.length > 0 ? byId : all.filter(isNamed);
  if (exact.length > 0) return exact;

  const labelled = all.filter(({ row }) => sameName(row.label, text));
  if (labelled.length === 1) return labelled;
  if (labelled.length === 0) {
    throw new SfplanError(
      'not-found',
      `The org has no ${what} ${typed} that this user can see.${didYouMean(
        text,
        all.flatMap(({ row }) => [row.name, row.label]),
      )}`,
    );
  }
  const choices = labelled.map(({ kind, row }) => {
    const holder = directory.row(row.holderId ?? '')?.label;
    return `${isFolder(kind) ? addressOf(kind, row.name) : row.name}${holder ? ` (in ${holder})` : ''}`;
  });
  throw new SfplanError(
    'ambiguous',
    `Several ${what}s are labelled "${text}". Name one of them: ${inWords(choices.sort(), 'or', 100)}.`,
  );
}

/** What the selection names, with all that is inside the folders it names. */
export function pick(directory: Directory, orgId: string, selection: Selection): Picked[] {
  const everything = rowsOf(directory, [...FOLDER_KINDS, 'report', 'dashboard']);
  if (selection.all) return everything;
  const inside = groupBy(everything, ({ row }) => shortId(row.holderId ?? ''));
  const withContents = (item: Picked): Picked[] => [
    item,
    ...(inside.get(shortId(item.row.id)) ?? []).flatMap(withContents),
  ];
  const isPublic = (typed: string): boolean => [PUBLIC_FOLDER, `report-folder/${PUBLIC_FOLDER}`].includes(keyOf(typed));
  const attempts = [
    ...(selection.folders ?? []).map(
      (typed) => () =>
        isPublic(typed)
          ? (inside.get(shortId(orgId)) ?? [])
          : find(directory, FOLDER_KINDS, 'folder', typed).flatMap(withContents),
    ),
    ...(selection.reports ?? []).map((typed) => () => find(directory, ['report'], 'report', typed)),
    ...(selection.dashboards ?? []).map((typed) => () => find(directory, ['dashboard'], 'dashboard', typed)),
  ];
  const problems: SfplanError[] = [];
  const picked = attempts.flatMap((attempt) => {
    try {
      return attempt();
    } catch (thrown) {
      if (!(thrown instanceof SfplanError)) throw thrown;
      problems.push(thrown);
      return [];
    }
  });
  throwOnErrors(problems.flatMap(({ diagnostics }) => diagnostics));
  return picked;
}
