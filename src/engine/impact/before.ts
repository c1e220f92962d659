// What the files that a branch changed used to define. They are copied out of git, so that the usual readers serve.
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, posix, relative } from 'node:path';
import { SfplanError } from '../../core/diagnostics.js';
import { DX_PROJECT_FILE, type DxProject, FORCEIGNORE, isWithin } from '../../dx/project.js';
import { readSchema, type Schema, schemaFileAt } from '../../dx/schema.js';
import { listXml, openXml } from '../../dx/slot-files.js';
import { projectOf, type Tree } from '../../dx/tree.js';
import type { Departure } from '../../git/since.js';
import type { Opened } from '../../kinds/slots/slot.js';
import { shownPath } from '../../manifest/files.js';
import { PROJECT_FILE, readProject } from '../../manifest/project.js';
import { openManifests } from '../../manifest/slot-files.js';

/** A report or dashboard, among others. */
export type Declared = { address: string; label?: string; file: string };

/** A file that was broken then gives no more than its name: mending it must not fail. */
export type Before = { schema: Schema; inXml: Declared[]; inManifests: Declared[] };

export const EVERYTHING = /(?:)/;

const SETTINGS = [DX_PROJECT_FILE, FORCEIGNORE, PROJECT_FILE];
const ITEM = /\.(report|dashboard)(-meta\.xml)?$/;
const MANIFEST = /\.ya?ml$/i;

export const declaredIn = ({ files }: Opened): Declared[] =>
  files.flatMap(({ file, items }) => items.map(({ address, label }) => ({ address, label, file })));

function pathsToCopy({ top, paths, changed }: Departure, project: DxProject | undefined): string[] {
  // A variable in sfplan.yaml can give a template its instances.
  const hasNewSettings = [...changed].some((path) => posix.basename(path) === PROJECT_FILE);
  return paths.filter((path) => {
    if (SETTINGS.includes(posix.basename(path))) return true;
    if (MANIFEST.test(path)) return hasNewSettings || changed.has(path);
    if (!changed.has(path)) return false;
    const isThere = existsSync(join(top, path));
    // A file that .forceignore now hides is not deployed, and its field stays in the org.
    return ITEM.test(path) ? !isThere : schemaFileAt(path) && !(isThere && project?.isIgnored(join(top, path)));
  });
}

function manifestsIn(dir: string): Declared[] {
  try {
    return declaredIn(openManifests(readProject(dir), EVERYTHING));
  } catch (thrown) {
    if (thrown instanceof SfplanError) return [];
    throw thrown;
  }
}

/** `projects` are the directories that have an sfplan.yaml. Files are named as seen from `from`. */
export async function readBefore(departure: Departure, tree: Tree, projects: string[], from: string): Promise<Before> {
  const copy = mkdtempSync(join(tmpdir(), 'sfplan-'));
  const inCopy = (dir: string): string => join(copy, relative(departure.top, dir));
  try {
    const paths = pathsToCopy(departure, projectOf(tree)).filter(
      (path) => !path.includes('\n') && isWithin(copy, join(copy, path)),
    );
    for (const [i, bytes] of (await departure.read(paths)).entries()) {
      const path = join(copy, paths[i] as string);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, bytes);
    }
    const old = { ...tree, dir: inCopy(tree.dir) };
    mkdirSync(old.dir, { recursive: true });
    const { files } = await listXml(old);
    const labels = new Map(declaredIn(openXml(old, files, EVERYTHING)).map(({ address, label }) => [address, label]));
    const inXml = files.map(({ address, path }) => ({
      address,
      label: labels.get(address),
      file: posix.join(tree.shown, path),
    }));
    const inManifests = projects
      .filter((dir) => isWithin(departure.top, dir))
      .flatMap((dir) =>
        manifestsIn(inCopy(dir)).map((item) => ({ ...item, file: shownPath(from, join(dir, item.file)) })),
      );
    return { schema: readSchema(old), inXml, inManifests };
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}
