// What the questions about an org share: the people they name, and saying what could not be seen.
import { SfplanError } from '../../../core/diagnostics.js';
import { inWords } from '../../../core/words.js';
import { nameInOrg } from '../../../manifest/people-names.js';
import { hasPermission, PERMISSION_LABELS, type Permission } from '../../../salesforce/caller.js';
import { type Member, usersWith } from '../../../salesforce/membership.js';
import type { Org } from '../../../salesforce/org.js';
import { peopleOf } from '../../../salesforce/people.js';
import { didYouMean } from '../../../text/suggest.js';
import type { Session } from '../../session.js';

/** Something that an answer does not cover. With `failed`, the org did not answer, and another try may cover it. */
export type Unseen = { message: string; address?: string; failed?: boolean };

export const distinct = <T>(items: T[]): T[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

/** By the name that the manifests use, or the one that the org does. */
export async function findUser({ org, environment }: Session, typed: string): Promise<Member> {
  const name = nameInOrg(environment, 'user', typed);
  const users = await usersWith(org, 'Username', [name, typed]);
  const user = users.find(({ username }) => username === name) ?? users[0];
  if (user) return user;
  const hint = didYouMean(name, await (await peopleOf(org)).someNames('user'));
  throw new SfplanError('unknown-user', `The org has no user ${name}.${hint}`);
}

const SEES_ALL: Record<string, Permission> = { report: 'ViewPublicReports', dashboard: 'ViewPublicDashboards' };
const MANAGES_ALL: Record<string, Permission> = {
  report: 'ManageReportsInPubFolders',
  dashboard: 'ManageDashbdsInPubFolders',
};

/** Salesforce leaves what a user cannot see out of its listings, without a word. */
export async function unlisted(org: Org): Promise<Unseen[]> {
  const lacking: string[] = [];
  for (const [kind, permission] of Object.entries(SEES_ALL)) {
    const held = await Promise.all(
      [permission, MANAGES_ALL[kind] as Permission].map((name) => hasPermission(org, name)),
    );
    if (!held.includes(true)) lacking.push(`"${PERMISSION_LABELS[permission]}"`);
  }
  const folders = `Folders that are not shared with ${org.user.username} may be left out. Seeing them all takes ${inWords(lacking)}.`;
  return [
    { message: "Other users' private folders are not covered." },
    ...(lacking.length > 0 ? [{ message: folders }] : []),
  ];
}

export function warnIfShort({ org, emit }: Session, calls: number): void {
  const usage = org.client.usage();
  const left = usage ? Math.max(0, usage.limit - usage.used) : calls;
  if (left >= calls) return;
  const message = `Warning: this may take ${calls} API calls, and the org has ${left} left today. What it cannot read will be named. Ctrl-C stops it.`;
  emit({ type: 'notice', message });
}
