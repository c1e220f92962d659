// When a manifest and its XML file get the same edit, their merge base moves on with them. Otherwise the next edit of
// either side is a conflict, and an XML file that goes back to the old value counts as unchanged.
import { join } from 'node:path';
import { keyOf } from '../../core/address.js';
import type { Tree } from '../../dx/tree.js';
import { sourcesWithBases } from '../../manifest/bases.js';
import { writeFiles } from '../../manifest/files.js';
import type { ProjectFile } from '../../manifest/project.js';
import { agrees } from './check.js';
import { prepareExport } from './outputs.js';
import { basesAfter, exportBaseOf } from './overwrites.js';

/** Moves on the base of each of these XML files that has one, and that says what its manifest says for an environment. */
export async function recordInStep(project: ProjectFile, tree: Tree, paths: string[]): Promise<void> {
  if (sourcesWithBases(project.dir).length === 0) return;
  const waiting = new Set(paths);
  for (const environment of project.environments) {
    if (waiting.size === 0) return;
    const exporting = await prepareExport({ project, environment }, tree);
    const inStep = exporting.outputs.filter(
      (output) =>
        output.replaced.length > 0 &&
        output.files.every(
          (file) =>
            waiting.has(join(tree.dir, file.path)) &&
            (exporting.importBases.has(keyOf(output.resource.address)) || exportBaseOf(exporting, file)) &&
            agrees(exporting, output, file),
        ),
    );
    await writeFiles(inStep.flatMap((output) => basesAfter(exporting, output)));
    for (const { path } of inStep.flatMap(({ files }) => files)) waiting.delete(join(tree.dir, path));
  }
}
