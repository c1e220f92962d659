// From addresses that someone typed to the reports and dashboards that they mean.

import { addressOf, keyOf, kindNameOf, nameOf } from '../../core/address.js';
import { SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { equal } from '../../core/json.js';
import type { Resource } from '../../core/plan.js';
import { inWords, sameName } from '../../core/words.js';
import type { LoadOptions } from '../../manifest/load.js';
import { nearest } from '../../text/suggest.js';
import { withManifests } from '../commands.js';
import { type Intent, manifestIntent } from '../plan/intent.js';
import type { Listing } from '../plan/listing.js';
import type { OrgIndex } from '../plan/live.js';
import { type Matched, matchResources } from '../plan/match.js';
import type { Session, Workspace } from '../session.js';

export type DataKind = 'report' | 'dashboard';

/** It is declared, or in the org, or both. `wasApplied`: the ledger has it, even if the org no longer does. */
export type Found = {
  address: string;
  kind: DataKind;
  resource?: Resource;
  id?: string;
  wasApplied: boolean;
  /** Its manifest is the one that was last applied. */
  isAsApplied?: boolean;
  /** Why its manifest cannot run, so that only the org's copy can. */
  onlySaved?: string;
};

export type Finder = {
  session: Session;
  orgIndex: OrgIndex;
  /** What the manifests declare, of every kind. */
  resources: Resource[];
  find(typed: string, kinds: DataKind[]): Found;
};

function suggestion({ directory }: OrgIndex, resources: Resource[], typed: string, kinds: DataKind[]): string {
  const rows = kinds.flatMap((kind) =>
    directory.rows(kind).map(({ id, name, label }) => ({
      address: directory.addressOf(id) ?? addressOf(kind, name),
      label,
    })),
  );
  const declared = resources
    .filter(({ address }) => kinds.some((kind) => kind === kindNameOf(address)))
    .map(({ address, spec }) => ({ address, label: String(spec.label) }));
  const [known, name] = [[...declared, ...rows], nameOf(typed)];
  const exact = known.find(({ address, label }) => sameName(nameOf(address), name) || sameName(label, name));
  if (exact) return ` Did you mean ${exact.address}?`;
  const near = nearest(
    name,
    known.map(({ address }) => nameOf(address)),
  );
  return near ? ` Did you mean ${known.find(({ address }) => nameOf(address) === near)?.address}?` : '';
}

function finderOver(session: Session, resources: Resource[], { orgIndex, instances, diagnostics }: Matched): Finder {
  function find(typed: string, kinds: DataKind[]): Found {
    const hint = (): string => suggestion(orgIndex, resources, typed, kinds);
    const kind = kinds.find((name) => typed.includes('/') && sameName(name, kindNameOf(typed)));
    if (!kind) {
      const forms = inWords(
        kinds.map((name) => `${name}/NAME`),
        'or',
      );
      throw new SfplanError('invalid-address', `This takes ${forms}, not ${typed}.${hint()}`);
    }
    throwOnErrors(diagnostics.filter(({ address, code }) => code === 'ambiguous' && sameName(address, typed)));
    const { resource, entry } = instances.get(keyOf(typed)) ?? {};
    const id = orgIndex.directory.idOf({ type: kind, name: nameOf(typed) });
    if (!resource && !id)
      throw new SfplanError('unknown-address', `${typed} is neither declared nor in the org.${hint()}`);
    const isAsApplied = equal(entry?.declared, resource?.spec);
    return {
      address: resource?.address ?? addressOf(kind, nameOf(typed)),
      kind,
      resource,
      id,
      wasApplied: !!entry,
      isAsApplied,
    };
  }
  return { session, orgIndex, resources, find };
}

export async function finderFor(session: Session, listing: Listing, intent: Intent): Promise<Finder> {
  return finderOver(session, intent.resources, await matchResources(session, listing, intent));
}

/** By default a project with no manifests will do: what is in the org can be named by its API name. */
export function withFinder<T>(
  workspace: Workspace,
  work: (finder: Finder) => Promise<T>,
  options: LoadOptions = { allowEmpty: true },
): Promise<T> {
  return withManifests(
    workspace,
    async ({ session, manifests, listing }) => work(await finderFor(session, listing, manifestIntent(manifests))),
    options,
  );
}

/** Each once, in the order given. */
export function findAll({ find }: Finder, typed: string[], kinds: DataKind[]): Found[] {
  return [...new Map(typed.map((address) => [keyOf(address), find(address, kinds)])).values()];
}

export function savedId({ address, id, wasApplied }: Found, ifNew = 'Apply it first.'): string {
  if (id) return id;
  const advice = wasApplied ? `To make it again, apply with --overwrite ${address}.` : ifNew;
  throw new SfplanError('not-in-org', `${address} is not in the org, or is hidden from this user. ${advice}`);
}
