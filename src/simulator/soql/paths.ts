import { ApiError, type Call } from '../api.js';
import { soqlSecond } from '../calendar.js';
import { type Json, sameText } from '../shape.js';
import { type Field, OBJECTS, type SObject, type SoqlRecord, type Value } from './objects.js';

export interface NamedObject extends SObject {
  name: string;
}

/** A field name resolved against an object, perhaps through a relationship. */
export interface Path {
  name: string;
  field: Field;
  value(record: SoqlRecord): Value;
  /** Adds the field to a record of the answer. */
  write(record: SoqlRecord, into: Json, base: string): void;
}

export function findObject({ org, user, base }: Call, wanted: string): NamedObject | undefined {
  const [name, object] = Object.entries(OBJECTS).find(([each]) => sameText(each, wanted)) ?? [];
  if (!name || !object || (name === 'Document' && !org.switches.documentsAvailable)) return undefined;
  if (Number(base.split('/v').at(-1)) < (object.since ?? 0)) return undefined;
  return object.needs && !user.permissions.has(object.needs) ? undefined : { ...object, name };
}

export function attributes(object: NamedObject, record: SoqlRecord, base: string): Json {
  return { attributes: { type: object.name, url: `${base}/sobjects/${object.name}/${record.id}` } };
}

export function fieldsFor({ user }: Call, object: NamedObject): [string, Field][] {
  return Object.entries(object.fields).filter(([, { needs }]) => !needs || user.permissions.has(needs));
}

export function resolvePath(call: Call, object: NamedObject, path: string): Path {
  const [first = '', ...rest] = path.split('.');
  const wanted = rest.length > 0 ? `${first}Id` : first;
  const [name, field] = fieldsFor(call, object).find(([each]) => sameText(each, wanted)) ?? [];
  const target = field?.target ? findObject(call, field.target) : undefined;
  if (!name || !field || (rest.length > 0 && !target)) {
    throw new ApiError(400, 'INVALID_FIELD', `No such column '${path}' on entity '${object.name}'.`);
  }
  const value = (record: SoqlRecord): Value => field.read(record, call) ?? null;
  if (rest.length === 0 || !target) {
    const write: Path['write'] = (record, into) => {
      const found = value(record);
      into[name] = field.type === 'datetime' && found !== null ? soqlSecond(Number(found)) : found;
    };
    return { name, field, value, write };
  }

  const relationship = name.slice(0, -'Id'.length);
  const inner = resolvePath(call, target, rest.join('.'));
  const related = (record: SoqlRecord): SoqlRecord | undefined => target.source(call).get(String(value(record)));
  return {
    name: `${relationship}.${inner.name}`,
    field: inner.field,
    value(record) {
      const other = related(record);
      return other ? inner.value(other) : null;
    },
    write(record, into, base) {
      const other = related(record);
      into[relationship] ??= other ? attributes(target, other, base) : null;
      if (other) inner.write(other, into[relationship] as Json, base);
    },
  };
}
