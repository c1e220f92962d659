// Which items of a DX directory a selection means.
import { keyOf, refAddress } from '../../core/address.js';
import { asText } from '../../core/json.js';
import { dependenciesOf } from '../../core/kind.js';
import { byAddress } from '../../core/lists.js';
import { foldersAround, placeAddress } from '../../dx/folders.js';
import type { Item } from '../../dx/read.js';
import { kindOf } from '../../kinds/index.js';
import { pick, type Selection } from '../import/select.js';

const PUBLIC_ID = '#public';

/** What the selection names, and all that it needs. */
export function selected(items: Item[], selection: Selection, directory: string): Item[] {
  if (selection.all) return items.toSorted(byAddress);
  const byKey = new Map(items.map((item) => [keyOf(item.address), item]));
  const ids = new Map([...byKey.keys()].map((key, i) => [key, `#${i}`]));
  const choices = items.map((item) => {
    const { kind, name, address, spec } = item;
    const folder = foldersAround(item).at(-1);
    const holderId = folder && (ids.get(keyOf(placeAddress(folder))) ?? PUBLIC_ID);
    return {
      kind,
      address,
      row: { id: ids.get(keyOf(address)) ?? '', name, label: asText(spec?.label) ?? name, holderId },
    };
  });
  const picked = pick({ name: directory, publicId: PUBLIC_ID, items: choices, isWhole: true }, selection);
  const keys = new Set(picked.map(({ address = '' }) => keyOf(address)));
  for (const key of keys) {
    const spec = byKey.get(key)?.spec;
    for (const ref of spec ? dependenciesOf(kindOf(key), spec) : []) keys.add(keyOf(refAddress(ref)));
  }
  return items.filter(({ address }) => keys.has(keyOf(address))).sort(byAddress);
}
