// An export loses no edit. It replaces or removes a file only if that says what the manifest says, or what it said when
// it was last imported or exported.

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { keyOf } from '../../core/address.js';
import { type Diagnostic, unlessInvalid } from '../../core/diagnostics.js';
import { asObjects, asText, equal } from '../../core/json.js';
import type { Spec } from '../../core/plan.js';
import { placeAddress } from '../../dx/folders.js';
import type { DxFile } from '../../dx/layout.js';
import { isWithin } from '../../dx/project.js';
import { readSpec } from '../../dx/read.js';
import { shownIn } from '../../dx/tree.js';
import { kindOf } from '../../kinds/index.js';
import { type Base, basePath, baseText } from '../../manifest/bases.js';
import type { FileChange } from '../../manifest/files.js';
import type { XmlCodec } from '../../xml/codec.js';
import { writeXml } from '../../xml/write.js';
import { formerAddresses } from '../merge/renames.js';
import { type ExportBase, exportBasePath } from './export-bases.js';
import type { Exporting, Output } from './outputs.js';
import { baseFile, DX, inCommonNames } from './source.js';

/** Undefined for a file that cannot be read, and so may hold anything. */
export const specIn = ({ tree, codecs, context }: Exporting, file: DxFile): Spec | undefined =>
  unlessInvalid(() => readSpec(tree, file, codecs.get(file.kind) as XmlCodec, context));

/** Whether `spec` would be written as the file that holds `held`, allowing for what manifests have renamed or moved since. */
function saysTheSame({ codecs, context, nameNow }: Exporting, file: DxFile, held: Spec, spec?: Spec): boolean {
  if (!spec || equal(spec, held)) return spec !== undefined;
  const asNow = (one: Spec): Spec => kindOf(placeAddress(file)).mapRefs(one, nameNow);
  // A widget that gives no folder follows its report.
  const widgets = asObjects(asNow(held).widgets);
  const reportFolder = (name: string): string | undefined =>
    asText(widgets.find(({ report }) => report === name)?.reportFolder) ?? context.reportFolder?.(name);
  const asFile = (one: Spec): string => {
    const xml = (codecs.get(file.kind) as XmlCodec).encode(one, { ...context, reportFolder });
    return `${keyOf(asText(one.folder ?? one.parent) ?? '')}\n${writeXml(xml)}`;
  };
  return unlessInvalid(() => asFile(asNow(spec)) === asFile(asNow(held))) === true;
}

export const exportBaseOf = ({ project, tree, exportBases }: Exporting, file: DxFile): ExportBase | undefined =>
  exportBases.get(exportBasePath(baseFile(project, tree, file.path), placeAddress(file)));

export const isAsExported = (exporting: Exporting, file: DxFile, held = specIn(exporting, file)): boolean =>
  held !== undefined && saysTheSame(exporting, file, held, exportBaseOf(exporting, file)?.spec);

/** The item's base from an import, and the file that it was read from, which may have been moved within this directory. */
function importOf(
  { project, tree, importBases }: Exporting,
  { resource, replaced, left }: Output,
): { base: Base; file: DxFile } | undefined {
  const base = [resource.address, ...formerAddresses(resource)]
    .map((known) => importBases.get(keyOf(known)))
    .find(Boolean);
  if (!base?.file) return undefined;
  const files = [...replaced, ...left];
  const was = resolve(project.dir, base.file);
  const hasMoved = isWithin(tree.dir, was) && !existsSync(was);
  const file = hasMoved ? files[0] : files.find(({ path }) => baseFile(project, tree, path) === base.file);
  return file && { base, file };
}

/** An error for each of these files of an item that holds an edit which its manifest has not seen. */
export function unseenEdits(exporting: Exporting, output: Output, files: DxFile[]): Diagnostic[] {
  const { tree, environment } = exporting;
  const { address, spec } = output.resource;
  const imported = files.length > 0 ? importOf(exporting, output) : undefined;
  const common = (one: Spec): Spec => inCommonNames(address, one, environment);

  function isAccountedFor(file: DxFile): boolean {
    const held = specIn(exporting, file);
    if (!held) return false;
    // A subfolder that is stored flat is in its place, though its path names no parent.
    const declared = output.replaced.includes(file) && spec.parent ? { ...spec, parent: held.parent } : spec;
    const known = [common(declared), file === imported?.file ? imported.base.spec : undefined];
    return isAsExported(exporting, file, held) || known.some((one) => saysTheSame(exporting, file, common(held), one));
  }

  return files
    .filter((file) => !isAccountedFor(file))
    .map((file) => {
      const why =
        file === imported?.file || exportBaseOf(exporting, file)
          ? 'has changed since it was last imported or exported'
          : 'differs from its manifest, and sfplan has no record of writing or importing it';
      const message = `This file ${why}. The export would lose that. Run \`sfplan import --dx ${tree.shown}\` to merge it, or delete the file. Nothing was written.`;
      return { severity: 'error', code: 'not-imported', message, address, file: shownIn(tree, file.path) };
    });
}

/** The deletion of a file, and of the record that an export wrote it. */
export function removalOf(exporting: Exporting, file: DxFile): FileChange[] {
  const base = exportBaseOf(exporting, file);
  const record = base ? [{ path: join(exporting.project.dir, exportBasePath(base.file, base.address)) }] : [];
  return [{ path: join(exporting.tree.dir, file.path) }, ...record];
}

/** The bases to write with an item's files, so that either side can be edited next. */
export function basesAfter(exporting: Exporting, output: Output): FileChange[] {
  const { project, environment, tree, context, exportBases } = exporting;
  const { resource, codec, xml, files } = output;
  const { address } = resource;
  const imported = importOf(exporting, output);
  const importedPath = imported && (files.find(({ path }) => path === imported.file.path) ?? files[0])?.path;
  const at = (path: string): string => join(project.dir, path);

  return files.flatMap(({ path, folders }) => {
    const file = baseFile(project, tree, path);
    // As the next import will read it, which for a REST manifest is not as it is declared.
    const spec = codec.decode(xml, { ...context, file, folder: folders.at(-1) });
    const changes: FileChange[] = [];
    let isCovered = false;
    if (imported && path === importedPath) {
      const { base } = imported;
      const declared = inCommonNames(address, resource.spec, environment);
      const common = equal(declared, base.spec) ? declared : inCommonNames(address, spec, environment);
      const text = baseText({ ...base, address, file, spec: common });
      if (keyOf(base.address) !== keyOf(address)) changes.push({ path: at(basePath(DX, base.address)) });
      if (text !== baseText(base)) changes.push({ path: at(basePath(DX, address)), content: text });
      // With no name mapped, the import's base says all that the export's would.
      isCovered = equal(declared, resource.spec);
    }
    const recordPath = exportBasePath(file, address);
    const earlier = exportBases.get(recordPath);
    const content = isCovered ? undefined : baseText({ address, file, spec });
    return content === (earlier && baseText(earlier)) ? changes : [...changes, { path: at(recordPath), content }];
  });
}
