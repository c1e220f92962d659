import { KINDS } from '../kinds/index.js';
import type { Codecs } from './layout.js';

/** The kinds that have a form in XML. */
export async function loadCodecs(): Promise<Codecs> {
  const codecs: Codecs = new Map();
  for (const kind of KINDS) if (kind.xml) codecs.set(kind.name, await kind.xml());
  return codecs;
}
