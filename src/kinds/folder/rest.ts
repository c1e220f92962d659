import pLimit, { type LimitFunction } from 'p-limit';
import { idOf, idRef, sameId } from '../../core/address.js';
import { asObject, asText, compact } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { isNameTaken } from '../../salesforce/errors.js';
import { idIn, type Org, route } from '../../salesforce/org.js';
import { query, quote } from '../../salesforce/soql.js';
import type { Kind } from '../kind.js';
import { findRows, listRows, type Table } from '../listing.js';
import { capitalised, isAboutName, mapDefined } from '../shared.js';
import type { FolderSpec } from './spec.js';

const TABLE: Table = {
  object: 'Folder',
  labelField: 'Name',
  holderField: 'ParentId',
  fields: 'CreatedById',
  more(record) {
    // A root folder's parent is not on record: it may be null, or the org.
    const ParentId = asText(record.ParentId)?.startsWith('00D') ? null : record.ParentId;
    return {
      holderId: asText(ParentId),
      createdBy: asText(record.CreatedById),
      raw: { Name: record.Name, ParentId, developerName: record.DeveloperName },
    };
  },
};

type Queue = { inTurn: LimitFunction; ids: string[]; next?: Promise<Row[]> };

/** Ids that are asked for while a query is under way go together in the next, so that many new folders take few calls. */
async function freshRow(org: Org, id: string): Promise<Row | undefined> {
  const queue = await org.cached('folder reads', async (): Promise<Queue> => ({ inTurn: pLimit(1), ids: [] }));
  queue.ids.push(id);
  queue.next ??= queue.inTurn(() => {
    queue.next = undefined;
    return findRows(org, TABLE, queue.ids.splice(0));
  });
  return (await queue.next).find((row) => sameId(row.id, id));
}

export function callsFor(type: 'report' | 'dashboard'): Pick<Kind<FolderSpec>, 'list' | 'find' | 'rest'> {
  const where = (org: Org, condition = ''): Promise<Row[]> =>
    listRows(org, TABLE, `Type = '${capitalised(type)}'${condition}`);
  return {
    // SOQL, because GET /folders pages by an unknown key and may leave out subfolders.
    list: async (org) => (await where(org)).filter((folder) => folder.name),
    find: (org, ids) => findRows(org, TABLE, ids),
    rest: {
      // A taken folder name is a real conflict.
      mayRefuseName: (refusal) => (refusal.status < 500 ? !isNameTaken(refusal) : isAboutName(refusal)),
      lookFor: (org, spec) => where(org, ` AND Name = ${quote(spec.label.trim())}`),

      async countContents(org, id) {
        const items = type === 'report' ? 'Report WHERE OwnerId' : 'Dashboard WHERE FolderId';
        const found = await Promise.all(
          [items, 'Folder WHERE ParentId'].map((from) => query(org, `SELECT Id FROM ${from} = ${quote(id)}`)),
        );
        return found.flat().length;
      },

      async read(org, id, listed) {
        const raw = listed?.raw ?? (await freshRow(org, id))?.raw;
        if (!raw) return undefined;
        return {
          spec: compact({ label: asText(raw.Name) ?? '', parent: mapDefined(asText(raw.ParentId), idRef) }),
          raw,
        };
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
      async update({ org, id, spec, name: apiName }) {
        const answer = await org.send('PATCH', route`/folders/${id}`, { label: spec.label, name: apiName });
        return mapDefined(asText(asObject(answer).label), (label) => compact({ label, parent: spec.parent }));
      },
      remove: async (org, id) => void (await org.send('DELETE', route`/folders/${id}`)),
    },
  };
}
