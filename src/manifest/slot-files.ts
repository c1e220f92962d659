// The manifests that may mention something, opened for a search or a rewrite. They need not be valid: only YAML.

import { join } from 'node:path';
import { addressOf } from '../core/address.js';
import { type Diagnostic, isError, SfplanError } from '../core/diagnostics.js';
import { asObjects, asText, type Json, type JsonObject, own } from '../core/json.js';
import { unique } from '../core/lists.js';
import { formatPath } from '../core/path.js';
import { type ManifestSlot, slotsOfManifest } from '../kinds/slots/in-manifest.js';
import type { Opened, Rewritten, Slot, SlotFile, Slotted } from '../kinds/slots/slot.js';
import { type Edit, withEdits } from '../text/patch.js';
import { positionAt, readDocument, type Source, splitDocuments } from './documents.js';
import { encode, readText } from './files.js';
import { type LoadOptions, manifestFiles } from './load.js';
import type { ProjectFile } from './project.js';
import { isRawMap, mapScalars, type Raw, type RawMap } from './raw.js';
import { kindFor } from './resource.js';
import { editScalars, offsetOf } from './scalars.js';
import { instancesOf } from './template.js';
import { type Substitute, substituter, usesVariable } from './variables.js';

/** A document for one environment, or one instance of a template. Its scalars are all text. */
type Expansion = Omit<Slotted, 'slots'> & { source: Source; manifest: JsonObject; slots: ManifestSlot[] };

const filledIn = (raw: Raw, substitute?: Substitute): Json =>
  mapScalars(raw, (scalar) =>
    typeof scalar === 'string' && substitute ? filledIn(substitute(scalar, [])) : String(scalar),
  );

/** Each manifest that a document can stand for. A variable that is not set stays as it is written. */
function manifestsOf({ text }: Source, document: RawMap, project: ProjectFile): JsonObject[] {
  if (!text.includes('${')) return [filledIn(document) as JsonObject];
  const { forEach, overrides = {}, ...base } = document;
  return project.environments.flatMap((environment) => {
    const { name, vars } = environment;
    const override = isRawMap(overrides) ? own(overrides, name) : undefined;
    const here = override ? { ...base, overrides: { [name]: override } } : base;
    const instances = forEach === undefined ? [undefined] : instancesOf(forEach, project, environment).instances;
    return instances.map(
      (instance) =>
        filledIn(here, substituter({ environment: name, values: vars, each: instance?.each }, [])) as JsonObject,
    );
  });
}

function expansionsOf(source: Source, project: ProjectFile): Expansion[] {
  const { value, diagnostics } = readDocument(source);
  const problem = diagnostics.find(isError);
  if (problem) throw new SfplanError(problem.code, problem.message, diagnostics.filter(isError));
  const kind = isRawMap(value) && kindFor(value);
  if (!isRawMap(value) || !kind || 'code' in kind) return [];
  return manifestsOf(source, value, project).map((manifest) => ({
    source,
    manifest,
    address: addressOf(kind.name, String(manifest.name)),
    label: asText(manifest.label),
    filterLogic: [manifest, ...asObjects(manifest.blocks)].map(({ filterLogic }) => filterLogic).join(' '),
    slots: slotsOfManifest(kind.name, manifest),
  }));
}

/** Throws unless each slot of the edited document has the text that was asked for, or else the one that it had. */
function readBack(edited: Source, project: ProjectFile, before: Expansion[], textFor: (slot: Slot) => string): void {
  const texts = (all: Expansion[], of: (slot: Slot) => string): string =>
    unique(
      all.flatMap(({ slots }) =>
        slots.map((slot) => `${formatPath(slot.isKey ? slot.path.slice(0, -1) : slot.path)} ${of(slot)}`),
      ),
    )
      .sort()
      .join('\n');
  if (texts(expansionsOf(edited, project), ({ text }) => text) === texts(before, textFor)) return;
  const message = `${edited.file} would not read back as it was meant, so no file was written. Edit it by hand, and run this again.`;
  throw new SfplanError('read-back', message);
}

function open(project: ProjectFile, file: string, mention: RegExp, unwritten?: string): SlotFile | undefined {
  const path = join(project.dir, file);
  const { text, encoding } = unwritten ? { text: unwritten, encoding: 'utf-8' as const } : readText(path, file);
  // An escape in double quotes can spell any letter.
  const mayMention = (part: string): boolean => mention.test(part) || usesVariable(part) || /\\[xuU]/.test(part);
  if (!mayMention(text)) return undefined;
  const sources = splitDocuments(file, text).filter((source) => mayMention(source.text));
  const documents = sources.map((source) => ({ source, expansions: expansionsOf(source, project) }));
  const items = documents.flatMap(({ expansions }) => expansions);
  const sourceOf = new Map(items.flatMap(({ source, slots }) => slots.map((slot): [Slot, Source] => [slot, source])));

  function rewrite(texts: Map<Slot, string>): Rewritten {
    const refused = new Map<Slot, string>();
    const edits = documents.flatMap(({ source, expansions }): Edit[] => {
      if (!expansions.some(({ slots }) => slots.some((slot) => texts.has(slot)))) return [];
      const edited = { ...source, text: editScalars(source, expansions, texts, refused) };
      readBack(edited, project, expansions, (slot) => (refused.has(slot) ? undefined : texts.get(slot)) ?? slot.text);
      return [{ start: source.offset, end: source.offset + source.text.length, text: edited.text }];
    });
    const after = withEdits(text, edits);
    return { before: text, after, bytes: encode(after, encoding), refused };
  }
  function lineOf(slot: Slot): number {
    const source = sourceOf.get(slot) as Source;
    return positionAt(source, offsetOf(source, slot as ManifestSlot)).line ?? 1;
  }
  return { path, file, items, lineOf, rewrite };
}

/** A file is parsed only if its text matches `mention`, or has a variable that might. */
export function openManifests(project: ProjectFile, mention: RegExp, unwritten?: LoadOptions['unwritten']): Opened {
  const diagnostics: Diagnostic[] = [];
  const files = manifestFiles(project, { allowEmpty: true, unwritten }, diagnostics).flatMap((file) => {
    try {
      return open(project, file, mention, unwritten?.get(file)) ?? [];
    } catch (thrown) {
      if (!(thrown instanceof SfplanError)) throw thrown;
      diagnostics.push(...thrown.diagnostics);
      return [];
    }
  });
  return { files, diagnostics };
}
