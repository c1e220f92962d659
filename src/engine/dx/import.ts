// Writes manifests from a directory of Salesforce XML. It needs no org.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { keyOf } from '../../core/address.js';
import { type Diagnostic, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import type { Resource, Spec } from '../../core/plan.js';
import { loadCodecs } from '../../dx/codecs.js';
import { isWithin } from '../../dx/project.js';
import { type Item, readTree } from '../../dx/read.js';
import { requireDirectory, shownIn, type Tree } from '../../dx/tree.js';
import { kindOf } from '../../kinds/index.js';
import { basePath } from '../../manifest/bases.js';
import { writeDraft } from '../../manifest/draft.js';
import { idFindings } from '../../manifest/portable.js';
import { type Imported, importedFrom } from '../import/import.js';
import type { Selection } from '../import/select.js';
import { type LeftOut, mergeAll } from '../merge/merge-all.js';
import type { Preference } from '../merge/merge-in.js';
import { formerAddresses, renamesIn } from '../merge/renames.js';
import type { Incoming, Source } from '../merge/source.js';
import { among } from '../plan/intent.js';
import { type Destination, destinationAt } from './destination.js';
import { type ExportBase, exportBasePath, readExportBases } from './export-bases.js';
import { accessNotice, goneNotice, placeholderNotice } from './notices.js';
import { selected } from './select.js';
import { baseFile, DX, dxSource, inCommonNames, withStatedShares } from './source.js';

export type DxImport = {
  /** Where the project is, or will be. */
  dir: string;
  environment?: string;
  selection: Selection;
  prefer?: Preference;
};

const PACKAGED = /^[A-Za-z]\w*__[A-Za-z]\w*$/;

const labelOf = ({ spec, name }: Item): string => asText(spec?.label) ?? name;

function requireItems(items: Item[], unfollowed: Diagnostic[], { shown }: Tree): void {
  const message = `${shown} holds no reports, dashboards, folders or report types. Give --dx a directory that has files such as reports/Sales/Pipeline.report-meta.xml below it. In a DX project, they must be in a package directory, and not in .forceignore.`;
  if (items.length === 0) throwOnErrors([...unfollowed, { severity: 'error', code: 'not-found', message }]);
}

/** Manifests whose files were in this directory at the last import. */
function goneFrom(tree: Tree, items: Item[], { bases }: Source, { project, manifests }: Destination): Imported['gone'] {
  const hasFile = among(items.filter(({ file }) => file).map(({ address }) => address));
  return manifests.resources.flatMap((resource) => {
    const { address, spec } = resource;
    const file = bases.get(keyOf(address))?.file;
    const isGone =
      file &&
      ![address, ...formerAddresses(resource)].some(hasFile) &&
      isWithin(tree.dir, resolve(project.dir, file)) &&
      !existsSync(resolve(project.dir, file));
    return isGone ? [{ address, label: kindOf(address).place(spec).label }] : [];
  });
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

export async function importDx(tree: Tree, { dir, selection, prefer, ...options }: DxImport): Promise<Imported> {
  if (selection.notifications)
    throw new SfplanError('usage', 'DX files hold no notifications. Import those from an org, without --dx.');
  requireDirectory(tree);
  const destination = await destinationAt(dir, options.environment);
  const { project, environment, naming, manifests } = destination;
  const { items, diagnostics: unfollowed } = readTree(tree, await loadCodecs());
  requireItems(items, unfollowed, tree);
  const chosen = selected(items, selection, tree.shown);
  const diagnostics = [...unfollowed, ...chosen.flatMap((item) => item.diagnostics)];
  throwOnErrors(diagnostics);

  const declared = new Map(manifests.resources.map((resource) => [keyOf(resource.address), resource]));
  const { successorOf, nameNow } = renamesIn(manifests.resources);
  const resourceOf = ({ address }: Item): Resource | undefined => declared.get(keyOf(address)) ?? successorOf(address);
  const isSkipped = among(manifests.skipped);
  const isPresent = among(items.map(({ address }) => address));
  function reasonToLeave(item: Item): string | undefined {
    const { address = item.address } = resourceOf(item) ?? {};
    if (PACKAGED.test(item.name)) return 'It belongs to a managed package.';
    if (isSkipped(item.address)) return `Its manifest skips ${environment.name}.`;
    const isSuperseded = keyOf(address) !== keyOf(item.address) && isPresent(address);
    return isSuperseded ? `It was renamed ${address}, which has its own file. Delete this one.` : undefined;
  }
  const leftOut: LeftOut[] = [];
  const wanted = chosen.filter((item) => {
    const { address, file } = item;
    const reason = reasonToLeave(item);
    if (reason && file) leftOut.push({ address, label: labelOf(item), reason });
    // A path alone says less of a folder than its manifest does.
    return !reason && (file || !resourceOf(item) || resourceOf(item)?.spec.placeholder);
  });
  const source = dxSource(project);
  const exportBases = readExportBases(project);
  const takenOver = takeExportBases(source, exportBases, destination, tree, wanted);
  const specOf = ({ address, spec = {} }: Item): Spec =>
    inCommonNames(address, kindOf(address).mapRefs(spec, nameNow), naming);
  const incoming = wanted.map(
    (item): Incoming => ({
      address: resourceOf(item)?.address ?? item.address,
      kind: kindOf(item.address),
      held: withStatedShares(source, item.address, specOf(item)),
      resource: resourceOf(item),
      identity: { file: item.file && baseFile(project, tree, item.file.path) },
      findings: async () => idFindings(kindOf(item.address), item.spec ?? {}, naming),
      normalize: async (spec) => spec,
      complete: async (spec) => spec,
    }),
  );

  const outcome = await mergeAll(destination, manifests, source, incoming, { prefer });
  const byKey = new Map(wanted.map((item) => [keyOf(item.address), item]));
  throwOnErrors(
    outcome.leftOut
      .filter(({ invalid }) => invalid)
      .map(({ address, reason }) => {
        const { file, folders = [], name = '' } = byKey.get(keyOf(address)) ?? {};
        const message = `${address} cannot become a manifest. ${reason}`;
        const path = file ? shownIn(tree, file.path) : [...folders, name].join('/');
        return { severity: 'error', code: 'not-importable', message, address, file: path };
      }),
  );
  const { draft } = outcome;
  for (const [path, item] of takenOver)
    if (draft.bases.get(basePath(DX, resourceOf(item)?.address ?? item.address))) draft.bases.set(path, undefined);
  for (const [file, text] of destination.starter) draft.created.set(file, text);
  for (const document of destination.sample) draft.edited.push({ source: document, text: '' });
  // A new project adds a line to a .gitignore that is there already.
  const amended = [...destination.starter.keys()].filter((file) => existsSync(resolve(project.dir, file)));
  const files = await writeDraft(project, environment, draft);
  files.created = files.created.filter((file) => !amended.includes(file));
  files.updated = [...amended, ...files.updated];
  const imported = importedFrom(source, outcome, files, leftOut);

  const created = wanted.filter((item) => !resourceOf(item));
  const gone = selection.all ? goneFrom(tree, items, source, destination) : [];
  const notices = [...placeholderNotice(created), ...accessNotice(created), ...goneNotice(gone, tree.shown)];
  return { ...imported, gone, diagnostics: [...diagnostics, ...outcome.diagnostics, ...notices] };
}
