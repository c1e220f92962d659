// Experiments on reports. They stay in the caller's private folder, which needs no deleting.

import { asObject, asObjects, asText, asTexts, type JsonObject } from '../../core/json.js';
import { orRefused } from '../../salesforce/errors.js';
import { route } from '../../salesforce/org.js';
import { runSaved } from '../../salesforce/report-runs.js';
import { reportType } from '../../salesforce/report-types.js';
import {
  cannotTell,
  type Experiment,
  isRefused,
  type Lab,
  type Made,
  movesStamp,
  shared,
  unlessRefused,
} from './lab.js';

const COLUMNS = ['OPPORTUNITY_NAME', 'AMOUNT'];

const newReport = (lab: Lab, more: (apiName: string) => JsonObject = () => ({})): Promise<Made> =>
  lab.make('report', (name, apiName) => ({
    reportMetadata: {
      name,
      reportType: { type: 'Opportunity' },
      reportFormat: 'SUMMARY',
      detailColumns: COLUMNS,
      groupingsDown: [{ name: 'STAGE_NAME', sortOrder: 'Asc', dateGranularity: 'None' }],
      aggregates: ['RowCount'],
      ...more(apiName),
    },
  }));

/** A report with nothing doubtful about it. Once it is saved, a refusal is due to what an experiment added. */
export const plainReport = shared((lab) => newReport(lab));

export const describeReport = async ({ org }: Lab, id: string): Promise<JsonObject> =>
  asObject(asObject(await org.get(route`/analytics/reports/${id}/describe`)).reportMetadata);

/** A new report that differs from the plain one by `more`, as the org holds it. Undefined when the org refuses it. */
async function variantReport(lab: Lab, more: (apiName: string) => JsonObject): Promise<JsonObject | undefined> {
  await plainReport(lab);
  const made = await newReport(lab, more).catch(orRefused);
  return made && describeReport(lab, made.id);
}

/** Saves changes, and gives the report as the org then holds it. */
export async function patchReport(lab: Lab, { id }: Made, reportMetadata: JsonObject): Promise<JsonObject> {
  await lab.org.send('PATCH', route`/analytics/reports/${id}`, { reportMetadata });
  return describeReport(lab, id);
}

const patchPlain = async (lab: Lab, changes: JsonObject): Promise<JsonObject> =>
  patchReport(lab, await plainReport(lab), changes);

/** A filter's value as the org gives it back. */
export async function respelled(lab: Lab, column: string, value: string): Promise<string> {
  const saved = await patchPlain(lab, { reportFilters: [{ column, operator: 'equals', value }] });
  return asText(asObjects(saved.reportFilters)[0]?.value) ?? cannotTell('The filter was not saved.');
}

const amount = shared((lab) => respelled(lab, 'AMOUNT', '100000'));

/** Whether an amount is written with its currency's code, as in `USD 100`. */
export function currencySpelling(value: string): string {
  const spelled = value.replaceAll('"', '');
  return /^[A-Z]{3} ?\d/.test(spelled) ? 'code' : /^\d/.test(spelled) ? 'plain' : 'other';
}

async function savedBucket(lab: Lab): Promise<JsonObject> {
  const bucket = {
    developerName: 'BucketField_1',
    label: 'Size',
    bucketType: 'number',
    sourceColumnName: 'AMOUNT',
    nullTreatedAsZero: true,
    values: [
      { label: 'Small', rangeUpperBound: 1000 },
      { label: 'Large', rangeUpperBound: null },
    ],
  };
  const saved = await patchPlain(lab, { buckets: [bucket] });
  return asObjects(saved.buckets)[0] ?? cannotTell('The bucket was not saved.');
}

async function recordTypeSpelling(lab: Lab): Promise<string> {
  const [names] = (await reportType(lab.org, 'Opportunity'))?.columns.get('RECORDTYPE')?.values ?? [];
  const label = names?.[1] ?? names?.[0] ?? cannotTell('Opportunities have no record types here.');
  const spelling = (text: string): string => {
    if (text === label) return 'label';
    if (/^012\w{12}(\w{3})?$/.test(text)) return 'id';
    return /^Opportunity\.\w+$/.test(text) ? 'qualified' : 'other';
  };
  const first = spelling(await respelled(lab, 'RECORDTYPE', label));
  if (first !== 'label') return first;
  // A label that comes back may only have been left alone. A second spelling tells.
  const other = names?.find((name) => name !== label) ?? `Opportunity.${label.replace(/\W+/g, '_')}`;
  const second = await respelled(lab, 'RECORDTYPE', other);
  return second === other ? 'asSent' : spelling(second);
}

export const REPORT_EXPERIMENTS: Record<string, Experiment> = {
  async reportNameOnCreate(lab) {
    const saved = await variantReport(lab, (developerName) => ({ developerName }));
    return !saved ? 'refused' : /^sfplan_asked/.test(String(saved.developerName)) ? 'honoured' : 'ignored';
  },
  async nullClears(lab) {
    const { description } = await patchPlain(lab, { description: 'To be cleared' });
    if (!description) cannotTell('The description was not saved.');
    return !(await patchPlain(lab, { description: null })).description;
  },
  async reportTypeChanges(lab) {
    if (!(await reportType(lab.org, 'AccountList'))) cannotTell('The org has no report type for accounts.');
    const changes = {
      reportType: { type: 'AccountList' },
      reportFormat: 'TABULAR',
      detailColumns: ['ACCOUNT.NAME'],
      groupingsDown: [],
    };
    const saved = await patchReport(lab, await newReport(lab), changes).catch(orRefused);
    return asObject(saved?.reportType).type === 'AccountList';
  },
  async patchKeepsBuckets(lab) {
    await savedBucket(lab);
    return asObjects((await patchPlain(lab, { description: 'No buckets sent' })).buckets).length > 0;
  },
  async bucketKeySpelling(lab) {
    const bucket = await savedBucket(lab);
    return ['developerName', 'devloperName'].find((key) => bucket[key]) ?? 'other';
  },
  numberSeparators: async (lab) => !(await amount(lab)).includes('100000'),
  currencySpelling: async (lab) => currencySpelling(await amount(lab)),
  recordTypeSpelling,
  async returnedScopeRefused(lab) {
    const report = await plainReport(lab);
    const scope = (await describeReport(lab, report.id)).scope ?? cannotTell('The report came back with no scope.');
    return isRefused(patchReport(lab, report, { scope }));
  },
  async groupedDetailColumn(lab) {
    await plainReport(lab);
    const saving = patchPlain(lab, { detailColumns: [...COLUMNS, 'STAGE_NAME'] });
    return unlessRefused(saving, (saved) =>
      asTexts(saved.detailColumns).includes('STAGE_NAME') ? 'allowed' : 'dropped',
    );
  },
  async joinedReportSaves(lab) {
    const saved = await variantReport(lab, () => ({ reportFormat: 'MULTI_BLOCK' }));
    return !saved ? 'refused' : saved.reportFormat === 'MULTI_BLOCK' ? 'kept' : 'flattened';
  },
  async unknownReportKeys(lab) {
    await plainReport(lab);
    return unlessRefused(patchPlain(lab, { sfplanProbe: true }), (saved) => (saved.sfplanProbe ? 'kept' : 'dropped'));
  },
  async runMovesTimestamp(lab) {
    const { id } = await plainReport(lab);
    return movesStamp(lab.org, 'Report', id, () => runSaved(lab.org, id, false));
  },
};
