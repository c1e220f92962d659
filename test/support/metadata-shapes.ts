// Sample manifests that go by the Metadata API.
import { dashboard, dashboardFolder, folder, report, widget } from './world.js';

export const VIA = { via: 'metadata' };

export const HIGHLIGHTS = [
  { measure: 'sum(AMOUNT)', ranges: [{ upTo: 50000, color: '#C23934' }, { color: '#00716B' }] },
];

export const casesType = (more = {}) => ({
  kind: 'ReportType',
  name: 'With_Cases',
  label: 'Accounts with cases',
  description: 'Sample type.',
  category: 'accounts',
  object: 'Account',
  joins: [{ relationship: 'Cases', optional: true }],
  sections: [
    { label: 'Accounts', table: 'Account', columns: ['Name'] },
    { label: 'Cases', table: 'Account.Cases', columns: ['Subject', 'Status'] },
  ],
  ...more,
});

export const withCaseColumns = (...columns) =>
  casesType({ sections: [casesType().sections[0], { label: 'Cases', table: 'Account.Cases', columns }] });

export const casesReport = (name, more = {}) => ({
  kind: 'Report',
  name,
  ...VIA,
  label: name,
  folder: 'Sales',
  type: 'With_Cases__c',
  columns: ['Account.Cases$Subject', 'Account.Cases$Status'],
  groupBy: ['Account$Name'],
  ...more,
});

/** A type, a report on it, a highlighted report in a subfolder, and a dashboard with a filter and text. */
export const deployed = () => [
  folder('Sales', { shares: [{ group: 'Sales_Ops', access: 'view' }] }),
  folder('Deep', { parent: 'Sales' }),
  dashboardFolder('Boards'),
  casesType(),
  casesReport('Cases'),
  report('Deals', {
    ...VIA,
    folder: 'Deep',
    highlights: HIGHLIGHTS,
    filters: [{ column: 'WON', operator: 'equals', value: true }],
  }),
  dashboard('Wall', [{ type: 'text', text: 'Figures are "net" & in €' }, widget('Deals')], {
    ...VIA,
    filters: [{ name: 'Type', column: 'TYPE', options: ['New Business'] }],
  }),
];

export const operations = (org, name) => org.sim.requests.filter(({ operation }) => operation === name);

/** A project that has been applied, with nothing on record yet. */
export async function applied(world, documents = deployed()) {
  world.project.declare(documents);
  await world.project.apply();
  world.org.forgetRequests();
  return world;
}

/** Plays a person who acts once an apply has its plan, and is recording its run. */
export function afterPlanning(org, act) {
  let isDone = false;
  org.sim.intercept(async ({ method, body }) => {
    if (isDone || method !== 'POST' || !body?.Name?.includes('.run')) return;
    isDone = true;
    await act();
  });
}
