// Key paths in rules: what they match in a manifest, and whether a kind has them.
import { isObject, type Json, own } from '../../core/json.js';
import type { Path } from '../../core/path.js';
import { childOf, type Schema, typesOf } from '../schemas.js';

/** A place where a manifest breaks a rule. */
export type Breach = { path: Path; problem: string };

type Match = { path: Path; value?: Json };

/** The places that a path names. `*` stands for each item or key that is there; any other step may name nothing. */
export function matchesOf(value: Json | undefined, steps: Path, path: Path = []): Match[] {
  const [step, ...rest] = steps;
  if (step === undefined) return [{ path, value }];
  const children: [string | number, Json | undefined][] = Array.isArray(value)
    ? [...value.entries()]
    : Object.entries(isObject(value) ? value : {});
  if (step === '*') return children.flatMap(([key, child]) => matchesOf(child, rest, [...path, key]));
  return matchesOf(children.find(([key]) => key === step)?.[1], rest, [...path, step]);
}

/** A map such as `extra`, whose keys no schema lists. */
const isOpen = (schema: Schema): boolean =>
  (typesOf(schema).includes('object') || !(schema.type || schema.enum)) && schema.additionalProperties !== false;

/** Undefined when a manifest of this schema can hold the path. Else the step that it cannot, and the keys in its place. */
export function missingStep(root: Schema, path: Path): { step: string; keys: string[]; isList: boolean } | undefined {
  let schema = root;
  for (const step of path) {
    const isList = typesOf(schema).includes('array');
    const child = childOf(schema, step === '*' && isList ? 0 : step, root);
    if (!child && (isOpen(schema) || (step === '*' && schema.properties))) return undefined;
    if (!child) return { step: String(step), keys: Object.keys(schema.properties ?? {}), isList };
    schema = child;
  }
  return undefined;
}

const SAME_VALUE = ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'];

/** Each key path that a JSON schema names, with the place in the schema that names it. */
export function* pathsIn(schema: Json | undefined, at: Path, path: Path = []): Generator<{ path: Path; at: Path }> {
  if (Array.isArray(schema)) for (const [i, part] of schema.entries()) yield* pathsIn(part, [...at, i], path);
  if (!isObject(schema)) return;
  for (const [i, key] of (Array.isArray(schema.required) ? schema.required : []).entries())
    yield { path: [...path, String(key)], at: [...at, 'required', i] };
  for (const [key, part] of Object.entries(isObject(schema.properties) ? schema.properties : {})) {
    yield { path: [...path, key], at: [...at, 'properties', key] };
    yield* pathsIn(part, [...at, 'properties', key], [...path, key]);
  }
  for (const word of SAME_VALUE) yield* pathsIn(own(schema, word), [...at, word], path);
  for (const word of ['items', 'contains', 'additionalProperties'])
    yield* pathsIn(own(schema, word), [...at, word], [...path, '*']);
}
