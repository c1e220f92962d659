// A merge base that is not committed can be parted from the edit that came with it. After `git commit -a` and
// `git checkout main`, or after `git stash`, a new base is still there, and the manifest is as it was before the merge.
import { keyOf } from '../../core/address.js';
import { equal, own } from '../../core/json.js';
import type { Entry } from '../../core/ledger.js';
import { unique } from '../../core/lists.js';
import type { Resource } from '../../core/plan.js';
import { filesAt } from '../../git/run.js';
import { kindOf } from '../../kinds/index.js';
import { type Value, valuesReplaced } from '../../ledger/sources.js';
import { loadManifests } from '../../manifest/load.js';
import { renamesIn } from '../merge/renames.js';
import type { Session } from '../session.js';
import { resourcesIn } from './commit-proof.js';

/** With no `value`, all of the resource is meant. */
export type Merged = { address: string; entry?: Entry; value?: Value };

const byKey = (resources: Resource[]): Map<string, Resource> =>
  new Map(resources.map((one) => [keyOf(one.address), one]));

/** Those whose manifest shows no sign of the merge: it is gone, or lacks the value and says there just what HEAD says. */
export async function leftBehind<T extends Merged>(session: Session, asked: T[]): Promise<T[]> {
  if (asked.length === 0) return [];
  const { project, environment } = session;
  const { resources, origins } = await loadManifests(project, environment, { allowEmpty: true, ignoresRules: true });
  const files = unique(asked.flatMap(({ address }) => origins.get(keyOf(address))?.file ?? []));
  const versions = (await filesAt(project.dir, 'HEAD', files)).filter((bytes) => bytes !== undefined);
  const committed = byKey((await Promise.all(versions.map((bytes) => resourcesIn(session, bytes)))).flat());
  const [declared, { successorOf }] = [byKey(resources), renamesIn(resources)];

  return asked.filter(({ address, entry, value }) => {
    const now = declared.get(keyOf(address)) ?? successorOf(address);
    const before = committed.get(keyOf(address));
    if (!now || !before) return !now;
    if (!entry || !value) return equal(now.spec, before.spec);
    const declaration = { address: now.address, declared: now.spec, protect: now.protect };
    return (
      equal(own(now.spec, value.key), own(before.spec, value.key)) &&
      valuesReplaced(kindOf(address).shape, entry, declaration).some(({ id }) => id === value.id)
    );
  });
}
