import type { Directory } from '../../core/directory.js';
import { memo } from '../../core/lists.js';
import type { Kind, MetadataResource } from '../../kinds/kind.js';
import type { Org } from '../../salesforce/org.js';
import type { People } from '../../salesforce/people.js';
import type { XmlCodec } from '../../xml/codec.js';
import type { Names } from './names.js';

/** An org, with what its names and ids mean. */
export type Site = { org: Org; directory: Directory; people: People; names: Names; progress(message: string): void };

// A dynamic import costs time even when its module is loaded, and a batch has thousands of items.
const codecs = new Map<string, Promise<XmlCodec>>();
const quirks = new Map<string, Promise<MetadataResource>>();

export const codecOf = (kind: Kind): Promise<XmlCodec> =>
  memo(codecs, kind.name, () => kind.xml?.() as Promise<XmlCodec>);

export const quirksOf = (kind: Kind): Promise<MetadataResource> =>
  memo(quirks, kind.name, async () => kind.metadata?.() ?? {});
