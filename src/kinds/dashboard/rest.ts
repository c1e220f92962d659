import { asList, asObject, asText, isObject, type Json, type JsonObject, omit, unless } from '../../core/json.js';
import type { Row } from '../../core/kind.js';
import { FIRST_SIGHT } from '../../core/loose-match.js';
import { orGone } from '../../salesforce/errors.js';
import { idIn, incomplete, type Org, route } from '../../salesforce/org.js';
import { firstAccepted } from '../../salesforce/retry.js';
import type { RestResource } from '../kind.js';
import { findRows, listOthersPrivate, listRows, rowsLabelled, type Table } from '../listing.js';
import { isAboutName, orWithoutEchoes } from '../shared.js';
import { decode } from './decode.js';
import { withoutNewFilters } from './defaults.js';
import { encode } from './encode.js';
import { withReportsOwn } from './from-report.js';
import { normalize } from './normalize.js';
import { fromOrg, inRestSpelling, toOrg } from './sites.js';
import { type DashboardSpec, DEFAULT_PALETTE, sameContents } from './spec.js';

const TABLE: Table = { object: 'Dashboard', labelField: 'Title', holderField: 'FolderId' };

// The guide wraps the answer to a write, and orgs do not.
const definitionIn = (answer: Json): JsonObject => ({
  ...asObject(answer),
  ...asObject(asObject(answer).dashboardMetadata),
});

export const list = (org: Org): Promise<Row[]> => listRows(org, TABLE);
export const listPrivate = (org: Org): Promise<Row[] | undefined> => listOthersPrivate(org, TABLE);
export const find = (org: Org, ids: string[]): Promise<Row[]> => findRows(org, TABLE, ids);

async function specIn(org: Org, raw: JsonObject): Promise<DashboardSpec> {
  const spec = await fromOrg(org, decode(raw));
  return { ...spec, palette: unless(DEFAULT_PALETTE, spec.palette) };
}

const answered = async (org: Org, saved: JsonObject): Promise<DashboardSpec | undefined> =>
  asText(saved.folderId) ? specIn(org, saved) : undefined;

export const rest: RestResource<DashboardSpec> = {
  mayRefuseName: isAboutName,
  reduce: withoutNewFilters,
  lookFor: (org, spec) => rowsLabelled(org, TABLE, spec.label),

  async read(org, id) {
    const raw = await org.get(route`/analytics/dashboards/${id}/describe`).catch(orGone);
    if (raw === undefined) return undefined;
    if (!isObject(raw) || !asText(raw.folderId)) return incomplete('a dashboard came without its definition');
    return { spec: await specIn(org, raw), raw };
  },

  async create({ org, spec, name, formatOf }) {
    const body = encode(await withReportsOwn(org, await toOrg(org, spec)), { callerId: org.user.id, formatOf });
    const saved = definitionIn(await org.create('/analytics/dashboards', { ...body, developerName: name }));
    return { id: idIn(saved), name: asText(saved.developerName) };
  },

  async update({ org, id, spec, live, blanks, formatOf }) {
    const filled = await withReportsOwn(org, await toOrg(org, spec));
    const over = (saved: JsonObject): JsonObject => encode(filled, { callerId: org.user.id, formatOf, saved, blanks });
    const patch = (body: JsonObject): Promise<Json> =>
      orWithoutEchoes(body, spec, live.spec, (form) => org.send('PATCH', route`/analytics/dashboards/${id}`, form));
    const whole = over(live.raw);
    const spelled = await inRestSpelling(org, spec);
    if (!sameContents(await normalize(live.spec, spelled, org, FIRST_SIGHT), spelled))
      return answered(org, definitionIn(await patch(whole)));

    // Widgets that are sent again lose what REST does not carry, so unchanged ones are left out if the org allows.
    // Filters are sent all the same: one that an org cleared might not be possible to create again.
    const saved = definitionIn(await firstAccepted([omit(whole, ['components', 'layout']), whole], patch));
    const wereCleared = Array.isArray(saved.components) && saved.components.length < asList(whole.components).length;
    return answered(org, wereCleared ? definitionIn(await patch(over(saved))) : saved);
  },

  remove: async (org, id) => void (await org.send('DELETE', route`/analytics/dashboards/${id}`)),
};
