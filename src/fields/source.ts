// What the field files of a DX project say of its objects.
import { groupBy, unique } from '../core/lists.js';
import { type Named, nameKey, objectNamed, sameObject, withoutOwnPrefix } from './names.js';
import { standardChild, standardTarget } from './standard.js';

/** `objects/OBJECT/fields/FIELD.field-meta.xml`. A lookup has `referenceTo`, and a `relationshipName` without its `__r`. */
export type FieldFile = { object: string; field: string; relationshipName?: string; referenceTo?: string };

export type Source = {
  /** The project's own, which a column may or may not put before a name. */
  namespace?: string;
  byName: Map<string, FieldFile[]>;
  byRelationship: Map<string, FieldFile[]>;
};

/** Indexes the files, so make it once. A field may be given twice, as from two commits. */
export function sourceOf(files: FieldFile[] = [], namespace?: string): Source {
  const plain = files.map(({ object, field, relationshipName, referenceTo }) => ({
    object: objectNamed(object, namespace),
    field: withoutOwnPrefix(field, namespace),
    relationshipName: relationshipName && withoutOwnPrefix(`${relationshipName}__r`, namespace),
    referenceTo: referenceTo && objectNamed(referenceTo, namespace),
  }));
  return {
    namespace,
    byName: groupBy(plain, ({ field }) => nameKey(field)),
    byRelationship: groupBy(plain, ({ relationshipName = '' }) => relationshipName.toLowerCase()),
  };
}

export const NO_SOURCE = sourceOf();

/** The one name that all of these are, if there is one. */
export function only(names: (string | undefined)[]): string | undefined {
  return unique(names.map((name) => name?.toLowerCase())).length === 1 ? names[0] : undefined;
}

export const filesOf = ({ byName }: Source, { object, name }: Named): FieldFile[] =>
  (byName.get(nameKey(name)) ?? []).filter((file) => !object || sameObject(file.object, object, name));

/** The object of a custom field whose name only one field file has. */
export const onlyOwner = (source: Source, name: string): string | undefined =>
  only(filesOf(source, { name }).map(({ object }) => object));

/** The object that a lookup leads to. */
export const targetOf = (source: Source, lookup: Named): string | undefined =>
  standardTarget(lookup.object, nameKey(lookup.name)) ??
  (lookup.object && only(filesOf(source, lookup).map(({ referenceTo }) => referenceTo)));

/** The object of a child table: Load__c for the Loads__r of Depot__c. A person account has its contact's as `__pr`. */
export function childOf(source: Source, parent: string | undefined, relationship: string): string | undefined {
  const name = withoutOwnPrefix(relationship, source.namespace).toLowerCase();
  const owner = name.endsWith('__pr') ? 'Contact' : parent;
  const lookups = source.byRelationship.get(name.replace(/__pr$/, '__r')) ?? [];
  const leading = lookups.filter(({ referenceTo }) => !owner || !referenceTo || sameObject(referenceTo, owner));
  return standardChild(name) ?? only(leading.map(({ object }) => object));
}
