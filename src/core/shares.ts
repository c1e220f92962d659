// A folder's spec holds its shares as a map from recipient to access. In a plan, each is a change of its own.
import { type PeopleType, shareAddress } from './address.js';
import { asObject, keysOf, own } from './json.js';
import type { Change, Spec } from './plan.js';

export type Shares = Record<string, string>;

/** For each type of recipient: what its name refers to, if it has one, and how it reads. */
export const RECIPIENTS: Record<string, { refers?: PeopleType; words: string }> = {
  user: { refers: 'user', words: 'user $' },
  group: { refers: 'group', words: 'group $' },
  role: { refers: 'role', words: 'role $' },
  roleAndSubordinates: { refers: 'role', words: 'role $ and every role below it, portal users included' },
  roleAndSubordinatesInternal: { refers: 'role', words: 'role $ and every internal role below it' },
  organization: { words: 'everyone in the organization' },
  allPrmUsers: { words: 'all partner portal users' },
  allCspUsers: { words: 'all customer portal users' },
  partnerUser: { refers: 'user', words: 'partner user $' },
  customerPortalUser: { refers: 'user', words: 'customer portal user $' },
  portalRole: { refers: 'role', words: 'portal role $' },
  portalRoleAndSubordinates: { refers: 'role', words: 'portal role $ and every role below it' },
  channelProgramGroup: { refers: 'group', words: 'channel program group $' },
};

/** A recipient reads `group:Sales_Ops`, or `organization` alone. */
export function parseRecipient(recipient: string): { type: string; name?: string } {
  const colon = recipient.indexOf(':');
  return colon < 0 ? { type: recipient } : { type: recipient.slice(0, colon), name: recipient.slice(colon + 1) };
}

export function recipientInWords(recipient: string): string {
  const { type, name = '' } = parseRecipient(recipient);
  return own(RECIPIENTS, type)?.words.replace('$', () => name) ?? `${type} ${name}`.trim();
}

export const sharesOf = (spec: Spec | undefined): Shares => asObject(spec?.shares) as Shares;

export const accessRank = (access: unknown): number => ['view', 'edit', 'manage'].indexOf(String(access)) + 1;

export const narrows = (change: Change): boolean =>
  accessRank(change.after?.access) < accessRank(change.before?.access);

export function shareChanges(folder: string, before: Shares, after: Shares): Change[] {
  const changed = keysOf(before, after).filter((recipient) => own(before, recipient) !== own(after, recipient));
  return changed.map((recipient) => {
    const [from, to] = [own(before, recipient), own(after, recipient)];
    return {
      address: shareAddress(folder, recipient),
      action: from === undefined ? 'create' : to === undefined ? 'delete' : 'update',
      fields: [{ path: 'access', before: from, after: to }],
      before: from === undefined ? undefined : { access: from },
      after: to === undefined ? undefined : { access: to },
    };
  });
}

export const isKnownRecipient = (recipient: string): boolean =>
  Object.hasOwn(RECIPIENTS, parseRecipient(recipient).type);

export const withoutShares = (spec: Spec): Spec => ({ ...spec, shares: undefined });
