// The ledger as Document records in a Document folder named sfplan.

import { SfplanError } from '../core/diagnostics.js';
import { asText, parseJson } from '../core/json.js';
import { compareText, unique } from '../core/lists.js';
import { leaveSecondOf } from '../salesforce/clock.js';
import { ApiError, isNameTaken, isRefusal } from '../salesforce/errors.js';
import { idIn, type Org, route } from '../salesforce/org.js';
import { createOnce, upTo } from '../salesforce/retry.js';
import { query, queryIfAllowed, quote, timeOf } from '../salesforce/soql.js';
import { hashOf } from './blobs.js';
import { ledgerChanged, type Store } from './store.js';

const FOLDER = 'sfplan';
const LOCK = 'lock';
const MOST_NAME_TRIES = 20;
/** The key of the cached list of Documents, which all projects in the org share. */
const LISTING = 'ledger documents';

type Folder = { id: string; isPublic: boolean };
type Document = { id: string; name: string; writtenAt: number };

const ADVICE =
  `An admin can create a Document folder named ${FOLDER} once (Classic: Documents tab, Create New Folder), give only the deployers read/write access to it, ` +
  'and give them the Read, Create and Edit permissions on documents. Or set `state: file` for this environment.';

function explained(doing: string): (thrown: unknown) => never {
  return (thrown) => {
    throw isRefusal(thrown) && thrown.status < 500
      ? new SfplanError('ledger-access', `sfplan cannot ${doing}. ${thrown.message} ${ADVICE}`)
      : thrown;
  };
}

async function findFolder(org: Org): Promise<Folder | undefined> {
  const soql = `SELECT Id, AccessType FROM Folder WHERE Type = 'Document' AND DeveloperName = '${FOLDER}'`;
  const [record] = await query(org, soql);
  return record && { id: String(record.Id), isPublic: record.AccessType === 'Public' };
}

async function makeFolder(org: Org): Promise<Folder> {
  const record = { Name: FOLDER, DeveloperName: FOLDER, Type: 'Document', AccessType: 'Hidden' };
  const create = async (): Promise<undefined> => void (await org.create('/sobjects/Folder', record));
  const making = createOnce<Folder | undefined>(org.host, create, () => findFolder(org));
  const made = (await making.catch(explained("create the ledger's folder, or see it"))) ?? (await findFolder(org));
  if (made) return made;
  const message = `This user cannot see the Document folder ${FOLDER}, which holds the ledger. ${ADVICE}`;
  throw new SfplanError('ledger-access', message);
}

async function listDocuments(org: Org, folder: Folder): Promise<Document[]> {
  const soql = `SELECT Id, Name, LastModifiedDate FROM Document WHERE FolderId = ${quote(folder.id)}`;
  const documents = await query(org, soql, (record) => ({
    id: String(record.Id),
    name: String(record.Name),
    writtenAt: timeOf(asText(record.LastModifiedDate)),
  }));
  // Should two runs ever make the same one, both then use the same of the two.
  return documents.sort((a, b) => compareText(a.id, b.id));
}

export function orgStore(org: Org, project: string): Store {
  const prefix = `sfplan.${project.toLowerCase()}.`;
  let folder: Folder | undefined;
  async function list(): Promise<Document[]> {
    folder ??= await findFolder(org);
    return folder ? listDocuments(org, folder) : [];
  }
  const documents = (): Promise<Document[]> =>
    org.cached(LISTING, list).catch(explained('list the Documents that hold the ledger'));
  const find = async (name: string): Promise<Document | undefined> =>
    (await documents()).find((document) => document.name === prefix + name);
  const findAfresh = (name: string): Promise<Document | undefined> => {
    org.forget(LISTING);
    return find(name);
  };
  const download = ({ id }: Document): Promise<Buffer> =>
    org.download(route`/sobjects/Document/${id}/Body`).catch(explained('read the ledger'));

  /** False when another run, or an earlier try, made it first. */
  async function create(name: string, bytes: Buffer): Promise<boolean> {
    folder ??= await makeFolder(org);
    const record = { Name: prefix + name, FolderId: folder.id, Body: bytes.toString('base64') };
    // An API name has fewer characters to choose from than a project's name, so a hash keeps two projects apart.
    const tag = hashOf(prefix).slice(0, 6);
    const apiName = `sfplan_${project}_${tag}_${name}`.toLowerCase().replace(/[^a-z0-9]+/g, '_');
    async function post(attempt: number): Promise<boolean> {
      const DeveloperName = attempt === 1 ? apiName : `${apiName}_${attempt}`;
      const id = idIn(await org.create('/sobjects/Document', { ...record, DeveloperName }));
      const listed = await documents();
      if (!listed.some((document) => document.id === id)) listed.push({ id, name: record.Name, writtenAt: Number.NaN });
      return true;
    }
    const look = async (): Promise<false | undefined> => ((await findAfresh(name)) ? false : undefined);
    // A deleted Document may keep its API name. Every run tries the same next one.
    const tries = upTo(MOST_NAME_TRIES, isNameTaken, (attempt) => createOnce(org.host, () => post(attempt), look));
    return tries.catch(explained('create the ledger'));
  }

  /** False when the Document has been written since that stamp. */
  async function patch({ id }: Document, bytes: Buffer, writtenAt: number, what: string): Promise<boolean> {
    const headers = { 'if-unmodified-since': new Date(writtenAt).toUTCString() };
    try {
      await org.send('PATCH', route`/sobjects/Document/${id}`, { Body: bytes.toString('base64') }, { headers });
      return true;
    } catch (thrown) {
      return thrown instanceof ApiError && thrown.status === 412 ? false : explained(`write the ${what}`)(thrown);
    }
  }

  /** A lock that was cut short on its way would read as free. */
  async function downloadLock(document: Document): Promise<Buffer> {
    const content = await download(document);
    return parseJson(content.toString()) === undefined ? download(document) : content;
  }

  let lockIsListed = true;
  return {
    async read(name) {
      const document = await find(name);
      return document && download(document);
    },
    async write(name, bytes) {
      const document = await find(name);
      const isWritten = await (document ? patch(document, bytes, document.writtenAt, 'ledger') : create(name, bytes));
      if (!isWritten) throw ledgerChanged();
    },
    refresh: async () => org.forget(LISTING),
    async neighbours() {
      const projects = (await documents()).flatMap(({ name }) => /^sfplan\.([^.]+)\.head$/.exec(name)?.[1] ?? []);
      return unique(projects)
        .filter((other) => other !== project.toLowerCase())
        .map((other) => ({ project: other, store: orgStore(org, other) }));
    },
    async warnings() {
      if (!folder) await documents();
      if (!folder?.isPublic) return [];
      const [access] = await queryIfAllowed(org, `SELECT IsReadonly FROM Folder WHERE Id = ${quote(folder.id)}`);
      if (access?.IsReadonly === true) return [];
      return [
        `Everyone can write to the Document folder ${FOLDER} (it is Public), and so change what sfplan believes it manages. Make it Hidden, or share it with deployers only.`,
      ];
    },
    lock: {
      now: () => org.client.now(),
      async read() {
        // The first look can use the listing that the plan has just made: a stale stamp only makes the swap fail.
        const document = await (lockIsListed ? find(LOCK) : findAfresh(LOCK));
        lockIsListed = false;
        return document ? { content: await downloadLock(document), writtenAt: document.writtenAt } : {};
      },
      async swap({ writtenAt }, content) {
        const document = await find(LOCK);
        if (writtenAt === undefined || !document) return void (await create(LOCK, content));
        // The condition is only good to the second: a write within the stamp's own second would go unnoticed.
        await leaveSecondOf(org, writtenAt);
        await patch(document, content, writtenAt, 'lock');
      },
    },
  };
}
