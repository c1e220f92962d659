// Whether stored JSON can be used as a spec. Only its form is checked: an org may hold values that no manifest allows.
import { isObject, type Json } from '../core/json.js';
import { refsOf } from '../core/kind.js';
import { kindOf } from '../kinds/index.js';
import { childOf, SCHEMAS, type Schema, typesOf } from './schemas.js';

const typeOf = (value: Json | undefined): string =>
  Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;

/** Lists, maps and text stand where the schema has them. For example, `filters: 5` and `filters: [null]` do not. */
function hasForm(value: Json | undefined, schema: Schema | undefined, root: Schema): boolean {
  if (!schema || value === undefined) return true;
  const types = schema.enum?.map(typeOf) ?? typesOf(schema).map((type) => (type === 'integer' ? 'number' : type));
  if (types.length > 0 && !types.includes(typeOf(value))) return false;
  if (Array.isArray(value)) return value.every((item, i) => hasForm(item, childOf(schema, i, root), root));
  return !isObject(value) || Object.keys(value).every((key) => hasForm(value[key], childOf(schema, key, root), root));
}

/** `filters: {}`, for example. The manifest does not show this, since it leaves out whatever is empty. */
function hasEmptyMapForList(value: Json | undefined, schema: Schema | undefined, root: Schema): boolean {
  if (Array.isArray(value)) return value.some((item, i) => hasEmptyMapForList(item, childOf(schema, i, root), root));
  if (!schema || !isObject(value)) return false;
  const keys = Object.keys(value);
  if (keys.length === 0) return schema.type === 'array';
  return keys.some((key) => hasEmptyMapForList(value[key], childOf(schema, key, root), root));
}

export function isSpecOf(address: string, spec: Json): boolean {
  if (!isObject(spec)) return false;
  try {
    const kind = kindOf(address);
    const root = SCHEMAS[kind.schema] ?? {};
    const manifest = kind.toManifest(spec);
    kind.fromManifest(manifest);
    // Shares are a list in a manifest and a map in a spec.
    if (hasEmptyMapForList({ ...spec, shares: undefined }, root, root)) return false;
    return hasForm(manifest, root, root) && refsOf(kind, spec).every(({ name }) => typeof name === 'string');
  } catch {
    // A kind's functions trust their types, so they throw on a spec of another form.
    return false;
  }
}
