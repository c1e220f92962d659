// Reading a batch by one retrieve.

import { createHash } from 'node:crypto';
import { isIdRef, isPeople, shortId } from '../../core/address.js';
import { hasCode, messageOf, SfplanError } from '../../core/diagnostics.js';
import type { Host } from '../../core/host.js';
import { type Live, type Row, refsOf } from '../../core/kind.js';
import { groupBy, memo } from '../../core/lists.js';
import type { Spec } from '../../core/plan.js';
import { count } from '../../core/words.js';
import type { Kind } from '../../kinds/kind.js';
import { type Member, retrieve } from '../../salesforce/metadata.js';
import type { XmlCodec } from '../../xml/codec.js';
import { parseXml } from '../../xml/read.js';
import { freshRows } from '../fresh-rows.js';
import { type Located, type Reading, Unreadable } from '../transport.js';
import { progressOf } from './job.js';
import { codecOf, quirksOf, type Site } from './site.js';

// Every plan may retrieve, so only a slow one is worth a line.
const QUIET_MS = 10_000;
const DECODED_AT_A_STRETCH = 10;

type Wanted = { kind: Kind; row: Row; codec: XmlCodec; member: Member; folder?: string };

const fileOf = ({ row, codec }: Wanted): string => `${row.name}.${codec.suffix}`.toLowerCase();

/** A retrieve that fails whole does not say for which member, so it is halved until that shows. */
async function retrieveFiles(
  site: Site,
  wanted: Wanted[],
  halvings = { left: 24 },
): Promise<Map<Wanted, Uint8Array | Unreadable>> {
  const names = new Set(wanted.map(fileOf));
  try {
    const { files, problems } = await retrieve(
      site.org,
      wanted.map(({ member }) => member),
      (name) => names.has(name),
      progressOf(`The retrieve of ${count(wanted.length, 'item')}`, site.progress, QUIET_MS),
    );
    const missing = ({ member }: Wanted): Unreadable =>
      new Unreadable(
        `The Metadata API did not return it. ${problems.find((problem) => problem.includes(`${member.name}'`)) ?? ''}`.trim(),
      );
    return new Map(wanted.map((item) => [item, files.get(fileOf(item)) ?? missing(item)]));
  } catch (thrown) {
    if (!hasCode(thrown, 'retrieve-failed')) throw thrown;
    if (wanted.length === 1 || halvings.left-- <= 0)
      return new Map(wanted.map((item) => [item, new Unreadable(thrown.message)]));
    const half = Math.ceil(wanted.length / 2);
    const first = await retrieveFiles(site, wanted.slice(0, half), halvings);
    return new Map([...first, ...(await retrieveFiles(site, wanted.slice(half), halvings))]);
  }
}

// One run often meets the same bytes again: in its look before a write, and in a promotion's read-back.
// Each org has its own copy of the host, and they share its `run`.
const specsOfRun = new WeakMap<Host['run'], Map<string, Spec>>();

function decoded({ org: { host } }: Site, item: Wanted, bytes: Uint8Array): Live | Unreadable {
  const { row, codec, folder } = item;
  const [file, specs] = [fileOf(item), memo(specsOfRun, host.run, () => new Map<string, Spec>())];
  try {
    const key = `${folder}/${file} ${createHash('sha256').update(bytes).digest('base64')}`;
    const spec = memo(specs, key, () => codec.decode(parseXml(bytes, file), { file, folder, live: true }));
    return { spec, raw: { developerName: row.name }, row };
  } catch (thrown) {
    if (thrown instanceof SfplanError) return new Unreadable(messageOf(thrown));
    throw thrown;
  }
}

/** Undefined for one that is gone. */
async function locate({ org, directory, names }: Site, items: Located[]): Promise<(Wanted | Unreadable | undefined)[]> {
  const rows = new Map<string, Row>();
  for (const group of groupBy(
    items.filter(({ listed }) => !listed),
    ({ kind }) => kind.name,
  ).values()) {
    const ids = group.map(({ id }) => id);
    for (const [id, row] of await freshRows(org, directory, group[0]?.kind as Kind, ids)) rows.set(id, row);
  }
  return Promise.all(
    items.map(async ({ kind, id, listed }) => {
      const row = listed ?? rows.get(shortId(id));
      if (!row) return undefined;
      const [codec, holder] = [await codecOf(kind), names.folderOfRow(kind.name, row)];
      const path = holder && names.folderPath(holder);
      if (holder && !path) return new Unreadable('It is in a private folder, or one that this user cannot see.');
      const member = { type: codec.type, name: path ? `${path}/${row.name}` : row.name };
      return { kind, row, codec, member, folder: holder && names.apiName(holder) };
    }),
  );
}

export async function read(site: Site, items: Located[]): Promise<Reading[]> {
  const { org, people, names } = site;
  const located = await locate(site, items);
  const wanted = located.filter((item): item is Wanted => item !== undefined && !(item instanceof Unreadable));
  const readings = new Map<Wanted, Live | Unreadable>();
  const found: { kind: Kind; id: string; live: Live }[] = [];
  for (const [item, file] of wanted.length > 0 ? await retrieveFiles(site, wanted) : []) {
    const live = file instanceof Unreadable ? file : decoded(site, item, file);
    readings.set(item, live);
    // Decoding a batch takes seconds, and other requests should go on meanwhile.
    if (readings.size % DECODED_AT_A_STRETCH === 0) await new Promise(setImmediate);
    if (!(live instanceof Unreadable)) found.push({ kind: item.kind, id: item.row.id, live });
  }
  for (const group of groupBy(found, ({ kind }) => kind.name).values()) {
    const specs = await (await quirksOf(group[0]?.kind as Kind)).afterRetrieve?.(
      org,
      group.map(({ id, live }) => ({ id, spec: live.spec })),
    );
    for (const [i, { live }] of group.entries()) live.spec = specs?.[i] ?? live.spec;
  }
  await people.loadNames(
    found.flatMap(({ kind, live }) =>
      refsOf(kind, live.spec).filter(({ type, name }) => isPeople(type) && !isIdRef(name)),
    ),
  );
  for (const { kind, live } of found) live.spec = kind.mapRefs(live.spec, (type, name) => names.byId({ type, name }));
  return located.map((item) => (item && !(item instanceof Unreadable) ? readings.get(item) : item));
}
