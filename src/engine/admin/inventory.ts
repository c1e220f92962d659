// What an org holds, and what has happened to the part of it that is managed.
import { addressOf, idRef, type KindName, shortId } from '../../core/address.js';
import { type Diagnostic, throwOnErrors } from '../../core/diagnostics.js';
import type { Ledger } from '../../core/ledger.js';
import { byAddress } from '../../core/lists.js';
import type { Change, Drift } from '../../core/plan.js';
import { KINDS } from '../../kinds/index.js';
import type { PlanOptions, Ready } from '../commands.js';
import { compare } from '../plan/compare.js';
import { manifestIntent } from '../plan/intent.js';
import { listOrg, otherProjects } from '../plan/listing.js';
import type { OrgIndex } from '../plan/live.js';
import { matchResources } from '../plan/match.js';
import type { Session } from '../session.js';

export type Item = {
  address: string;
  id: string;
  /** What the org calls it. Salesforce makes one up for a dashboard, so it need not be the name in the address. */
  apiName?: string;
  label: string;
  folder?: string;
  project?: string;
};

async function itemsIn(
  session: Session,
  { directory }: OrgIndex,
  { entries }: Ledger,
): Promise<(Item & { holderId?: string })[]> {
  const projects = await otherProjects(session);
  for (const { id } of entries.values()) projects.set(shortId(id), session.project.name);
  const filed = KINDS.filter((kind) => !kind.listsOnlyWanted).flatMap(({ name: kind }) =>
    directory.rows(kind).map(({ id, name, label, holderId }) => {
      const folderKind = `${kind.replace('-folder', '')}-folder` as KindName;
      const folder = holderId?.startsWith('005')
        ? '(private)'
        : holderId && directory.spell(folderKind, idRef(holderId));
      return {
        address: directory.addressOf(id) ?? addressOf(kind, name),
        id,
        apiName: name,
        label,
        folder,
        project: projects.get(shortId(id)),
        holderId,
      };
    }),
  );
  const subscriptions = [...entries.values()]
    .filter(({ owner }) => owner)
    .map(({ address, id, owner }) => ({ address, id, label: `owned by ${owner}`, project: session.project.name }));
  return [...filed, ...subscriptions].sort(byAddress);
}

const withoutHolder = ({ holderId: _, ...item }: Item & { holderId?: string }): Item => item;

/** Needs no manifests. */
export async function list(session: Session): Promise<Item[]> {
  const listing = await listOrg(session);
  const { orgIndex } = await matchResources(session, listing, { resources: [], isLeftAlone: () => true });
  return (await itemsIn(session, orgIndex, listing.file.ledger)).map(withoutHolder);
}

export type DriftReport = { environment: string; drift: Drift[]; unmanaged: Item[]; diagnostics: Diagnostic[] };

/** `changes` is what an apply would do about the drift. */
export async function findDrift(
  { session, manifests, listing }: Ready,
  { targets, refresh }: PlanOptions,
): Promise<DriftReport & { changes: Change[] }> {
  const { orgIndex, drift, changes, diagnostics } = await compare(
    session,
    listing,
    manifestIntent(manifests, targets),
    refresh,
  );
  throwOnErrors(diagnostics);
  const { ledger } = listing.file;
  const managed = new Set([...ledger.entries.values()].map(({ id }) => shortId(id)));
  const isStray = ({ id, holderId, project }: Item & { holderId?: string }): boolean =>
    managed.has(shortId(holderId ?? '')) && !project && !orgIndex.directory.addressOf(id);
  const unmanaged = (await itemsIn(session, orgIndex, ledger)).filter(isStray).map(withoutHolder);
  return { environment: session.environment.name, drift, unmanaged, diagnostics, changes };
}
