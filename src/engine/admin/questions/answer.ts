// What the questions about an org share: the people they name, and saying what could not be seen.
import { SfplanError } from '../../../core/diagnostics.js';
import { inWords } from '../../../core/words.js';
import { nameInOrg } from '../../../manifest/people-names.js';
import { PERMISSION_LABELS, SEES_EVERY_FOLDER, userHasAny } from '../../../salesforce/caller.js';
import { type Member, usersWith } from '../../../salesforce/membership.js';
import type { Org } from '../../../salesforce/org.js';
import { peopleOf } from '../../../salesforce/people.js';
import { didYouMean } from '../../../text/suggest.js';
import type { Session } from '../../session.js';

/**
 * Something that an answer does not cover. `failed`: a read failed or was refused, which is exit 1.
 * Without it, this user's permissions never reach that part of the org.
 */
export type Unseen = { message: string; address?: string; failed?: boolean };

/** Names a failed read, so that the rest of the answer can still be given. */
export function noteFailure(unseen: Unseen[], subject: string, thrown: unknown): undefined {
  if (!(thrown instanceof SfplanError) || thrown.code === 'sign-in') throw thrown;
  unseen.push({ message: `${subject} cannot be read. ${thrown.message}`, failed: true });
  return undefined;
}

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

export const OTHERS_PRIVATE: Unseen = { message: "Other users' private folders are not covered." };

/** Salesforce leaves the folders that a user cannot see out of its listings, without a word. */
export async function unsharedFolders(org: Org): Promise<Unseen[]> {
  const lacking: string[] = [];
  for (const permissions of Object.values(SEES_EVERY_FOLDER))
    if (!(await userHasAny(org, org.user.id, permissions))) lacking.push(`"${PERMISSION_LABELS[permissions[0]]}"`);
  const message = `Folders that are not shared with ${org.user.username} may be left out. Seeing them all takes ${inWords(lacking)}.`;
  return lacking.length > 0 ? [{ message }] : [];
}

/** What an inventory leaves out. */
export const unlisted = async (org: Org): Promise<Unseen[]> => [OTHERS_PRIVATE, ...(await unsharedFolders(org))];

export function warnIfShort({ org, emit }: Session, calls: number): void {
  const usage = org.client.usage();
  const left = usage ? Math.max(0, usage.limit - usage.used) : calls;
  if (left >= calls) return;
  const message = `Warning: this may take ${calls} API calls, and the org has ${left} left today. What it cannot read will be named. Ctrl-C stops it.`;
  emit({ type: 'notice', message });
}
