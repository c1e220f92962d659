// A sandbox with one report, an empty production org, and a project for both.
import { builder } from './hand-built.js';
import { git } from './team.js';
import { checkout, org as newOrg } from './world.js';

export const DEALS = 'analytics/reports/sales/deals.yaml';
export const PROMOTE = 'promote --from uat --to prod --report Deals --auto-approve';
export const PROMOTE_ALL = 'promote --from uat --to prod --all --auto-approve';

/** Every file but the merge bases. */
export const manifestsOf = (project) =>
  Object.fromEntries(Object.entries(project.files()).filter(([path]) => !path.startsWith('sfplan.base')));

/** A stamp holds the time of day. */
export const withoutStamps = (files) =>
  Object.fromEntries(
    Object.entries<string>(files).map(([path, text]) => [
      path,
      text.replace(/(?<="stamp": )"\S+ \w{16} \w{16}"/, '""'),
    ]),
  );

export const gitIn = (project) => git.bind(undefined, project.dir);

export const floor = (value) => ({ reportFilters: [{ column: 'AMOUNT', operator: 'greaterThan', value }] });
export const floorIn = (org, label = 'Deals') => org.report(label).reportFilters[0].value;

export async function sandboxAndProduction(source = {}, target = {}) {
  const [uat, prod] = await Promise.all([newOrg({ name: 'uat', ...source }), newOrg({ name: 'prod', ...target })]);
  const make = builder(uat);
  const sales = make.folder('Sales');
  const deals = make.report('Deals', sales, { description: 'First', ...floor('100') });
  const orgs = { uat, prod };
  return { uat, prod, orgs, make, sales, deals, project: checkout(orgs) };
}
