import * as files from './schema-files.js';

/** The part of JSON Schema that guides reading. In a list of types, the first is what a scalar becomes. */
export type Schema = {
  $ref?: string;
  description?: string;
  type?: string | string[];
  enum?: (string | boolean)[];
  examples?: string[];
  pattern?: string;
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  propertyNames?: Schema;
  definitions?: Record<string, Schema>;
};

/** By file name in schemas/, less its ending. */
export const SCHEMAS = { ...files } as unknown as Record<string, Schema>;

export function resolve(schema: Schema | undefined, root: Schema): Schema | undefined {
  if (!schema?.$ref) return schema;
  const name = schema.$ref.slice(schema.$ref.lastIndexOf('/') + 1);
  return (schema.$ref.startsWith('#') ? root : SCHEMAS.common)?.definitions?.[name];
}

export const typesOf = (schema: Schema | undefined): string[] =>
  typeof schema?.type === 'string' ? [schema.type] : (schema?.type ?? []);

/** The schema of a map's key or a list's items. */
export function childOf(schema: Schema | undefined, step: string | number, root: Schema): Schema | undefined {
  if (typeof step === 'number') return resolve(schema?.items, root);
  if (schema?.properties && Object.hasOwn(schema.properties, step)) return resolve(schema.properties[step], root);
  return typeof schema?.additionalProperties === 'object' ? resolve(schema.additionalProperties, root) : undefined;
}
