// What the resolver can learn from the Salesforce DX project around an sfplan project.
import { findDxProject } from '../../../dx/project.js';
import { type Source, sourceOf } from '../../../fields/index.js';
import type { ProjectFile } from '../../../manifest/project.js';

/** `orgNamespace` is that of an org which builds a package. A broken field file still gives its field's name. */
export async function fieldSourceOf(project: ProjectFile, orgNamespace?: string): Promise<Source> {
  const dx = findDxProject(project.dir);
  const fields = dx ? (await import('../../../dx/schema.js')).readSchema({ dir: dx.dir, shown: '.' }).fields : [];
  return sourceOf(fields, dx?.namespace ?? orgNamespace);
}
