// Dashboards that run as their viewer take a permission, and an org may have only a few.
import { kindNameOf } from '../../core/address.js';
import { warning } from '../../core/diagnostics.js';
import { asText, isObject, own } from '../../core/json.js';
import type { Change, Spec } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { hasPermission, PERMISSION_LABELS } from '../../salesforce/caller.js';
import { orRefused } from '../../salesforce/errors.js';
import type { Org } from '../../salesforce/org.js';
import { query, queryWithDeleted } from '../../salesforce/soql.js';
import type { Noted, PlanView } from '../kind.js';
import { VIEWER } from './spec.js';

const ALLOWED: Record<string, number> = { 'Developer Edition': 3, 'Enterprise Edition': 5, 'Unlimited Edition': 10 };

/** A team dashboard counts too. */
const isDynamic = (spec: Spec | undefined): boolean => spec?.runAs === VIEWER || isObject(spec?.runAs);

const noteEach = (changes: Change[], code: string, message: string): Noted[] =>
  changes.map(({ address }) => ({ ...warning(code, ['runAs'], message), address, cause: code }));

async function checkPermission(org: Org, changes: Change[]): Promise<Noted[]> {
  const saved = changes.filter(({ after }) => isDynamic(after));
  if (saved.length === 0 || (await hasPermission(org, 'ManageDynamicDashboards')) !== false) return [];
  const message = `${org.user.username} lacks the permission "${PERMISSION_LABELS.ManageDynamicDashboards}", so Salesforce may refuse to save a dashboard that runs as its viewer.`;
  return noteEach(saved, 'missing-permission', message);
}

async function checkQuota(org: Org, changes: Change[]): Promise<Noted[]> {
  const added = changes.filter(({ before, after }) => isDynamic(after) && !isDynamic(before));
  if (added.length === 0) return [];
  const dynamic = "FROM Dashboard WHERE Type != 'SpecifiedUser'";
  const [organizations, held] = await Promise.all([
    query(org, 'SELECT OrganizationType FROM Organization').catch(orRefused),
    queryWithDeleted(org, `SELECT Id, IsDeleted ${dynamic}`)
      .catch(orRefused)
      .then((records) => records ?? query(org, `SELECT Id ${dynamic}`).catch(orRefused)),
  ]);
  const allowed = own(ALLOWED, asText(organizations?.[0]?.OrganizationType) ?? '');
  if (allowed === undefined || !held) return [];
  const binned = held.filter(({ IsDeleted }) => IsDeleted === true).length;
  const deleted = changes.filter(({ before, after }) => isDynamic(before) && !after).map(({ address }) => address);
  const message = [
    `This edition usually allows ${allowed} dashboards that run as the viewer, and the org has ${held.length}${binned > 0 ? `, ${binned} of them in the Recycle Bin` : ''}. Salesforce may refuse this one.`,
    ...(deleted.length > 0 ? [`Deletes run last, so delete ${inWords(deleted)} first, in an apply of its own.`] : []),
    ...(binned + deleted.length > 0 ? ['A deleted one counts until it is removed from the Recycle Bin.'] : []),
  ].join(' ');
  return noteEach(added.slice(Math.max(0, allowed - held.length)), 'dynamic-quota', message);
}

export async function checkViewerRun({ org, changes }: PlanView): Promise<Noted[]> {
  const dashboards = changes.filter(({ address }) => kindNameOf(address) === 'dashboard');
  return (await Promise.all([checkPermission(org, dashboards), checkQuota(org, dashboards)])).flat();
}
