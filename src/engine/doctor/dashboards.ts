// Experiments on dashboards. They run as the caller, and sit in the caller's private folder.

import { sameId } from '../../core/address.js';
import { asObject, asObjects, asText, type JsonObject } from '../../core/json.js';
import { orRefused } from '../../salesforce/errors.js';
import { route } from '../../salesforce/org.js';
import { newFolder } from './folders.js';
import { cannotTell, type Experiment, type Lab, type Made, shared, unlessRefused } from './lab.js';
import { plainReport } from './reports.js';

// Well formed, and nobody's.
const NO_USER = '005000000000000AAA';

const MOST_LOOKS = 40;

const TEXT_WIDGET = {
  type: 'Dashboard',
  properties: { visualizationType: 'RichText', content: { richTextContent: JSON.stringify([{ insert: 'Probe\n' }]) } },
};

async function metric(lab: Lab, properties: JsonObject = {}): Promise<JsonObject> {
  return {
    type: 'Report',
    reportId: (await plainReport(lab)).id,
    properties: {
      visualizationType: 'Metric',
      reportFormat: 'SUMMARY',
      aggregates: [{ name: 'RowCount' }],
      autoSelectColumns: false,
      useReportChart: false,
      filterColumns: [],
      visualizationProperties: {},
      ...properties,
    },
  };
}

const holding = (...components: JsonObject[]): JsonObject => ({
  components,
  layout: {
    gridLayout: true,
    numColumns: 12,
    rowHeight: 36,
    components: components.map((_, i) => ({ row: 0, column: i * 4, colspan: 4, rowspan: 4 })),
  },
});

async function newDashboard(lab: Lab, isNamed = false): Promise<Made> {
  const contents = holding(await metric(lab));
  const { id } = lab.org.user;
  return lab.make('dashboard', (name, apiName) => ({
    name,
    developerName: isNamed ? apiName : undefined,
    folderId: id,
    dashboardType: 'SpecifiedUser',
    runningUser: { id },
    ...contents,
  }));
}

/** A dashboard with nothing doubtful about it. Once it is saved, a refusal is due to what an experiment added. */
export const plainDashboard = shared((lab) => newDashboard(lab));

export const describeDashboard = async ({ org }: Lab, id: string): Promise<JsonObject> =>
  asObject(await org.get(route`/analytics/dashboards/${id}/describe`));

/** Gives a way to save changes to the plain dashboard, and to read it back. */
const editor = shared(async (lab) => {
  const { id } = await plainDashboard(lab);
  async function save(changes: JsonObject): Promise<JsonObject> {
    await lab.org.send('PATCH', route`/analytics/dashboards/${id}`, changes);
    return describeDashboard(lab, id);
  }
  // A harmless save first, so that a refusal of any save is not taken for a finding.
  await save(holding(await metric(lab)));
  return save;
});

export const dashboardMoves = shared(async (lab): Promise<boolean> => {
  const save = await editor(lab);
  const folder = await newFolder(lab, 'dashboard');
  const saved = await save({ folderId: folder.id }).catch(orRefused);
  if (!sameId(asText(saved?.folderId), folder.id)) return false;
  // Deleted there, it would keep the folder from being deleted. If it cannot move back, the clean-up says so.
  await save({ folderId: lab.org.user.id }).catch(orRefused);
  return true;
});

export const DASHBOARD_EXPERIMENTS: Record<string, Experiment> = {
  async dashboardNameOnCreate(lab) {
    await plainDashboard(lab);
    return unlessRefused(newDashboard(lab, true), async ({ id }) =>
      /^sfplan_asked/.test(String((await describeDashboard(lab, id)).developerName)) ? 'honoured' : 'generated',
    );
  },
  dashboardMoves,
  async componentIdsSurvive(lab) {
    const [save, widget] = [await editor(lab), await metric(lab)];
    const idOfWidget = (saved: JsonObject): string =>
      asText(asObjects(saved.components)[0]?.id) ?? cannotTell('The widget was not saved.');
    const id = idOfWidget(await save(holding(widget)));
    return sameId(id, idOfWidget(await save(holding({ ...widget, id }))));
  },
  async invalidRunningUser(lab) {
    const save = await editor(lab);
    return unlessRefused(save({ dashboardType: 'SpecifiedUser', runningUser: { id: NO_USER } }), ({ runningUser }) =>
      sameId(asText(asObject(runningUser).id), lab.org.user.id) ? 'replaced' : 'other',
    );
  },
  async unknownKeys(lab) {
    const [save, widget] = [await editor(lab), await metric(lab, { visualizationProperties: { sfplanProbe: true } })];
    return unlessRefused(save(holding(widget)), ({ components }) =>
      JSON.stringify(components ?? null).includes('sfplanProbe') ? 'kept' : 'dropped',
    );
  },
  async unknownWidgets(lab) {
    const save = await editor(lab);
    return unlessRefused(save(holding(await metric(lab), TEXT_WIDGET)), ({ components }) =>
      asObjects(components).length > 1 ? 'kept' : 'dropped',
    );
  },
  async refreshShowsRunning(lab) {
    const path = route`/analytics/dashboards/${(await plainDashboard(lab)).id}`;
    // Widgets come in any order, and one with no report is never refreshed.
    const statuses = async (): Promise<JsonObject[]> =>
      asObjects(asObject(await lab.org.get(`${path}/status`)).componentStatus);
    const before = (await statuses()).map(({ refreshDate }) => refreshDate);
    if (before.length === 0) return cannotTell('It has no status.');
    await lab.org.send('PUT', path);
    for (let looks = 0; looks < MOST_LOOKS; looks++) {
      const now = await statuses();
      if (now.some(({ refreshStatus }) => refreshStatus === 'RUNNING')) return true;
      if (now.some(({ refreshDate }) => !before.includes(refreshDate))) return false;
      await lab.org.host.sleep(500);
    }
    return cannotTell('The refresh did not end in time.');
  },
  // Last, because a filter that is saved binds every later widget.
  async dashboardFilterCreation(lab) {
    const save = await editor(lab);
    const widget = await metric(lab, { filterColumns: [{ name: 'AMOUNT', label: 'Amount' }] });
    const option = { alias: 'Large', operation: 'greaterThan', value: '1000', startValue: null, endValue: null };
    const saving = save({ ...holding(widget), filters: [{ name: 'Amount', options: [option] }] });
    return unlessRefused(saving, ({ filters }) => (asObjects(filters).length > 0 ? 'allowed' : 'dropped'));
  },
};
