// The DX source and the manifests around a directory: where to search, and what the field files say.
import { basename, dirname, join, resolve } from 'node:path';
import { type Diagnostic, hasCode } from '../../core/diagnostics.js';
import { unique } from '../../core/lists.js';
import { findDxProject } from '../../dx/project.js';
import { readSchema, type Schema } from '../../dx/schema.js';
import { projectOf, requireDirectory, type Tree, walk } from '../../dx/tree.js';
import type { Opened } from '../../kinds/slots/slot.js';
import { shownPath } from '../../manifest/files.js';
import type { LoadOptions } from '../../manifest/load.js';
import { findProject, PROJECT_FILE, readProject } from '../../manifest/project.js';
import { openManifests } from '../../manifest/slot-files.js';

export type Repository = {
  whole: Tree;
  /** Part of `whole`, or all of it. A field in one package directory may have its reports in another. */
  searched: Tree;
  schema: Schema;
  namespace?: string;
  /** The directory of the sfplan.yaml at or above the working directory, or else of each one in `whole`. */
  projects: string[];
};

/** Messages name its files as seen from `from`. */
export const treeAt = (dir: string, from: string): Tree => ({ dir, shown: shownPath(from, dir) || '.' });

const projectsIn = (tree: Tree): string[] =>
  walk({ ...tree, isWhole: true }, (path) =>
    basename(path) === PROJECT_FILE ? join(tree.dir, dirname(path)) : undefined,
  ).files;

/** With no `dx`, all of the DX project at or above `dir`, or failing that all of `fallback`. */
export function repositoryAt(dir: string, dx: string | undefined, fallback: string): Repository {
  const searched = treeAt(dx ?? findDxProject(dir)?.dir ?? fallback, dir);
  requireDirectory(searched);
  const whole = treeAt(projectOf(searched)?.dir ?? searched.dir, dir);
  const schema = readSchema(whole);
  // The project may lie below the directory.
  const [first] = schema.fields;
  const project = projectOf(whole) ?? (first && findDxProject(dirname(resolve(dir, first.file)), dir));
  const nearest = nearestProject(dir);
  return { whole, searched, schema, namespace: project?.namespace, projects: nearest ? [nearest] : projectsIn(whole) };
}

/** The directory of the sfplan.yaml at or above `dir`, if there is one. */
export function nearestProject(dir: string): string | undefined {
  try {
    return findProject(dir);
  } catch (thrown) {
    if (hasCode(thrown, 'no-project')) return undefined;
    throw thrown;
  }
}

/** Joins the sources of regular expressions. */
export const anyOf = (mentions: string[]): RegExp => new RegExp(unique(mentions).join('|'), 'i');

export const joined = (all: Opened[]): Opened => ({
  files: all.flatMap(({ files }) => files),
  diagnostics: all.flatMap(({ diagnostics }) => diagnostics),
});

/** The manifests of these projects whose text matches, named as seen from `from`. */
export const manifestsAt = (
  projects: string[],
  from: string,
  mention: RegExp,
  unwritten?: LoadOptions['unwritten'],
): Opened =>
  joined(
    projects.map((dir) => {
      const shown = <T extends Pick<Diagnostic, 'file'>>(one: T): T => ({
        ...one,
        file: shownPath(from, join(dir, one.file ?? '')),
      });
      const { files, diagnostics } = openManifests(readProject(dir), mention, unwritten);
      return { files: files.map(shown), diagnostics: diagnostics.map(shown) };
    }),
  );
