// A commit that was written after an apply, and declares what that applied, shows that the value was seen. Such a commit
// holds the files that were applied before they were committed, or is the squash of the branch that applied them.
import { keyOf, nameOf } from '../../core/address.js';
import { unlessInvalid } from '../../core/diagnostics.js';
import type { Entry } from '../../core/ledger.js';
import { groupBy } from '../../core/lists.js';
import type { Resource } from '../../core/plan.js';
import type { Source } from '../../core/seen.js';
import { yamlVersionsSince } from '../../git/versions.js';
import { kindOf } from '../../kinds/index.js';
import { type Value, valuesReplaced } from '../../ledger/sources.js';
import { loadManifests } from '../../manifest/load.js';
import { decodeText } from '../../text/decode.js';
import type { Session } from '../session.js';

/** One value of a resource, and the apply that set it. */
export type Applied = { entry: Entry; value: Value; source: Source };

const FILE = 'committed.yaml';

/** What a file from git declares, with today's variables. It is parsed only if it may hold one of `names`, in lower case. */
export async function resourcesIn(
  { project, environment }: Session,
  bytes: Buffer,
  names?: string[],
): Promise<Resource[]> {
  const text = unlessInvalid(() => decodeText(bytes, FILE, 'unreadable-file')) ?? '';
  const lower = text.toLowerCase();
  if (names && !['foreach', ...names].some((name) => lower.includes(name))) return [];
  const options = { unwritten: new Map([[FILE, text]]), allowEmpty: true, ignoresRules: true };
  return (await loadManifests({ ...project, manifests: [] }, environment, options)).resources;
}

/** An older commit has the value by chance, as when a hotfix puts back last week's. The org's clock may be behind git's. */
const firstSecondAfter = ({ at, committedAt = 0 }: Source): number =>
  Math.max(Math.floor(Date.parse(at) / 1000), committedAt + 1);

/** Those of the values that a commit in HEAD's history has declared since they were applied. */
export async function committedSince<T extends Applied>(session: Session, asked: T[]): Promise<T[]> {
  if (asked.length === 0) return [];
  const { project } = session;
  const earliest = asked.reduce((first, { source }) => Math.min(first, source.committedAt ?? 0), Infinity);
  const open = groupBy(asked, ({ entry }) => keyOf(entry.address));
  const names = [...open.keys()].map((key) => nameOf(key));
  const proven: T[] = [];
  for (const { writtenAt, bytes } of await yamlVersionsSince(project.dir, project.manifests, earliest)) {
    for (const { address, spec, protect } of await resourcesIn(session, bytes, names)) {
      const values = open.get(keyOf(address)) ?? [];
      const [first] = values;
      const replaced =
        first && valuesReplaced(kindOf(address).shape, first.entry, { address, declared: spec, protect });
      const isDeclared = ({ value, source }: T): boolean =>
        writtenAt >= firstSecondAfter(source) && !replaced?.some(({ id }) => id === value.id);
      proven.push(...values.filter(isDeclared));
    }
  }
  return proven;
}
