// What the resolver can learn from the Salesforce DX project around an sfplan project.
import { findDxProject } from '../../../dx/project.js';
import { type Source, sourceOf } from '../../../fields/index.js';
import type { ProjectFile } from '../../../manifest/project.js';

/** `orgNamespace` is that of an org which builds a package. */
export const fieldSourceOf = (project: ProjectFile, orgNamespace?: string): Source =>
  sourceOf([], findDxProject(project.dir)?.namespace ?? orgNamespace);
