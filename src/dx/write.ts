// A resource as the text of its file.
import { addressOf, isFolder, keyOf } from '../core/address.js';
import { error, type Finding, SfplanError } from '../core/diagnostics.js';
import { asText } from '../core/json.js';
import type { Resource, Spec } from '../core/plan.js';
import { customTypeOf } from '../kinds/report/spec.js';
import type { ReportTypeSpec } from '../kinds/report-type/spec.js';
import { infoOf } from '../kinds/spell-columns.js';
import { type EncodeContext, Untranslatable, type XmlCodec } from '../xml/codec.js';
import type { XmlElement } from '../xml/tree.js';
import { writeXml } from '../xml/write.js';
import { isFileName, type Place } from './layout.js';

/** What the XML needs to know of the reports and report types that the project declares. */
export function contextFor(resources: Resource[], placeOf: (address: string) => Place | undefined): EncodeContext {
  const specs = new Map(resources.map(({ address, spec }) => [keyOf(address), spec]));
  const definitionOf = (type: string): Spec | undefined =>
    specs.get(keyOf(addressOf('report-type', customTypeOf(type) ?? '')));
  return {
    typeInfo: (type) => infoOf(type, undefined, definitionOf(type) as ReportTypeSpec | undefined),
    reportFolder: (name) => placeOf(addressOf('report', name))?.folders.join('/'),
    reportType: (name) => asText(specs.get(keyOf(addressOf('report', name)))?.type),
  };
}

export type Encoded = { xml: XmlElement; bytes: Buffer };

/** The XML, or why there can be none. */
export function xmlOf(spec: Spec, place: Place, codec: XmlCodec, context: EncodeContext): Encoded | Finding[] {
  const unsafe = place.folders.find((name) => !isFileName(name));
  if (unsafe !== undefined) {
    const message = `${JSON.stringify(unsafe)} cannot be the name of a directory. Give the folder's API name.`;
    return [error('invalid-value', [isFolder(place.kind) ? 'parent' : 'folder'], message)];
  }
  try {
    const xml = codec.encode(spec, context);
    return { xml, bytes: Buffer.from(writeXml(xml)) };
  } catch (thrown) {
    if (thrown instanceof Untranslatable) return thrown.findings;
    if (thrown instanceof SfplanError) return [error(thrown.code, [], thrown.message)];
    throw thrown;
  }
}
