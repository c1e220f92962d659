import { idOf, idRef, PUBLIC_FOLDER } from '../../core/address.js';
import { error, type Finding } from '../../core/diagnostics.js';
import { asText, compact, type JsonObject } from '../../core/json.js';
import type { Completion, Kind, Row } from '../../core/kind.js';
import { isKnownRecipient, type Shares } from '../../core/shares.js';
import { sameName } from '../../core/words.js';
import { idIn, type Org, route } from '../../salesforce/org.js';
import { query, quote } from '../../salesforce/soql.js';
import { checkShares, mapShareRefs, sharesFromManifest, sharesToManifest } from '../share/manifest.js';
import { capitalised, mapDefined, ROW_FIELDS, rowFrom } from '../shared.js';
import { normalizeText } from '../spelling.js';

/** With no `shares`, they are left alone; an empty map removes them. */
export type FolderSpec = { label: string; parent?: string; shares?: Shares };

const SELECT = `SELECT ${ROW_FIELDS}, Name, ParentId, CreatedById FROM Folder`;

function row(record: JsonObject): Row {
  // A root folder's parent is not on record: it may be null, or the org.
  const ParentId = asText(record.ParentId)?.startsWith('00D') ? null : record.ParentId;
  return {
    ...rowFrom({ ...record, ParentId }, 'Name', 'ParentId'),
    createdBy: asText(record.CreatedById),
    raw: { Name: record.Name, ParentId, developerName: record.DeveloperName },
  };
}

function* check(folder: JsonObject): Generator<Finding> {
  yield* checkShares(folder.shares);
  if (folder.parent && folder.shares) {
    yield error(
      'subfolder-shares',
      ['shares'],
      'Only a root folder can be shared; a subfolder inherits. Move shares to the root folder.',
    );
  }
  if (sameName(asText(folder.parent), PUBLIC_FOLDER)) {
    yield error('invalid-value', ['parent'], 'The public folder cannot hold folders. Remove parent.');
  }
}

/** The list is exact, except that the creator and the caller keep a share that it does not mention. So does a type that sfplan does not know. */
function exactShares(declared: Shares, { live, implicitSharers }: Completion<FolderSpec>): Shares {
  const kept = Object.entries(live?.shares ?? {}).filter(
    ([recipient]) => !isKnownRecipient(recipient) || implicitSharers.some((user) => recipient === `user:${user}`),
  );
  const listed = Object.entries({ ...declared, ...Object.fromEntries(kept), ...declared });
  return Object.fromEntries(listed.filter(([, access]) => access !== 'none'));
}

function folderKind(type: 'report' | 'dashboard'): Kind<FolderSpec> {
  const name = `${type}-folder` as const;
  const where = (org: Org, condition = ''): Promise<Row[]> =>
    query(org, `${SELECT} WHERE Type = '${capitalised(type)}'${condition}`, row);
  return {
    name,
    manifestKind: `${capitalised(type)}Folder`,
    schema: 'folder',
    stamped: false,
    renamable: true,
    accessKeys: ['parent'],
    check,
    fromManifest: (manifest) => ({
      ...compact({ label: String(manifest.label), parent: asText(manifest.parent) }),
      ...(manifest.shares && { shares: sharesFromManifest(manifest.shares) }),
    }),
    toManifest: ({ label, parent, shares }) => ({ label, parent, shares: mapDefined(shares, sharesToManifest) }),
    mapRefs: (spec, rename) => ({
      ...spec,
      ...(spec.parent && { parent: rename(name, spec.parent) }),
      ...(spec.shares && { shares: mapShareRefs(spec.shares, rename) }),
    }),
    place: ({ label, parent }) => ({ holder: mapDefined(parent, (holder) => ({ type: name, name: holder })), label }),
    link: (id) => route`/lightning/r/Folder/${id}/view`,

    // SOQL, because GET /folders pages by an unknown key and may leave out subfolders.
    list: async (org) => (await where(org)).filter((folder) => folder.name),
    lookFor: (org, spec) => where(org, ` AND Name = ${quote(spec.label.trim())}`),

    async read(org, id, listed) {
      const raw = listed?.raw ?? (await where(org, ` AND Id = ${quote(id)}`))[0]?.raw;
      return (
        raw && {
          spec: compact({ label: asText(raw.Name) ?? '', parent: mapDefined(asText(raw.ParentId), idRef) }),
          raw,
        }
      );
    },

    normalize: async (live, like) => normalizeText(live, like),
    complete: async (declared, context) => ({
      ...declared,
      shares: declared.shares ? exactShares(declared.shares, context) : context.live?.shares,
    }),

    cannotChange(live, spec) {
      if (sameName(live.parent, spec.parent)) return undefined;
      const now = live.parent ? `under ${live.parent}` : 'a root folder';
      return error(
        'cannot-change',
        ['parent'],
        `A folder cannot be moved (it is ${now}). Declare a folder with another name in the new place, move the contents to it, and remove this one.`,
      );
    },

    async create({ org, spec, name: apiName }) {
      const answer = await org.create('/folders', {
        label: spec.label,
        name: apiName,
        type,
        parentId: mapDefined(spec.parent, idOf),
      });
      return { id: idIn(answer), name: asText(answer.name) };
    },
    update: async ({ org, id, spec, name: apiName }) =>
      void (await org.send('PATCH', route`/folders/${id}`, { label: spec.label, name: apiName })),
    remove: async (org, id) => void (await org.send('DELETE', route`/folders/${id}`)),
  };
}

export const reportFolder = folderKind('report');
export const dashboardFolder = folderKind('dashboard');
