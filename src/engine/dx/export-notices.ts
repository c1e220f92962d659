// What an export warns of: whatever would make a deploy of the directory fail, or differ from an apply.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { keyOf, nameOf } from '../../core/address.js';
import { caution, type Diagnostic } from '../../core/diagnostics.js';
import { asObjects, asText } from '../../core/json.js';
import { unique } from '../../core/lists.js';
import { apiOf } from '../../core/via.js';
import { inWords, sameName } from '../../core/words.js';
import { placeAddress } from '../../dx/folders.js';
import type { DxFile } from '../../dx/layout.js';
import { shownIn } from '../../dx/tree.js';
import { readBases } from '../../manifest/bases.js';
import { isReservedOnWindows } from '../../manifest/file-names.js';
import type { Leftovers } from './leftovers.js';
import { about } from './notices.js';
import type { Exporting } from './outputs.js';
import { specIn } from './overwrites.js';

const atFile = ({ tree }: Exporting, file: DxFile, code: string, message: string): Diagnostic => ({
  ...caution(code, message, placeAddress(file)),
  file: shownIn(tree, file.path),
});

const renameNotices = ({ outputs }: Exporting): Diagnostic[] =>
  outputs.flatMap(({ resource: { address }, place, left }) => {
    const former = left.find(({ name }) => !sameName(name, place.name));
    const message = `${address} was named ${former?.name}. XML cannot rename: deploying its new file makes a second item, unless the org has the new name already.`;
    return former ? [caution('renamed-file', message, address)] : [];
  });

/** XML finds an item by its API name alone, and an org need not have taken the manifest's. */
function twinNotices({ project, environment, outputs }: Exporting): Diagnostic[] {
  const bases = readBases(project.dir, environment.name);
  const known = outputs.flatMap(({ resource: { address } }) => {
    const apiName = bases.get(keyOf(address))?.apiName;
    const message = `In ${environment.name}, ${address} has the API name ${apiName}, so deploying its file there makes a second one. In its manifest, write name: ${apiName} and renamedFrom: ${nameOf(address)}.`;
    return apiName ? [caution('other-api-name', message, address)] : [];
  });
  const unknown = outputs
    .filter(({ place, resource }) => place.kind === 'dashboard' && !apiOf(place.kind, resource.spec).replaces)
    .map(({ resource }) => resource)
    .filter(({ address }) => !bases.has(keyOf(address)));
  const message = `An org may choose its own API name for a dashboard that is applied by REST, and deploying the file then makes a second dashboard. If these were applied, run \`sfplan import --env ${environment.name} --dashboard NAME\` and export again to check their names`;
  return [...known, ...about('other-api-name', unknown, message)];
}

/** Dashboards that have no manifest still name a moved or renamed report by its old path. */
function brokenWidgetNotices(exporting: Exporting, removed: DxFile[]): Diagnostic[] {
  const gone = new Map(removed.filter(({ kind }) => kind === 'report').map((file) => [keyOf(file.name), file]));
  const dashboards = exporting.others.filter((file) => file.kind === 'dashboard' && !removed.includes(file));
  return (gone.size > 0 ? dashboards : []).flatMap((file) => {
    const shown = asObjects(specIn(exporting, file)?.widgets).map(({ report }) => keyOf(asText(report) ?? ''));
    const paths = unique(shown).flatMap((key) => {
      const report = gone.get(key);
      return report ? [[...report.folders, report.name].join('/')] : [];
    });
    const message = `This dashboard has no manifest, and shows ${inWords(paths)}, which the export has taken from there. Correct the file, or import the dashboard and export again.`;
    return paths.length > 0 ? [atFile(exporting, file, 'broken-widget', message)] : [];
  });
}

/** In the Metadata API's layout, a deploy takes only what package.xml lists. */
function packageXmlNotices({ tree, outputs }: Exporting, created: string[]): Diagnostic[] {
  const isNew = new Set(created);
  const roots = outputs.flatMap(({ files }) => files.filter(({ isOlder, path }) => isOlder && isNew.has(path)));
  return unique(roots.map(({ root = '' }) => posix.join(root, 'package.xml')))
    .filter((path) => existsSync(join(tree.dir, path)))
    .map((path) => ({
      ...caution('package-xml', 'The export made new files. List them here, or a deploy of this package misses them.'),
      file: shownIn(tree, path),
    }));
}

const reservedNameNotice = ({ outputs }: Exporting): Diagnostic[] =>
  about(
    'reserved-name',
    outputs.filter(({ place }) => isReservedOnWindows(place.name)).map(({ resource }) => resource),
    'Windows cannot check out a file that has the name of a device. Give these another API name',
  );

const STALE = 'No manifest gives this file any more. Delete it, or a deploy of the directory will still include it.';

export const exportNotices = (exporting: Exporting, { removed, stale }: Leftovers, created: string[]): Diagnostic[] => [
  ...renameNotices(exporting),
  ...twinNotices(exporting),
  ...stale.map((file) => atFile(exporting, file, 'stale-file', STALE)),
  ...brokenWidgetNotices(exporting, removed),
  ...packageXmlNotices(exporting, created),
  ...reservedNameNotice(exporting),
];
