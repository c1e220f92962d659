// What a DX project holds besides reports: pages and layouts that show them, and files that define their fields.
import { type Diagnostic, isError } from '../../core/diagnostics.js';
import { readPages } from '../../dx/pages.js';
import { findDxProject } from '../../dx/project.js';
import { readSchema } from '../../dx/schema.js';
import { projectOf, shownIn, type Tree } from '../../dx/tree.js';
import { sourceOf } from '../../fields/index.js';
import { shownPath } from '../../manifest/files.js';
import type { ProjectFile } from '../../manifest/project.js';
import type { Unseen } from '../admin/questions/answer.js';
import type { Holdings } from './holdings.js';

type Surroundings = Pick<Holdings, 'showings' | 'fields' | 'fieldFiles' | 'lacksUses' | 'unseen'>;

export function asUnseen(diagnostic: Diagnostic): Unseen {
  const { address, file, line, message } = diagnostic;
  const where = file ? `${file}${line ? `:${line}` : ''}: ` : '';
  return { address, message: where + message, failed: isError(diagnostic) || undefined };
}

function surroundingsIn(tree: Tree, namespace: string | undefined): Surroundings {
  const [pages, schema] = [readPages(tree), readSchema(tree)];
  return {
    showings: pages.showings,
    fields: sourceOf(schema.fields, namespace),
    fieldFiles: new Map(schema.fields.map((file) => [`${file.object}.${file.field}`.toLowerCase(), file])),
    lacksUses: pages.diagnostics.some(isError),
    unseen: [...pages.diagnostics, ...schema.diagnostics].map(asUnseen),
  };
}

/** Of the whole DX project, since a page may be in another package directory than the report that it shows. */
export function surroundingsOfDx(tree: Tree): Surroundings {
  const dx = projectOf(tree);
  return surroundingsIn(dx ? { dir: dx.dir, shown: shownIn(tree, shownPath(tree.dir, dx.dir)) } : tree, dx?.namespace);
}

/** Of the DX project around an sfplan project, if there is one. `orgNamespace` is that of an org which builds a package. */
export function surroundingsOf({ dir }: ProjectFile, orgNamespace?: string): Surroundings {
  const dx = findDxProject(dir);
  if (dx) return surroundingsIn({ dir: dx.dir, shown: shownPath(dir, dx.dir) || '.' }, dx.namespace ?? orgNamespace);
  return { showings: [], fields: sourceOf([], orgNamespace), fieldFiles: new Map(), lacksUses: false, unseen: [] };
}
