import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { keyOf, kindNameOf, nameOf } from '../../core/address.js';
import { error, SfplanError } from '../../core/diagnostics.js';
import { asObjects, equal, type JsonObject, omit } from '../../core/json.js';
import type { Resource, Spec } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import { renamesUnder } from '../../git/renames.js';
import { kindOf } from '../../kinds/index.js';
import { type Draft, newDraft } from '../../manifest/draft.js';
import { editDocument, FromVariable } from '../../manifest/edit.js';
import type { Manifests } from '../../manifest/load.js';
import { diagnose, type Origin } from '../../manifest/locate.js';
import { editedManifest } from '../merge/manifest-text.js';
import { formerAddresses, renamesIn } from '../merge/renames.js';
import type { Source } from '../merge/source.js';
import { among } from '../plan/intent.js';
import type { Destination } from './destination.js';
import type { Gone, Reading } from './gone.js';
import { incomingOf } from './source.js';

/** `from` and `to` are addresses, and `last` is what the old file held. */
export type Renamed = { from: string; to: string; last?: Spec };

/** The manifests with a `renamedFrom` whose last imported file is gone: it may have gone back to an earlier name. */
const perhapsRenamedBack = ({ importBases }: Reading, { project, manifests }: Destination): Gone[] =>
  manifests.resources.flatMap((resource) => {
    const base = resource.renamedFrom?.length ? importBases.get(keyOf(resource.address)) : undefined;
    const file = base?.file && resolve(project.dir, base.file);
    // A file that never had the manifest's name has only moved.
    const hadName = file && sameName(basename(file).split(/[.-]/)[0], nameOf(resource.address));
    return hadName && !existsSync(file) ? { resource, file, last: base.spec } : [];
  });

/** Pairs manifests whose files are gone with files that have no manifest, or one of that manifest's earlier names. */
export async function renamedFiles(reading: Reading, destination: Destination, gone: Gone[]): Promise<Renamed[]> {
  const [{ tree, items }, { manifests }] = [reading, destination];
  const isKnown = among([
    ...manifests.resources.flatMap((one) => [one.address, ...formerAddresses(one)]),
    ...manifests.excluded.keys(),
  ]);
  const unpaired = new Map(items.flatMap(({ address, file }) => (file ? [[join(tree.dir, file.path), address]] : [])));
  const mayBe = (resource: Resource, address: string): boolean =>
    kindNameOf(address) === kindNameOf(resource.address) &&
    (!isKnown(address) || among(formerAddresses(resource))(address));
  const isHere = among([...unpaired.values()]);
  const candidates = [
    ...([...unpaired.values()].every(isKnown) ? [] : gone),
    ...perhapsRenamedBack(reading, destination).filter(
      ({ resource }) => !isHere(resource.address) && formerAddresses(resource).some(isHere),
    ),
  ];
  if (candidates.length === 0) return [];
  const pathNow = await renamesUnder(tree.dir);
  return candidates.flatMap(({ resource, file, last }) => {
    const to = unpaired.get(pathNow(file));
    return to && mayBe(resource, to) && unpaired.delete(pathNow(file)) ? [{ from: resource.address, to, last }] : [];
  });
}

/**
 * A dashboard's file may still name a renamed report as it was. No file has that name, so the widget was read with the
 * report's folder spelled out. Under the new name, it can follow the report again.
 */
export function withWidgetsFollowing(spec: Spec, folderOf: (report: string) => string | undefined): Spec {
  const follows = ({ report, reportFolder }: JsonObject): boolean =>
    reportFolder !== undefined && reportFolder === folderOf(String(report));
  const widgets = asObjects(spec.widgets);
  if (!widgets.some(follows)) return spec;
  return { ...spec, widgets: widgets.map((widget) => (follows(widget) ? omit(widget, ['reportFolder']) : widget)) };
}

function cannotRename(origin: Origin, address: string, renames: Renamed[]): SfplanError {
  const list = renames.map(({ from, to }) => `${from} is now ${nameOf(to)}`).join(', ');
  const message = `Git sees files as renamed (${list}), and this manifest cannot be edited to follow, as when a template or a variable gives the name. Change it by hand, with renamedFrom on the renamed item, and import again. Nothing was written.`;
  return new SfplanError('not-editable', message, [diagnose(origin, error('not-editable', [], message), address)]);
}

/**
 * The manifests as if the renames were written already, for the merge to work on. `finish` then makes the merge's
 * draft one of edits to the files as they really are.
 */
export async function withRenames(
  { project, environment, manifests }: Destination,
  source: Source,
  renames: Renamed[],
): Promise<{ manifests: Manifests; finish(draft: Draft): void }> {
  if (renames.length === 0) return { manifests, finish: () => {} };
  // A file that was exported and never imported has no base yet.
  for (const { from, last } of renames)
    source.bases.set(keyOf(from), { ...source.bases.get(keyOf(from)), address: from, spec: last });
  const newAddresses = new Map(renames.map(({ from, to }) => [keyOf(from), to]));
  const renamed = manifests.resources.map((resource): Resource => {
    const { address, renamedFrom = [] } = resource;
    const to = newAddresses.get(keyOf(address));
    if (!to) return resource;
    const earlier = renamedFrom.filter((name) => !sameName(name, nameOf(to)));
    return { ...resource, address: to, renamedFrom: [...earlier, nameOf(address)] };
  });
  const { nameNow } = renamesIn(renamed);
  const writing = { project, environment, source, draft: newDraft() };
  const [resources, origins] = [[] as Resource[], new Map(manifests.origins)];
  const originals = new Map<Origin, Origin>();

  /** Undefined when no edit gives it. */
  async function textOf(origin: Origin, before: Resource, after: Resource): Promise<string | undefined> {
    if (origin.instance) return undefined;
    const item = incomingOf(before.address, before.spec, before);
    const text = equal(before.spec, after.spec)
      ? origin.text
      : await editedManifest(writing, item, origin, before.spec, after.spec);
    const naming = ({ address, renamedFrom = [] }: Resource): JsonObject => ({
      name: nameOf(address),
      renamedFrom: renamedFrom.length > 1 ? renamedFrom : renamedFrom[0],
    });
    return text && editDocument(text, naming(before), naming(after));
  }

  for (const [i, before] of manifests.resources.entries()) {
    const after = { ...(renamed[i] as Resource), spec: kindOf(before.address).mapRefs(before.spec, nameNow) };
    resources.push(after);
    if (equal(before, after)) continue;
    const origin = origins.get(keyOf(before.address)) as Origin;
    const text = await textOf(origin, before, after).catch((thrown) =>
      thrown instanceof FromVariable ? undefined : Promise.reject(thrown),
    );
    if (!text) throw cannotRename(origin, before.address, renames);
    const edited = { ...origin, text };
    originals.set(edited, origin);
    origins.delete(keyOf(before.address));
    origins.set(keyOf(after.address), edited);
  }

  function finish(draft: Draft): void {
    const merged = new Set(draft.edited.map(({ source }) => source));
    for (const edited of originals.keys())
      if (!merged.has(edited)) draft.edited.push({ source: edited, text: edited.text });
    for (const edit of draft.edited) edit.source = originals.get(edit.source) ?? edit.source;
  }
  return { manifests: { ...manifests, resources, origins }, finish };
}
