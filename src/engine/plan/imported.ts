// A manifest that was imported and then edited differs from the org before any apply has adopted it. That is no drift,
// if the import's merge base shows that the org still holds what was imported.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { sameId } from '../../core/address.js';
import { decide, isAdoption } from '../../core/decide.js';
import { equal } from '../../core/json.js';
import type { Instance } from '../../kinds/kind.js';
import { baseIn, basePath } from '../../manifest/bases.js';
import { readText } from '../../manifest/files.js';
import type { Session } from '../session.js';
import { type OrgIndex, withNames } from './live.js';

/** Gives each such instance what the org holds as its baseline. */
export async function takeImportsAsBaseline(
  { project, environment, org }: Session,
  orgIndex: OrgIndex,
  instances: Instance[],
): Promise<void> {
  for (const instance of instances.filter(isAdoption)) {
    const { address, kind, row, live, liveById } = instance;
    if (!liveById || decide(instance, org.user.username).drift.length === 0) continue;
    const file = basePath(environment.name, address);
    const path = join(project.dir, file);
    const base = existsSync(path) ? baseIn(readText(path, file).text) : undefined;
    const isOfIt = sameId(base?.orgId, org.id) && sameId(base?.id, row?.id);
    if (isOfIt && equal(base?.spec, await withNames(orgIndex, kind, liveById))) instance.lastApplied = live;
  }
}
