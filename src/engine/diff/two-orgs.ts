import { sameId } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import type { Session, Workspace } from '../session.js';

/** Errors about the files or the command line, and those that name their environment already. */
const NEEDS_NO_NAME = [
  'usage',
  'not-found',
  'ambiguous',
  'same-org',
  'not-exact',
  'opens-early',
  'maybe-renamed',
  'import-incomplete',
  'not-approved',
  'ci-only',
  'base-damaged',
];

const named = new WeakSet<SfplanError>();

/** With two orgs in play, "the org" is not enough: each error that the work throws starts with its environment. */
export function inEnvironment<T>({ environment }: Workspace, work: Promise<T>): Promise<T> {
  return work.catch((thrown) => {
    if (!(thrown instanceof SfplanError) || named.has(thrown) || NEEDS_NO_NAME.includes(thrown.code)) throw thrown;
    const prefixed = (message: string): string => `In ${environment.name}: ${message}`;
    const diagnostics = thrown.diagnostics.map((item) =>
      item.severity === 'error' ? { ...item, message: prefixed(item.message) } : item,
    );
    const error = new SfplanError(thrown.code, prefixed(thrown.message), diagnostics);
    named.add(error);
    throw error;
  });
}

/** Refuses one environment named twice, and once both are signed in, two that lead to one org. */
export function requireTwoOrgs(
  from: Workspace & Partial<Session>,
  to: Workspace & Partial<Session>,
  verb: string,
): void {
  const [first, second] = [from.environment.name, to.environment.name];
  if (first === second || sameId(from.org?.id, to.org?.id))
    throw new SfplanError(
      'same-org',
      `${first} and ${second} are the same org, so there is nothing to ${verb}. Nothing was written.`,
    );
}
