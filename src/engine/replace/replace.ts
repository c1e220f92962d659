// `replace`: puts one field, value or user in place of another, in manifests and in DX files. It needs no org.
import { type Diagnostic, isExpected, orElse, SfplanError, throwOnErrors } from '../../core/diagnostics.js';
import { count, sameName } from '../../core/words.js';
import { findDxProject } from '../../dx/project.js';
import type { Schema } from '../../dx/schema.js';
import { listXml, openXml } from '../../dx/slot-files.js';
import type { Tree } from '../../dx/tree.js';
import { isCustom, sameObject, withoutOwnPrefix } from '../../fields/index.js';
import { writeFiles } from '../../manifest/files.js';
import { PROJECT_FILE, readProject } from '../../manifest/project.js';
import { didYouMean } from '../../text/suggest.js';
import { anyOf, manifestsAt, nearestProject, repositoryAt } from '../impact/repository.js';
import { editFile, type Replaced, type Unsettled } from './edits.js';
import { fieldsIn, type Replacement, requireReplacement, ruleFor } from './rules.js';

export type ReplaceOptions = Replacement & {
  /** The working directory, from which files are named. */
  dir: string;
  /** A directory whose XML is edited too. With no sfplan.yaml, the default is all of the DX project. */
  dx?: string;
  dryRun?: boolean;
};

export type ReplaceResult = {
  /** Nothing was left unsettled. */
  ok: boolean;
  dryRun: boolean;
  /** Those that changed, each with the hunks of a unified diff. */
  files: { file: string; diff: string[] }[];
  edits: Replaced[];
  unsettled: Unsettled[];
  notes: string[];
  diagnostics: Diagnostic[];
};

/** A field that nothing uses may be mistyped. */
function suggestionFor(column: string | undefined, { fields }: Schema): string {
  const known = fields.map(({ object, field }) => `${object}.${field}`);
  return column && !known.includes(column) ? didYouMean(column, known).trim() : '';
}

/** A mistyped new name would be written everywhere, and `impact` would then find nothing wrong. */
function unknownSuccessor({ column, value, with: to }: Replacement, { fields }: Schema, namespace?: string): string {
  if (!column || value !== undefined) return '';
  const { object, newName } = fieldsIn(column, to, namespace);
  const own = (name: string): string => withoutOwnPrefix(name, namespace);
  const siblings = fields
    .filter((file) => sameObject(own(file.object), own(object), newName))
    .map(({ field }) => field);
  if (!isCustom(newName) || siblings.length === 0 || siblings.some((field) => sameName(own(field), own(newName))))
    return '';
  return `${object}.${newName} has no field file here. Check the name, unless the org has that field already.${didYouMean(newName, siblings)}`;
}

/** A project that cannot be exported keeps its bases, which at worst gives a conflict at the next import. */
async function moveBasesOn(projects: string[], tree: Tree, xmlPaths: string[]): Promise<void> {
  if (xmlPaths.length === 0 || projects.length === 0) return;
  const { recordInStep } = await import('../dx/in-step.js');
  for (const dir of projects) await recordInStep(readProject(dir), tree, xmlPaths).catch(orElse(isExpected, undefined));
}

/** Writes all of the files or none. `unwritten` holds manifests that a dry run would have imported. */
export async function replaceIn(
  options: ReplaceOptions,
  unwritten?: ReadonlyMap<string, string>,
): Promise<ReplaceResult> {
  requireReplacement(options);
  const { dir, dx, column, dryRun = false } = options;
  const project = nearestProject(dir);
  if (!project && !dx && !findDxProject(dir)) {
    const message = `There is no ${PROJECT_FILE} or sfdx-project.json here or above. Name a directory of XML with --dx.`;
    throw new SfplanError('no-project', message);
  }
  const { searched, projects, schema, namespace } = repositoryAt(dir, dx, project ?? dir);
  const rule = ruleFor(options, schema.fields, namespace);
  const mention = anyOf([rule.mention]);
  const listed = await listXml(searched);
  const [manifests, xml] = [manifestsAt(projects, dir, mention, unwritten), openXml(searched, listed.files, mention)];

  const editsXml = dx !== undefined || !project;
  const diagnostics = [
    ...schema.diagnostics,
    ...manifests.diagnostics,
    ...(editsXml ? [...xml.diagnostics, ...listed.unfollowed] : []),
  ];
  throwOnErrors(diagnostics);
  const made = [...manifests.files, ...(editsXml ? xml.files : [])].map((file) => editFile(file, rule));
  const changed = made.filter(({ bytes }) => bytes);
  if (!dryRun) {
    await writeFiles(changed.map(({ path, bytes }) => ({ path, content: bytes })));
    const isXml = new Set(xml.files.map(({ path }) => path));
    await moveBasesOn(
      projects,
      searched,
      changed.map(({ path }) => path).filter((path) => isXml.has(path)),
    );
  }

  const left = editsXml ? [] : xml.files.filter(({ items }) => items.some(({ slots }) => slots.some(rule.judge)));
  const [edits, unsettled] = [made.flatMap((file) => file.edits), made.flatMap((file) => file.unsettled)];
  const note =
    left.length > 0
      ? `It is also in ${count(left.length, 'file')} of XML. To edit those too, run this again with \`--dx ${searched.shown}\`.`
      : edits.length + unsettled.length === 0 && suggestionFor(column, schema);
  return {
    ok: unsettled.length === 0,
    dryRun,
    files: changed.map(({ file, diff }) => ({ file, diff })),
    edits,
    unsettled,
    notes: [note || '', edits.length > 0 ? unknownSuccessor(options, schema, namespace) : ''].filter(Boolean),
    diagnostics,
  };
}
