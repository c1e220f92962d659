// Which API reads each resource. REST is the default; the Metadata API takes what REST would not carry whole.
import { hasOnlyXml, isFolder, kindNameOf } from '../../core/address.js';
import { hasCode, messageOf } from '../../core/diagnostics.js';
import { directory as newDirectory } from '../../core/directory.js';
import { parsePath, valueAt } from '../../core/path.js';
import type { Spec } from '../../core/plan.js';
import { type Via, viaOf } from '../../core/via.js';
import { KINDS } from '../../kinds/index.js';
import type { Instance, Kind } from '../../kinds/kind.js';
import type { Manifests } from '../../manifest/load.js';
import type { Org } from '../../salesforce/org.js';
import { peopleOf } from '../../salesforce/people.js';
import { readAll, transportsFor } from '../../transport/index.js';
import { Unreadable } from '../../transport/transport.js';
import type { RestLoss } from '../../xml/codec.js';
import { type Intent, manifestIntent } from '../plan/intent.js';
import { type OrgIndex, transportOf } from '../plan/live.js';
import { type ReadOptions, readInstances } from '../plan/read.js';

export type Choice = {
  /** Asked for: everything that can go by it does. */
  via?: Via;
  /** The XML can be read, to see what REST would lose. */
  readsXml: boolean;
  /** What REST would lose something of may go by the Metadata API. */
  takesXml: boolean;
  /** Why an org refuses the Metadata API. */
  refusal?: string;
  /** Whether a call is spent on each resource that may have more than its XML holds. */
  checksXml: boolean;
};

/** By address. */
export type Carriage = {
  /** What goes by the Metadata API because REST would lose these. */
  chosen: Map<string, RestLoss[]>;
  /** What goes by REST all the same. */
  lossy: Map<string, RestLoss[]>;
  /** What goes by REST with its XML unseen. */
  unchecked: string[];
  /** What goes by the Metadata API, and has or may have something that only REST carries. */
  beyondXml: Map<string, string>;
};

export const noCarriage = (): Carriage => ({
  chosen: new Map(),
  lossy: new Map(),
  unchecked: [],
  beyondXml: new Map(),
});

/** Why the org refuses the Metadata API, if it does. With `--via metadata`, that is thrown. */
export async function metadataRefusal(org: Org, name: string, via: Via | undefined): Promise<string | undefined> {
  if (via === 'rest') return undefined;
  const people = await peopleOf(org);
  try {
    return await transportsFor(org, newDirectory(org.id, people), people)
      .metadata.requireAccess?.()
      .then(() => undefined);
  } catch (thrown) {
    if (via === 'metadata' || !hasCode(thrown, 'metadata-refused')) throw thrown;
    return `In ${name}, ${messageOf(thrown)}`;
  }
}

export const choiceOf = (via: Via | undefined, bySource?: string, byTarget?: string): Choice => ({
  via,
  readsXml: via !== 'rest' && !bySource,
  takesXml: via !== 'rest' && !bySource && !byTarget,
  refusal: bySource ?? byTarget,
  checksXml: via !== 'metadata',
});

/** Where the Metadata API is not to be read, the manifests of what only it lists are left alone. */
export function readableIntent(manifests: Manifests, { readsXml }: Choice): Intent {
  const intent = manifestIntent(manifests);
  const isUnread = (address: string): boolean => !readsXml && hasOnlyXml(kindNameOf(address));
  return {
    ...intent,
    resources: intent.resources.filter(({ address }) => !isUnread(address)),
    isLeftAlone: (address) => intent.isLeftAlone(address) || isUnread(address),
  };
}

/** Kinds that only the Metadata API lists are left unlisted until they are wanted. */
export async function listXmlKinds({ org, directory }: OrgIndex): Promise<void> {
  for (const kind of KINDS.filter(({ name }) => hasOnlyXml(name) && directory.rows(name).length === 0))
    directory.add(kind.name, await org.cached(`${kind.name} rows for import`, () => kind.list(org, [{}])));
}

export const hasBoth = (kind: Kind): boolean => Boolean(kind.rest && kind.xml) && !isFolder(kind.name);

export const lossesOf = async (kind: Kind, spec: Spec): Promise<RestLoss[]> =>
  (await kind.xml?.())?.restLosses?.(spec) ?? [];

/** Notes what these, which were read as XML, leave behind. Where that is not checked, a new manifest gets a caution. */
async function noteBeyondXml(
  { transports }: OrgIndex,
  instances: Instance[],
  checksXml: boolean,
  { beyondXml }: Carriage,
): Promise<void> {
  const suspects = instances.flatMap(({ address, kind, row, resource, liveById }) => {
    const suspected = liveById && kind.beyondXml?.suspected(liveById);
    const isNew = viaOf(kind.name, resource?.spec) !== 'metadata';
    return suspected && row && (checksXml || isNew) ? [{ address, kind, id: row.id, listed: row, suspected }] : [];
  });
  const described = checksXml ? await readAll(transports.rest, suspects) : [];
  for (const [i, { address, kind, suspected }] of suspects.entries()) {
    const live = described[i];
    const lost = live && !(live instanceof Unreadable) ? kind.beyondXml?.found(live.spec) : suspected;
    if (lost) beyondXml.set(address, lost);
  }
}

/** Reads each instance by the transport that it should go by, and notes in `carriage` what follows from that. */
export async function readChosen(
  orgIndex: OrgIndex,
  instances: Instance[],
  { via, readsXml, takesXml, checksXml }: Choice,
  carriage: Carriage,
  options: ReadOptions,
): Promise<void> {
  const { rest, metadata } = orgIndex.transports;
  const planned = (instance: Instance): typeof rest =>
    via && hasBoth(instance.kind) ? orgIndex.transports[via] : transportOf(orgIndex, instance);
  const byRest = instances.filter((instance) => hasBoth(instance.kind) && planned(instance) === rest);
  const inXml = new Set([
    ...instances.filter((instance) => planned(instance) === metadata),
    ...(readsXml ? byRest : []),
  ]);
  await readInstances(orgIndex, [...inXml], { transportFor: () => metadata });

  const losses = new Map<Instance, RestLoss[]>();
  for (const instance of byRest) {
    const { address, kind, resource, liveById } = instance;
    // A manifest that --via rest converts says itself what it loses.
    const xml = readsXml ? liveById : viaOf(kind.name, resource?.spec) === 'metadata' ? resource?.spec : undefined;
    const lost = xml ? await lossesOf(kind, xml) : [];
    if (!xml && takesXml && !resource) {
      instance.unreadable += ' So it is not known whether REST carries it whole; --via rest takes it all the same.';
      continue;
    }
    if (!xml) carriage.unchecked.push(address);
    if (lost.length > 0 && takesXml && !resource) carriage.chosen.set(address, lost);
    else {
      inXml.delete(instance);
      losses.set(instance, lost);
    }
  }
  await noteBeyondXml(orgIndex, [...inXml], checksXml, carriage);
  options.onRead?.(inXml.size);
  await readInstances(
    orgIndex,
    instances.filter((instance) => !inXml.has(instance)),
    { ...options, transportFor: () => rest },
  );

  for (const [{ address, resource, liveById }, lost] of losses) {
    // A REST manifest that holds a value, such as its custom type or its filters, has been living with that limit.
    const news = lost.filter(
      ({ hidden, path }) => hidden || !resource || valueAt(liveById, parsePath(path)) === undefined,
    );
    if (news.length > 0) carriage.lossy.set(address, news);
  }
}
