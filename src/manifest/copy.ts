import { join, posix } from 'node:path';
import { addressOf, keyOf, nameOf, refOf } from '../core/address.js';
import { type Diagnostic, isError, SfplanError } from '../core/diagnostics.js';
import { didYouMean } from '../text/suggest.js';
import { readDocument } from './documents.js';
import { editDocument } from './edit.js';
import { namer } from './file-names.js';
import { readText, resolvePath, writeFile } from './files.js';
import { standaloneText } from './instance.js';
import { loadManifests } from './load.js';
import { locate } from './locate.js';
import type { Environment, ProjectFile } from './project.js';
import { isRawMap, textOf } from './raw.js';
import { usesVariable } from './variables.js';

export type Copied = { address: string; file: string; diagnostics: Diagnostic[] };

const LONGEST_LABEL = 40;

/** Writes a new manifest from an existing one, comments and variables included. Works offline. */
export async function copyManifest(project: ProjectFile, from: string, to: string): Promise<Copied> {
  const environment = project.environments[0] as Environment;
  const { origins, resources } = await loadManifests(project, environment, { ignoresRules: true });
  const origin = origins.get(keyOf(from));
  if (!origin) {
    const declared = resources.map(({ address }) => address);
    throw new SfplanError('unknown-address', `No manifest declares ${from}.${didYouMean(from, declared)}`);
  }
  const { type } = refOf(keyOf(from));
  const name = keyOf(to).startsWith(`${type}/`) ? nameOf(to) : to;
  const address = addressOf(type, name);
  if (origins.has(keyOf(address)))
    throw new SfplanError('duplicate-name', `${address} is declared already. Choose another name.`);

  const original = origin.instance ? standaloneText(origin) : origin.text;
  const { value } = readDocument({ ...origin, text: original });
  const written = isRawMap(value) ? value : {};
  const oldLabel = textOf(written.label);
  // With the old label it could be taken for the original, which is found by folder and label when its id is not known.
  const label =
    oldLabel === undefined || usesVariable(oldLabel)
      ? oldLabel
      : name.replaceAll('_', ' ').slice(0, LONGEST_LABEL).trim();
  const copy = editDocument(
    original.replace(/^---.*\r?\n/, ''),
    { name: '', label: oldLabel, renamedFrom: '' },
    { name, label },
  );

  // Where sfplan.yaml names the file and not its folder, a new file would not be read.
  const isListedAlone = project.manifests.some(
    (path) => resolvePath(project.dir, path) === join(project.dir, origin.file),
  );
  const file = isListedAlone
    ? origin.file
    : namer(project.dir).file(posix.dirname(origin.file), name, name).replace(/^\.\//, '');
  const existing = isListedAlone ? readText(join(project.dir, file), file) : undefined;
  const eol = original.includes('\r\n') ? '\r\n' : '\n';
  const text = existing ? `${existing.text.replace(/(\r?\n)?$/, eol)}---${eol}${copy}` : copy;

  const after = await loadManifests(project, environment, { unwritten: new Map([[file, text]]) });
  const own = after.diagnostics.filter((item) => item.address === address || item.code === 'duplicate-subscription');
  const copied = after.origins.get(keyOf(address));
  const nameAt = copied && locate(copied, ['name']);
  const badName = own.find((item) => isError(item) && item.line === nameAt?.line && item.column === nameAt?.column);
  if (badName || !name) throw new SfplanError('invalid-value', badName?.message ?? 'The new name is empty.');
  await writeFile(join(project.dir, file), text, existing?.encoding);
  // The copy is there to be edited, so what is still wrong with it is no failure.
  return { address, file, diagnostics: own.map((item) => ({ ...item, severity: 'warning' })) };
}
