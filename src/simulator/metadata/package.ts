import { type ComponentType, fileNameOf, isComponentType, isItemType, type Member, memberOfFile } from './names.js';
import { children, type Element, textOf, texts } from './xml/element.js';
import { writeFile } from './xml/write.js';

/** The text of each file, by its path below the package's root. */
export type Files = Record<string, string>;

export const MANIFEST = 'package.xml';

export interface Listed {
  type: string;
  name: string;
}

export const listedIn = (manifest: Element): Listed[] =>
  children(manifest, 'types').flatMap((entry) =>
    texts(entry, 'members').map((name) => ({ type: textOf(entry, 'name') ?? '', name })),
  );

/** A folder is listed under the type of its contents. Older manifests leave out the slash at its end. */
export function memberOf({ type, name }: Listed, isFolder: (folder: Member) => boolean): Member | undefined {
  if (!isComponentType(type)) return undefined;
  const fullName = name.replace(/\/$/, '');
  if (!isItemType(type)) return { type, fullName };
  const folder: Member = { type: `${type}Folder`, fullName };
  return name !== fullName || !name.includes('/') || isFolder(folder) ? folder : { type, fullName };
}

export function listingOf({ type, fullName }: Member): Listed {
  const isFolder = type.endsWith('Folder');
  return { type: type.replace('Folder', ''), name: isFolder ? `${fullName}/` : fullName };
}

export function manifestXml(listed: Listed[], version: string | undefined): string {
  const types = [...new Set(listed.map(({ type }) => type))].map((name) => ({
    name,
    members: listed.filter(({ type }) => type === name).map((each) => each.name),
  }));
  return writeFile('Package', { types, version });
}

export const membersOfFiles = (files: Files): Member[] =>
  Object.keys(files).flatMap((path) => memberOfFile(path) ?? []);

const ORDER: ComponentType[] = ['ReportType', 'ReportFolder', 'DashboardFolder', 'Report', 'Dashboard'];

/** Each member once, after those that it may need. */
export function inDeployOrder(members: Member[]): Member[] {
  const depth = ({ type, fullName }: Member): number => (type.endsWith('Folder') ? fullName.split('/').length : 0);
  const unique = new Map(members.map((member) => [fileNameOf(member), member]));
  return [...unique.values()].sort((a, b) => ORDER.indexOf(a.type) - ORDER.indexOf(b.type) || depth(a) - depth(b));
}
