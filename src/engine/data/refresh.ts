import { messageOf } from '../../core/diagnostics.js';
import { count, inWords } from '../../core/words.js';
import { refreshAndWait, type View } from '../../salesforce/dashboard-runs.js';
import { type Confirm, requireApproval, type Session } from '../session.js';
import { allowanceOf, isOverLimit } from './allowance.js';
import { type Finder, findAll, savedId } from './find.js';
import { type Choice, viewOf } from './view.js';

export type Refreshed = { address: string; status: 'refreshed' | 'failed' | 'skipped'; message?: string };

/** Gives the number of widgets that the refresh left as they were. */
export function refreshDashboard(
  { org, emit }: Session,
  address: string,
  id: string,
  view: View = {},
): Promise<number> {
  return refreshAndWait(org, id, view, (ms) => {
    const message = `${address} was refreshed less than a minute ago. Waiting ${Math.ceil(ms / 1000)} s, as Salesforce requires.`;
    emit({ type: 'notice', message });
  });
}

export async function refreshDashboards(
  finder: Finder,
  addresses: string[],
  options: Choice & { approval?: Confirm | boolean },
): Promise<Refreshed[]> {
  const { session } = finder;
  // Every name is checked before anything is written.
  const wanted = await Promise.all(
    findAll(finder, addresses, ['dashboard']).map(async (found) => ({
      address: found.address,
      id: savedId(found),
      view: await viewOf(finder, found, options),
    })),
  );
  const names = inWords(wanted.map(({ address }) => address));
  await requireApproval(session, options.approval, `Refresh ${names} in ${session.environment.name}?`);
  const spend = await allowanceOf(session.org, 'HourlyDashboardRefreshes');
  async function refresh({ address, id, view }: (typeof wanted)[number]): Promise<Refreshed> {
    try {
      const missed = await spend(() => refreshDashboard(session, address, id, view));
      if (missed === 0) return { address, status: 'refreshed' };
      const message = `The refresh left ${count(missed, 'widget')} out of date. \`sfplan run ${address}\` shows each widget's state.`;
      return { address, status: 'failed', message };
    } catch (thrown) {
      return { address, status: isOverLimit(thrown) ? 'skipped' : 'failed', message: messageOf(thrown) };
    }
  }
  return Promise.all(wanted.map(refresh));
}
