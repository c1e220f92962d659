// A spec as one file of a package.
import { isFolder, type Ref } from '../../core/address.js';
import type { Spec } from '../../core/plan.js';
import type { Kind } from '../../kinds/kind.js';
import type { DeployMessage, Member, Package } from '../../salesforce/metadata.js';
import { writeXml } from '../../xml/write.js';
import { NotWritten } from '../transport.js';
import { codecOf, type Site } from './site.js';

/** One with no `file` is to be deleted. */
export type Component = { member: Member; apiName: string; suffix: string; file?: { path: string; text: string } };

/** The API name is the identity, so writing it under another folder is a move. Nothing deletes the old path. */
export async function componentFor(
  { org, directory, names }: Site,
  kind: Kind,
  apiName: string,
  spec: Spec | undefined,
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
  const named = kind.mapRefs((await kind.beforeDeploy?.(org, spec)) ?? spec, (type, written) => {
    const inOrg = names.apiName({ type, name: written });
    if (type === kind.follows) refs.set(inOrg, { type, name: written });
    return inOrg;
  });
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
