// Small pieces that several kinds read, write or check in the same way.
import { error, type Finding } from '../core/diagnostics.js';
import { asList, asObject, asText, compact, equal, type JsonObject, omit, own } from '../core/json.js';
import type { Path } from '../core/path.js';
import { type ApiError, isRefusal } from '../salesforce/errors.js';

export type Extra = { extra?: JsonObject };
export type Order = 'asc' | 'desc';

export const orderFromApi = (order: unknown): Order | undefined =>
  /^d$|desc/i.test(asText(order) ?? '') ? 'desc' : asText(order) ? 'asc' : undefined;

export const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export const mapDefined = <A, B>(value: A | undefined, change: (value: A) => B): B | undefined =>
  value === undefined ? undefined : change(value);

/** The keys of an API object that sfplan has no name for. */
export const extraOf = (raw: JsonObject, known: readonly string[]): JsonObject => compact(omit(raw, known));

/** Sends a PATCH. An org may describe a key and refuse to take it, so the unnamed keys that only go back as they came can be left out. */
export function orWithoutEchoes<T>(
  body: JsonObject,
  { extra = {} }: Extra,
  live: Extra,
  send: (body: JsonObject) => Promise<T>,
): Promise<T> {
  const echoes = Object.keys(extra).filter((key) => equal(extra[key], own(live.extra, key)));
  return send(body).catch((thrown) => {
    const isAbout = (key: string): boolean => thrown.errorCode === 'JSON_PARSER_ERROR' || thrown.message.includes(key);
    if (isRefusal(thrown) && echoes.some(isAbout)) return send(omit(body, echoes));
    throw thrown;
  });
}

/** `extra` must not set what has a key of its own, or what only the org sets. */
export function* checkExtra(extra: unknown, known: readonly string[], path: Path): Generator<Finding> {
  for (const key of Object.keys(asObject(extra))) {
    if (known.some((name) => name.toLowerCase() === key.toLowerCase())) {
      const message = `extra cannot set ${key}: the manifest has a key of its own for it, or only the org sets it. Remove it from extra.`;
      yield error('invalid-extra', [...path, key], message);
    }
  }
}

export function* checkOneOf(object: JsonObject, keys: readonly string[], path: Path, what: string): Generator<Finding> {
  const given = keys.filter((key) => Object.hasOwn(object, key));
  if (given.length === 1) return;
  const found = given.length > 1 ? `has ${given.join(' and ')}` : 'has none';
  yield error(
    'one-of',
    [...path, ...given.slice(1, 2)],
    `${what} needs exactly one of ${keys.join(', ')}; this one ${found}.`,
  );
}

/** The maps in a list, each with its index. What is not a map was reported by the schema. */
export const mapsIn = (list: unknown): [number, JsonObject][] =>
  [...asList(list).entries()].flatMap(([i, item]): [number, JsonObject][] =>
    asObject(item) === item ? [[i, item]] : [],
  );

/** The code for a refused API name is not on record; these are the words that have been seen or are likely. */
export const isAboutName = ({ message }: ApiError): boolean =>
  /invalid parameter value|developer_?name|unique name/i.test(message);
