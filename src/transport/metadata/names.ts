// XML names things where specs have ids: people by name, and filed items by their folder's full path.
import {
  addressOf,
  idOf,
  idRef,
  isIdRef,
  isPeople,
  type KindName,
  PUBLIC_FOLDER,
  type Ref,
  sameId,
} from '../../core/address.js';
import { type Directory, upFrom } from '../../core/directory.js';
import type { Row } from '../../core/kind.js';
import type { Spec } from '../../core/plan.js';
import { kindOf } from '../../kinds/index.js';
import type { Org } from '../../salesforce/org.js';
import type { People } from '../../salesforce/people.js';

export type Names = {
  /** What the org calls it, which may not be its manifest's name. */
  apiName(ref: Ref): string;
  /** Undefined for a folder that the Metadata API cannot name, such as a private one. */
  folderPath(folder: Ref): string | undefined;
  /** The folder that holds a report or a dashboard. */
  folderOf(ref: Ref): Ref | undefined;
  folderOfRow(kind: KindName, row: Row): Ref | undefined;
  /** A name from the org's XML as an id reference. One that the org does not list stays a name. */
  byId(ref: Ref): string;
};

/** `planned` gives the spec of something that is to be created or moved, for a check before it is. */
export function namesIn(
  org: Org,
  directory: Directory,
  people: People,
  planned: (ref: Ref) => Spec | undefined = () => undefined,
): Names {
  const rowOf = (ref: Ref): Row | undefined => directory.row(directory.idOf(ref) ?? '');
  const isPublic = (ref: Ref): boolean => sameId(directory.idOf(ref), org.id);

  function apiName(ref: Ref): string {
    if (isPeople(ref.type)) return (isIdRef(ref.name) && people.withId(idOf(ref.name))?.name) || ref.name;
    return isPublic(ref) ? PUBLIC_FOLDER : (rowOf(ref)?.name ?? ref.name);
  }

  function folderOfRow(kind: KindName, { holderId }: Row): Ref | undefined {
    const type = kindOf(addressOf(kind, '')).folderKind;
    return type && holderId ? { type, name: idRef(holderId) } : undefined;
  }

  function folderOf(ref: Ref): Ref | undefined {
    const [spec, row] = [planned(ref), rowOf(ref)];
    return spec ? kindOf(addressOf(ref.type, '')).place(spec).holder : row && folderOfRow(ref.type as KindName, row);
  }

  return {
    apiName,
    folderOf,
    folderOfRow,
    folderPath(folder) {
      const path = upFrom(folder, folderOf, ({ name }) => name).reverse();
      return path.every((at) => isPublic(at) || rowOf(at) || planned(at)) ? path.map(apiName).join('/') : undefined;
    },
    byId(ref) {
      const { type, name } = ref;
      if (isIdRef(name)) return name;
      const id = isPeople(type)
        ? people.named(type, name)?.id
        : name === PUBLIC_FOLDER
          ? org.id
          : directory.byApiName(type, name)?.id;
      return id === undefined ? name : idRef(id);
    },
  };
}
