// import --prune: the manifest of a deleted file goes too, unless that would lose an edit or break another manifest.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isFolder, keyOf, kindNameOf } from '../../core/address.js';
import { caution } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import type { Resource, Spec } from '../../core/plan.js';
import { placesOf } from '../../dx/folders.js';
import type { Place } from '../../dx/layout.js';
import { contextFor, xmlOf } from '../../dx/write.js';
import { basePath } from '../../manifest/bases.js';
import { readDocument } from '../../manifest/documents.js';
import type { Manifests } from '../../manifest/load.js';
import { locate, type Origin } from '../../manifest/locate.js';
import { readResource } from '../../manifest/resource.js';
import type { XmlCodec } from '../../xml/codec.js';
import type { Outcome } from '../merge/merge-all.js';
import type { Preference } from '../merge/merge-in.js';
import { reasonsToStay } from '../merge/removal.js';
import { formerAddresses } from '../merge/renames.js';
import { among } from '../plan/intent.js';
import type { Destination } from './destination.js';
import type { Gone, Reading } from './gone.js';
import { DX } from './source.js';

/** The resources as they will be once the merge is written. A dashboard may have dropped the widget of a deleted report. */
function resourcesAfter({ project, environment }: Destination, manifests: Manifests, outcome: Outcome): Resource[] {
  const edited = new Map(outcome.draft.edited.map(({ source, text }) => [source, text]));
  const existing = manifests.resources.map((resource) => {
    const origin = manifests.origins.get(keyOf(resource.address)) as Origin;
    const text = edited.get(origin);
    if (!text) return resource;
    const { value } = readDocument({ ...origin, text });
    return (value && readResource({ ...origin, text }, value, project, environment)?.resource) || resource;
  });
  const created = [...outcome.bases].filter(([key]) => !manifests.origins.has(key));
  return [...existing, ...created.map(([, { address, spec = {} }]) => ({ address, spec }))];
}

/** Gives whether a manifest says more, or less, than its file last did. */
function editFinder({ codecs }: Reading, resources: Resource[]): (gone: Gone) => boolean {
  const placeOf = placesOf(resources);
  const context = contextFor(resources, placeOf);
  return ({ resource: { address, spec }, last }) => {
    const place = placeOf(address) as Place;
    const [now, then] = [spec, last].map((one: Spec | undefined) => {
      const encoded = one && xmlOf(one, place, codecs.get(place.kind) as XmlCodec, context);
      return !encoded || Array.isArray(encoded) ? undefined : `${keyOf(asText(one.folder) ?? '')}\n${encoded.bytes}`;
    });
    return now === undefined || now !== then;
  };
}

/** A document's text without its manifest. Comments at the top of the file, and those before the next document, stay. */
function commentsAround({ text, offset }: Origin): string {
  const lines = text.split(/(?<=\n)/);
  const isContent = (line: string): boolean => !/^(#|\s*$)/.test(line);
  const above = offset === 0 ? lines.slice(0, lines.findIndex(isContent)) : [];
  const kept = [...above, ...lines.slice(lines.findLastIndex(isContent) + 1)].join('');
  return kept.trim() ? kept : '';
}

/** Adds the removals to the outcome's draft, and gives their addresses. */
export function prune(
  reading: Reading,
  destination: Destination,
  { manifests, outcome, gone }: { manifests: Manifests; outcome: Outcome; gone: Gone[] },
  prefer: Preference | undefined,
): string[] {
  const { draft, conflicts, diagnostics } = outcome;
  const originOf = (address: string): Origin => manifests.origins.get(keyOf(address)) as Origin;
  const isEdited = editFinder(reading, destination.manifests.resources);
  const unedited = gone.flatMap((one) => {
    const { address } = one.resource;
    if (prefer === 'org' || !isEdited(one)) return [address];
    if (prefer === 'files')
      diagnostics.push(caution('not-pruned', `${address} is not pruned, because its manifest was changed.`, address));
    else {
      const message = 'Its file was deleted, and its manifest was changed.';
      conflicts.push({ address, code: 'both-changed', message, fields: [], ...locate(originOf(address), []) });
    }
    return [];
  });

  const reasons = reasonsToStay(unedited, { ...manifests, resources: resourcesAfter(destination, manifests, outcome) });
  for (const address of unedited.filter((one) => reasons.has(keyOf(one)))) {
    const message = `Its file was deleted, but its manifest stays, because ${reasons.get(keyOf(address))}.`;
    // A folder can do without a file.
    if (prefer === 'files' || isFolder(kindNameOf(address)))
      diagnostics.push(caution('not-pruned', `${address}: ${message}`, address));
    else conflicts.push({ address, code: 'gone', message, fields: [], ...locate(originOf(address), []) });
  }

  const pruned = unedited.filter((address) => !reasons.has(keyOf(address)));
  const isPruned = among(pruned);
  const staying = new Set([...manifests.origins].flatMap(([key, { file }]) => (isPruned(key) ? [] : file)));
  for (const { resource } of gone.filter((one) => isPruned(one.resource.address))) {
    const source = originOf(resource.address);
    draft.edited.push({ source, text: staying.has(source.file) ? commentsAround(source) : '' });
    for (const known of [resource.address, ...formerAddresses(resource)])
      if (reading.importBases.has(keyOf(known))) draft.bases.set(basePath(DX, known), undefined);
  }
  for (const [path, { address, file }] of reading.exportBases)
    if (isPruned(address) && !existsSync(resolve(destination.project.dir, file))) draft.bases.set(path, undefined);
  return pruned;
}
