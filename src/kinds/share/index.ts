// Reading and writing the shares of one folder. Recipients here are named by id.

import { idOf, idRef, sameId } from '../../core/address.js';
import { asObject, asObjects, asText, type JsonObject, own } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import { parseRecipient, RECIPIENTS, type Shares } from '../../core/shares.js';
import { sameName } from '../../core/words.js';
import { isRefusal, orGone, orRefused } from '../../salesforce/errors.js';
import { listIn, type Org, route } from '../../salesforce/org.js';
import { firstAccepted } from '../../salesforce/retry.js';
import { query, quote } from '../../salesforce/soql.js';
import { capitalised } from '../shared.js';

export type LiveShare = { shareId: string; recipient: string; access: string; raw: JsonObject };

export async function readShares(org: Org, folderId: string): Promise<LiveShare[]> {
  const { shares } = asObject(await org.get(route`/folders/${folderId}/shares`));
  return listIn(shares, "a folder's shares are not a list").map((raw) => {
    const apiType = asText(raw.shareType) ?? '';
    const type = Object.keys(RECIPIENTS).find((name) => sameName(name, apiType)) ?? apiType;
    const isEveryone = own(RECIPIENTS, type) !== undefined && !RECIPIENTS[type]?.refers;
    return {
      shareId: String(raw.shareId),
      recipient: isEveryone ? type : `${type}:${idRef(asText(raw.sharedWithId) ?? '')}`,
      access: (asText(raw.accessType) ?? '').toLowerCase(),
      raw,
    };
  });
}

export const accessByRecipient = (shares: LiveShare[]): Shares =>
  Object.fromEntries(shares.map(({ recipient, access }) => [recipient, access]));

/** Some of the ids that this org offers for a type of share: enough to see what sort of id it wants. */
function offeredIds(org: Org, folderId: string, type: string): Promise<string[]> {
  return org.cached(`share recipients ${type}`, async () => {
    const answer = await org
      .get(route`/folders/${folderId}/share-recipients?shareType=${capitalised(type)}`)
      .catch(orRefused);
    return asObjects(asObject(answer).shareRecipients).flatMap((recipient) => asText(recipient.shareWithId) ?? []);
  });
}

async function groupIds(org: Org, where: string, type: string): Promise<string[]> {
  const soql = `SELECT Id, Type FROM Group WHERE ${where}`;
  const groups = await org.cached(soql, () => query(org, soql));
  // A role has a Group for each reach, and a portal role's are typed like any other role's.
  const wanted = [type, type.replace(/^portal/, '')];
  return groups
    .filter((group) => wanted.some((name) => sameName(name, asText(group.Type))))
    .map((group) => String(group.Id));
}

/** Which id names a role or the whole org in a share is not on record. These are the candidates, likeliest first. */
async function candidateIds(org: Org, folderId: string, recipient: string): Promise<(string | undefined)[]> {
  const { type, name } = parseRecipient(recipient);
  const refers = own(RECIPIENTS, type)?.refers;
  if (name !== undefined && refers !== 'role') return [idOf(name)];
  const offered = await offeredIds(org, folderId, type);
  if (name === undefined) {
    if (offered.length > 0) return offered.slice(0, 1);
    return [...(type === 'organization' ? await groupIds(org, "Type = 'Organization'", type) : []), org.id, undefined];
  }
  const roleId = idOf(name);
  if (offered.some((id) => sameId(id, roleId))) return [roleId];
  const groups = await groupIds(org, `RelatedId = ${quote(roleId)}`, type);
  return unique(offered.some((id) => id.startsWith('00G')) ? [...groups, roleId] : [roleId, ...groups]);
}

/** Sent once: see `createOnce`. */
export async function addShare(org: Org, folderId: string, recipient: string, access: string): Promise<void> {
  const shareType = parseRecipient(recipient).type.toLowerCase();
  await firstAccepted(await candidateIds(org, folderId, recipient), (shareWithId) =>
    org.create(route`/folders/${folderId}/shares`, { shares: [{ accessType: access, shareType, shareWithId }] }),
  );
}

/** `recipient` is as `addShare` takes it: an org may want another id than the one that it lists. */
export async function changeShare(
  org: Org,
  folderId: string,
  { shareId, raw }: LiveShare,
  recipient: string,
  access: string,
): Promise<void> {
  const patch = (shareWithId: string | undefined): Promise<unknown> =>
    org.send('PATCH', route`/folders/${folderId}/shares/${shareId}`, {
      accessType: access,
      shareType: raw.shareType,
      shareWithId,
    });
  const listed = asText(raw.sharedWithId);
  await patch(listed).catch(async (thrown) => {
    const others = isRefusal(thrown)
      ? (await candidateIds(org, folderId, recipient)).filter((id) => id !== listed && !sameId(id, listed))
      : [];
    if (others.length === 0) throw thrown;
    await firstAccepted(others, patch);
  });
}

export async function removeShare(org: Org, folderId: string, { shareId }: LiveShare): Promise<void> {
  await org.send('DELETE', route`/folders/${folderId}/shares/${shareId}`).catch(orGone);
}

/** The share types that this org allows, in lower case; undefined when it does not say. */
export async function supportedShareTypes(org: Org, folderId: string): Promise<string[] | undefined> {
  const { supportedShareTypes: types } = asObject(await org.get(route`/folders/${folderId}`).catch(orRefused));
  return Array.isArray(types) ? types.map((type) => String(type).toLowerCase()) : undefined;
}
