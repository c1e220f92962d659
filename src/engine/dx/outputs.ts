// The XML that a project's manifests come to, and where each file belongs. Nothing is written here.
import { existsSync } from 'node:fs';
import { keyOf } from '../../core/address.js';
import { type Diagnostic, throwOnErrors } from '../../core/diagnostics.js';
import type { Rename } from '../../core/kind.js';
import type { Resource } from '../../core/plan.js';
import { loadCodecs } from '../../dx/codecs.js';
import { placesOf } from '../../dx/folders.js';
import type { Codecs, DxFile, Place } from '../../dx/layout.js';
import { type Target, targetsIn } from '../../dx/targets.js';
import { findFiles, requireDirectory, type Tree } from '../../dx/tree.js';
import { contextFor, type Encoded, xmlOf } from '../../dx/write.js';
import type { Base } from '../../manifest/bases.js';
import { loadManifests, type Manifests } from '../../manifest/load.js';
import { diagnose } from '../../manifest/locate.js';
import { verbatim } from '../../manifest/people-names.js';
import type { EncodeContext, XmlCodec } from '../../xml/codec.js';
import { formerAddresses, renamesIn } from '../merge/renames.js';
import type { Workspace } from '../session.js';
import { type ExportBase, readExportBases } from './export-bases.js';
import { dxSource } from './source.js';

export type Output = Target & Encoded & { resource: Resource; place: Place; codec: XmlCodec };

export type Exporting = Pick<Workspace, 'project' | 'environment'> & {
  tree: Tree;
  manifests: Manifests;
  codecs: Codecs;
  context: EncodeContext;
  nameNow: Rename;
  importBases: Map<string, Base>;
  exportBases: Map<string, ExportBase>;
  outputs: Output[];
  leftOut: { address: string; reason: string }[];
  /** Files in the directory that belong to none of the outputs. */
  others: DxFile[];
};

export async function prepareExport(
  { project, environment }: Pick<Workspace, 'project' | 'environment'>,
  tree: Tree,
): Promise<Exporting> {
  const exists = existsSync(tree.dir);
  if (exists) requireDirectory(tree);
  const manifests = await loadManifests(project, verbatim(environment));
  const { resources, origins } = manifests;
  throwOnErrors(manifests.diagnostics);
  const codecs = await loadCodecs();
  const placeOf = placesOf(resources);
  const context = contextFor(resources, placeOf);
  const found = exists ? findFiles(tree, codecs).files : [];
  const targetOf = targetsIn(tree, found);

  const outputs: Output[] = [];
  const leftOut = [...manifests.excluded].flatMap(([key, { address, by, reason }]) =>
    by === 'only' && origins.has(key) ? { address, reason } : [],
  );
  const problems: Diagnostic[] = [];
  for (const resource of resources) {
    const { address, spec } = resource;
    const place = placeOf(address) as Place;
    const codec = codecs.get(place.kind);
    if (!codec) leftOut.push({ address, reason: `Salesforce has no XML for a ${place.kind}.` });
    if (!codec || spec.placeholder) continue;
    const target = targetOf(place, codec, formerAddresses(resource));
    if (!target) {
      leftOut.push({ address, reason: 'Its file is in .forceignore.' });
      continue;
    }
    const encoded = xmlOf(spec, place, codec, context);
    if (Array.isArray(encoded))
      problems.push(...encoded.map((finding) => diagnose(origins.get(keyOf(address)), finding, address)));
    else outputs.push({ ...target, ...encoded, resource, place, codec });
  }
  throwOnErrors(problems);

  const claimed = new Set(outputs.flatMap(({ replaced, left }) => [...replaced, ...left]));
  return {
    project,
    environment,
    tree,
    manifests,
    codecs,
    context,
    nameNow: renamesIn(resources).nameNow,
    importBases: found.length > 0 ? dxSource(project).bases : new Map(),
    exportBases: found.length > 0 ? readExportBases(project) : new Map(),
    outputs,
    leftOut,
    others: found.filter((file) => !claimed.has(file)),
  };
}
