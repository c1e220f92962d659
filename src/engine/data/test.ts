// Which reports and dashboards to test: all that are declared, some by name, or those that an apply touched.
import { kindNameOf, refAddress } from '../../core/address.js';
import { messageOf, SfplanError } from '../../core/diagnostics.js';
import { refsOf } from '../../core/kind.js';
import { byAddress } from '../../core/lists.js';
import type { Resource } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { kindOf } from '../../kinds/index.js';
import type { ApplyResult } from '../apply.js';
import { among } from '../plan/intent.js';
import { listOrg } from '../plan/listing.js';
import { type Confirm, requireApproval, type Workspace, withSession } from '../session.js';
import { allowanceOf } from './allowance.js';
import { type TestResult, testDashboard, testReport } from './checks.js';
import { type Finder, type Found, findAll, finderFor, withFinder } from './find.js';

/** `ok` only when every check ran and passed. */
export type Tested = {
  ok: boolean;
  summary: { passed: number; failed: number; skipped: number };
  results: TestResult[];
};

function tested(results: TestResult[]): Tested {
  const total = (status: TestResult['status']): number => results.filter((one) => one.status === status).length;
  const summary = { passed: total('passed'), failed: total('failed'), skipped: total('skipped') };
  return { ok: summary.passed === results.length, summary, results };
}

const isTestable = ({ address, checks }: Pick<Resource, 'address' | 'checks'>): boolean =>
  kindNameOf(address) === 'dashboard' || Boolean(checks?.length);

async function testAll(finder: Finder, chosen: Found[], { live = false, mayRefresh = false }): Promise<Tested> {
  const { org, emit } = finder.session;
  if (chosen.length === 0) return tested([]);
  const [runs, reads, refreshes] = await Promise.all([
    allowanceOf(org, 'HourlySyncReportRuns'),
    allowanceOf(org, 'HourlyDashboardResults'),
    mayRefresh ? allowanceOf(org, 'HourlyDashboardRefreshes') : undefined,
  ]);
  let done = 0;
  const results = chosen.toSorted(byAddress).map(async (found) => {
    const result = await (found.kind === 'report'
      ? testReport(finder, found, runs, live)
      : testDashboard(finder, found, reads, refreshes));
    emit({ type: 'progress', task: 'Testing', done: ++done, total: chosen.length });
    return result;
  });
  return tested((await Promise.all(results)).flat());
}

/** A dashboard has no results until it is saved, and a change that adds one should be testable before it is applied. */
function withoutUnapplied({ session }: Finder, all: Found[]): Found[] {
  const unapplied = all.filter(({ kind, id, wasApplied }) => kind === 'dashboard' && !id && !wasApplied);
  const names = inWords(unapplied.map(({ address }) => address));
  if (names) session.emit({ type: 'notice', message: `Not applied yet, so not tested: ${names}.` });
  return all.filter((found) => !unapplied.includes(found));
}

export type TestOptions = { live?: boolean; refresh?: boolean; approval?: Confirm | boolean };

export function testProject(workspace: Workspace, addresses: string[], options: TestOptions = {}): Promise<Tested> {
  const { live, refresh, approval } = options;
  const isNamed = addresses.length > 0;
  async function work(finder: Finder): Promise<Tested> {
    const all = finder.resources.filter(isTestable).map(({ address }) => address);
    const found = findAll(finder, isNamed ? addresses : all, ['report', 'dashboard']);
    const unchecked = found.find(({ address, resource }) => !isTestable({ address, ...resource }));
    if (unchecked) throw new SfplanError('usage', `${unchecked.address} has no checks. Add some to its manifest.`);
    const chosen = isNamed || live ? found : withoutUnapplied(finder, found);
    const question = `Refresh the dashboards that need it in ${workspace.environment.name}?`;
    if (refresh) await requireApproval(workspace, approval, question);
    return testAll(finder, chosen, { live, mayRefresh: refresh });
  }
  // Unlike a named one, "all" of a project with no manifests is more likely a wrong path than a pass.
  return withFinder(workspace, work, { allowEmpty: isNamed });
}

/** Tests the org's copy of what an apply saved, and the managed dashboards that show a report among it. */
export async function testApplied(workspace: Workspace, { plan, results }: ApplyResult): Promise<Tested> {
  const saved = results.filter(({ status, action }) => status === 'succeeded' && action !== 'delete');
  if (saved.length === 0) return tested([]);
  const isSaved = among(saved);
  return withSession(workspace, async (session) => {
    // Approving the apply covered the refreshes that testing it takes.
    await requireApproval(session, true, 'Refresh the dashboards that changed?');
    const listing = await listOrg(session);
    // The plan says what was declared: a saved one may be older than the manifests.
    const finder = await finderFor(session, listing, { resources: plan.resources, isLeftAlone: () => true });
    const showing = [...listing.file.ledger.entries.values()].filter(
      ({ address, id, declared }) =>
        kindNameOf(address) === 'dashboard' &&
        finder.orgIndex.directory.row(id) &&
        declared &&
        refsOf(kindOf(address), declared).some((ref) => ref.type === 'report' && isSaved(refAddress(ref))),
    );
    const changed = plan.resources.filter((resource) => isSaved(resource.address) && isTestable(resource));
    const addresses = [...changed, ...showing].map(({ address }) => address);
    return testAll(finder, findAll(finder, addresses, ['report', 'dashboard']), { live: true, mayRefresh: true });
    // The apply has happened, so its outcome must be told whatever becomes of the tests.
  }).catch((thrown) =>
    tested([{ address: plan.environment, check: 'the tests can start', status: 'failed', message: messageOf(thrown) }]),
  );
}
