// The Metadata API as a transport: a batch is one retrieve, or one deploy.

import { SfplanError } from '../../core/diagnostics.js';
import type { Directory } from '../../core/directory.js';
import { listTypes } from '../../kinds/report-type/listing.js';
import { isUnknownJob } from '../../salesforce/metadata.js';
import type { Org } from '../../salesforce/org.js';
import type { People } from '../../salesforce/people.js';
import type { Operation, Transport, Written } from '../transport.js';
import { check } from './check.js';
import { waitForDeploy } from './job.js';
import { namesIn } from './names.js';
import { read } from './read.js';
import type { Site } from './site.js';
import { prepare, write } from './write.js';

export type MetadataCalls = Required<Omit<Transport, 'batchSize' | 'merges' | 'adviceOnMissing'>>;

/** REST deletes by id. A deploy deletes by API name, and would take whatever holds that name by then. */
const goesByRest = ({ action, kind }: Operation): boolean => action === 'delete' && kind.rest !== undefined;

export function metadataCalls(
  org: Org,
  directory: Directory,
  people: People,
  rest: Transport,
  progress: Site['progress'],
): MetadataCalls {
  const site = { org, directory, people, progress, names: namesIn(org, directory, people) };
  return {
    read: (items) => read(site, items),
    prepare: async (operation) => goesByRest(operation) || prepare(site, operation),
    check: (proposals, jobs) => check(site, proposals, jobs),
    requireAccess: async () => void (await listTypes(org)),

    async write(operations, jobs) {
      const byRest = operations.filter(goesByRest);
      const deployed = operations.filter((operation) => !goesByRest(operation));
      const results = [
        ...(await rest.write(byRest, jobs)),
        ...(deployed.length > 0 ? await write(site, deployed, jobs) : []),
      ];
      const resultOf = new Map([...byRest, ...deployed].map((operation, i) => [operation, results[i]]));
      return operations.map((operation) => resultOf.get(operation) as Written | Error);
    },

    async resume(id, { stopReason, progress }) {
      async function shouldCancel(): Promise<boolean> {
        const reason = await stopReason();
        if (reason) throw new SfplanError('interrupted', `${reason} Nothing was changed.`);
        return true;
      }
      await waitForDeploy(org, id, { what: "An earlier apply's deploy", progress, shouldCancel }).catch((thrown) => {
        if (!isUnknownJob(thrown)) throw thrown;
      });
    },
  };
}
