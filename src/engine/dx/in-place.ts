// An export over the very files that were imported. It loses no edit made in them, and is the next merge's base.
import { join } from 'node:path';
import { keyOf } from '../../core/address.js';
import { type Diagnostic, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { equal, type Json } from '../../core/json.js';
import type { Spec } from '../../core/plan.js';
import type { DxFile } from '../../dx/layout.js';
import { shownIn, type Tree } from '../../dx/tree.js';
import { basePath, baseText } from '../../manifest/bases.js';
import type { FileChange } from '../../manifest/files.js';
import type { EncodeContext } from '../../xml/codec.js';
import type { Workspace } from '../session.js';
import type { Output } from './export.js';
import { baseFile, DX, dxSource, inCommonNames } from './source.js';

/** The bases to write with the export. Throws if a file holds an edit that its manifest has not seen. */
export async function basesAfter(
  { project, environment }: Pick<Workspace, 'project' | 'environment'>,
  tree: Tree,
  outputs: Output[],
  context: EncodeContext,
): Promise<FileChange[]> {
  const overwriting = outputs.filter(({ replaced, left }) => replaced.length + left.length > 0);
  if (overwriting.length === 0) return [];
  const { bases } = dxSource(project);
  const { readSpec } = await import('../../dx/read.js');
  const unseen: Diagnostic[] = [];

  /** A file that cannot be read may hold anything. */
  function isAmong(file: DxFile, { codec, resource }: Output, specs: (Spec | undefined)[]): boolean {
    const asXml = (spec: Spec): Json => JSON.stringify(codec.encode(spec, context));
    try {
      const held = inCommonNames(resource.address, readSpec(tree, file, codec, context), environment);
      return specs.some((spec) => spec && (equal(spec, held) || asXml(spec) === asXml(held)));
    } catch (thrown) {
      if (thrown instanceof SfplanError) return false;
      throw thrown;
    }
  }

  const changes = overwriting.flatMap((output): FileChange[] => {
    const { resource, place, codec, replaced, left, paths } = output;
    const { address } = resource;
    const spec = inCommonNames(address, resource.spec, environment);
    const base = bases.get(keyOf(address));
    const file = [...replaced, ...left].find(({ path }) => baseFile(project, tree, path) === base?.file);
    if (!base || !file) return [];
    if (!isAmong(file, output, [base.spec, spec])) {
      const message = `This file has changed since it was imported, and the export would lose that. Run \`sfplan import --dx ${tree.shown}\` to merge it, or delete the file. Nothing was written.`;
      unseen.push({ severity: 'error', code: 'not-imported', message, address, file: shownIn(tree, file.path) });
    }
    const path = replaced.includes(file) ? file.path : (paths[0] ?? '');
    // As the next import will read it, which for a REST manifest is not as it is declared.
    const written = equal(spec, base.spec)
      ? spec
      : codec.decode(codec.encode(spec, context), { ...context, file: path, folder: place.folders.at(-1) });
    const text = baseText({ ...base, file: baseFile(project, tree, path), spec: written });
    return text === baseText(base) ? [] : [{ path: join(project.dir, basePath(DX, base.address)), content: text }];
  });
  throwOnErrors(unseen);
  return changes;
}
