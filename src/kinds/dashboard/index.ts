import { asList, asObject, asText, isObject, type Json, type JsonObject, omit, unless } from '../../core/json.js';
import type { Kind, Row } from '../../core/kind.js';
import { NEVER } from '../../core/loose-match.js';
import { orGone } from '../../salesforce/errors.js';
import { idIn, incomplete, route } from '../../salesforce/org.js';
import { firstAccepted } from '../../salesforce/retry.js';
import { query, quote } from '../../salesforce/soql.js';
import { orWithoutEchoes, ROW_FIELDS, rowFrom } from '../shared.js';
import { withoutAutomatic } from './automatic.js';
import { check } from './check.js';
import { decode } from './decode.js';
import { complete, withoutNewFilters } from './defaults.js';
import { encode } from './encode.js';
import { withReportsOwn } from './from-report.js';
import { fromManifest, mapRefs, toManifest } from './manifest.js';
import { normalize } from './normalize.js';
import { preflight } from './preflight.js';
import { type DashboardSpec, DEFAULT_PALETTE, sameContents } from './spec.js';

const SELECT = `SELECT ${ROW_FIELDS}, Title, FolderId FROM Dashboard`;
const row = (record: JsonObject): Row => rowFrom(record, 'Title', 'FolderId');

// The guide wraps the answer to a write, and orgs do not.
const definitionIn = (answer: Json): JsonObject => ({
  ...asObject(answer),
  ...asObject(asObject(answer).dashboardMetadata),
});

export const dashboard: Kind<DashboardSpec> = {
  name: 'dashboard',
  manifestKind: 'Dashboard',
  schema: 'dashboard',
  stamped: true,
  renamable: false,
  accessKeys: ['folder', 'runAs'],
  mergeTogether: [['widgets', 'layout']],
  implied: ['at'],
  check,
  fromManifest,
  toManifest,
  withoutAutomatic,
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

  normalize,
  complete: async (declared, context) => complete(declared, context),

  async create({ org, spec, name, formatOf }) {
    const body = encode(await withReportsOwn(org, spec), { callerId: org.user.id, formatOf });
    const saved = definitionIn(await org.create('/analytics/dashboards', { ...body, developerName: name }));
    return { id: idIn(saved), name: asText(saved.developerName) };
  },

  async update({ org, id, spec, live, blanks, formatOf }) {
    const filled = await withReportsOwn(org, spec);
    const over = (saved: JsonObject): JsonObject => encode(filled, { callerId: org.user.id, formatOf, saved, blanks });
    const patch = (body: JsonObject): Promise<Json> =>
      orWithoutEchoes(body, spec, live.spec, (form) => org.send('PATCH', route`/analytics/dashboards/${id}`, form));
    const whole = over(live.raw);
    if (!sameContents(await normalize(live.spec, spec, org, NEVER), spec)) return void (await patch(whole));

    // Widgets that are sent again lose what REST does not carry, so unchanged ones are left out if the org allows.
    // Filters are sent all the same: one that an org cleared might not be possible to create again.
    const saved = definitionIn(await firstAccepted([omit(whole, ['components', 'layout']), whole], patch));
    const wereCleared = Array.isArray(saved.components) && saved.components.length < asList(whole.components).length;
    if (wereCleared) await patch(over(saved));
  },

  remove: async (org, id) => void (await org.send('DELETE', route`/analytics/dashboards/${id}`)),
};
