// Experiments on folders and shares. The one folder that is ever shared holds no report.

import { idRef, sameId } from '../../core/address.js';
import { asObject, asObjects, asText, type JsonObject } from '../../core/json.js';
import {
  addShare,
  changeShare,
  type LiveShare,
  readShares,
  removeShare,
  supportedShareTypes,
} from '../../kinds/share/index.js';
import { hasPermission } from '../../salesforce/caller.js';
import { orRefused } from '../../salesforce/errors.js';
import { route } from '../../salesforce/org.js';
import { cannotTell, type Experiment, type Lab, type Made, movesStamp, shared } from './lab.js';

const MOST_PAGES = 50;

/** An admin must give a folder its API name, and nobody else may. So a refusal is followed by a try without one. */
export async function newFolder(lab: Lab, type: string, parentId?: string): Promise<Made & { isNamed: boolean }> {
  const named = await lab.make('folder', (label, name) => ({ label, name, type, parentId })).catch(orRefused);
  if (named) return { ...named, isNamed: true };
  return { ...(await lab.make('folder', (label) => ({ label, type, parentId }))), isNamed: false };
}

const emptyFolder = shared((lab) => newFolder(lab, 'report'));

async function ownShare(lab: Lab): Promise<LiveShare | undefined> {
  const shares = await readShares(lab.org, (await emptyFolder(lab)).id);
  return shares.find(({ raw }) => sameId(asText(raw.sharedWithId), lab.org.user.id));
}

const shareTypes = async (lab: Lab): Promise<string[]> =>
  (await supportedShareTypes(lab.org, (await emptyFolder(lab)).id)) ?? cannotTell('A folder lists no share types.');

/** The id that the org offers for a type of share, which says what it wants without sharing anything. */
async function offeredId(lab: Lab, type: string): Promise<string | undefined> {
  if (!(await shareTypes(lab)).includes(type.toLowerCase())) cannotTell('The org does not offer this type of share.');
  const { id } = await emptyFolder(lab);
  const { shareRecipients } = asObject(await lab.org.get(route`/folders/${id}/share-recipients?shareType=${type}`));
  return asText(asObjects(shareRecipients)[0]?.shareWithId);
}

/** Shares the empty folder with everyone, for as long as it takes to read the share back. */
async function idInOrganizationShare(lab: Lab): Promise<string | undefined> {
  const { id } = await emptyFolder(lab);
  await addShare(lab.org, id, 'organization', 'view');
  const share = (await readShares(lab.org, id)).find(({ recipient }) => recipient === 'organization');
  await removeShare(lab.org, id, share ?? cannotTell('The share was not saved.'));
  return asText(share?.raw.sharedWithId);
}

const nextPageKey = (page: JsonObject): string | undefined =>
  Object.keys(page).find((key) => /^nextPageUrl$/i.test(key) && page[key]);

export const FOLDER_EXPERIMENTS: Record<string, Experiment> = {
  async folderName(lab) {
    const { isNamed, name } = await emptyFolder(lab);
    if (isNamed) return /^sfplan_asked/.test(String(name)) ? 'honoured' : 'ignored';
    if (await hasPermission(lab.org, 'ModifyAllData')) return 'refused';
    return cannotTell('The name was refused, but this user is not known to be an admin.');
  },
  creatorShare: async (lab) => (await ownShare(lab)) !== undefined,
  async shareTypes(lab) {
    const types = await shareTypes(lab);
    if (types.some((type) => /portal|partner|customer|prm|csp/.test(type))) return 'all';
    return types.includes('role') ? 'internal' : 'basic';
  },
  async roleShareId(lab) {
    const id = (await offeredId(lab, 'Role')) ?? cannotTell('The org offers no role to share with.');
    return id.startsWith('00E') ? 'role' : id.startsWith('00G') ? 'group' : 'other';
  },
  async organizationShareId(lab) {
    const id = (await offeredId(lab, 'Organization')) ?? (await idInOrganizationShare(lab));
    if (id === undefined) return 'none';
    return sameId(id, lab.org.id) ? 'organization' : id.startsWith('00G') ? 'group' : 'other';
  },
  async shareMovesFolderTimestamp(lab) {
    const { org } = lab;
    const [{ id }, share] = [await emptyFolder(lab), await ownShare(lab)];
    if (share && !(await hasPermission(org, 'ManageReportsInPubFolders')))
      cannotTell("Lowering this user's own share might keep the folder from being deleted.");
    if (share) return movesStamp(org, 'Folder', id, () => changeShare(org, id, share, share.recipient, 'edit'));
    return movesStamp(org, 'Folder', id, () => addShare(org, id, `user:${idRef(org.user.id)}`, 'manage'));
  },
  async folderListNextPageKey(lab) {
    // With these two there is a second page, whatever else the org holds.
    await emptyFolder(lab);
    await newFolder(lab, 'report');
    return nextPageKey(asObject(await lab.org.get('/folders?pageSize=1'))) ?? cannotTell('The list has no next page.');
  },
  async folderListSubfolders(lab) {
    const parent = await emptyFolder(lab);
    const child = await newFolder(lab, 'report', parent.id);
    let page = asObject(await lab.org.get('/folders'));
    let sawParent = false;
    for (let pages = 1; pages <= MOST_PAGES; pages++) {
      const lists = ({ id }: Made): boolean => asObjects(page.folders).some((one) => sameId(asText(one.id), id));
      if (lists(child)) return true;
      sawParent ||= lists(parent);
      const next = asText(page[nextPageKey(page) ?? '']);
      if (!next) return sawParent ? false : cannotTell('The list leaves out the new root folder too.');
      page = asObject(await lab.org.client.json('GET', next));
    }
    return cannotTell('The org has too many folders to read through.');
  },
};
