// `replace --import`: writes manifests for the org's items that have a use and no manifest, and then replaces.
import { hasOnlyXml, keyOf, kindNameOf } from '../../core/address.js';
import { SfplanError } from '../../core/diagnostics.js';
import { unique } from '../../core/lists.js';
import { usesInOrg } from '../admin/questions/in-org.js';
import type { Use } from '../admin/questions/uses.js';
import { type Ready, withManifests } from '../commands.js';
import { draftImport, type Import, type Imported, importedFrom, writeImport } from '../import/import.js';
import { choiceOf, metadataRefusal } from '../import/via.js';
import type { Workspace } from '../session.js';
import type { Unsettled } from './edits.js';
import { type ReplaceOptions, type ReplaceResult, replaceIn } from './replace.js';

export type ImportedAndReplaced = ReplaceResult & { imported?: Imported };

const NOT_IMPORTED = 'It is in the org and could not be imported, so change it there.';

async function importOf(ready: Ready, uses: Use[]): Promise<Import | undefined> {
  const { session, listing } = ready;
  // Other people's private folders are searched, but are not listed for an import. Report types are listed later.
  const listed = new Set([...listing.rows.values()].flat().map(({ id }) => id));
  const idsOf = (kind: string): string[] =>
    unique(
      uses.flatMap(({ address, id = '' }) =>
        kindNameOf(address) === kind && (listed.has(id) || hasOnlyXml(kind)) ? id : [],
      ),
    );
  const choice = choiceOf(undefined, await metadataRefusal(session, undefined));
  const named = {
    reports: idsOf('report'),
    dashboards: idsOf('dashboard'),
    reportTypes: choice.takesXml ? idsOf('report-type') : [],
  };
  return Object.values(named).flat().length > 0 ? draftImport(ready, named, choice, {}) : undefined;
}

export async function importAndReplace(workspace: Workspace, options: ReplaceOptions): Promise<ImportedAndReplaced> {
  const { column, value, dryRun } = options;
  if (!column || value !== undefined) throw new SfplanError('usage', '--import goes with --column alone.');
  // Whatever would stop the replacement stops it before anything is imported.
  await replaceIn({ ...options, dryRun: true });

  async function work(ready: Ready): Promise<ImportedAndReplaced> {
    const { uses, unseen } = await usesInOrg(ready.session, { about: 'column', name: column as string });
    const undeclared = uses.filter(({ address, through }) => !through && !ready.manifests.origins.has(keyOf(address)));
    const made = await importOf(ready, undeclared);
    const created = [...(made?.outcome.draft.created.keys() ?? [])];
    const imported =
      made &&
      (dryRun
        ? importedFrom(made.source, made.outcome, { created, updated: [], removed: [] }, made.unread)
        : await writeImport(workspace, made));
    const result = await replaceIn(options, dryRun ? made?.outcome.draft.created : undefined);

    const taken = new Set(imported?.addresses.map(keyOf));
    const left = undeclared
      .filter(({ address }) => !taken.has(keyOf(address)))
      .map(({ address, use, detail = '' }): Unsettled => ({ address, use, detail, reason: NOT_IMPORTED }));
    return {
      ...result,
      ok: result.ok && imported?.ok !== false && left.length === 0 && !unseen.some(({ failed }) => failed),
      unsettled: [...result.unsettled, ...left],
      notes: [...result.notes, ...unseen.map(({ address, message }) => (address ? `${address}: ${message}` : message))],
      imported,
    };
  }
  return withManifests(workspace, work, { allowEmpty: true });
}
