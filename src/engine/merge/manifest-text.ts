// A spec as the text of a manifest, new or edited. No text is given back until it has been read again and found right.
import { nameOf } from '../../core/address.js';
import { isError } from '../../core/diagnostics.js';
import { diff } from '../../core/diff.js';
import { asObject, equal, type Json, type JsonObject, keysOf, mapValues } from '../../core/json.js';
import { ALWAYS } from '../../core/loose-match.js';
import type { Spec } from '../../core/plan.js';
import { type Source as Document, readDocument } from '../../manifest/documents.js';
import type { Draft } from '../../manifest/draft.js';
import { editDocument } from '../../manifest/edit.js';
import type { Origin } from '../../manifest/locate.js';
import { plainReader } from '../../manifest/plain.js';
import { type Additions, noAdditions, portableManifest, withAdditions } from '../../manifest/portable.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import { documentYaml } from '../../manifest/render-yaml.js';
import { readResource, writtenKeys } from '../../manifest/resource.js';
import type { Incoming, Source } from './source.js';

/** `environment` gives the variables and the name maps. */
export type Writing = { project: ProjectFile; environment: Environment; source: Source; draft: Draft };

/** Why this text does not declare `wanted`; undefined when it does. */
async function flawIn(
  { project, environment, source }: Writing,
  item: Incoming,
  document: Document,
  additions: Additions,
  wanted: Spec,
): Promise<string | undefined> {
  const here = withAdditions(environment, additions);
  const plain = plainReader(document, project);
  const { value, diagnostics } = plain ? { diagnostics: [] } : readDocument(document);
  const reading = value === undefined ? plain?.(here) : readResource(document, value, project, here);
  if (!reading?.resource)
    return (
      [...diagnostics, ...(reading?.diagnostics ?? [])].find(isError)?.message ?? 'It cannot be written as a manifest.'
    );
  const declared = item.kind.mapRefs(reading.resource.spec, source.spell);
  if (equal(declared, wanted)) return undefined;
  const held = await item.complete(await item.normalize(wanted, declared, ALWAYS));
  const [first] = diff(held, await item.complete(declared, held, true), item.kind.shape);
  return first && `A manifest cannot say what ${source.name} holds at ${first.path}.`;
}

function keep(draft: Draft, additions: Additions, text: string): void {
  const used = Object.entries(additions.vars).filter(([name]) => text.includes(`\${${name}}`));
  for (const key of ['users', 'groups', 'roles'] as const) Object.assign(draft.additions[key], additions[key]);
  Object.assign(draft.additions.vars, Object.fromEntries(used));
}

/** The manifest of a resource that has none, or why there cannot be one. */
export async function newManifest(
  writing: Writing,
  item: Incoming,
  spec: Spec,
  only?: string[],
): Promise<{ text: string } | { reason: string }> {
  const { address, kind, protect } = item;
  const additions = noAdditions();
  const keys = portableManifest(kind, spec, writing.environment, additions);
  const text = documentYaml({ kind: kind.manifestKind, name: nameOf(address), ...keys, only, protect });
  const reason = await flawIn(writing, item, { file: '', text, offset: 0, firstLine: 1 }, additions, spec);
  if (reason) return { reason };
  keep(writing.draft, additions, text);
  return { text };
}

/** `manifest` with these keys blank, at its top and in its lists' items, so that an edit takes them as changed. */
function withBlank(manifest: JsonObject, keys: string[]): JsonObject {
  const blank = Object.fromEntries(keys.map((key) => [key, '']));
  const inItems = (value: Json | undefined): Json | undefined =>
    Array.isArray(value)
      ? value.map((item) => (keys.some((key) => key in asObject(item)) ? { ...asObject(item), ...blank } : item))
      : value;
  return { ...mapValues(manifest, inItems), ...blank };
}

/** The document's text with `ours` turned into `merged`; undefined when no edit gives that meaning. */
export async function editedManifest(
  writing: Writing,
  item: Incoming,
  origin: Origin,
  ours: Spec,
  merged: Spec,
): Promise<string | undefined> {
  const { environment } = writing;
  const additions = noAdditions();
  const before = portableManifest(item.kind, ours, environment, noAdditions());
  const after = portableManifest(item.kind, merged, environment, additions);
  const changed = keysOf(before, after).filter((key) => !equal(before[key], after[key]));
  // The smallest edit may not do, as when a widget without `at` would shift. At worst, the changed keys are spelled out.
  const literal = (): JsonObject => {
    const written = writtenKeys(origin, item.kind, environment);
    return { ...after, ...Object.fromEntries(changed.map((key) => [key, written[key]])) };
  };
  for (const from of [() => before, () => withBlank(before, item.kind.shape.implied ?? []), literal]) {
    const text = editDocument(origin.text, from(), after, item.kind.shape);
    if (await flawIn(writing, item, { ...origin, text }, additions, merged)) continue;
    keep(writing.draft, additions, text);
    return text;
  }
  return undefined;
}
