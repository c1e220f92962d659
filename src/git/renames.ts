// Where git sees files as having gone.
import { join } from 'node:path';
import { SfplanError } from '../core/diagnostics.js';
import { isInRepository } from './checkout.js';
import { git } from './run.js';

/** A file left `from`. With no `to`, it was deleted. */
type Departure = { from: string; to?: string };

const LISTING = ['--name-status', '-z', '--find-renames', '--diff-filter=DR', '--relative'];

/** Git lists `D path` and `R087 old new`, with a NUL after each word. */
const departuresIn = (listing: Buffer, dir: string): Departure[] =>
  [...listing.toString().matchAll(/D\0([^\0]+)\0|R\d+\0([^\0]+)\0([^\0]+)\0/g)].map(([, deleted, from, to]) => ({
    from: join(dir, deleted ?? from ?? ''),
    to: to && join(dir, to),
  }));

/** Oldest first: the commits, and then what is staged. */
async function departuresUnder(dir: string): Promise<Departure[]> {
  if (!isInRepository(dir)) return [];
  const [head, committed, staged] = await Promise.all([
    git(dir, ['rev-parse', '--verify', 'HEAD']),
    git(dir, ['log', '--topo-order', '--reverse', '--format=', '--no-show-signature', ...LISTING, '--', '.']),
    git(dir, ['diff', '--cached', ...LISTING, '--', '.']),
  ]);
  if (staged && (committed || !head))
    return [committed ?? Buffer.alloc(0), staged].flatMap((one) => departuresIn(one, dir));
  throw new SfplanError(
    'no-git',
    'git is needed to tell a renamed file from a deleted one, and it is missing or failed here. Check that `git log` works. Nothing was written.',
  );
}

/** Gives the absolute path that a file below `dir` has after all its renames. That is the same path if it had none. */
export async function renamesUnder(dir: string): Promise<(path: string) => string> {
  const departures = await departuresUnder(dir);
  const lastFrom = new Map(departures.map(({ from }, i) => [from, i]));
  return (path) => {
    let now = path;
    // An earlier file of the same name may have been renamed too, so only the last departure counts.
    for (const { from, to } of departures.slice(lastFrom.get(path) ?? departures.length)) {
      if (from !== now) continue;
      if (!to) return path;
      now = to;
    }
    return now;
  };
}
