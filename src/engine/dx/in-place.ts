// An export over the very files that were imported. It loses no edit made in them, and is the next merge's base.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { keyOf } from '../../core/address.js';
import { type Diagnostic, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { asObjects, asText, equal } from '../../core/json.js';
import type { Rename } from '../../core/kind.js';
import type { Spec } from '../../core/plan.js';
import type { DxFile } from '../../dx/layout.js';
import { isWithin, shownIn, type Tree } from '../../dx/tree.js';
import { kindOf } from '../../kinds/index.js';
import { type Base, basePath, baseText } from '../../manifest/bases.js';
import type { FileChange } from '../../manifest/files.js';
import type { EncodeContext } from '../../xml/codec.js';
import { writeXml } from '../../xml/write.js';
import { formerAddresses } from '../merge/renames.js';
import type { Workspace } from '../session.js';
import type { Output } from './export.js';
import { baseFile, DX, dxSource, inCommonNames } from './source.js';

/** The bases to write with the export. Throws if a file holds an edit that its manifest has not seen. */
export async function basesAfter(
  { project, environment }: Pick<Workspace, 'project' | 'environment'>,
  tree: Tree,
  outputs: Output[],
  context: EncodeContext,
  nameNow: Rename,
): Promise<FileChange[]> {
  const overwriting = outputs.filter(({ replaced, left }) => replaced.length + left.length > 0);
  if (overwriting.length === 0) return [];
  const { bases } = dxSource(project);
  const { readSpec } = await import('../../dx/read.js');
  const unseen: Diagnostic[] = [];

  /** A file that cannot be read may hold anything. */
  function isAmong(file: DxFile, { codec, resource }: Output, specs: (Spec | undefined)[]): boolean {
    const asNow = (spec: Spec): Spec => kindOf(resource.address).mapRefs(spec, nameNow);
    try {
      const held = asNow(inCommonNames(resource.address, readSpec(tree, file, codec, context), environment));
      // A widget that gives no folder follows its report, which a manifest may have moved or renamed since.
      const reportFolder = (name: string): string | undefined =>
        asText(asObjects(held.widgets).find(({ report }) => report === name)?.reportFolder) ??
        context.reportFolder?.(name);
      const asFile = (spec: Spec): string =>
        `${keyOf(asText(spec.folder) ?? '')}\n${writeXml(codec.encode(spec, { ...context, reportFolder }))}`;
      return specs.some((spec) => spec && (equal(spec, held) || asFile(asNow(spec)) === asFile(held)));
    } catch (thrown) {
      if (thrown instanceof SfplanError) return false;
      throw thrown;
    }
  }

  /** The file that the base was read from, which someone may have moved within this directory since. */
  function importedFile({ file }: Base, files: DxFile[]): DxFile | undefined {
    if (!file) return undefined;
    const was = resolve(project.dir, file);
    const hasMoved = isWithin(tree.dir, was) && !existsSync(was);
    return hasMoved ? files[0] : files.find(({ path }) => baseFile(project, tree, path) === file);
  }

  const changes = overwriting.flatMap((output): FileChange[] => {
    const { resource, place, codec, replaced, left, paths } = output;
    const { address } = resource;
    const spec = inCommonNames(address, resource.spec, environment);
    const base = [address, ...formerAddresses(resource)].map((known) => bases.get(keyOf(known))).find(Boolean);
    const file = base && importedFile(base, [...replaced, ...left]);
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
    const text = baseText({ ...base, address, file: baseFile(project, tree, path), spec: written });
    if (text === baseText(base)) return [];
    const [from, to] = [base.address, address].map((known) => join(project.dir, basePath(DX, known))) as [
      string,
      string,
    ];
    return [...(from === to ? [] : [{ path: from }]), { path: to, content: text }];
  });
  throwOnErrors(unseen);
  return changes;
}
