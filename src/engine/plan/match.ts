// Pairs what is declared with what the ledger holds and what the org lists.

import { declarerOf, hasOnlyXml, isPeople, keyOf, kindNameOf, refAddress } from '../../core/address.js';
import { isAdoption, isRedeclared } from '../../core/decide.js';
import type { Diagnostic } from '../../core/diagnostics.js';
import { directory as newDirectory } from '../../core/directory.js';
import { identify } from '../../core/identity.js';
import { refsOf } from '../../core/kind.js';
import { groupBy, memo } from '../../core/lists.js';
import type { Resource, Spec } from '../../core/plan.js';
import { recover } from '../../core/recover.js';
import { apiOf, viaOf } from '../../core/via.js';
import { KINDS, kindOf } from '../../kinds/index.js';
import type { Instance, SpecOf } from '../../kinds/kind.js';
import { diagnose } from '../../manifest/locate.js';
import { peopleOf } from '../../salesforce/people.js';
import { transportsFor } from '../../transport/index.js';
import { Unreadable } from '../../transport/transport.js';
import type { Session } from '../session.js';
import { among, type Intent, unknownAddress } from './intent.js';
import type { Listing } from './listing.js';
import type { OrgIndex } from './live.js';
import { claimedElsewhere, otherProjects } from './other-projects.js';
import { splitByOwner } from './owners.js';
import { checkAdoptedPackages } from './packages.js';
import { checkTwins } from './twins.js';

export type Matched = {
  orgIndex: OrgIndex;
  /** By address key: those in scope. */
  instances: Map<string, Instance>;
  diagnostics: Diagnostic[];
};

const kindName = ({ address }: { address: string }): string => kindNameOf(address);

/** A change to one resource can break those that follow it, so each of them is told. */
function noteRewritten(instances: Instance[]): void {
  const rewritten = new Map(instances.filter(isRedeclared).map(({ address, resource }) => [address, resource?.spec]));
  for (const instance of rewritten.size > 0 ? instances : []) {
    const { kind, resource } = instance;
    for (const ref of kind.follows && resource ? refsOf(kind, resource.spec) : []) {
      const spec = ref.type === kind.follows && rewritten.get(refAddress(ref));
      if (spec) instance.rewritten = { ...instance.rewritten, [ref.name]: spec };
    }
  }
}

export async function matchResources(session: Session, listing: Listing, intent: Intent): Promise<Matched> {
  const { org, environment } = session;
  const { ledger } = listing.file;
  const inScope = (address: string): boolean => intent.inScope?.(address) ?? true;
  const { isOthers, entries, diagnostics } = splitByOwner(session, listing, intent);
  const isLeftAlone = (address: string): boolean => intent.isLeftAlone(address) || isOthers(address);
  const resources = intent.resources.filter(({ address }) => !isOthers(address));
  const [resourcesOf, entriesOf, pendingOf] = [
    groupBy(resources, kindName),
    groupBy(entries, kindName),
    groupBy(ledger.pending, kindName),
  ];

  const people = await peopleOf(org);
  const directory = newDirectory(org.id, people);
  const mentioned = resources
    .filter(({ address }) => inScope(address))
    .flatMap(({ address, spec }) => refsOf(kindOf(address), spec).filter(({ type }) => isPeople(type)));
  // Listing what only the Metadata API has takes a permission, which a run that is narrowed to REST resources does not need.
  const usesXml = [...resources, ...entries.map(({ address, saved }) => ({ address, spec: saved }))].some(
    ({ address, spec }) => inScope(address) && apiOf(kindNameOf(address), spec).needsPermission,
  );
  const listings = KINDS.map(async (kind) => {
    if (!kind.listsOnlyWanted) return directory.add(kind.name, listing.rows.get(kind.name) ?? []);
    // A kind that lists by what is wanted had nothing to go on when the org was first listed.
    const held = entriesOf.get(kind.name)?.filter(({ address }) => !isLeftAlone(address)) ?? [];
    const declared = [...(resourcesOf.get(kind.name) ?? []), ...(pendingOf.get(kind.name) ?? [])];
    const wanted = [...declared.map(({ spec }) => spec), ...held.map(({ saved }) => saved)].filter(
      (spec) => spec !== undefined,
    );
    const isNeeded = wanted.length > 0 && (!hasOnlyXml(kind.name) || usesXml || pendingOf.has(kind.name));
    directory.add(kind.name, isNeeded ? await (kind.listOnce?.(org) ?? kind.list(org, wanted)) : []);
  });
  await Promise.all([people.loadNames(mentioned), ...listings]);

  // Another project may have made something just like what a dead run of ours was about to.
  const mayRecover = ledger.pending.some(({ action }) => action === 'create');
  const elsewhere = mayRecover ? [...(await otherProjects(session)).keys()] : [];

  const pendingAt = groupBy(ledger.pending, ({ address }) => keyOf(declarerOf(address)));
  const instances: Instance[] = [];
  for (const kind of KINDS) {
    const stored = new Map(entriesOf.get(kind.name)?.map((entry) => [keyOf(entry.address), entry]));
    const { matches, orphans } = identify(directory, {
      kind,
      resources: resourcesOf.get(kind.name) ?? [],
      entries: recover(directory, kind, stored, pendingOf.get(kind.name) ?? [], org.user.id, elsewhere),
      hints: ledger.hints,
      isLeftAlone,
      prunes: environment.prune !== false && !intent.noDeletes,
    });
    for (const { resource, row, entry, problem } of matches.filter((match) => inScope(match.resource.address))) {
      const { address } = resource;
      const spelled: Resource = { ...resource, spec: kind.mapRefs(resource.spec, directory.spell) };
      if (problem) diagnostics.push(diagnose(intent.origins?.get(keyOf(address)), problem, address));
      else
        instances.push({
          address,
          kind,
          resource: spelled,
          entry,
          row,
          resets: intent.resets,
          restores: intent.restores,
        });
    }
    for (const entry of orphans.filter(({ address }) => inScope(address))) {
      // An id that some other address holds is not this one's to delete.
      const row = directory.addressOf(entry.id) === entry.address ? directory.row(entry.id) : undefined;
      instances.push({ address: entry.address, kind, entry, row });
    }
  }

  const known = [...intent.resources, ...ledger.entries.values(), ...instances].map(({ address }) => address);
  const isKnown = among(intent.targets ? [...known, ...(intent.origins?.keys() ?? [])] : []);
  const missing = intent.targets?.find(
    (target) => !isKnown(declarerOf(target)) && !intent.isLeftAlone(declarerOf(target)),
  );
  if (missing) throw unknownAddress(missing, known, 'declared or managed in this project');

  for (const instance of instances)
    instance.pending = pendingAt.get(keyOf(instance.entry?.address ?? instance.address));
  noteRewritten(instances);
  diagnostics.push(...checkAdoptedPackages(directory, instances, intent));
  diagnostics.push(...checkTwins(directory, instances, intent));
  diagnostics.push(...(await claimedElsewhere(session, instances.filter(isAdoption), intent.origins)));
  const transports = transportsFor(org, directory, people, (message) => session.emit({ type: 'notice', message }));
  const specs = new Map<string, Promise<Spec | undefined>>(
    intent.resources.map(({ address, spec }) => [keyOf(address), Promise.resolve(spec)]),
  );
  const specOf: SpecOf = (ref) =>
    memo(specs, keyOf(refAddress(ref)), async () => {
      const [kind, id] = [kindOf(refAddress(ref)), directory.idOf(ref)];
      const [live] = id === undefined ? [] : await transports[viaOf(kind.name, undefined)].read([{ kind, id }]);
      return live instanceof Unreadable ? undefined : live?.spec;
    });
  return {
    orgIndex: { org, people, directory, specOf, transports },
    instances: new Map(instances.map((instance) => [keyOf(instance.address), instance])),
    diagnostics,
  };
}
