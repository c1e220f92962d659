// What the org holds and what the ledger says: everything that can be read before the manifests are.
import { type KindName, shortId } from '../core/address.js';
import { SfplanError } from '../core/diagnostics.js';
import type { Row } from '../core/kind.js';
import { KINDS } from '../kinds/index.js';
import { type LedgerFile, openLedger } from '../ledger/format.js';
import type { Session } from './session.js';

export type Survey = { file: LedgerFile; rows: Map<KindName, Row[]> };

export async function survey({ org, store, project }: Session): Promise<Survey> {
  const [file, listings] = await Promise.all([
    openLedger(store, org.id, project.name),
    Promise.all(KINDS.map(async (kind) => [kind.name, await kind.list(org, [])] as const)),
  ]);
  return { file, rows: new Map(listings) };
}

/** The project that manages each id, among the other projects in this org. */
export async function otherProjects({ org, store }: Session): Promise<Map<string, string>> {
  const held = await Promise.all(
    (await store.neighbours()).map(async ({ project, store: theirs }) => {
      const { ledger } = await openLedger(theirs, org.id, project).catch((thrown) => {
        throw thrown instanceof SfplanError
          ? new SfplanError(
              thrown.code,
              `Project ${project} shares this org, and what it manages cannot be told. ${thrown.message}`,
            )
          : thrown;
      });
      return [...ledger.entries.values()].map(({ id }) => [shortId(id), project] as const);
    }),
  );
  return new Map(held.flat());
}
