import { hasCode, messageOf } from '../../core/diagnostics.js';
import { count, inWords } from '../../core/words.js';
import { KINDS } from '../../kinds/index.js';
import { remainingQuota } from '../../kinds/notification/rest.js';
import { SOURCES } from '../../kinds/notification/spec.js';
import { openLedger } from '../../ledger/format.js';
import { requireFree } from '../../ledger/lock.js';
import { hasPermission, orgType } from '../../salesforce/caller.js';
import { variablePrefix } from '../../salesforce/credentials.js';
import { isRefusal, orRefused } from '../../salesforce/errors.js';
import { type Limit, type LimitName, readLimit } from '../../salesforce/limits.js';
import { listReportTypes } from '../../salesforce/report-types.js';
import { mayQuery, query } from '../../salesforce/soql.js';
import { openSession, type Session, type Workspace } from '../session.js';
import { metadataApi, permissions, type Verdict } from './permissions.js';

export type Checkup = { ok: boolean; checks: (Verdict & { name: string })[] };

const LOW_SHARE = 0.1;

async function signIn({ org }: Session): Promise<Verdict> {
  const type = await orgType(org);
  const where = `${type ? `${type} ` : ''}org ${org.id}`;
  return { status: 'ok', message: `${org.user.username} in ${where}, with API version ${org.apiVersion}.` };
}

async function reading({ org }: Session): Promise<Verdict> {
  const listed = KINDS.filter(({ listsOnlyWanted }) => !listsOnlyWanted).map(async (kind) =>
    count((await kind.list(org, [])).length, kind.name.replace('-', ' ')),
  );
  const types = listReportTypes(org).then(({ length }) => count(length, 'report type'));
  return { status: 'ok', message: `This user sees ${inWords(await Promise.all([...listed, types]))}.` };
}

/** Whether this user could start a ledger in the org. It only reads: the Documents, their folder and a permission. */
async function newLedgerInOrg({ org }: Session): Promise<Verdict> {
  const orFile = 'Or set `state: file` for this environment.';
  if (!(await mayQuery(org, 'SELECT Id FROM Document LIMIT 1'))) {
    return {
      status: 'failed',
      message: 'This user cannot read Documents, which hold the ledger.',
      fix: `Give the user Read, Create and Edit on documents, under a licence that has them. ${orFile}`,
    };
  }
  const folders = await query(org, "SELECT Id FROM Folder WHERE Type = 'Document' AND DeveloperName = 'sfplan'");
  const canStart = folders.length > 0 || (await hasPermission(org, 'ModifyAllData'));
  if (canStart) return { status: 'ok', message: 'There is none yet. The first apply starts it.' };
  return {
    status: canStart === false ? 'failed' : 'unknown',
    message: `This user sees no Document folder named sfplan, and ${canStart === false ? 'lacks' : 'may lack'} "Modify All Data", which making it takes.`,
    fix: `Have an admin create that folder once, with read/write access for the deployers only. ${orFile}`,
  };
}

async function ledger(session: Session): Promise<Verdict> {
  const { org, store, project, environment } = session;
  const { isNew, entries, pending } = (await openLedger(store, org.id, project.name)).ledger;
  const warnings = await store.warnings();
  if (warnings.length > 0) return { status: 'warning', message: warnings.join(' ') };
  const isFile = environment.state === 'file';
  if (isNew && !isFile) return newLedgerInOrg(session);
  const message = `It is ${isFile ? 'in .sfplan/' : 'in the org'}, and holds ${count(entries.size, 'resource')}.`;
  if (pending.length === 0) return { status: 'ok', message };
  const fix = 'Unless it is still running, apply again.';
  return { status: 'warning', message: `${message} An apply has not finished.`, fix };
}

async function lock({ store, org }: Session): Promise<Verdict> {
  try {
    await requireFree(store.lock, org);
    return { status: 'ok', message: 'It is free.' };
  } catch (thrown) {
    if (hasCode(thrown, 'locked')) return { status: 'warning', message: thrown.message };
    return { status: 'failed', message: 'Could not tell: it is kept with the ledger, and could not be read.' };
  }
}

async function quota({ org }: Session, name: LimitName | 'DailyApiRequests'): Promise<Verdict> {
  const usage = name === 'DailyApiRequests' ? org.client.usage() : undefined;
  const limit: Limit | undefined =
    (await readLimit(org, name)) ?? (usage && { max: usage.limit, remaining: usage.limit - usage.used });
  if (!limit) return { status: 'unknown', message: 'Could not tell: the org does not show this user its limits.' };
  const message = `${limit.remaining} of ${limit.max} left.`;
  if (limit.remaining > limit.max * LOW_SHARE) return { status: 'ok', message };
  return { status: 'warning', message, fix: 'Wait for it to recover, or find what else in the org is using it.' };
}

async function subscriptions({ org }: Session, source: string): Promise<Verdict> {
  const { max, remaining } = (await remainingQuota(org, source).catch(orRefused)) ?? {};
  if (remaining === undefined) return { status: 'unknown', message: 'Could not tell: the org does not say.' };
  const message = `${remaining} of ${max ?? 'them'} left for this user.`;
  if (remaining > 0) return { status: 'ok', message };
  return { status: 'warning', message, fix: 'Remove one before adding another, or give the new one another owner.' };
}

const CHECKS: [name: string, check: (session: Session) => Promise<Verdict>][] = [
  ['sign-in', signIn],
  ['permissions', permissions],
  ['Metadata API', metadataApi],
  ['reading', reading],
  ['ledger', ledger],
  ['lock', lock],
  ['daily API requests', (session) => quota(session, 'DailyApiRequests')],
  ['hourly report runs', (session) => quota(session, 'HourlySyncReportRuns')],
  ['hourly asynchronous runs', (session) => quota(session, 'HourlyAsyncReportRuns')],
  ['hourly dashboard refreshes', (session) => quota(session, 'HourlyDashboardRefreshes')],
  ['hourly dashboard results', (session) => quota(session, 'HourlyDashboardResults')],
  ['report subscriptions', (session) => subscriptions(session, SOURCES.report)],
  ['dashboard subscriptions', (session) => subscriptions(session, SOURCES.dashboard)],
];

const failure = (thrown: unknown): Verdict => ({
  status: 'failed',
  message: messageOf(thrown),
  fix: isRefusal(thrown) ? 'See that the user has "API Enabled" and "Run Reports".' : undefined,
});

export async function checkup(workspace: Workspace): Promise<Checkup> {
  const { name, org: alias } = workspace.environment;
  let session: Session;
  try {
    session = await openSession(workspace);
  } catch (thrown) {
    const login = alias ? `, or sign in again with \`sf org login web --alias ${alias}\`` : '';
    const fix = `Check ${name} in sfplan.yaml and the ${variablePrefix(name)} variables${login}.`;
    return { ok: false, checks: [{ name: 'sign-in', ...failure(thrown), fix }] };
  }
  const checks = await Promise.all(
    CHECKS.map(async ([name, check]) => ({ name, ...(await check(session).catch(failure)) })),
  ).finally(session.close);
  return { ok: checks.every(({ status }) => status !== 'failed'), checks };
}
