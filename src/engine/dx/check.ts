// export --check: whether a directory's XML means what the manifests say. It writes nothing.
import { unlessInvalid } from '../../core/diagnostics.js';
import { equal } from '../../core/json.js';
import { compareText } from '../../core/lists.js';
import type { Spec } from '../../core/plan.js';
import { placeAddress } from '../../dx/folders.js';
import type { DxFile } from '../../dx/layout.js';
import { shownIn, type Tree } from '../../dx/tree.js';
import { writeXml } from '../../xml/write.js';
import type { Workspace } from '../session.js';
import { leftoversOf } from './leftovers.js';
import { type Exporting, type Output, prepareExport } from './outputs.js';
import { specIn, unseenEdits } from './overwrites.js';

/** `xml-changed`: the file holds an edit that its manifest has not seen. `stale`: no manifest gives the file any more. */
export type Mismatch = {
  address: string;
  file: string;
  reason: 'missing' | 'manifest-changed' | 'xml-changed' | 'stale';
};

export type Checked = {
  /** The two sides agree. */
  ok: boolean;
  environment: string;
  directory: string;
  addresses: string[];
  mismatches: Mismatch[];
  leftOut: Exporting['leftOut'];
};

/** Both sides are read and written again, which takes out layout, comments and what belongs to one org. */
export function agrees(exporting: Exporting, { codec, xml }: Output, file: DxFile): boolean {
  const { context } = exporting;
  const canonical = (spec: Spec): string => writeXml(codec.encode(spec, context));
  const held = specIn(exporting, file);
  const declared = codec.decode(xml, { ...context, file: file.path, folder: file.folders.at(-1) });
  return (
    held !== undefined &&
    (equal(held, declared) || unlessInvalid(() => canonical(held) === canonical(declared)) === true)
  );
}

export async function checkDx(workspace: Pick<Workspace, 'project' | 'environment'>, tree: Tree): Promise<Checked> {
  const exporting = await prepareExport(workspace, tree);
  const { environment, outputs, leftOut } = exporting;
  const mismatch = (file: DxFile, reason: Mismatch['reason']): Mismatch => ({
    address: placeAddress(file),
    file: shownIn(tree, file.path),
    reason,
  });
  const differing = outputs.flatMap((output) =>
    output.files.flatMap((file) => {
      if (!output.replaced.includes(file)) return mismatch(file, 'missing');
      if (agrees(exporting, output, file)) return [];
      return mismatch(file, unseenEdits(exporting, output, [file]).length > 0 ? 'xml-changed' : 'manifest-changed');
    }),
  );
  const { removed, stale } = leftoversOf(exporting);
  const mismatches = [...differing, ...[...removed, ...stale].map((file) => mismatch(file, 'stale'))];
  return {
    ok: mismatches.length === 0,
    environment: environment.name,
    directory: tree.shown,
    addresses: outputs.map(({ resource }) => resource.address),
    mismatches: mismatches.sort((a, b) => compareText(a.file, b.file)),
    leftOut,
  };
}
