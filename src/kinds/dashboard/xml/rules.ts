// How a dashboard that goes by the Metadata API is compared and checked. A deploy replaces all of it, so little is left to the org.
import { idRef, shortId } from '../../../core/address.js';
import { partners } from '../../../core/align.js';
import { type Finding, warning } from '../../../core/diagnostics.js';
import { asText, compact, equal } from '../../../core/json.js';
import { incomplete, type Org } from '../../../salesforce/org.js';
import { isRecordTypeColumn } from '../../../salesforce/record-types.js';
import { queryIn } from '../../../salesforce/soql.js';
import { didYouMean } from '../../../text/suggest.js';
import type { SpecRules } from '../../by-transport.js';
import { type Choice, choiceNamed, choicesFor } from '../../filters/choices.js';
import { mapSites, type Site } from '../../filters/sites.js';
import type { Completion, SpecOf } from '../../kind.js';
import { isCustomType, type ReportSpec } from '../../report/spec.js';
import { canonicalValue, itemsOf } from '../../values.js';
import { checkAgainstReport } from '../preflight.js';
import { shape } from '../shape.js';
import { dashboardSites } from '../sites.js';
import { type DashboardSpec, DEPLOYER, runningUser } from '../spec.js';
import { dashboardXml } from './index.js';

const runningAs = (spec: DashboardSpec, user: string): DashboardSpec => ({
  ...spec,
  runAs: typeof spec.runAs === 'object' ? { ...spec.runAs, user } : user,
});

const withDeployer = (spec: DashboardSpec, org: Org): DashboardSpec =>
  runningUser(spec.runAs) === DEPLOYER ? runningAs(spec, org.user.username) : spec;

/** The org gives each chart a legend. Where the manifest never placed it, it stays where the org has it. */
function withLegends(declared: DashboardSpec, { live, previous }: Completion<DashboardSpec>): DashboardSpec {
  const { widgets = [] } = declared;
  const [held, earlier] = [live, previous].map((spec) => partners(spec?.widgets, widgets, shape));
  const completed = widgets.map((widget, i) => {
    const wasDeclared = [widget, earlier?.[i]].some((each) => each?.options?.legendPosition);
    const twin = held?.[i];
    if (wasDeclared || !twin || twin.type !== widget.type) return widget;
    return { ...widget, options: { ...widget.options, legendPosition: twin.options?.legendPosition } };
  });
  return compact({ ...declared, widgets: completed });
}

const recordTypeSites = (org: Org, spec: DashboardSpec, specOf?: SpecOf): Site[] =>
  dashboardSites(org, spec, specOf).filter(({ column }) => isRecordTypeColumn(column));

/** Only a bare name needs the report's type, to tell which object's record type it is. */
async function recordTypesAt(org: Org, site: Site): Promise<Choice[]> {
  const isBare = itemsOf(site.value).some((item) => !/^012\w{12,15}$|\./.test(item));
  return choicesFor(org, site, isBare ? await site.field() : {});
}

/** A filter holds a record type as its id, which means nothing in another org. A spec holds its name. */
function mapRecordTypes(
  org: Org,
  spec: DashboardSpec,
  spell: (choice: Choice, site: Site, choices: Choice[]) => string | undefined,
): Promise<DashboardSpec> {
  return mapSites(spec, recordTypeSites(org, spec), async (site) => {
    const choices = await recordTypesAt(org, site);
    const spelled = (item: string, choice = choiceNamed(item, choices)): string =>
      (choice && spell(choice, site, choices)) ?? item;
    return canonicalValue(itemsOf(site.value).map((item) => spelled(item)));
  });
}

export const beforeDeploy = (org: Org, spec: DashboardSpec): Promise<DashboardSpec> =>
  mapRecordTypes(org, spec, ({ id }) => id && shortId(id));

/** A retrieve names the running user without a sandbox's suffix, so who it is comes from the dashboard's record. */
export async function afterRetrieve(
  org: Org,
  retrieved: { id: string; spec: DashboardSpec }[],
): Promise<DashboardSpec[]> {
  const ids = retrieved.filter(({ spec }) => runningUser(spec.runAs)).map(({ id }) => id);
  const records = await queryIn(org, 'SELECT Id, RunningUserId FROM Dashboard', 'Id', ids);
  const users = new Map(records.map(({ Id, RunningUserId }) => [shortId(String(Id)), asText(RunningUserId)]));
  return Promise.all(
    retrieved.map(({ id, spec }) => {
      const user = runningUser(spec.runAs) && (users.get(shortId(id)) ?? incomplete('a dashboard has no running user'));
      // A name in the XML matches nothing, so it must not read as the record type that it names.
      const byName = (choice: Choice, { value }: Site): string =>
        itemsOf(value).some((item) => choice.id && shortId(item) === shortId(choice.id))
          ? choice.name
          : `${choice.name} (not an id)`;
      return mapRecordTypes(org, user ? runningAs(spec, idRef(user)) : spec, byName);
    }),
  );
}

export const rules: SpecRules<DashboardSpec> = {
  async normalize(live, like, org, _, specOf) {
    const declared = recordTypeSites(org, like, specOf);
    const asDeclared = await mapSites(
      live,
      declared.length > 0 ? recordTypeSites(org, live) : [],
      async ({ path, value }) => {
        const twin = declared.find((site) => equal(site.path, path));
        const choices = twin ? await recordTypesAt(org, twin) : [];
        const named = twin && itemsOf(twin.value).map((item) => choiceNamed(item, choices)?.name);
        return twin && equal(named, itemsOf(value)) ? twin.value : value;
      },
    );
    return dashboardXml.normalize(asDeclared, withDeployer(like, org));
  },
  complete: async (declared, context) => withLegends(withDeployer(declared, context.org), context),

  async preflight(spec, { org, planned, declared }) {
    const findings: Finding[] = [];
    for (const [i, widget] of (spec.widgets ?? []).entries()) {
      const report = widget.report
        ? (declared({ type: 'report', name: widget.report }) as ReportSpec | undefined)
        : undefined;
      // A REST report on a custom type spells its columns in another way.
      if (report && !report.blocks && (report.via || !isCustomType(report.type)))
        findings.push(...checkAgainstReport(widget, report, undefined, ['widgets', i]));
    }
    for (const site of recordTypeSites(org, spec, planned)) {
      const choices = await recordTypesAt(org, site);
      for (const item of itemsOf(site.value).filter((text) => choices.length > 0 && !choiceNamed(text, choices))) {
        const hint = didYouMean(
          item,
          choices.map(({ name }) => name),
        );
        findings.push(
          warning(
            'unknown-value',
            site.path,
            `This org has no one record type ${item}, so this option will match nothing.${hint}`,
          ),
        );
      }
    }
    return findings;
  },
};
