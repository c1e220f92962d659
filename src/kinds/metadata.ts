// What the manifests of every kind that goes by the Metadata API have in common.
import { error, type Finding } from '../core/diagnostics.js';
import { asObject, equal, isObject, type Json, type JsonObject, mapValues, own } from '../core/json.js';
import { formatPath, type Path } from '../core/path.js';
import { isReserved } from '../xml/reserved.js';

/** `xml` holds the elements that no key names; `omit`, the usual elements that the definition lacks. */
export type XmlRest = { xml?: JsonObject; omit?: string[] };

export const viaMetadata = (spec: JsonObject): boolean => spec.via === 'metadata';

/** A record without the values, at any depth, that `usual` has in the same place. */
export function withoutUsual<T extends JsonObject>(record: T, usual: JsonObject): T {
  return mapValues(record, (value, key) => {
    const fallback = own(usual, key);
    if (isObject(value) && isObject(fallback)) return withoutUsual(value, fallback);
    return equal(value, fallback) ? undefined : value;
  }) as T;
}

/** A map in a manifest, with its keys that only one transport carries. */
export type Part = { path: Path; record: JsonObject; metadataOnly?: string[]; restOnly?: string[] };

const present = ({ path, record }: Part, keys: string[]): [Path, Json][] =>
  keys.flatMap((key): [Path, Json][] => {
    const value = own(record, key);
    return value === undefined ? [] : [[[...path, key], value]];
  });

export const metadataOnlyIn = (parts: Part[]): [Path, Json][] =>
  parts.flatMap((part) => present(part, [...(part.metadataOnly ?? []), 'xml', 'omit']));

export const restOnlyIn = (parts: Part[]): [Path, Json][] =>
  parts.flatMap((part) => present(part, [...(part.restOnly ?? []), 'extra']));

export const needsMetadata = (path: Path, what = formatPath(path)): Finding =>
  error('needs-metadata', path, `Only the Metadata API carries ${what}. Add \`via: metadata\` to this manifest.`);

export const needsRest = (path: Path, what = formatPath(path)): Finding =>
  error('needs-rest', path, `The Metadata API has no known form of ${what}. Remove it, or remove \`via: metadata\`.`);

/** A value of a REST manifest that export will not guess at. */
export const untranslatable = (path: Path, value: Json | undefined, reason: string): Finding =>
  error('untranslatable', path, `${formatPath(path)} (${JSON.stringify(value)}) cannot be written as XML: ${reason}.`);

export function* checkXml(xml: unknown): Generator<Finding> {
  for (const [key, value] of Object.entries(asObject(xml))) {
    if (!isReserved(key, value)) continue;
    const message = `xml cannot set ${key}: the manifest has a key of its own for it, or only the org sets it. Remove it from xml.`;
    yield error('invalid-xml', ['xml', key], message);
  }
}

/** Files that real projects hold break rules that a REST manifest must keep. The org has the last word on these. */
export function* asWarnings(findings: Iterable<Finding>, codes: string[]): Generator<Finding> {
  for (const finding of findings) yield codes.includes(finding.code) ? { ...finding, severity: 'warning' } : finding;
}
