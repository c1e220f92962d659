// Whether a checkout has seen an apply: whether its files could have been written knowing of that apply's.

/** Where a checkout stands in git. */
export type Standing = {
  commit?: string;
  /** The commit's date, in seconds. */
  committedAt?: number;
  /** The project's files differ from the commit. */
  uncommitted?: boolean;
  branch?: string;
  /** With no `branch`: the remote branch that ends at the commit. It shows what was seen, and passes no `branch:` guard. */
  tipOf?: string;
  ci?: boolean;
  /** The branch's upstream has the commit. */
  pushed?: boolean;
  /** A random id that no clone shares. */
  workingCopy?: string;
};

/** An apply, with the checkout that it ran from. */
export type Source = Standing & {
  by: string;
  at: string;
  /** It changed the org and not the files, so no commit holds it. */
  rollback?: boolean;
};

export type Viewer = Standing & {
  /** In a pull request: the branch that it is to be merged into. */
  targetBranch?: string;
  isShallow: boolean;
  hasAncestor(commit: string): boolean;
};

const isCommitted = ({ commit, uncommitted, rollback }: Source): boolean =>
  Boolean(commit && !uncommitted && !rollback);

/** The commit is on its branch for everybody, and not only on a laptop. */
const isShared = ({ ci, pushed, tipOf }: Standing): boolean => Boolean(ci || pushed || tipOf);

export const branchOf = ({ branch, tipOf }: Standing): string | undefined => branch ?? tipOf;

const isNoOlder = (viewer: Viewer, source: Source): boolean =>
  (viewer.committedAt ?? 0) >= (source.committedAt ?? Number.POSITIVE_INFINITY);

const sameBranch = (branch: string | undefined, source: Source): boolean =>
  branch !== undefined && branch === branchOf(source);

/** The applied commit is an ancestor of HEAD. A shallow clone cannot tell, and goes by the branch and the date. */
function isInHistory(viewer: Viewer, source: Source): boolean {
  if (!isCommitted(source)) return false;
  if (viewer.hasAncestor(source.commit as string)) return true;
  const isSameLine =
    isShared(viewer) && isShared(source) && sameBranch(viewer.targetBranch ?? branchOf(viewer), source);
  return viewer.isShallow && isSameLine && isNoOlder(viewer, source);
}

/** A runner may keep its working copy from job to job, and use it for an old job, or after a rollback. */
const isOwn = (viewer: Viewer, source: Source): boolean =>
  viewer.workingCopy !== undefined &&
  viewer.workingCopy === source.workingCopy &&
  (sameBranch(viewer.branch, source) || (!viewer.branch && viewer.commit === source.commit)) &&
  (!viewer.ci || (!source.rollback && (viewer.commit === source.commit || isNoOlder(viewer, source))));

export const hasSeen = (viewer: Viewer, source: Source): boolean =>
  isInHistory(viewer, source) || isOwn(viewer, source);

/**
 * Whether an apply that agrees with a value should add itself to the value's sources, so that the checkouts which come
 * after it have seen the value too. After a squash merge, nothing else in git says so.
 */
export function isNewWitness(viewer: Viewer, sources: Source[]): boolean {
  const [change] = sources;
  if (!change) return false;
  if (viewer.uncommitted) return !sources.some((source) => hasSeen(viewer, source));
  // An older commit has the value by chance, and its descendants know nothing of the change.
  if (change.committedAt && !isNoOlder(viewer, change)) return false;
  // The next job may have a shallow clone, which only knows its own branch.
  const isOfUse = (source: Source): boolean =>
    !viewer.ci || (isShared(source) && branchOf(source) === branchOf(viewer));
  return !sources.some((source) => isOfUse(source) && isInHistory(viewer, source));
}
