// Writes manifests from a directory of Salesforce XML. It needs no org.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { addressOf, keyOf } from '../../core/address.js';
import { isExpected, orElse, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import { loadCodecs } from '../../dx/codecs.js';
import { type Item, readTree } from '../../dx/read.js';
import { findFiles, requireDirectory, shownIn, type Tree } from '../../dx/tree.js';
import { contextFor } from '../../dx/write.js';
import { kindOf } from '../../kinds/index.js';
import { basePath } from '../../manifest/bases.js';
import { type Draft, type Written, writeDraft } from '../../manifest/draft.js';
import type { Manifests } from '../../manifest/load.js';
import { idFindings } from '../../manifest/portable.js';
import { type Imported, importedFrom } from '../import/import.js';
import type { Selection } from '../import/select.js';
import { type LeftOut, mergeAll, type Outcome } from '../merge/merge-all.js';
import type { Preference } from '../merge/merge-in.js';
import { formerAddresses, renamesIn } from '../merge/renames.js';
import type { Incoming, Source } from '../merge/source.js';
import { among } from '../plan/intent.js';
import { type Destination, destinationAt } from './destination.js';
import { type ExportBase, exportBasePath, readExportBases } from './export-bases.js';
import { type Gone, goneFrom, type Reading } from './gone.js';
import { accessNotice, goneNotice, placeholderNotice } from './notices.js';
import { prune } from './prune.js';
import { renamedFiles, withRenames, withWidgetsFollowing } from './renamed-files.js';
import { selected } from './select.js';
import { baseFile, DX, dxSource, inCommonNames, incomingOf, withStatedShares } from './source.js';

export type DxImport = {
  /** Where the project is, or will be. */
  dir: string;
  environment?: string;
  selection: Selection;
  prefer?: Preference;
  /** Remove the manifests of deleted files, and rename those of files that git sees as renamed. */
  prune?: boolean;
};

/** `pruned` and `renamed` hold addresses. */
export type ImportedDx = Imported & { pruned: string[]; renamed: { from: string; to: string }[] };

const PACKAGED = /^[A-Za-z]\w*__[A-Za-z]\w*$/;

const labelOf = ({ spec, name }: Item): string => asText(spec?.label) ?? name;

function requireItems({ tree, codecs, items, unfollowed }: Reading): void {
  if (items.length > 0) return;
  const [passedOver] = findFiles({ ...tree, isWhole: true }, codecs).files;
  const advice = passedOver
    ? `sfplan passed over ${shownIn(tree, passedOver.path)}, which is outside the package directories of sfdx-project.json, or in .forceignore. To take files from outside, name their directory, as in --dx ${shownIn(tree, passedOver.root ?? '')}.`
    : 'Give --dx a directory that has files such as reports/Sales/Pipeline.report-meta.xml below it.';
  const message = `${tree.shown} holds no reports, dashboards, folders or report types to import. ${advice}`;
  throwOnErrors([...unfollowed, { severity: 'error', code: 'not-found', message }]);
}

/** For a file that an export wrote, the merge starts from what it wrote. Gives the items by the paths of those records. */
function takeExportBases(
  { bases }: Source,
  exportBases: Map<string, ExportBase>,
  { project, naming }: Destination,
  tree: Tree,
  items: Item[],
): Map<string, Item> {
  const taken = new Map<string, Item>();
  for (const item of exportBases.size > 0 ? items : []) {
    const { address, file } = item;
    const path = file && exportBasePath(baseFile(project, tree, file.path), address);
    const base = path && exportBases.get(path);
    if (!base) continue;
    taken.set(path, item);
    if (bases.get(keyOf(address))?.file !== base.file)
      bases.set(keyOf(address), { ...base, spec: inCommonNames(address, base.spec, naming) });
  }
  return taken;
}

/** What the merge is to take of the chosen items, and what is left out. */
function sortOut(
  chosen: Item[],
  { tree, items }: Reading,
  { project, naming }: Destination,
  manifests: Manifests,
  source: Source,
): { wanted: Map<Item, Incoming>; leftOut: LeftOut[] } {
  const declared = new Map(manifests.resources.map((resource) => [keyOf(resource.address), resource]));
  const { successorOf, nameNow } = renamesIn(manifests.resources);
  const present = new Map(items.map((item) => [keyOf(item.address), item]));
  const folderOf = (report: string): string | undefined => present.get(keyOf(addressOf('report', report)))?.folderPath;
  const context = contextFor(manifests.resources, () => undefined);
  function reasonToLeave(item: Item, address: string): string | undefined {
    if (PACKAGED.test(item.name)) return 'It belongs to a managed package.';
    const excluded = manifests.excluded.get(keyOf(item.address));
    if (excluded) return excluded.reason;
    const isSuperseded = keyOf(address) !== keyOf(item.address) && present.has(keyOf(address));
    return isSuperseded ? `It was renamed ${address}, which has its own file. Delete this one.` : undefined;
  }

  const wanted = new Map<Item, Incoming>();
  const leftOut: LeftOut[] = [];
  for (const item of chosen) {
    const { file, spec = {} } = item;
    const resource = declared.get(keyOf(item.address)) ?? successorOf(item.address);
    const { address } = resource ?? item;
    const reason = reasonToLeave(item, address);
    if (reason && file) leftOut.push({ address: item.address, label: labelOf(item), reason });
    // A path alone says less of a folder than its manifest does.
    if (reason || (!file && resource && !resource.spec.placeholder)) continue;
    const kind = kindOf(address);
    const held = inCommonNames(address, withWidgetsFollowing(kind.mapRefs(spec, nameNow), folderOf), naming);
    const names = [item.address, ...(resource ? formerAddresses(resource) : [])];
    wanted.set(item, {
      ...incomingOf(address, withStatedShares(source, names, held), resource, context),
      identity: { file: file && baseFile(project, tree, file.path) },
      findings: async () => idFindings(kind, spec, naming),
    });
  }
  return { wanted, leftOut };
}

/** Without --prune, a renamed file gets no second manifest: a later --prune would then delete the item, not rename it. */
async function twinsAmong(reading: Reading, destination: Destination, missing: Gone[]): Promise<LeftOut[]> {
  const isMissing = among(missing.map(({ resource }) => resource));
  const renames =
    missing.length > 0 ? await renamedFiles(reading, destination, missing).catch(orElse(isExpected, [])) : [];
  return renames
    .filter(({ from }) => isMissing(from))
    .map(({ from, to }) => ({
      address: to,
      label: labelOf(reading.items.find(({ address }) => address === to) as Item),
      reason: `Git sees it as ${from}, renamed. Import with --prune to follow that, or select it by name to keep both.`,
    }));
}

function requireAllTaken({ leftOut }: Outcome, items: Item[], tree: Tree): void {
  const byKey = new Map(items.map((item) => [keyOf(item.address), item]));
  throwOnErrors(
    leftOut
      .filter(({ invalid }) => invalid)
      .map(({ address, reason }) => {
        const { file, folders = [], name = '' } = byKey.get(keyOf(address)) ?? {};
        const message = `${address} cannot become a manifest. ${reason}`;
        const path = file ? shownIn(tree, file.path) : [...folders, name].join('/');
        return { severity: 'error', code: 'not-importable', message, address, file: path };
      }),
  );
}

/** Writes the draft, along with the files that start a project. */
async function write({ project, environment, starter, sample }: Destination, draft: Draft): Promise<Written> {
  for (const [file, text] of starter) draft.created.set(file, text);
  for (const document of sample) draft.edited.push({ source: document, text: '' });
  // A new project adds a line to a .gitignore that is there already.
  const amended = [...starter.keys()].filter((file) => existsSync(resolve(project.dir, file)));
  const { created, updated, removed } = await writeDraft(project, environment, draft);
  return { created: created.filter((file) => !amended.includes(file)), updated: [...amended, ...updated], removed };
}

export async function importDx(tree: Tree, options: DxImport): Promise<ImportedDx> {
  const { selection, prefer } = options;
  if (selection.notifications)
    throw new SfplanError('usage', 'DX files hold no notifications. Import those from an org, without --dx.');
  if (options.prune && !selection.all)
    throw new SfplanError('usage', '--prune works on the whole directory. Leave out the selection, or narrow --dx.');
  requireDirectory(tree);
  const destination = await destinationAt(options.dir, options.environment);
  const codecs = await loadCodecs();
  const { items, diagnostics: unfollowed } = readTree(tree, codecs);
  const source = dxSource(destination.project);
  const exportBases = readExportBases(destination.project);
  const reading: Reading = { tree, codecs, items, unfollowed, importBases: new Map(source.bases), exportBases };
  const missing = selection.all ? goneFrom(reading, destination) : [];
  if (!options.prune || missing.length === 0) requireItems(reading);
  const chosen = selected(items, selection, tree.shown);
  const diagnostics = [...unfollowed, ...chosen.flatMap((item) => item.diagnostics)];
  throwOnErrors(diagnostics);

  const takenOver = takeExportBases(source, exportBases, destination, tree, chosen);
  const renamed = options.prune ? await renamedFiles(reading, destination, missing) : [];
  const twins = options.prune ? [] : await twinsAmong(reading, destination, missing);
  const isTwin = among(twins);
  const { manifests, finish } = await withRenames(destination, source, renamed);
  const { wanted, leftOut } = sortOut(
    chosen.filter(({ address }) => !isTwin(address)),
    reading,
    destination,
    manifests,
    source,
  );
  const outcome = await mergeAll(destination, manifests, source, [...wanted.values()], { prefer });
  requireAllTaken(outcome, chosen, tree);
  const { draft } = outcome;
  // The import's new base takes the place of the export's.
  for (const [path, item] of takenOver)
    if (draft.bases.get(basePath(DX, (wanted.get(item) ?? item).address))) draft.bases.set(path, undefined);

  const isRenamed = among(renamed.map(({ from }) => from));
  const deleted = missing.filter(({ resource }) => !isRenamed(resource.address));
  const pruned = options.prune ? prune(reading, destination, { manifests, outcome, gone: deleted }, prefer) : [];
  finish(draft);
  const imported = importedFrom(source, outcome, await write(destination, draft), [...leftOut, ...twins]);

  const isPruned = among(pruned);
  const gone = deleted
    .filter(({ resource }) => !isPruned(resource.address))
    .map(({ resource: { address, spec } }) => ({ address, label: kindOf(address).place(spec).label }));
  const created = [...wanted].flatMap(([item, { resource }]) => (resource ? [] : item));
  diagnostics.push(...outcome.diagnostics, ...placeholderNotice(created), ...accessNotice(created));
  if (!options.prune) diagnostics.push(...goneNotice(gone, tree.shown));
  return { ...imported, gone, pruned, renamed: renamed.map(({ from, to }) => ({ from, to })), diagnostics };
}
