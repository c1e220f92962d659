// A spec as one file of a package.
import { randomBytes } from 'node:crypto';
import { isFolder, nameOf, type Ref } from '../../core/address.js';
import type { Spec } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import type { Kind } from '../../kinds/kind.js';
import type { DeployMessage, Member, Package } from '../../salesforce/metadata.js';
import { writeXml } from '../../xml/write.js';
import { NotWritten } from '../transport.js';
import { codecOf, quirksOf, type Site } from './site.js';

/** One with no `file` is to be deleted. */
export type Component = {
  member: Member;
  apiName: string;
  suffix: string;
  file?: { path: string; text: string };
  /** Another form of it that gets past this refusal, if there is one. */
  instead?(problem: string): Promise<Component> | undefined;
};

/** `held` is what the org has of it. Without that, it is new. */
export type Subject = { kind: Kind; address: string; spec?: Spec; held?: { apiName: string; spec?: Spec } };

const NAME_TAKEN = /unique name|previously used/i;

/** Ends as the names that Salesforce generates do. A deploy overwrites, so it must not be one that a person would choose. */
const generatedFrom = (name: string): string =>
  `${name.slice(0, 70).replace(/_$/, '')}_${randomBytes(3).toString('hex')}`;

/** A deploy would overwrite a private report of the same API name, which no listing shows. */
const privateNames = ({ org }: Site, kind: Kind): Promise<Set<string>> =>
  org.cached(
    `private ${kind.name} names`,
    async () => new Set((await kind.listPrivate?.(org))?.map(({ name }) => name.toLowerCase())),
  );

/** A new one whose API name is taken gets another, as it does by REST, and the ledger finds it by id. */
export async function componentFor(site: Site, { kind, address, spec, held }: Subject): Promise<Component> {
  const name = held?.apiName ?? nameOf(address);
  // Reports name a type by its API name, so only what is in a folder can do without its own.
  const mayRename = !held && !isFolder(kind.name) && kind.folderKind !== undefined;
  const holder = site.directory.row(site.directory.byApiName(kind.name, name)?.id ?? '');
  const isTaken = holder && sameName(holder.name, name) && (site.directory.addressOf(holder.id) ?? address) !== address;

  async function formOf(apiName: string, sent: Spec | undefined): Promise<Component> {
    const { afterRefusal } = await quirksOf(kind);
    function instead(problem: string): Promise<Component> | undefined {
      if (mayRename && apiName === name && NAME_TAKEN.test(problem)) return formOf(generatedFrom(name), sent);
      const other = sent && afterRefusal?.(sent, problem);
      return other && formOf(apiName, other);
    }
    return { ...(await fileFor(site, kind, apiName, sent, held?.spec)), instead };
  }
  return formOf(
    mayRename && (isTaken || (await privateNames(site, kind)).has(name.toLowerCase())) ? generatedFrom(name) : name,
    spec,
  );
}

/** The API name is the identity, so writing it under another folder is a move. Nothing deletes the old path. */
async function fileFor(
  { org, directory, names }: Site,
  kind: Kind,
  apiName: string,
  spec: Spec | undefined,
  live: Spec | undefined,
): Promise<Component> {
  const codec = await codecOf(kind);
  const { suffix } = codec;
  if (!spec) return { member: { type: codec.type, name: apiName }, apiName, suffix };
  const { holder } = kind.place(spec);
  const folder = holder && names.folderPath(holder);
  if (holder && !folder)
    throw new NotWritten('unknown-reference', 'Its folder is private, or one that this user cannot see.');
  const name = folder ? `${folder}/${apiName}` : apiName;

  const refs = new Map<string, Ref>();
  const named = kind.mapRefs(
    (await (await quirksOf(kind)).beforeDeploy?.(org, spec, live)) ?? spec,
    (type, written) => {
      const inOrg = names.apiName({ type, name: written });
      if (type === kind.follows) refs.set(inOrg, { type, name: written });
      return inOrg;
    },
  );
  const root = codec.encode(named, {
    live: true,
    deployer: org.user.username,
    reportId: (report) => (refs.has(report) ? directory.idOf(refs.get(report) as Ref) : undefined),
    reportFolder(report) {
      const around = refs.has(report) ? names.folderOf(refs.get(report) as Ref) : undefined;
      return around && names.folderPath(around);
    },
  });
  const text = writeXml(root);
  // A folder is listed under the type of what it holds, with a closing slash.
  if (isFolder(kind.name))
    return {
      member: { type: codec.type.replace(/Folder$/, ''), name: `${name}/` },
      apiName,
      suffix,
      file: { path: `${codec.directory}/${name}-meta.xml`, text },
    };
  return {
    member: { type: codec.type, name },
    apiName,
    suffix,
    file: { path: `${codec.directory}/${name}.${suffix}`, text },
  };
}

export const packageOf = (components: Component[]): Package => ({
  files: new Map(components.flatMap(({ file }) => (file ? [[file.path, file.text]] : []))),
  members: components.flatMap(({ file, member }) => (file ? [member] : [])),
  deleted: components.flatMap(({ file, member }) => (file ? [] : [member])),
});

const lastName = (path: string): string => path.replace(/\/$/, '').split('/').at(-1)?.toLowerCase() ?? '';

/** Finds the component that a message is about. The org may name it by its full path or by its leaf folder. */
export function finderOf<C extends Component>(components: C[]): (message: DeployMessage) => C | undefined {
  const typeOf = ({ member }: C): string => member.type + (member.name.endsWith('/') ? 'Folder' : '');
  const byName = new Map(components.map((item) => [`${typeOf(item)} ${item.apiName.toLowerCase()}`, item]));
  const byFile = new Map(components.flatMap((item) => (item.file ? [[lastName(item.file.path), item]] : [])));
  return ({ type, name, fileName }) => byName.get(`${type} ${lastName(name)}`) ?? byFile.get(lastName(fileName));
}
