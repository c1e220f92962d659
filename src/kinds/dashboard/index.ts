import { idOf } from '../../core/address.js';
import { asObject, asText, isObject, type JsonObject, unless } from '../../core/json.js';
import type { Kind, Row } from '../../core/kind.js';
import { orGone } from '../../salesforce/errors.js';
import { idIn, incomplete, type Org, route } from '../../salesforce/org.js';
import { query, quote } from '../../salesforce/soql.js';
import { report } from '../report/index.js';
import { measuresOf } from '../report/spec.js';
import { ROW_FIELDS, rowFrom } from '../shared.js';
import { check } from './check.js';
import { decode } from './decode.js';
import { complete, respell, withoutNewFilters } from './defaults.js';
import { encode } from './encode.js';
import { fromManifest, mapRefs, toManifest } from './manifest.js';
import { preflight } from './preflight.js';
import { type DashboardSpec, DEFAULT_PALETTE, isChart, type Widget } from './spec.js';

const SELECT = `SELECT ${ROW_FIELDS}, Title, FolderId FROM Dashboard`;
const row = (record: JsonObject): Row => rowFrom(record, 'Title', 'FolderId');

/** Takes from the report what the org demands of a widget and will not choose by itself. */
async function withReportsOwn(org: Org, widget: Widget): Promise<Widget> {
  const needsColumns = widget.type === 'flexTable' && !widget.options?.tableColumns;
  const needsMeasure = isChart(widget) && !widget.measures && !widget.autoSelect && !widget.useReportChart;
  const source = (needsColumns || needsMeasure) && (await report.read(org, idOf(widget.report ?? '')))?.spec;
  if (!source) return widget;
  if (needsMeasure) return { ...widget, measures: measuresOf(source).slice(0, 1) };
  const tableColumns = (source.columns ?? []).map((column) => ({ column, type: 'detail' }));
  return { ...widget, options: { flexTableType: 'tabular', ...widget.options, tableColumns } };
}

const ready = async (org: Org, spec: DashboardSpec): Promise<DashboardSpec> => ({
  ...spec,
  widgets: await Promise.all((spec.widgets ?? []).map((widget) => withReportsOwn(org, widget))),
});

export const dashboard: Kind<DashboardSpec> = {
  name: 'dashboard',
  manifestKind: 'Dashboard',
  schema: 'dashboard',
  stamped: true,
  renamable: false,
  accessKeys: ['folder', 'runAs'],
  mergeTogether: [['widgets', 'layout']],
  check,
  fromManifest,
  toManifest,
  mapRefs,
  preflight,
  reduce: withoutNewFilters,
  place: (spec) => ({ holder: { type: 'dashboard-folder', name: spec.folder }, label: spec.label }),
  link: (id) => route`/lightning/r/Dashboard/${id}/view`,

  list: (org) => query(org, SELECT, row),
  lookFor: (org, spec) => query(org, `${SELECT} WHERE Title = ${quote(spec.label.trim())}`, row),

  async read(org, id) {
    const raw = await org.get(route`/analytics/dashboards/${id}/describe`).catch(orGone);
    if (raw === undefined) return undefined;
    if (!isObject(raw) || !asText(raw.folderId)) return incomplete('a dashboard came without its definition');
    const spec = decode(raw);
    return { spec: { ...spec, palette: unless(DEFAULT_PALETTE, spec.palette) }, raw };
  },

  respell: async (live, like) => respell(live, like),
  complete: async (declared, { live, previous }) => complete(declared, live, previous),

  async create({ org, spec, name, formatOf }) {
    const body = encode(await ready(org, spec), { callerId: org.user.id, formatOf });
    const answer = await org.create('/analytics/dashboards', { ...body, developerName: name });
    const saved = { ...answer, ...asObject(answer.dashboardMetadata) };
    return { id: idIn(saved), name: asText(saved.developerName) };
  },

  async update({ org, id, spec, live, blanks, formatOf }) {
    const body = encode(await ready(org, spec), { callerId: org.user.id, formatOf, saved: live.raw, blanks });
    await org.send('PATCH', route`/analytics/dashboards/${id}`, body);
  },

  remove: async (org, id) => void (await org.send('DELETE', route`/analytics/dashboards/${id}`)),
};
