// Near-copies, which one template could replace.
import { keyOf } from '../core/address.js';
import { caution, type Diagnostic } from '../core/diagnostics.js';
import { sortKeys } from '../core/json.js';
import { groupBy } from '../core/lists.js';
import type { Resource } from '../core/plan.js';
import { inWords } from '../core/words.js';
import type { Origin } from './locate.js';

const SMALLEST = 3;
const MOST_TOLD = 5;

// What may differ within a family.
const VARYING = ['label', 'description', 'folder', 'value', 'header', 'title'];

const outline = ({ spec }: Resource): string =>
  JSON.stringify(sortKeys(spec), (key, value) => (VARYING.includes(key) ? undefined : value));

/** The largest families among imported resources. `origins` is from before the import: a family is told when it gains a member. */
export function familyNotices(imported: Resource[], origins: Map<string, Origin>): Diagnostic[] {
  // Without filters, there is little that a template could vary.
  const candidates = imported.filter(({ address, spec }) => spec.filters && !origins.get(keyOf(address))?.instance);
  const isNew = ({ address }: Resource): boolean => !origins.has(keyOf(address));
  if (!candidates.some(isNew)) return [];
  const families = [...groupBy(candidates, outline).values()]
    .filter((family) => family.length >= SMALLEST && family.some(isNew))
    .sort((a, b) => b.length - a.length);
  const notices = families.slice(0, MOST_TOLD).map((family) => {
    const members = family.map(({ address }) => address);
    return `These ${family.length} differ only in their labels, folders and filter values: ${inWords(members, 'and', 4)}. One template with forEach could replace them; see docs/templates.md.`;
  });
  const rest =
    families.length > MOST_TOLD ? [`Smaller families of near-copies: ${families.length - MOST_TOLD} more.`] : [];
  return [...notices, ...rest].map((message) => caution('near-copies', message));
}
