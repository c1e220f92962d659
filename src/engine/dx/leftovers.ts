// The files that an export makes out of date.
import { isFolder, keyOf } from '../../core/address.js';
import { foldersAround, placeAddress } from '../../dx/folders.js';
import type { DxFile } from '../../dx/layout.js';
import { among } from '../plan/intent.js';
import type { Exporting } from './outputs.js';
import { exportBaseOf, isAsExported } from './overwrites.js';

export type Leftovers = {
  /** A manifest can give each of these again: its item has a new file, or is not for this environment. */
  removed: DxFile[];
  /** An export wrote these, and no manifest does now. Each may be the only copy, so it stays. */
  stale: DxFile[];
};

export function leftoversOf(exporting: Exporting): Leftovers {
  const { outputs, others, manifests } = exporting;
  const excludedBy = (file: DxFile): string | undefined => manifests.excluded.get(keyOf(placeAddress(file)))?.by;
  const isDeclared = among(manifests.resources.map(({ address }) => address));
  const earlier = others.filter(
    (file) => exportBaseOf(exporting, file) && !isDeclared(placeAddress(file)) && excludedBy(file) !== 'forget',
  );
  const skipped = new Set(earlier.filter((file) => excludedBy(file) && isAsExported(exporting, file)));

  // A renamed folder's old file stays for the sake of the unmanaged files in its old directory.
  const inUse = new Set(
    others.flatMap((file) => (skipped.has(file) ? [] : foldersAround(file))).map((one) => keyOf(placeAddress(one))),
  );
  const isNeeded = (file: DxFile): boolean =>
    isFolder(file.kind) && inUse.has(keyOf(placeAddress(file))) && !isDeclared(placeAddress(file));
  const superseded = [...outputs.flatMap(({ left }) => left), ...skipped];
  return {
    removed: superseded.filter((file) => !isNeeded(file)),
    stale: [...earlier.filter((file) => !skipped.has(file)), ...superseded.filter(isNeeded)],
  };
}
