import { asObject, asText, isObject, type JsonObject } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { orGone } from '../../salesforce/errors.js';
import { idIn, incomplete, type Org, route } from '../../salesforce/org.js';
import { reportType, typeNameOfReport } from '../../salesforce/report-types.js';
import { firstAccepted } from '../../salesforce/retry.js';
import type { RestResource } from '../kind.js';
import { findRows, listOthersPrivate, listRows, rowsLabelled, type Table } from '../listing.js';
import { isAboutName, orWithoutEchoes } from '../shared.js';
import { decode } from './decode.js';
import { fitColumns, neededColumns, withoutDefaults } from './defaults.js';
import { CLEARINGS, encode } from './encode.js';
import { fromOrg, toOrg } from './sites.js';
import { isJoined, type ReportSpec } from './spec.js';

// A report's OwnerId is its folder.
const TABLE: Table = {
  object: 'Report',
  labelField: 'Name',
  holderField: 'OwnerId',
  fields: 'Format',
  more: ({ Format }) => ({ format: asText(Format)?.toLowerCase() }),
};

export const list = (org: Org): Promise<Row[]> => listRows(org, TABLE);
export const listPrivate = (org: Org): Promise<Row[] | undefined> => listOthersPrivate(org, TABLE);
export const find = (org: Org, ids: string[]): Promise<Row[]> => findRows(org, TABLE, ids);

/** The reportMetadata of a report that does not exist yet: to create it, or to run it unsaved. */
export async function newMetadata(org: Org, spec: ReportSpec): Promise<JsonObject> {
  const [type, sent] = [await reportType(org, spec.type), await toOrg(org, spec)];
  const usual = type?.defaults.columns ?? [];
  // The org's choice of columns stands unless it would make the org refuse the report.
  const fitted = fitColumns(usual, sent);
  const misfit = usual.length > 0 ? fitted.join() !== usual.join() : neededColumns(sent).length > 0;
  return encode({ ...sent, columns: sent.columns ?? (misfit ? fitted : undefined) }, { type });
}

export const rest: RestResource<ReportSpec> = {
  mayRefuseName: isAboutName,
  whyNotSaved: (row, spec) =>
    isJoined(spec?.format ?? row.format) ? 'It is a joined report, which the REST API cannot save.' : undefined,
  lookFor: (org, spec) => rowsLabelled(org, TABLE, spec.label),

  async read(org, id) {
    // Only reportMetadata is kept: the type's metadata beside it is many times larger.
    const raw = await org
      .get(route`/analytics/reports/${id}/describe`)
      .then((answer) => asObject(answer).reportMetadata ?? null, orGone);
    if (raw === undefined) return undefined;
    if (!isObject(raw) || !asText(asObject(raw.reportType).type))
      return incomplete('a report came without its definition');
    const spec = await fromOrg(org, decode(raw));
    void typeNameOfReport(org, id, spec.type);
    return { spec: withoutDefaults(spec, await reportType(org, spec.type)), raw, format: asText(raw.reportFormat) };
  },

  async create({ org, spec, name }) {
    const answer = await org.create('/analytics/reports', {
      reportMetadata: { ...(await newMetadata(org, spec)), developerName: name },
    });
    const saved = asObject(answer.reportMetadata);
    return { id: idIn(saved), name: asText(saved.developerName) };
  },

  async update({ org, id, spec, live, name, blanks }) {
    const type = await reportType(org, spec.type);
    const sent = await toOrg(org, spec);
    // An org that ignores null keeps, say, the old filter logic, and then refuses it against the new filters.
    const bodies = CLEARINGS.slice(blanks ? 1 : 0).map((clearing) => ({
      ...encode(sent, { type, saved: live.raw, clearing }),
      developerName: name,
    }));
    const patch = (reportMetadata: JsonObject): Promise<unknown> =>
      org.send('PATCH', route`/analytics/reports/${id}`, { reportMetadata });
    const answer = await firstAccepted(bodies, (body) => orWithoutEchoes(body, spec, live.spec, patch));
    const saved = asObject(asObject(answer).reportMetadata);
    return saved.reportType ? withoutDefaults(await fromOrg(org, decode(saved)), type) : undefined;
  },

  remove: async (org, id) => void (await org.send('DELETE', route`/analytics/reports/${id}`)),
};
