import { caution, type Diagnostic, hasCode, messageOf } from '../../core/diagnostics.js';
import { directory as newDirectory } from '../../core/directory.js';
import { byAddress, groupBy } from '../../core/lists.js';
import { parsePath, valueAt } from '../../core/path.js';
import { apiOf, sameWriter, type Via } from '../../core/via.js';
import { count, inWords } from '../../core/words.js';
import { type CarriedLoss, lossesIn } from '../../kinds/carriage.js';
import { KINDS } from '../../kinds/index.js';
import type { Instance, Kind } from '../../kinds/kind.js';
import { peopleOf } from '../../salesforce/people.js';
import { hiddenFrom, inLossWords, suspectedIn } from '../../transport/blind-spots.js';
import { readAll, transportsFor } from '../../transport/index.js';
import { Unreadable } from '../../transport/transport.js';
import { type OrgIndex, transportOf } from '../plan/live.js';
import { type ReadOptions, readInstances } from '../plan/read.js';
import type { Session } from '../session.js';

export type Choice = {
  /** From --via: every report and dashboard goes by that API. */
  via?: Via;
  /** The project's default, for an item that has no manifest yet. */
  usual?: Via;
  /** The XML can be read, to see what REST would lose. */
  readsXml: boolean;
  /** A new item that REST would not carry whole may go by the Metadata API. */
  takesXml: boolean;
  /** Why an org refuses the Metadata API. */
  refusal?: string;
  /** Whether a filtered dashboard is also read by REST, to see what its XML lacks. */
  checksXml: boolean;
};

/** What one resource gains or loses by the API that it goes by. `words` name the settings, such as "highlighting". */
export type ApiNote = {
  address: string;
  /** `via-metadata`: it goes by the Metadata API, since REST would lose these. `unchecked`: it goes by REST, with its XML unseen, and `words` say why if a read failed. */
  code: 'via-metadata' | 'rest-loses' | 'metadata-loses' | 'unchecked';
  words: string;
};

const MOST_LISTED = 40;

const XML_LACKS =
  'The Metadata API does not carry the following, so the manifests lack it. Set it by hand in an org that they are applied to.';

/** Why the org refuses the Metadata API, if it does. With `--via metadata`, that is thrown. */
export async function metadataRefusal(
  { org, environment }: Session,
  via: Via | undefined,
): Promise<string | undefined> {
  if (via === 'rest') return undefined;
  return org.cached('metadata refusal', async () => {
    const people = await peopleOf(org);
    try {
      await transportsFor(org, newDirectory(org.id, people), people).metadata.requireAccess?.();
    } catch (thrown) {
      if (via === 'metadata' || !hasCode(thrown, 'metadata-refused')) throw thrown;
      return `In ${environment.name}, ${messageOf(thrown)}`;
    }
  });
}

export function choiceOf(via: Via | undefined, bySource?: string, byTarget?: string): Choice {
  const readsXml = via !== 'rest' && !bySource;
  return {
    via,
    readsXml,
    takesXml: readsXml && !byTarget,
    refusal: bySource ?? byTarget,
    checksXml: via !== 'metadata',
  };
}

/** Report types are listed only when they are wanted, since that needs the Metadata API. */
export async function listXmlKinds({ org, directory }: OrgIndex): Promise<void> {
  for (const { name, listOnce } of KINDS)
    if (listOnce && directory.rows(name).length === 0) directory.add(name, await listOnce(org));
}

/** What was read by the Metadata API brings its report types along. */
export async function listTypesFor(orgIndex: OrgIndex, read: Instance[]): Promise<void> {
  if (read.some(({ kind, liveById }) => apiOf(kind.name, liveById).needsPermission)) await listXmlKinds(orgIndex);
}

const hasBoth = (kind: Kind): boolean => kind.carriage !== undefined;

/** XML has no place for some of what REST shows, such as the labels of a dashboard filter's options. */
async function xmlLosses({ transports }: OrgIndex, readAsXml: Instance[], checksXml: boolean): Promise<ApiNote[]> {
  const suspects = readAsXml.flatMap(({ address, kind, row, resource, liveById }) => {
    const suspected = suspectedIn(kind, liveById ?? {});
    const isNew = !sameWriter(resource?.spec, liveById);
    return suspected.length > 0 && row && (checksXml || isNew)
      ? [{ address, kind, id: row.id, listed: row, suspected }]
      : [];
  });
  const described = checksXml ? await readAll(transports.rest, suspects) : [];
  return suspects.flatMap(({ address, kind, suspected }, i) => {
    const live = described[i];
    const words =
      live && !(live instanceof Unreadable)
        ? inLossWords(hiddenFrom('metadata', kind, live.spec))
        : `${inWords(suspected)}, if it has any`;
    return words ? { address, code: 'metadata-loses', words } : [];
  });
}

const noteOf = (address: string, code: ApiNote['code'], losses: CarriedLoss[]): ApiNote[] =>
  losses.length > 0 ? [{ address, code, words: inLossWords(losses) }] : [];

/** Reads each instance by the API that it should go by. The XML comes first, since it shows what REST would lose. */
export async function readChosen(
  orgIndex: OrgIndex,
  instances: Instance[],
  { via, usual, readsXml, takesXml, checksXml }: Choice,
  options: ReadOptions,
): Promise<ApiNote[]> {
  const { rest, metadata } = orgIndex.transports;
  function planned(instance: Instance): typeof rest {
    const asked = via ?? (takesXml && !instance.resource ? usual : undefined);
    return asked && hasBoth(instance.kind) ? orgIndex.transports[asked] : transportOf(orgIndex, instance);
  }
  const byRest = instances.filter((instance) => hasBoth(instance.kind) && planned(instance) === rest);
  const inXml = new Set([...instances.filter((one) => planned(one) === metadata), ...(readsXml ? byRest : [])]);
  await readInstances(orgIndex, [...inXml], { transportFor: () => metadata });

  const notes: ApiNote[] = [];
  const losses = new Map<Instance, CarriedLoss[]>();
  for (const instance of byRest) {
    const { address, kind, resource, liveById } = instance;
    // With --via rest no XML is read, but a via: metadata manifest shows what its conversion loses.
    const xml = readsXml ? liveById : transportOf(orgIndex, instance) === metadata ? resource?.spec : undefined;
    const lost = lossesIn('rest', kind.carriage, xml);
    const isFree = takesXml && !resource;
    if (isFree && lost.length > 0) notes.push(...noteOf(address, 'via-metadata', lost));
    else if (isFree && !xml)
      instance.unreadable += ' So it is not known whether REST carries it whole; --via rest takes it all the same.';
    else {
      if (!xml) notes.push({ address, code: 'unchecked', words: instance.unreadable ?? '' });
      inXml.delete(instance);
      losses.set(instance, lost);
    }
  }
  notes.push(...(await xmlLosses(orgIndex, [...inXml], checksXml)));
  options.onRead?.(inXml.size);
  const others = instances.filter((instance) => !inXml.has(instance));
  await readInstances(orgIndex, others, { ...options, transportFor: () => rest });

  for (const [{ address, resource, liveById }, lost] of losses) {
    // A REST manifest already names its custom report type, say, so that limit is no news.
    const isNews = ({ elsewhere, path }: CarriedLoss): boolean =>
      elsewhere === 'hidden' || !resource || valueAt(liveById, parsePath(path)) === undefined;
    notes.push(...noteOf(address, 'rest-loses', lost.filter(isNews)));
  }
  return notes;
}

/** What an import says of the APIs that it chose. */
export function viaNotices({ refusal }: Choice, notes: ApiNote[]): Diagnostic[] {
  const byCode = groupBy(notes.toSorted(byAddress), ({ code }) => code);
  function listing(code: ApiNote['code'], message: string): Diagnostic[] {
    const lines = (byCode.get(code) ?? []).map(({ address, words }) => `${address}: ${words}`);
    if (lines.length > MOST_LISTED) lines.splice(MOST_LISTED, lines.length, `and ${lines.length - MOST_LISTED} more`);
    return lines.length > 0 ? [{ ...caution(code, message), related: lines.map((line) => ({ message: line })) }] : [];
  }
  const chosen = count(byCode.get('via-metadata')?.length ?? 0, 'item');
  const advice = refusal ? '' : ' Pass --via metadata to convert their manifests.';
  const unseen = byCode.has('unchecked')
    ? ' Highlighting, some chart settings, text and image widgets, joined reports and custom report types may be missing.'
    : '';
  const fellBack = refusal && (unseen || byCode.has('rest-loses'));
  return [
    ...listing('via-metadata', `REST would not carry ${chosen} whole, so each has via: metadata.`),
    ...(fellBack ? [caution('rest-fallback', `Everything new went by REST.${unseen} ${refusal}`)] : []),
    ...listing('rest-loses', `These go by REST, which may not carry all that they have.${advice}`),
    ...listing('metadata-loses', XML_LACKS),
  ];
}
