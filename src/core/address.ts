export type KindName = 'report-folder' | 'dashboard-folder' | 'report-type' | 'report' | 'dashboard' | 'notification';
export type PeopleType = 'user' | 'group' | 'role';
export type RefType = KindName | PeopleType;

/** A mention of something in the org: by name in manifests and plans, by `id:…` next to the API. */
export type Ref = { type: RefType; name: string };

export const PUBLIC_FOLDER = 'unfiled$public';

export const addressOf = (type: RefType, name: string): string => `${type}/${name}`;
export const refAddress = (ref: Ref): string => addressOf(ref.type, ref.name);
export const kindNameOf = (address: string): string => address.slice(0, address.indexOf('/'));
export const nameOf = (address: string): string => address.slice(address.indexOf('/') + 1);

/** Names compare without regard to case, so every map of addresses is keyed by this. */
export const keyOf = (address: string): string => address.toLowerCase();

export const isFolder = (type: string): boolean => type.endsWith('-folder');
export const hasOnlyXml = (type: string): boolean => type === 'report-type';
export const isPublicFolder = ({ type, name }: Ref): boolean => type === 'report-folder' && name === PUBLIC_FOLDER;
export const isPeople = (type: RefType): type is PeopleType => type === 'user' || type === 'group' || type === 'role';

export const isShare = (address: string): boolean => keyOf(address).startsWith('share/');
export const shareAddress = (folder: string, recipient: string): string => `share/${folder}/${recipient}`;
export const recipientOf = (share: string): string => share.split('/').slice(3).join('/');

/** The address of the manifest that declares this one: a share's folder, otherwise itself. */
export const declarerOf = (address: string): string =>
  isShare(address) ? address.split('/').slice(1, 3).join('/') : address;

/** The org gives the same id with 15 characters in one place and 18 in another. */
export const shortId = (id: string): string => id.slice(0, 15);
export const sameId = (a: string | undefined, b: string | undefined): boolean =>
  a !== undefined && b !== undefined && shortId(a) === shortId(b);

export const idRef = (id: string): string => `id:${id}`;
export const isIdRef = (name: string): boolean => name.startsWith('id:');
export const idOf = (name: string): string => name.slice('id:'.length);

export const refOf = (address: string): Ref => ({ type: kindNameOf(address) as RefType, name: nameOf(address) });
