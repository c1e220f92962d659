// A report or dashboard is not deleted from under a Lightning page or a layout of the repository.

import { addressOf, keyOf, nameOf } from '../../core/address.js';
import { formerName } from '../../core/decide.js';
import type { Diagnostic } from '../../core/diagnostics.js';
import { isRemoval } from '../../core/order.js';
import type { Change } from '../../core/plan.js';
import { sameName } from '../../core/words.js';
import type { Showing } from '../../dx/pages.js';
import type { Instance } from '../../kinds/kind.js';
import { shownPath } from '../../manifest/files.js';
import { nearestWith } from '../../manifest/find-files.js';
import { isFiled } from './api-names.js';
import { among, type Intent } from './intent.js';

/** Those of the DX project around this one. Without that, those of the git repository, which may hold one elsewhere. */
async function pagesAround(project: string): Promise<{ showings: Showing[]; diagnostics: Diagnostic[] }> {
  const [{ readPages }, { DX_PROJECT_FILE }] = await Promise.all([
    import('../../dx/pages.js'),
    import('../../dx/project.js'),
  ]);
  const dir = nearestWith(DX_PROJECT_FILE, project) ?? nearestWith('.git', project) ?? project;
  return readPages({ dir, shown: shownPath(project, dir) || '.' });
}

export async function checkPages(
  project: string,
  instances: Map<string, Instance>,
  changes: Change[],
  intent: Intent,
): Promise<Diagnostic[]> {
  const leaving = changes.flatMap((change) => {
    const instance = instances.get(keyOf(change.address));
    if (!instance?.row || !isFiled(instance)) return [];
    const { address, kind, row } = instance;
    if (isRemoval(change)) return { address, names: [address, addressOf(kind.name, row.name)], isDeleted: true };
    const isRenamed = kind.renamable && formerName(instance) !== undefined && !sameName(row.name, nameOf(address));
    return isRenamed ? { address, names: [addressOf(kind.name, row.name)], isDeleted: false } : [];
  });
  if (leaving.length === 0) return [];
  const { showings, diagnostics: unread } = await pagesAround(project);
  // A rollback and a destroy do not follow the files, so no edit to a page is theirs to wait for.
  const refuses = !intent.restores && !intent.destroys && leaving.some(({ isDeleted }) => isDeleted);

  const found = leaving.flatMap(({ address, names, isDeleted }) => {
    const isIt = among(names);
    return showings
      .filter((showing) => isIt(showing.address))
      .map(({ page, file, line, address: named }): Diagnostic => {
        const message = isDeleted
          ? `${address} would be deleted, but the ${page.type} ${page.name} shows it. Take it off the ${page.type}, put its manifest back, or list it under forget in sfplan.yaml.`
          : `${address} is renamed, and the ${page.type} ${page.name} still names it ${nameOf(named)}. Change that, or the ${page.type} may not deploy.`;
        const severity = isDeleted && refuses ? 'error' : 'warning';
        return { severity, code: isDeleted ? 'in-use' : 'page-names-old', message, address, file, line, column: 1 };
      });
  });
  const unknown = unread.map(
    (problem): Diagnostic => ({
      ...problem,
      severity: refuses ? problem.severity : 'warning',
      message: `${problem.message} It may show something that this plan deletes or renames.`,
    }),
  );
  return [...found, ...unknown];
}
