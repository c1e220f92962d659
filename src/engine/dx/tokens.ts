// Text in DX files that a deploy tool is meant to replace. Manifests and exports keep it, and no org ever gets it.

import { dirname, join, resolve } from 'node:path';
import { keyOf } from '../../core/address.js';
import { type Diagnostic, error, type Finding } from '../../core/diagnostics.js';
import { memo } from '../../core/lists.js';
import type { Path } from '../../core/path.js';
import { mapTexts } from '../../core/path.js';
import type { Resource, Spec } from '../../core/plan.js';
import { sharesOf } from '../../core/shares.js';
import { loadCodecs } from '../../dx/codecs.js';
import { placesOf } from '../../dx/folders.js';
import { DX_DEFAULT, pathOf } from '../../dx/layout.js';
import { DX_PROJECT_FILE, type DxProject, findDxProject } from '../../dx/project.js';
import { type Replacement, replacementsOf } from '../../dx/replacements.js';
import { kindOf } from '../../kinds/index.js';
import { filesOfBases } from '../../manifest/bases.js';
import type { Manifests } from '../../manifest/load.js';
import { diagnose } from '../../manifest/locate.js';
import type { Workspace } from '../session.js';
import { DX } from './source.js';

/** CumulusCI's, such as %%%NAMESPACE%%% and %%%NAMESPACED_ORG%%%. Their values depend on how a package is installed. */
const NAMESPACE_TOKEN = /(%%%|___)(MANAGED_OR_)?NAMESPACE(D_ORG)?(_OR_C|_DOT)?\1/;

/** Usernames are kept in lower case, which would hide a token such as LEAD_USER. */
const withTokensInCase = ({ address, spec }: Resource, replacements: Replacement[]): Spec =>
  kindOf(address).mapRefs(spec, (type, name) =>
    type === 'user'
      ? replacements.reduce(
          (text, { literal }) => (literal ? text.split(literal.toLowerCase()).join(literal) : text),
          name,
        )
      : name,
  );

function resolved(spec: Spec, replacements: Replacement[]): { spec: Spec; findings: Finding[] } {
  const findings: Finding[] = [];
  function replace(written: string, path: Path): string {
    let text = written;
    for (const { tokenIn, unset, apply } of replacements) {
      const token = tokenIn(text);
      if (!token) continue;
      if (unset === undefined) text = apply(text);
      else {
        const message = `${DX_PROJECT_FILE} replaces ${token} with the environment variable ${unset}, which is not set. Set it.`;
        findings.push(error('unresolved-token', path, message));
        return written;
      }
    }
    const [left] = NAMESPACE_TOKEN.exec(text) ?? [];
    const message = `${left} is a token that a packaging tool replaces, and the org would get it as it stands. Declare it under replacements in ${DX_PROJECT_FILE}, or put a variable in its place.`;
    if (left) findings.push(error('unresolved-token', path, message));
    return text;
  }
  const replaced = mapTexts(spec, (text, path) => (path[0] === 'via' ? text : replace(text, [...path])));
  // A share's recipient is a key, as in `user:ann@example.com`.
  const shares = Object.entries(sharesOf(replaced)).map(([recipient, access]) => [
    replace(recipient, ['shares']),
    access,
  ]);
  return { spec: spec.shares ? { ...replaced, shares: Object.fromEntries(shares) } : replaced, findings };
}

/** Gives the replacements for a resource's file: the one that it was imported from, or else where an export would put it. */
async function replacementsFor(
  { project, host }: Pick<Workspace, 'project' | 'host'>,
  resources: Resource[],
): Promise<(address: string) => Replacement[]> {
  const imported = filesOfBases(project.dir, DX);
  const around = findDxProject(project.dir);
  if (imported.size === 0 && !around?.replacements.length) return () => [];
  const [codecs, placeOf] = [around?.replacements.length ? await loadCodecs() : undefined, placesOf(resources)];
  const projects = new Map<string, DxProject | undefined>();
  const declared = new Map<string, Replacement[]>();

  function fileOf(address: string): string | undefined {
    const file = imported.get(keyOf(address));
    if (file) return resolve(project.dir, file);
    const place = codecs && placeOf(address);
    const codec = place && codecs.get(place.kind);
    const root = { root: DX_DEFAULT, isOlder: false };
    return codec && join(around?.packageDirectories[0] ?? '', pathOf(place, codec, root));
  }

  return (address) => {
    const file = fileOf(address);
    const dx = file && memo(projects, dirname(file), () => findDxProject(dirname(file), project.dir));
    if (!dx) return [];
    return memo(declared, dx.dir, () => replacementsOf(dx, host.variables)).filter(({ appliesTo }) => appliesTo(file));
  };
}

/** The manifests as an org is to get them. A token that has no value is an error among their diagnostics. */
export async function withTokensResolved(
  workspace: Pick<Workspace, 'project' | 'host'>,
  manifests: Manifests,
): Promise<Manifests> {
  const replacementsAt = await replacementsFor(workspace, manifests.resources);
  const diagnostics: Diagnostic[] = [...manifests.diagnostics];
  const resources = manifests.resources.map((resource) => {
    const { address } = resource;
    const replacements = replacementsAt(address);
    if (replacements.length === 0 && !NAMESPACE_TOKEN.test(JSON.stringify(resource.spec))) return resource;
    const { spec, findings } = resolved(withTokensInCase(resource, replacements), replacements);
    diagnostics.push(...findings.map((finding) => diagnose(manifests.origins.get(keyOf(address)), finding, address)));
    return { ...resource, spec };
  });
  return { ...manifests, resources, diagnostics };
}
