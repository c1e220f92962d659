// Writes a project's manifests as Salesforce XML. It needs no org.
import { readFileSync, rmdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type Diagnostic, throwOnErrors } from '../../core/diagnostics.js';
import { mapValues } from '../../core/json.js';
import { compareText } from '../../core/lists.js';
import { requireInside, shownIn, type Tree } from '../../dx/tree.js';
import { type FileChange, writeFiles } from '../../manifest/files.js';
import { countsOf } from '../import/import.js';
import type { Workspace } from '../session.js';
import { exportNotices } from './export-notices.js';
import { leftoversOf } from './leftovers.js';
import { type Exporting, prepareExport } from './outputs.js';
import { basesAfter, removalOf, unseenEdits } from './overwrites.js';

export type Exported = {
  ok: true;
  environment: string;
  /** As it was given. The paths in `files` start with it. */
  directory: string;
  addresses: string[];
  counts: Record<string, number>;
  /** `removed`: files in a folder, or under a name, that their item has left. `stale`: earlier output that has no manifest now. */
  files: Record<'created' | 'updated' | 'unchanged' | 'removed' | 'stale', string[]>;
  leftOut: Exporting['leftOut'];
  diagnostics: Diagnostic[];
};

const holds = (path: string, bytes: Buffer): boolean =>
  statSync(path).size === bytes.length && readFileSync(path).equals(bytes);

function removeEmptyDirectories({ dir }: Tree, removed: string): void {
  try {
    for (let path = posix.dirname(removed); path !== '.'; path = posix.dirname(path)) rmdirSync(join(dir, path));
  } catch {
    // It holds something else.
  }
}

export async function exportDx(workspace: Pick<Workspace, 'project' | 'environment'>, tree: Tree): Promise<Exported> {
  const exporting = await prepareExport(workspace, tree);
  const { environment, outputs, leftOut } = exporting;
  const targets = outputs.flatMap(({ files }) => files.map(({ path }) => path));
  const present = requireInside(tree, targets);
  const paths: Exported['files'] = { created: [], updated: [], unchanged: [], removed: [], stale: [] };
  const writes: FileChange[] = [];
  const edits: Diagnostic[] = [];
  for (const output of outputs) {
    const { files, replaced, left, bytes } = output;
    const changed = files.filter(({ path }) => {
      const state = !present.has(path) ? 'created' : holds(join(tree.dir, path), bytes) ? 'unchanged' : 'updated';
      paths[state].push(path);
      return state !== 'unchanged';
    });
    writes.push(...changed.map(({ path }) => ({ path: join(tree.dir, path), content: bytes })));
    edits.push(...unseenEdits(exporting, output, [...replaced.filter((file) => changed.includes(file)), ...left]));
  }
  throwOnErrors(edits);

  const { removed, stale } = leftoversOf(exporting);
  const diagnostics = exportNotices(exporting, { removed, stale }, paths.created);
  await writeFiles([
    ...writes,
    ...outputs.flatMap((output) => basesAfter(exporting, output)),
    ...removed.flatMap((file) => removalOf(exporting, file)),
  ]);
  for (const { path } of removed) removeEmptyDirectories(tree, path);

  paths.removed = removed.map(({ path }) => path);
  paths.stale = stale.map(({ path }) => path);
  const files = mapValues(paths, (list) => list.map((path) => shownIn(tree, path)).sort(compareText)) as typeof paths;
  const addresses = outputs.map(({ resource }) => resource.address);
  const [directory, counts] = [tree.shown, countsOf(addresses)];
  return { ok: true, environment: environment.name, directory, addresses, counts, files, leftOut, diagnostics };
}
