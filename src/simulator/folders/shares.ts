import { ApiError, badRequest, type Call, checkCount, created, NO_CONTENT, notFound, ok, type Routes } from '../api.js';
import { ancestorsOf } from '../org/access.js';
import { longId } from '../org/ids.js';
import { newId, touched } from '../org/org.js';
import type { Folder, Share } from '../org/records.js';
import { type Json, list, nullable, object, oneOf, read, text } from '../shape.js';
import { findFolder, positiveParameter } from './folders.js';
import { describeRecipient, possibleRecipients, type Recipient, supportedShareTypes } from './recipients.js';
import { SHARE_TYPES } from './share-types.js';

const accessType = oneOf(['view', 'edit', 'manage']);
const shareType = oneOf(SHARE_TYPES);
const shareInput = object({ accessType, shareType, shareWithId: nullable(text) });
const sharesInput = object({ shares: list(shareInput) });
const shareChange = object({ accessType }, ['shareType', 'shareWithId']);

function describeShare({ org, base }: Call, folder: Folder, share: Share): Json {
  const { apiId, label } = describeRecipient(org, share.type, share.recipientId);
  return {
    accessType: share.access,
    shareId: share.id,
    shareType: share.type,
    sharedWithId: apiId,
    sharedWithLabel: label,
    url: `${base}/folders/${folder.id}/shares/${share.id}`,
  };
}

function describeShares(call: Call, folder: Folder): Json {
  const root = ancestorsOf(call.org, folder)[0] ?? folder;
  return { shares: root.shares.map((share) => describeShare(call, root, share)) };
}

function sharedFolder(call: Call, id: string): Folder {
  const folder = findFolder(call, id, 'manage');
  if (folder.parentId) throw badRequest('A subfolder inherits the shares of its root folder and has none of its own.');
  return folder;
}

function findShare(folder: Folder, id: string): Share {
  const share = folder.shares.find((each) => each.id === longId(id));
  if (!share) throw notFound();
  return share;
}

function toShare({ org }: Call, folder: Folder, input: ReturnType<typeof shareInput>): Share {
  const type = input.shareType;
  if (!supportedShareTypes(org).includes(type))
    throw badRequest(`The share type ${type} is not supported in this org.`);
  const wanted = longId(input.shareWithId ?? '');
  const isWanted = ({ apiId }: Recipient): boolean => apiId === null || apiId === wanted;
  // A share that is already there stays valid, even if its user has since been deactivated.
  const existing = folder.shares.find(
    (share) => share.type === type && isWanted(describeRecipient(org, type, share.recipientId)),
  );
  if (existing) return { ...existing, access: input.accessType };
  const recipient = possibleRecipients(org, type).find(isWanted);
  if (!recipient)
    throw new ApiError(400, 'INVALID_ID_FIELD', `${input.shareWithId} is not a recipient of type ${type}.`);
  return { id: newId(org, '0AF'), type, recipientId: recipient.recipientId, access: input.accessType };
}

/** Of two shares with one recipient, the later wins. */
function saveShares(call: Call, folder: Folder, wanted: Share[]): Folder {
  const shares = [...new Map(wanted.map((share) => [`${share.type} ${share.recipientId}`, share])).values()];
  checkCount('shares', shares, 500);
  const stamped = call.org.switches.shareMovesFolderTimestamp ? touched(call, folder) : folder;
  return call.org.folders.put({ ...stamped, shares });
}

function sentShares(call: Call, folder: Folder): Share[] {
  return read(sharesInput, call.body).shares.map((input) => toShare(call, folder, input));
}

export const shareRoutes: Routes = {
  'GET /folders/*/shares': (call, id) => ok(describeShares(call, findFolder(call, id, 'view'))),

  'POST /folders/*/shares': (call, id) => {
    const folder = sharedFolder(call, id);
    return created(describeShares(call, saveShares(call, folder, [...folder.shares, ...sentShares(call, folder)])));
  },

  'PUT /folders/*/shares': (call, id) => {
    const folder = sharedFolder(call, id);
    return ok(describeShares(call, saveShares(call, folder, sentShares(call, folder))));
  },

  'GET /folders/*/shares/*': (call, id, shareId) => {
    const folder = findFolder(call, id, 'view');
    return ok(describeShare(call, folder, findShare(folder, shareId)));
  },

  'PATCH /folders/*/shares/*': (call, id, shareId) => {
    const folder = sharedFolder(call, id);
    const share = { ...findShare(folder, shareId), access: read(shareChange, call.body).accessType };
    return ok(describeShare(call, saveShares(call, folder, [...folder.shares, share]), share));
  },

  'DELETE /folders/*/shares/*': (call, id, shareId) => {
    const folder = sharedFolder(call, id);
    const share = findShare(folder, shareId);
    const others = folder.shares.filter((other) => other !== share);
    saveShares(call, folder, others);
    return NO_CONTENT;
  },

  'GET /folders/*/share-recipients': (call, id) => {
    findFolder(call, id, 'view');
    const type = read(shareType, call.query.get('shareType') ?? 'user', 'refused', 'shareType');
    const term = (call.query.get('searchTerm') ?? '').toLowerCase();
    const recipients = supportedShareTypes(call.org).includes(type) ? possibleRecipients(call.org, type) : [];
    const shareRecipients = recipients
      .filter(({ apiId, label }) => apiId !== null && label.toLowerCase().includes(term))
      .sort((a, b) => a.label.localeCompare(b.label, 'en'))
      .slice(0, positiveParameter(call, 'limit', 100))
      .map(({ apiId, label }) => ({ shareType: type, shareWithId: apiId, shareWithLabel: label }));
    return ok({ shareRecipients });
  },
};
