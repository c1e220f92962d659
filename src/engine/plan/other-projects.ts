// Several projects can share an org. Each resource belongs to one of them.
import { keyOf, kindNameOf, shortId } from '../../core/address.js';
import { type Diagnostic, error, SfplanError } from '../../core/diagnostics.js';
import { couldBeMadeBy } from '../../core/identity.js';
import type { Ledger, Pending } from '../../core/ledger.js';
import type { Instance } from '../../kinds/kind.js';
import { openLedger } from '../../ledger/format.js';
import { diagnose, type Origin } from '../../manifest/locate.js';
import type { Session } from '../session.js';

async function otherLedgers({ org, store }: Session): Promise<[project: string, ledger: Ledger][]> {
  const opening = (await store.neighbours()).map(async ({ project, store: theirs }): Promise<[string, Ledger]> => {
    const { ledger } = await openLedger(theirs, org.id, project).catch((thrown) => {
      if (!(thrown instanceof SfplanError)) throw thrown;
      throw new SfplanError(
        thrown.code,
        `Project ${project} shares this org, and what it manages cannot be told. ${thrown.message}`,
      );
    });
    return [project, ledger];
  });
  return Promise.all(opening);
}

const projectsById = (ledgers: [string, Ledger][]): Map<string, string> =>
  new Map(ledgers.flatMap(([project, { entries }]) => [...entries.values()].map(({ id }) => [shortId(id), project])));

/** The project that manages each id, among the other projects in this org. */
export const otherProjects = async (session: Session): Promise<Map<string, string>> =>
  projectsById(await otherLedgers(session));

/** A run saves the ids of what it made only when it ends, so until then its pending creates stand for them. */
const mayHaveMade = (write: Pending, { kind, row }: Instance): boolean =>
  write.action === 'create' && kindNameOf(write.address) === kind.name && !!row && couldBeMadeBy(write, row);

/** An error for each of these that another project holds. They are about to be adopted or deleted. */
export async function claimedElsewhere(
  session: Session,
  instances: Instance[],
  origins?: Map<string, Origin>,
): Promise<Diagnostic[]> {
  const ledgers = instances.length > 0 ? await otherLedgers(session) : [];
  const projects = projectsById(ledgers);
  return instances.flatMap((instance) => {
    const { address, row, resource } = instance;
    const project =
      projects.get(shortId(row?.id ?? '')) ??
      (resource && ledgers.find(([, { pending }]) => pending.some((write) => mayHaveMade(write, instance)))?.[0]);
    const advice = resource
      ? 'Remove it here (a reference needs no manifest), or run `sfplan forget` on it there.'
      : 'So it is not deleted. Run `sfplan forget` on it in one of the two.';
    const finding = error('other-project', ['name'], `${address} is managed by the project ${project}. ${advice}`);
    return project ? [diagnose(origins?.get(keyOf(address)), finding, address)] : [];
  });
}
