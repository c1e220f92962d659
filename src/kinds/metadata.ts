// What the manifests of every kind that goes by the Metadata API have in common.
import { error, type Finding } from '../core/diagnostics.js';
import { asObject, equal, isObject, type Json, type JsonObject, mapValues, own } from '../core/json.js';
import { formatPath, type Path } from '../core/path.js';
import { APIS, writerIn } from '../core/via.js';
import { inWords } from '../core/words.js';
import { columnsMeant, type Place, type ReportTypeInfo } from '../fields/index.js';
import { isReserved } from '../xml/reserved.js';

/** `xml` holds the elements that no key names; `omit`, the usual elements that the definition lacks. */
export type XmlRest = { xml?: JsonObject; omit?: string[] };

/** A record without the values, at any depth, that `usual` has in the same place. */
export function withoutUsual<T extends JsonObject>(record: T, usual: JsonObject): T {
  return mapValues(record, (value, key) => {
    const fallback = own(usual, key);
    if (isObject(value) && isObject(fallback)) return withoutUsual(value, fallback);
    return equal(value, fallback) ? undefined : value;
  }) as T;
}

/** A value of a REST manifest that export will not guess at. */
export const untranslatable = (path: Path, value: Json | undefined, reason: string): Finding =>
  error('untranslatable', path, `${formatPath(path)} (${JSON.stringify(value)}) cannot be written as XML: ${reason}.`);

/**
 * A column that an export cannot put in the XML's spelling. A `via: metadata` manifest may have it from a real file, as
 * on a historical type, so there it is refused only if the type's manifest has columns that it may mean.
 */
export function unspelled(column: string, { path }: Place, type: ReportTypeInfo, spec: JsonObject): Finding[] {
  const meant = columnsMeant(column, type);
  if (meant.length === 0 && APIS[writerIn(spec)].isVerbatim) return [];
  const advice = meant.length > 0 ? `Write ${inWords(meant, 'or')}` : 'Declare the type, or write it as Table$Field';
  return [untranslatable(path, column, `the two APIs spell the columns of a custom type differently. ${advice}`)];
}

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
