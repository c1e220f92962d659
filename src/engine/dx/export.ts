// Writes a project's manifests as Salesforce XML. It needs no org.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { keyOf } from '../../core/address.js';
import { caution, type Diagnostic, throwOnErrors } from '../../core/diagnostics.js';
import { compareText } from '../../core/lists.js';
import type { Resource } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import { loadCodecs } from '../../dx/codecs.js';
import { placesOf } from '../../dx/folders.js';
import type { Place } from '../../dx/layout.js';
import { type Target, targetsIn } from '../../dx/targets.js';
import { findFiles, requireDirectory, requireInside, shownIn, type Tree } from '../../dx/tree.js';
import { contextFor, xmlOf } from '../../dx/write.js';
import { writeFiles } from '../../manifest/files.js';
import { loadManifests } from '../../manifest/load.js';
import { diagnose } from '../../manifest/locate.js';
import { verbatim } from '../../manifest/people-names.js';
import type { XmlCodec } from '../../xml/codec.js';
import { countsOf } from '../import/import.js';
import { formerAddresses, renamesIn } from '../merge/renames.js';
import type { Workspace } from '../session.js';
import { basesAfter } from './in-place.js';

export type Exported = {
  ok: true;
  environment: string;
  /** As it was given. The paths in `files` start with it. */
  directory: string;
  addresses: string[];
  counts: Record<string, number>;
  /** `stale`: files of exported items in a folder, or under a name, that they have since left. */
  files: { created: string[]; updated: string[]; unchanged: string[]; stale: string[] };
  leftOut: { address: string; reason: string }[];
  diagnostics: Diagnostic[];
};

export type Output = Target & { resource: Resource; place: Place; codec: XmlCodec; bytes: Buffer };

const holds = (path: string, bytes: Buffer): boolean =>
  statSync(path).size === bytes.length && readFileSync(path).equals(bytes);

const MOVED =
  'Delete this older file: deploying it would move the item back, and overwrite it. Do not list it in destructiveChanges.xml, which would delete the item.';
const RENAMED =
  'Delete this file of its former name. XML cannot rename: deploying the new file makes a second item, unless the org has the new name already.';

const staleNotices = (tree: Tree, { resource: { address }, place, paths: [path = ''], left }: Output): Diagnostic[] =>
  left.map((file) => ({
    ...caution(
      'stale-file',
      `${address} is now at ${shownIn(tree, path)}. ${sameName(file.name, place.name) ? MOVED : RENAMED}`,
      address,
    ),
    file: shownIn(tree, file.path),
  }));

export async function exportDx(workspace: Pick<Workspace, 'project' | 'environment'>, tree: Tree): Promise<Exported> {
  const { project, environment } = workspace;
  const exists = existsSync(tree.dir);
  if (exists) requireDirectory(tree);
  const { resources, origins, diagnostics: loaded } = await loadManifests(project, verbatim(environment));
  throwOnErrors(loaded);
  const codecs = await loadCodecs();
  const placeOf = placesOf(resources);
  const context = contextFor(resources, placeOf);
  const targetOf = targetsIn(tree, exists ? findFiles(tree, codecs).files : []);

  const outputs: Output[] = [];
  const leftOut: Exported['leftOut'] = [];
  const problems: Diagnostic[] = [];
  for (const resource of resources) {
    const { address, spec } = resource;
    const place = placeOf(address) as Place;
    const codec = codecs.get(place.kind);
    if (!codec) leftOut.push({ address, reason: `Salesforce has no XML for a ${place.kind}.` });
    if (!codec || spec.placeholder) continue;
    const xml = xmlOf(spec, place, codec, context);
    if (typeof xml === 'string')
      outputs.push({
        ...targetOf(place, codec, formerAddresses(resource)),
        resource,
        place,
        codec,
        bytes: Buffer.from(xml),
      });
    else problems.push(...xml.map((finding) => diagnose(origins.get(keyOf(address)), finding, address)));
  }
  throwOnErrors(problems);

  const wanted = outputs.flatMap(({ paths, bytes }) => paths.map((path) => ({ path, bytes })));
  const present = requireInside(
    tree,
    wanted.map(({ path }) => path),
  );
  const files: Exported['files'] = { created: [], updated: [], unchanged: [], stale: [] };
  const writes = wanted.flatMap(({ path, bytes }) => {
    const state = !present.has(path) ? 'created' : holds(join(tree.dir, path), bytes) ? 'unchanged' : 'updated';
    files[state].push(shownIn(tree, path));
    return state === 'unchanged' ? [] : [{ path: join(tree.dir, path), content: bytes }];
  });
  await writeFiles([...writes, ...(await basesAfter(workspace, tree, outputs, context, renamesIn(resources).nameNow))]);

  const diagnostics = outputs.flatMap((output) => staleNotices(tree, output));
  files.stale = diagnostics.map(({ file = '' }) => file);
  for (const paths of Object.values(files)) paths.sort(compareText);
  const addresses = outputs.map(({ resource }) => resource.address);
  const [directory, counts] = [tree.shown, countsOf(addresses)];
  return { ok: true, environment: environment.name, directory, addresses, counts, files, leftOut, diagnostics };
}
