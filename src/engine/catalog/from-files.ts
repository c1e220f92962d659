// The holdings of a DX repository, and of a project's manifests. Neither needs an org.
import { basename } from 'node:path';
import { addressOf, isFolder, keyOf, nameOf, refAddress } from '../../core/address.js';
import { isError, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { asText } from '../../core/json.js';
import type { Spec } from '../../core/plan.js';
import { sharesOf } from '../../core/shares.js';
import { inWords } from '../../core/words.js';
import { loadCodecs } from '../../dx/codecs.js';
import { type Item, readTree } from '../../dx/read.js';
import { projectOf, requireDirectory, shownIn, type Tree } from '../../dx/tree.js';
import { kindOf } from '../../kinds/index.js';
import { loadManifests, type Manifests } from '../../manifest/load.js';
import type { Environment, ProjectFile } from '../../manifest/project.js';
import { distinct, type Unseen } from '../admin/questions/answer.js';
import { asUnseen, surroundingsOf, surroundingsOfDx } from './dx-surroundings.js';
import { type Entry, type Holdings, ofKind } from './holdings.js';

const NO_ORG =
  'No org was read, so there are no run dates, and nothing is known of inactive users or of what only the org holds.';

function entryOf(address: string, spec: Spec | undefined): Entry {
  const holder = spec && kindOf(address).place(spec).holder;
  return {
    address,
    label: asText(spec?.label) ?? nameOf(address),
    description: asText(spec?.description),
    folder: holder && isFolder(holder.type) ? refAddress(holder) : undefined,
    spec,
    shares: spec?.shares ? sharesOf(spec) : undefined,
  };
}

/** Files that differ under one API name are each shown: report/Deals, then report/Deals~2. A folder is shown once. */
function entriesOf(tree: Tree, { kind, address, spec, file, folders, rivals = [] }: Item): Entry[] {
  const [first, { folderKind }, folder] = [entryOf(address, spec), kindOf(address), folders.at(-1)];
  // A file that cannot be read still has a path.
  const byPath = folder && folderKind && addressOf(folderKind, folder);
  const others = (isFolder(kind) ? [] : rivals).map((rival, i) => ({
    ...entryOf(`${address}~${i + 2}`, rival.spec),
    file: shownIn(tree, rival.file.path),
    sameNameAs: address,
  }));
  return [{ ...first, folder: first.folder ?? byPath, file: file && shownIn(tree, file.path) }, ...others];
}

function rivalsNote(tree: Tree, { address, rivals = [] }: Item): Unseen[] {
  const files = inWords(rivals.map(({ file }) => shownIn(tree, file.path)));
  const message = `Its API name is also that of ${files}, with another definition. Which of them an org holds is not known.`;
  return rivals.length > 0 ? [{ address, message }] : [];
}

/** A file that cannot be read is named, and the rest are still shown. */
export async function holdingsOfDx(tree: Tree): Promise<Holdings> {
  requireDirectory(tree);
  const { items, diagnostics } = readTree(tree, await loadCodecs());
  if (items.length === 0) {
    const message = `${tree.shown} holds no reports, dashboards, folders or report types. Give --dx a directory that has files such as reports/Sales/Pipeline.report-meta.xml below it, in a package directory.`;
    throw new SfplanError('not-found', message);
  }
  const around = surroundingsOfDx(tree);
  const errors = items.flatMap(({ address, diagnostics }) =>
    diagnostics.filter((one) => isError(one) && one.code !== 'duplicate-name').map((one) => ({ ...one, address })),
  );
  return {
    ...around,
    describes: new Map(),
    origin: { from: 'dx', repository: basename(projectOf(tree)?.dir ?? tree.dir), directory: tree.shown },
    entries: items.flatMap((item) => entriesOf(tree, item)),
    lacksUses: around.lacksUses || ofKind(errors, 'dashboard').length > 0,
    unseen: distinct([
      ...[...diagnostics, ...errors].map(asUnseen),
      ...around.unseen,
      ...items.flatMap((item) => rivalsNote(tree, item)),
      { message: NO_ORG },
      { message: 'DX files hold no subscriptions.' },
    ]),
  };
}

export function declaredAt({ origins }: Manifests, address: string): Pick<Entry, 'file' | 'line'> {
  const origin = origins.get(keyOf(address));
  // Between a document's start and its first key are only markers and comments.
  const before = /^(?:(?:---|\s*#).*\r?\n|\s*\n)*/.exec(origin?.text ?? '')?.[0] ?? '';
  return origin ? { file: origin.file, line: origin.firstLine + before.split('\n').length - 1 } : {};
}

export async function holdingsOfManifests(project: ProjectFile, environment: Environment): Promise<Holdings> {
  const manifests = await loadManifests(project, environment, { ignoresRules: true });
  throwOnErrors(manifests.diagnostics);
  const around = surroundingsOf(project);
  return {
    ...around,
    describes: new Map(),
    origin: { from: 'manifests', project: project.name, environment: environment.name },
    entries: manifests.resources.map(({ address, spec, owner }) => ({
      ...entryOf(address, spec),
      ...declaredAt(manifests, address),
      owner,
    })),
    unseen: [...around.unseen, { message: NO_ORG }],
  };
}
