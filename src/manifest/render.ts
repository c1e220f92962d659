// The manifests as one environment has them: templates expanded, overrides applied and variables put in.

import { keyOf } from '../core/address.js';
import { type Diagnostic, SfplanError, throwOnErrors } from '../core/diagnostics.js';
import type { JsonObject } from '../core/json.js';
import { byAddress } from '../core/lists.js';
import { mapTexts } from '../core/path.js';
import { fitsPattern } from '../core/pattern.js';
import { didYouMean } from '../text/suggest.js';
import { loadManifests } from './load.js';
import { instanceNote, locate } from './locate.js';
import type { Environment, ProjectFile } from './project.js';
import { documentYaml } from './render-yaml.js';
import type { Reading } from './resource.js';
import { escapeVariables } from './variables.js';

export type Expanded = { address: string; file?: string; line?: number; instance?: string; manifest: JsonObject };

export type Rendered = { environment: string; manifests: Expanded[]; diagnostics: Diagnostic[] };

/** An address may be a pattern; with none, all of them. Rules are not enforced, since this is how one sees what broke them. */
export async function renderProject(
  project: ProjectFile,
  environment: Environment,
  addresses: string[],
): Promise<Rendered> {
  const isAsked = (typed: string, address: string): boolean =>
    typed.includes('*') ? fitsPattern(typed, address) : keyOf(typed) === keyOf(address);
  const manifests: Expanded[] = [];
  function onReading({ address, origin, manifest }: Reading): void {
    if (!address || !manifest || (addresses.length > 0 && !addresses.some((typed) => isAsked(typed, address)))) return;
    const { file, line } = locate(origin, []);
    manifests.push({ address, file, line, instance: origin.instance?.key, manifest });
  }
  const { resources, excluded, diagnostics } = await loadManifests(project, environment, {
    ignoresRules: true,
    onReading,
  });
  throwOnErrors(diagnostics);
  const unknown = addresses.find((typed) => !manifests.some(({ address }) => isAsked(typed, address)));
  if (unknown === undefined)
    return { environment: environment.name, manifests: manifests.sort(byAddress), diagnostics };
  const declared = resources.map(({ address }) => address);
  const { reason } = excluded.get(keyOf(unknown)) ?? {};
  throw new SfplanError(
    'unknown-address',
    reason
      ? `${unknown} is not declared for ${environment.name}. ${reason}`
      : `No manifest declares ${unknown} for ${environment.name}.${didYouMean(unknown, declared)}`,
  );
}

/** YAML that declares the same resources. */
export function renderedYaml({ manifests }: Rendered): string {
  const documents = manifests.map(({ file, line, instance, manifest }) => {
    const source = `${file}:${line}${instanceNote(instance === undefined ? [] : [instance])}`;
    return `# ${source.replace(/[\p{C}\u2028\u2029]/gu, '?')}\n${documentYaml(mapTexts(manifest, escapeVariables))}`;
  });
  return documents.join('---\n');
}
