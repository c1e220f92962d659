import type { Directory } from '../../core/directory.js';
import { memo } from '../../core/lists.js';
import type { Kind } from '../../kinds/kind.js';
import type { Org } from '../../salesforce/org.js';
import type { People } from '../../salesforce/people.js';
import type { XmlCodec } from '../../xml/codec.js';
import type { Names } from './names.js';

/** An org, with what its names and ids mean. */
export type Site = { org: Org; directory: Directory; people: People; names: Names; progress(message: string): void };

const codecs = new Map<string, Promise<XmlCodec>>();

export function codecOf(kind: Kind): Promise<XmlCodec> {
  return memo(codecs, kind.name, () => kind.xml?.() as Promise<XmlCodec>);
}
