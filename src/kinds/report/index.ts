import { error } from '../../core/diagnostics.js';
import { asObject, asText, equal, isObject, type JsonObject } from '../../core/json.js';
import type { Kind, Row } from '../../core/kind.js';
import { sameName } from '../../core/words.js';
import { orGone } from '../../salesforce/errors.js';
import { idIn, incomplete, type Org, route } from '../../salesforce/org.js';
import { isRecordTypeColumn, recordTypeNames } from '../../salesforce/record-types.js';
import { reportType } from '../../salesforce/report-types.js';
import { firstAccepted } from '../../salesforce/retry.js';
import { query, quote } from '../../salesforce/soql.js';
import { orWithoutEchoes, ROW_FIELDS, rowFrom } from '../shared.js';
import { check } from './check.js';
import { decode } from './decode.js';
import { complete, fitColumns, neededColumns, normalize, withoutDefaults } from './defaults.js';
import { CLEARINGS, encode } from './encode.js';
import { fromManifest, mapRefs, toManifest } from './manifest.js';
import { preflight } from './preflight.js';
import type { ReportSpec } from './spec.js';

// A report's OwnerId is its folder.
const SELECT = `SELECT ${ROW_FIELDS}, Name, OwnerId, Format FROM Report`;
const row = (record: JsonObject): Row => ({
  ...rowFrom(record, 'Name', 'OwnerId'),
  format: asText(record.Format)?.toLowerCase(),
});

export const isJoined = (format: string | undefined): boolean => /^(multi_?block|joined)$/.test(format ?? '');

/** The reportMetadata of a report that does not exist yet: to create it, or to run it unsaved. */
export async function newMetadata(org: Org, spec: ReportSpec): Promise<JsonObject> {
  const type = await reportType(org, spec.type);
  const usual = type?.defaults.columns ?? [];
  // The org's choice of columns stands unless it would make the org refuse the report.
  const fitted = fitColumns(usual, spec);
  const misfit = usual.length > 0 ? fitted.join() !== usual.join() : neededColumns(spec).length > 0;
  return encode({ ...spec, columns: spec.columns ?? (misfit ? fitted : undefined) }, { type });
}

export const report: Kind<ReportSpec> = {
  name: 'report',
  manifestKind: 'Report',
  schema: 'report',
  stamped: true,
  renamable: true,
  accessKeys: ['folder'],
  mergeTogether: [['filters', 'filterLogic']],
  implied: ['format'],
  check,
  fromManifest,
  toManifest,
  mapRefs,
  preflight,
  place: (spec) => ({ holder: { type: 'report-folder', name: spec.folder }, label: spec.label }),
  link: (id) => route`/lightning/r/Report/${id}/view`,

  list: (org) => query(org, SELECT, row),
  lookFor: (org, spec) => query(org, `${SELECT} WHERE Name = ${quote(spec.label.trim())}`, row),

  async read(org, id) {
    // Only reportMetadata is kept: the type's metadata beside it is many times larger.
    const raw = await org
      .get(route`/analytics/reports/${id}/describe`)
      .then((answer) => asObject(answer).reportMetadata ?? null, orGone);
    if (raw === undefined) return undefined;
    if (!isObject(raw) || !asText(asObject(raw.reportType).type))
      return incomplete('a report came without its definition');
    const spec = decode(raw);
    return { spec: withoutDefaults(spec, await reportType(org, spec.type)), raw };
  },

  async normalize(live, like, org, looseMatch) {
    const byRecordType = (spec: ReportSpec): unknown =>
      [spec, ...(spec.crossFilters ?? [])]
        .flatMap(({ filters = [] }) => filters)
        .filter(({ column }) => isRecordTypeColumn(column));
    const recordTypes = equal(byRecordType(live), byRecordType(like)) ? [] : await recordTypeNames(org);
    return normalize(live, like, await reportType(org, live.type), recordTypes, looseMatch);
  },
  complete: async (declared, { org, live }) => complete(declared, live, await reportType(org, declared.type)),

  cannotChange(live, spec) {
    if (isJoined(live.format)) {
      return error(
        'cannot-change',
        [],
        'In the org this is a joined report, which the REST API cannot save. Remove its manifest and run `sfplan forget` on it.',
      );
    }
    if (sameName(live.type, spec.type)) return undefined;
    const message = `A report's type cannot change in place (it is ${live.type}). Declare a report with another name and type ${spec.type}, and remove this one.`;
    return error('cannot-change', ['type'], message);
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
    // An org that ignores null keeps, say, the old filter logic, and then refuses it against the new filters.
    const bodies = CLEARINGS.slice(blanks ? 1 : 0).map((clearing) => ({
      ...encode(spec, { type, saved: live.raw, clearing }),
      developerName: name,
    }));
    const patch = (reportMetadata: JsonObject): Promise<unknown> =>
      org.send('PATCH', route`/analytics/reports/${id}`, { reportMetadata });
    await firstAccepted(bodies, (body) => orWithoutEchoes(body, spec, live.spec, patch));
  },

  remove: async (org, id) => void (await org.send('DELETE', route`/analytics/reports/${id}`)),
};
