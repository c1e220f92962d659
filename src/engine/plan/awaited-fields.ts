// A field that ships in the same commit as its report: the DX project has its file, and the org does not have it yet.
import { keyOf, refAddress } from '../../core/address.js';
import { type Diagnostic, error } from '../../core/diagnostics.js';
import { compareText, groupBy, unique } from '../../core/lists.js';
import type { AwaitedField, Change } from '../../core/plan.js';
import { inWords } from '../../core/words.js';
import { type DxProject, findDxProject } from '../../dx/project.js';
import type { FieldDefinition } from '../../dx/schema.js';
import { filesOf, resolve, type Source, sourceOf, withoutOwnPrefix } from '../../fields/index.js';
import { columnsIn } from '../../kinds/columns.js';
import type { Noted } from '../../kinds/kind.js';
import { shownPath } from '../../manifest/files.js';
import { objectFields } from '../../salesforce/objects.js';
import type { Matched } from './match.js';

/** A finding that is only about a field which is still to be deployed. */
export type Awaiting = Noted & { awaits?: Pick<AwaitedField, 'field' | 'file'> };

const MENTIONS_CUSTOM = /__(p?[cr]|s)\b/i;

/** Preflight does not look at a report type's own columns, so each new one is in doubt. */
function newTypeColumns({ instances }: Matched, changes: Change[]): Noted[] {
  return changes.flatMap(({ address, before, after }) => {
    const kind = instances.get(keyOf(address))?.kind;
    if (!kind || kind.rest || !after) return [];
    const held = new Set(columnsIn(kind.name, before ?? {}).map(({ column }) => column));
    return columnsIn(kind.name, after)
      .filter(({ column }) => !held.has(column) && MENTIONS_CUSTOM.test(column))
      .map(({ column, path }) => ({ ...error('unknown-column', path, ''), address, missing: { column } }));
  });
}

function isOnDeclaredType({ instances }: Matched, address: string): boolean {
  const { kind, desired = {} } = instances.get(keyOf(address)) ?? {};
  return kind?.needs?.(desired).some((ref) => instances.get(keyOf(refAddress(ref)))?.resource) === true;
}

/** The fields of the package directories. A broken file still says, by its path, which field it is. */
async function fieldsIn(dx: DxProject, project: string): Promise<{ source: Source; fields: FieldDefinition[] }> {
  const { readSchema } = await import('../../dx/schema.js');
  const { fields } = readSchema({ dir: dx.dir, shown: shownPath(project, dx.dir) || '.' });
  return { source: sourceOf(fields, dx.namespace), fields };
}

/**
 * Marks each finding of a missing column whose field has a file and is not in the org, and adds one for each such
 * column of a report type. They are errors, so that the org is asked whether it would take them all the same.
 */
export async function markAwaited(
  project: string,
  matched: Matched,
  changes: Change[],
  noted: Noted[],
): Promise<Awaiting[]> {
  const dx = findDxProject(project);
  if (!dx) return noted;
  const isCandidate = ({ missing }: Noted): boolean => MENTIONS_CUSTOM.test(missing?.column ?? '');
  const ofTypes = newTypeColumns(matched, changes);
  if (ofTypes.length === 0 && !noted.some(isCandidate)) return noted;
  const { source, fields } = await fieldsIn(dx, project);
  const plain = (name: string): string => withoutOwnPrefix(name, source.namespace).toLowerCase();
  const byName = new Map(fields.map((one) => [`${plain(one.object)}.${plain(one.field)}`, one]));

  async function awaitedBy({ missing, address = '' }: Noted): Promise<Awaiting['awaits']> {
    const { column = '', object } = missing ?? {};
    // A type that the project declares without this column will not have it after the deploy either.
    if (!object && isOnDeclaredType(matched, address)) return undefined;
    const steps = resolve(column, { source }, object)?.route.steps ?? [];
    for (const step of steps) {
      const [known, other] = filesOf(source, step);
      const found = known && (step.object || !other) && byName.get(`${plain(known.object)}.${plain(known.field)}`);
      if (!found) continue;
      const inOrg = await objectFields(matched.orgIndex.org, found.object);
      if (!inOrg?.some(({ name }) => plain(name) === plain(found.field)))
        return { field: `${found.object}.${found.field}`, file: found.file };
    }
    return undefined;
  }

  async function marked(finding: Noted): Promise<Awaiting> {
    const awaits = isCandidate(finding) ? await awaitedBy(finding) : undefined;
    return awaits ? { ...finding, severity: 'error', awaits } : finding;
  }
  const ofTypesMarked = await Promise.all(ofTypes.map(marked));
  return [...(await Promise.all(noted.map(marked))), ...ofTypesMarked.filter(({ awaits }) => awaits)];
}

export function awaitedIn(noted: Awaiting[]): AwaitedField[] {
  const marked = noted.flatMap(({ awaits, address = '' }) => (awaits ? { ...awaits, address } : []));
  return [...groupBy(marked, ({ field }) => field)]
    .map(([field, uses]) => ({
      field,
      file: uses[0]?.file ?? '',
      addresses: unique(uses.map((use) => use.address)).sort(),
    }))
    .sort((a, b) => compareText(a.field, b.field));
}

export const awaitedWarning = ({ field, file, addresses }: AwaitedField, environment: string): Diagnostic => ({
  severity: 'warning',
  code: 'field-not-deployed',
  message: `${field} is in this repository (${file}), and not in ${environment} yet. Deploy it before you apply: ${inWords(addresses)} ${addresses.length > 1 ? 'use' : 'uses'} it.`,
});
