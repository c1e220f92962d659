// The ledger as Document records in a Document folder named sfplan.
import { createHash } from 'node:crypto';
import { SfplanError } from '../core/diagnostics.js';
import { asText, type JsonObject, parseJson } from '../core/json.js';
import { compareText, unique } from '../core/lists.js';
import { leaveSecondOf } from '../salesforce/clock.js';
import { ApiError, isNameTaken, isRefusal, orRefused } from '../salesforce/errors.js';
import { idIn, type Org, route } from '../salesforce/org.js';
import { createOnce } from '../salesforce/retry.js';
import { query, quote, timeOf } from '../salesforce/soql.js';
import { ledgerChanged, type Store } from './store.js';

const FOLDER = 'sfplan';
const LOCK = 'lock';
const MOST_NAME_TRIES = 20;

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

/** What all projects in one org share: the folder, and the list of what is in it. */
function shelf(org: Org): {
  folder(): Promise<Folder | undefined>;
  makeFolder(): Promise<Folder>;
  documents(): Promise<Document[]>;
  forget(): void;
} {
  let found: Promise<Folder | undefined> | undefined;
  let listed: Promise<Document[]> | undefined;

  async function findFolder(): Promise<Folder | undefined> {
    const [record] = await query(
      org,
      `SELECT Id, AccessType FROM Folder WHERE Type = 'Document' AND DeveloperName = '${FOLDER}'`,
    );
    return record && { id: String(record.Id), isPublic: record.AccessType === 'Public' };
  }

  async function list(): Promise<Document[]> {
    const at = await folder();
    const read = (record: JsonObject): Document => ({
      id: String(record.Id),
      name: String(record.Name),
      writtenAt: timeOf(asText(record.LastModifiedDate)),
    });
    const documents = at
      ? await query(org, `SELECT Id, Name, LastModifiedDate FROM Document WHERE FolderId = ${quote(at.id)}`, read)
      : [];
    // Should two runs ever make the same one, both then use the same of the two.
    return documents.sort((a, b) => compareText(a.id, b.id));
  }

  function folder(): Promise<Folder | undefined> {
    found ??= findFolder();
    return found;
  }

  return {
    folder,
    async makeFolder() {
      const create = async (): Promise<undefined> =>
        void (await org.create('/sobjects/Folder', {
          Name: FOLDER,
          DeveloperName: FOLDER,
          Type: 'Document',
          AccessType: 'Hidden',
        }));
      const made =
        (await folder()) ??
        (await createOnce<Folder | undefined>(org.host, create, findFolder).catch(
          explained("create the ledger's folder, or see it"),
        )) ??
        (await findFolder());
      if (!made)
        throw new SfplanError(
          'ledger-access',
          `This user cannot see the Document folder ${FOLDER}, which holds the ledger. ${ADVICE}`,
        );
      found = Promise.resolve(made);
      return made;
    },
    documents() {
      listed ??= list().catch((thrown) => {
        listed = undefined;
        return explained('list the Documents that hold the ledger')(thrown);
      });
      return listed;
    },
    forget() {
      listed = undefined;
      found = found?.then((known) => known ?? findFolder(), findFolder);
    },
  };
}

export function orgStore(org: Org, project: string, place = shelf(org)): Store {
  const prefix = `sfplan.${project.toLowerCase()}.`;
  const find = async (name: string): Promise<Document | undefined> =>
    (await place.documents()).find((document) => document.name === prefix + name);
  const findAfresh = (name: string): Promise<Document | undefined> => {
    place.forget();
    return find(name);
  };
  const download = ({ id }: Document): Promise<Buffer> =>
    org.download(route`/sobjects/Document/${id}/Body`).catch(explained('read the ledger'));

  /** False when another run, or an earlier try, made it first. */
  async function create(name: string, bytes: Buffer): Promise<boolean> {
    const { id: FolderId } = await place.makeFolder();
    // An API name has fewer characters to choose from than a project's name, so a hash keeps two projects apart.
    const tag = createHash('sha256').update(prefix).digest('hex').slice(0, 6);
    const apiName = `sfplan_${project}_${tag}_${name}`.toLowerCase().replace(/[^a-z0-9]+/g, '_');
    for (let attempt = 1; ; attempt++) {
      const record = {
        Name: prefix + name,
        DeveloperName: attempt === 1 ? apiName : `${apiName}_${attempt}`,
        FolderId,
        Body: bytes.toString('base64'),
      };
      const post = async (): Promise<boolean> => {
        const id = idIn(await org.create('/sobjects/Document', record));
        const documents = await place.documents();
        if (!documents.some((document) => document.id === id))
          documents.push({ id, name: record.Name, writtenAt: Number.NaN });
        return true;
      };
      try {
        return await createOnce(org.host, post, async () => ((await findAfresh(name)) ? false : undefined));
      } catch (thrown) {
        // A deleted Document may keep its API name. Every run tries the same next one.
        if (!isNameTaken(thrown) || attempt === MOST_NAME_TRIES) explained('create the ledger')(thrown);
      }
    }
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
    refresh: async () => place.forget(),
    async neighbours() {
      const projects = (await place.documents()).flatMap(({ name }) => /^sfplan\.([^.]+)\.head$/.exec(name)?.[1] ?? []);
      return unique(projects)
        .filter((other) => other !== project.toLowerCase())
        .map((other) => ({ project: other, store: orgStore(org, other, place) }));
    },
    async warnings() {
      const folder = await place.folder();
      if (!folder?.isPublic) return [];
      const [access] =
        (await query(org, `SELECT IsReadonly FROM Folder WHERE Id = ${quote(folder.id)}`).catch(orRefused)) ?? [];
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
