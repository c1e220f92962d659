// How a dashboard that goes by the Metadata API is sent, compared and checked. A deploy replaces all of it, so little is left to the org.
import { idRef, shortId } from '../../../core/address.js';
import { partners } from '../../../core/align.js';
import { asText, compact } from '../../../core/json.js';
import { orRefused } from '../../../salesforce/errors.js';
import { incomplete, type Org } from '../../../salesforce/org.js';
import { isRecordTypeColumn } from '../../../salesforce/record-types.js';
import { queryIn } from '../../../salesforce/soql.js';
import type { SpecRules } from '../../by-transport.js';
import { choiceNamed, choicesFor } from '../../filters/choices.js';
import { sitesToXml } from '../../filters/convert.js';
import { withTrueDays } from '../../filters/day-order.js';
import { normalizeSites } from '../../filters/same-value.js';
import { mapSites } from '../../filters/sites.js';
import type { Completion } from '../../kind.js';
import { spellColumnsIn } from '../../spell-columns.js';
import { canonicalValue, itemsOf } from '../../values.js';
import { mapColumns } from '../columns.js';
import { paletteAfter } from '../defaults.js';
import { lacksColumns, withReportsColumns } from '../from-report.js';
import { canonicalWidget, withoutUsualPalette } from '../metadata.js';
import { checkContents } from '../preflight.js';
import { rest } from '../rest.js';
import { shape } from '../shape.js';
import { dashboardSites } from '../sites.js';
import { type DashboardSpec, DEPLOYER, runningUser, type Widget } from '../spec.js';
import { dashboardXml } from './index.js';

const runningAs = (spec: DashboardSpec, user: string): DashboardSpec => ({
  ...spec,
  runAs: typeof spec.runAs === 'object' ? { ...spec.runAs, user } : user,
});

const withDeployer = (spec: DashboardSpec, org: Org): DashboardSpec =>
  runningUser(spec.runAs) === DEPLOYER ? runningAs(spec, org.user.username) : spec;

/**
 * The org gives each chart a legend, and the first deploy gives a flexTable its report's columns. Where the manifest
 * never declared them, they stay as the org has them.
 */
function withAdditions(declared: DashboardSpec, { live, previous }: Completion<DashboardSpec>): DashboardSpec {
  const { widgets = [] } = declared;
  const [held, earlier] = [live, previous].map((spec) => partners(spec?.widgets, widgets, shape));
  const completed = widgets.map((widget, i) => {
    const twin = held?.[i];
    if (!twin || twin.type !== widget.type) return widget;
    const placesLegend = [widget, earlier?.[i]].some((each) => each?.options?.legendPosition);
    const options = {
      ...widget.options,
      ...(!placesLegend && { legendPosition: twin.options?.legendPosition }),
      ...(lacksColumns(widget) && twin.report === widget.report && { tableColumns: twin.options?.tableColumns }),
    };
    return { ...widget, options };
  });
  return compact({ ...declared, widgets: completed });
}

/** A filter holds a record type as its id, which means nothing in another org. A spec holds its name. */
function withRecordTypeNames(org: Org, spec: DashboardSpec): Promise<DashboardSpec> {
  const sites = dashboardSites(org, spec).filter(({ column }) => isRecordTypeColumn(column));
  return mapSites(spec, sites, async (site) => {
    const choices = await choicesFor(org, site, {});
    const named = (item: string): string => {
      const { id, name = item } = choiceNamed(item, choices) ?? {};
      // A name in the XML matches nothing, so it must not read as the record type that it names.
      return !id || shortId(id) === shortId(item) ? name : `${name} (not an id)`;
    };
    return canonicalValue(itemsOf(site.value).map(named));
  });
}

export async function beforeDeploy(org: Org, spec: DashboardSpec): Promise<DashboardSpec> {
  const filled = async (widget: Widget): Promise<Widget> =>
    lacksColumns(widget) ? canonicalWidget(await withReportsColumns(org, widget), !!spec.layout?.classic) : widget;
  const widgets = spec.widgets && (await Promise.all(spec.widgets.map(filled)));
  const spelled = await spellColumnsIn(org, mapColumns, { ...spec, widgets }, 'metadata');
  return sitesToXml(org, spelled, dashboardSites(org, spelled));
}

/** A retrieve names the running user without a sandbox's suffix, so who it is comes from the dashboard's record. */
export async function afterRetrieve(
  org: Org,
  retrieved: { id: string; spec: DashboardSpec }[],
): Promise<DashboardSpec[]> {
  const ids = retrieved.filter(({ spec }) => runningUser(spec.runAs)).map(({ id }) => id);
  const records = await queryIn(org, 'SELECT Id, RunningUserId FROM Dashboard', 'Id', ids);
  const users = new Map(records.map(({ Id, RunningUserId }) => [shortId(String(Id)), asText(RunningUserId)]));
  return Promise.all(
    retrieved.map(async ({ id, spec }) => {
      const user = runningUser(spec.runAs) && (users.get(shortId(id)) ?? incomplete('a dashboard has no running user'));
      const named = await withRecordTypeNames(org, user ? runningAs(spec, idRef(user)) : spec);
      const readByRest = async () => (await rest.read(org, id).catch(orRefused))?.spec;
      return withTrueDays(org, named, dashboardSites(org, named), readByRest);
    }),
  );
}

export const rules: SpecRules<DashboardSpec> = {
  async normalize(live, like, org, looseMatch, specOf) {
    const sites = { live: dashboardSites(org, live, specOf), like: dashboardSites(org, like, specOf) };
    const held = await normalizeSites(org, live, sites, looseMatch);
    return compact(withoutUsualPalette(dashboardXml.normalize(held, withDeployer(like, org))));
  },
  async complete(declared, context) {
    const palette = paletteAfter(declared, context);
    return withAdditions(withoutUsualPalette(withDeployer({ ...declared, palette }, context.org)), context);
  },
  preflight: checkContents,
};
