// Experiments on reports that are deployed, and then read or saved by REST.

import { PUBLIC_FOLDER, sameId } from '../../../core/address.js';
import { asObject, asObjects, asText } from '../../../core/json.js';
import { sameName } from '../../../core/words.js';
import { listSource } from '../../../kinds/notification/rest.js';
import { SOURCES } from '../../../kinds/notification/spec.js';
import { usersWith } from '../../../salesforce/membership.js';
import { childNamed, childText } from '../../../xml/tree.js';
import { cannotTell, type Experiment, errorOf, type Lab, shared } from '../lab.js';
import { isOffUtc, subscribe } from '../notifications.js';
import { currencySpelling, describeReport, patchReport } from '../reports.js';
import { reportFile } from './files.js';
import { type Deployed, deploy, deployReport, idOfDeployed, retrieved, succeeds, tryDeploy } from './jobs.js';

const HIGHLIGHT = {
  aggregate: 'Sum',
  columnName: 'AMOUNT',
  values: [{ backgroundColor: '#C23934', rangeUpperBound: '5.0' }, { backgroundColor: '#00716B' }],
};

const COMBINATION = {
  chartType: 'VerticalColumnLine',
  chartSummaries: [
    { aggregate: 'Sum', axisBinding: 'y', column: 'AMOUNT' },
    { axisBinding: 'y2', column: 'RowCount' },
  ],
  groupingColumn: 'STAGE_NAME',
  location: 'CHART_TOP',
};

/** A report with no grand total that is deployed a second time without that setting, with a subscription if one can be made. */
const redeployed = shared(async (lab): Promise<{ report: Deployed; newId: string; notSubscribed?: unknown }> => {
  const report = await deployReport(lab, { showGrandTotal: false });
  const notSubscribed = await errorOf(subscribe(lab, 'report', report.id));
  await deploy(lab, reportFile(report.names, PUBLIC_FOLDER));
  return { report, newId: await idOfDeployed(lab, report.names), notSubscribed };
});

const deployedReport = shared(deployReport);

/** How the XML spells a filter's value that REST saved. */
async function inXml(lab: Lab, column: string, value: string): Promise<string> {
  const { id, file } = await deployedReport(lab);
  await patchReport(lab, { id }, { reportFilters: [{ column, operator: 'equals', value }] });
  const filter = childNamed(childNamed(await retrieved(lab, file), 'filter'), 'criteriaItems');
  return childText(filter, 'value') || cannotTell('The filter was not saved.');
}

export const DEPLOYED_REPORT_EXPERIMENTS: Record<string, Experiment> = {
  async patchKeepsUnseenSettings(lab) {
    const { id, file } = await deployReport(lab, { formattingRules: HIGHLIGHT });
    const isHighlighted = async (): Promise<boolean> => !!childNamed(await retrieved(lab, file), 'formattingRules');
    if (!(await isHighlighted())) cannotTell('The highlighting was not saved.');
    await patchReport(lab, { id }, { description: 'Saved by REST' });
    return isHighlighted();
  },
  async chartVariants(lab) {
    const { id } = await deployReport(lab, { chart: COMBINATION });
    const type = asText(asObject((await describeReport(lab, id)).chart).chartType);
    return type === undefined ? 'hidden' : /line|combination/i.test(type) ? 'other' : 'flattened';
  },
  async xmlDateZone(lab) {
    const criteriaItems = { column: 'CREATED_DATE', operator: 'equals', value: '1/2/2026' };
    if (!isOffUtc(lab, Date.UTC(2026, 0, 2))) cannotTell("This user's time zone is UTC, or is not told.");
    const { id } = await deployReport(lab, { filter: { criteriaItems } });
    const value = asText(asObjects((await describeReport(lab, id)).reportFilters)[0]?.value) ?? '';
    return /^2026-01-02T00:00/.test(value) ? 'utc' : /^2026-01-0[12]T/.test(value) ? 'user' : 'other';
  },
  xmlCurrencySpelling: async (lab) => currencySpelling(await inXml(lab, 'AMOUNT', '100')),
  async xmlUserSpelling(lab) {
    const [user] = await usersWith(lab.org, 'Id', [lab.org.user.id]);
    const name = user?.name ?? cannotTell('This user has no name to filter by.');
    const spelled = await inXml(lab, 'FULL_NAME', name);
    return sameName(spelled, name) ? 'name' : sameId(spelled, lab.org.user.id) ? 'id' : 'other';
  },
  async omittedSettings(lab) {
    const shown = childText(await retrieved(lab, (await redeployed(lab)).report.file), 'showGrandTotal');
    return shown === undefined ? 'absent' : shown === 'false' ? 'kept' : 'defaulted';
  },
  async deployKeepsId(lab) {
    const { report, newId } = await redeployed(lab);
    return sameId(report.id, newId);
  },
  async deployKeepsSubscriptions(lab) {
    const { newId, notSubscribed } = await redeployed(lab);
    if (notSubscribed) throw notSubscribed;
    return (await listSource(lab.org, SOURCES.report)).some(({ holderId }) => sameId(holderId, newId));
  },
  async deployOverDeleted(lab) {
    const { id, names, file } = await deployReport(lab);
    await lab.remove('report', id);
    if (!(await succeeds(lab, [file]))) return 'refused';
    const newId = await idOfDeployed(lab, names);
    if (sameId(newId, id)) return 'restored';
    return sameName(asText((await describeReport(lab, newId)).developerName), names.apiName) ? 'created' : 'renamed';
  },
  async deployFailuresListed(lab) {
    // The folder does not exist, and nothing is saved.
    const files = [lab.reserve('report'), lab.reserve('report')].map((names) => reportFile(names, names.apiName));
    const { status, failures } = await tryDeploy(lab, files, { checkOnly: true });
    if (status === 'Succeeded') cannotTell('A deploy that should have failed did not.');
    return ['none', 'first'][failures.length] ?? 'each';
  },
};
