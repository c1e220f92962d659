// One resource for each place that holds a value, and ways to see and change that value in the org.
import { dashboard, dashboardFolder, folder, notification, report, widget, world } from './world.js';

export const BASE = [folder('Sales'), dashboardFolder('Boards'), report('R')];

const ACCOUNTS = { type: 'AccountList', columns: ['RATING'], groupBy: undefined, measures: undefined };

export const filterOn = (column, operator = 'equals') => ({
  declare: (value) => report('X', { filters: [{ column, operator, value }] }),
  held: (org) => org.report('X').reportFilters[0].value,
  edit: (org, value) => org.editReport('X', { reportFilters: [{ column, operator, value }] }),
});

export const crossFilterOn = (column, operator = 'equals') => ({
  declare: (value) =>
    report('X', {
      ...ACCOUNTS,
      crossFilters: [
        { with: 'Opportunity', column: 'ACCOUNT_ID', joinOn: 'Account', filters: [{ column, operator, value }] },
      ],
    }),
  held: (org) => org.report('X').crossFilters[0].criteria[0].value,
  edit(org, value) {
    const { crossFilters } = org.report('X');
    crossFilters[0].criteria[0].value = value;
    org.editReport('X', { crossFilters });
  },
});

export const optionOn = (column, operator = 'equals') => ({
  declare: (value) =>
    dashboard('X', [widget('R')], { filters: [{ name: 'F', column, options: [{ operator, value }] }] }),
  held: (org) => org.dashboard('X').filters[0].options[0].value,
  edit: (org, value) => org.editDashboard('X', ({ filters }) => Object.assign(filters[0].options[0], { value })),
});

export const condition = {
  declare: (value) =>
    notification('X', { report: 'R', when: [{ measure: 'sum(AMOUNT)', operator: 'greaterThan', value }] }),
  held: (org) => org.notifications()[0].thresholds[0].conditions[0].value,
};

export const GERMAN = {
  userLocale: 'de_DE',
  orgLocale: 'de_DE',
  numberSeparators: true,
  currencySpelling: 'code',
  relativeDates: 'translated',
  picklistSpelling: 'label',
};

export const filterWorld = (switches = {}, options = {}) =>
  world({ switches: { dashboardFilterCreation: 'allowed', ...switches }, ...options });

export async function applied(documents, switches = {}, options = {}) {
  const { org, project } = await filterWorld(switches, options);
  project.declare(BASE, documents);
  await project.apply();
  return { org, project };
}
