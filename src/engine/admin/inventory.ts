// An org's folders, reports and dashboards, and the drift on those that the project manages.
import {
  addressOf,
  hasOnlyXml,
  idRef,
  type KindName,
  keyOf,
  kindNameOf,
  nameOf,
  refOf,
  sameId,
  shortId,
} from '../../core/address.js';
import { type Diagnostic, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import { type Ledger, stampOf } from '../../core/ledger.js';
import { byAddress } from '../../core/lists.js';
import type { Change, Drift, Spec } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import { KINDS } from '../../kinds/index.js';
import { didYouMean } from '../../text/suggest.js';
import type { PlanOptions, Ready } from '../commands.js';
import { compare } from '../plan/compare.js';
import { manifestIntent } from '../plan/intent.js';
import { listOrg } from '../plan/listing.js';
import type { OrgIndex } from '../plan/live.js';
import { matchResources } from '../plan/match.js';
import { otherProjects } from '../plan/other-projects.js';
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

/** The project that manages each id, this one included. */
async function projectsIn(session: Session, { entries }: Ledger): Promise<Map<string, string>> {
  const projects = await otherProjects(session);
  for (const { id } of entries.values()) projects.set(shortId(id), session.project.name);
  return projects;
}

function itemsIn(
  session: Session,
  { directory }: OrgIndex,
  { entries }: Ledger,
  projects: Map<string, string>,
): Item[] {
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
      };
    }),
  );
  const subscriptions = [...entries.values()]
    .filter(({ owner }) => owner)
    .map(({ address, id, owner }) => ({ address, id, label: `owned by ${owner}`, project: session.project.name }));
  // Listing every report type takes the Metadata API, so only the ledger's are given.
  const types = [...entries.values()]
    .filter(({ address }) => hasOnlyXml(kindNameOf(address)))
    .map(({ address, id, saved }) => ({
      address,
      id,
      apiName: nameOf(address),
      label: asText(saved?.label) ?? '',
      project: session.project.name,
    }));
  return [...filed, ...subscriptions, ...types].sort(byAddress);
}

export type Inventory = Awaited<ReturnType<typeof takeInventory>>;

/** Needs no manifests. */
export async function takeInventory(session: Session) {
  const listing = await listOrg(session);
  const { ledger } = listing.file;
  const { orgIndex } = await matchResources(session, listing, { resources: [], isLeftAlone: () => true });
  const { directory } = orgIndex;
  const projects = await projectsIn(session, ledger);
  const items = itemsIn(session, orgIndex, ledger, projects);
  const byId = new Map(items.map((item) => [shortId(item.id), item]));
  const itemOf = (id: string): Item | undefined => byId.get(shortId(id));
  return {
    session,
    orgIndex,
    ledger,
    /** By address. */
    items,
    itemOf,
    projectOf: (id: string) => projects.get(shortId(id)),
    /** By the address that the ledger gives it, or by its API name. */
    find(address: string): Item {
      const item = itemOf(directory.idOf(refOf(address)) ?? '');
      if (item && sameName(kindNameOf(item.address), kindNameOf(address))) return item;
      const labelled = items.find(({ label }) => sameName(label, nameOf(address)));
      const known = items.map((one) => one.address);
      const hint = labelled ? ` Did you mean ${labelled.address}?` : didYouMean(address, known);
      throw new SfplanError('unknown-address', `${address} is not in the org, or is hidden from this user.${hint}`);
    },
    /** The org's definition as the ledger has it, if the org has not saved another since. */
    savedSpec({ address, id }: Item): Spec | undefined {
      const [entry, row] = [ledger.entries.get(keyOf(address)), directory.row(id)];
      return row && sameId(entry?.id, id) && entry?.stamp === stampOf(row) ? entry.saved : undefined;
    },
  };
}

export type DriftReport = { environment: string; drift: Drift[]; unmanaged: Item[]; diagnostics: Diagnostic[] };

/** `changes` is what an apply would do about the drift. */
export async function findDrift(
  { session, manifests, listing }: Ready,
  { targets, refresh }: PlanOptions,
): Promise<DriftReport & { changes: Change[] }> {
  const { ledger } = listing.file;
  const intent = { ...manifestIntent(manifests, targets, ledger), seeksHiddenEdits: true };
  const { orgIndex, drift, changes, diagnostics } = await compare(session, listing, intent, refresh);
  throwOnErrors(diagnostics);
  const managed = new Set([...ledger.entries.values()].map(({ id }) => shortId(id)));
  const { directory } = orgIndex;
  const isStray = ({ id, project }: Item): boolean =>
    managed.has(shortId(directory.row(id)?.holderId ?? '')) && !project && !directory.addressOf(id);
  const unmanaged = itemsIn(session, orgIndex, ledger, await projectsIn(session, ledger)).filter(isStray);
  return { environment: session.environment.name, drift, unmanaged, diagnostics, changes };
}
