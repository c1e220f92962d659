// Changes to a project's files, gathered first and written together.

import { join } from 'node:path';
import { errorFrom, failure, SfplanError } from '../core/diagnostics.js';
import { compact, equal, type JsonObject, mapValues } from '../core/json.js';
import { groupBy } from '../core/lists.js';
import { withEdits } from '../text/patch.js';
import { type Source, splitDocuments } from './documents.js';
import { editDocument } from './edit.js';
import { type Encoding, readText, writeFiles } from './files.js';
import type { Origin } from './locate.js';
import { type Additions, noAdditions, withAdditions } from './portable.js';
import { type Environment, PROJECT_FILE, type ProjectFile, readProject } from './project.js';
import { textOf } from './raw.js';
import { documentYaml } from './render-yaml.js';

export type Draft = {
  created: Map<string, string>;
  /** An empty text removes the document. */
  edited: { source: Origin; text: string }[];
  additions: Additions;
  /** Merge bases by path. One with no text is deleted. */
  bases: Map<string, string | undefined>;
};

/** Manifests and sfplan.yaml. Merge bases are not listed. */
export type Written = { created: string[]; updated: string[]; removed: string[] };

export const newDraft = (): Draft => ({ created: new Map(), edited: [], additions: noAdditions(), bases: new Map() });

type Replacement = { file: string; text: string; encoding?: Encoding };

function editedFile(project: ProjectFile, file: string, edits: Draft['edited']): Replacement {
  const { text, encoding } = readText(join(project.dir, file), file);
  if (!edits.every(({ source }) => text.startsWith(source.text, source.offset)))
    throw new SfplanError('stale', `${file} changed while sfplan was working. No file was written; run this again.`);
  const spans = edits.map(({ source, text }) => ({
    start: source.offset,
    end: source.offset + source.text.length,
    text,
  }));
  return { file, text: withEdits(text, spans), encoding };
}

function projectFileWith(project: ProjectFile, environment: Environment, additions: Additions): Replacement[] {
  const added = compact(additions);
  if (Object.keys(added).length === 0) return [];
  const [source] = splitDocuments(PROJECT_FILE, readText(join(project.dir, PROJECT_FILE), PROJECT_FILE).text) as [
    Source,
  ];
  const under = (settings: JsonObject): JsonObject => ({ environments: { [environment.name]: settings } });
  const text = editDocument(source.text, under({}), under(added));
  const replacement = editedFile(project, PROJECT_FILE, [{ source, text }]);
  // An anchor or an alias could have made the edit mean more, or less, than it says.
  const meaning = (item: Environment): unknown =>
    compact({ ...item, vars: mapValues(item.vars, (value) => textOf(value) ?? JSON.stringify(value)) });
  const expected = project.environments.map((item) =>
    item.name === environment.name ? withAdditions(item, additions) : item,
  );
  if (equal(readProject(project.dir, replacement.text).environments.map(meaning), expected.map(meaning)))
    return [replacement];
  const message = `No file was written. Add this to ${PROJECT_FILE}, and run the command again:`;
  const related = documentYaml(under(added))
    .trimEnd()
    .split('\n')
    .map((line) => ({ message: line }));
  throw errorFrom({ ...failure('needs-settings', message), related });
}

/** Writes all of the draft, or none of it. A file goes with its last document. */
export async function writeDraft(project: ProjectFile, environment: Environment, draft: Draft): Promise<Written> {
  if (draft.edited.some(({ source }) => source.instance))
    throw new Error('A template cannot be edited for one of its instances');
  const replaced = [
    ...projectFileWith(project, environment, draft.additions),
    ...[...groupBy(draft.edited, ({ source }) => source.file)].map(([file, edits]) => editedFile(project, file, edits)),
  ];
  const updated = replaced.filter(({ text }) => text.trim() !== '');
  const removed = replaced.filter(({ text }) => text.trim() === '').map(({ file }) => file);
  const at = (file: string): string => join(project.dir, file);
  await writeFiles([
    ...updated.map(({ file, text, encoding }) => ({ path: at(file), content: text, encoding })),
    ...removed.map((file) => ({ path: at(file) })),
    // Bases go last: a base that was ahead of its manifest would pass an edit off as taken.
    ...[...draft.created, ...draft.bases].map(([file, content]) => ({ path: at(file), content })),
  ]);
  return {
    created: [...draft.created.keys()].sort(),
    updated: updated.map(({ file }) => file).sort(),
    removed: removed.sort(),
  };
}
