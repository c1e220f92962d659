// An org that has been lived in, with something for each part of a catalogue's clean-up.
import { handDashboard, handFolder, handReport, handSubscription, userId } from './by-hand.js';
import { basics } from './shapes.js';
import { ADMIN, CI_USER, world } from './world.js';

const DAY = 86_400_000;
const above = (value) => ({
  standardDateFilter: { column: 'CLOSE_DATE', durationValue: 'CUSTOM' },
  reportFilters: [{ column: 'AMOUNT', operator: 'greaterThan', value: String(value) }],
});

/** `basics()` is managed, and the rest was made by hand. `permissions` are the deployer's. */
export async function livedIn(permissions = {}) {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  const sales = org.idOf('Folder', 'Sales');
  const byType = (column) => ({ groupingsDown: [{ name: 'TYPE' }], detailColumns: ['AMOUNT', column] });
  const ids = {
    Pipeline_Copy: handReport(org, 'Pipeline_Copy', org.sim.orgId, above(5000)),
    Big_Deals: handReport(org, 'Big_Deals', sales, above(90000)),
    Stale: handReport(org, 'Stale', sales, byType('AGE')),
    Fresh: handReport(org, 'Fresh', sales, byType('CLOSE_DATE')),
    Sent: handReport(org, 'Sent', sales, byType('ACCOUNT_NAME')),
    Secret: handReport(org, 'Secret', userId(org, ADMIN), byType('OPPORTUNITY_NAME')),
  };
  handFolder(org, 'Attic');
  handSubscription(org, ids.Sent);
  handDashboard(org, 'Theirs', ids.Big_Deals, { runningUser: { id: userId(org, 'analyst@example.com') } });
  org.sim.setUserActive('analyst@example.com', false);
  const run = (id) => org.ui('GET', `/analytics/reports/${id}`);
  run(ids.Stale);
  org.sim.advanceClock(400 * DAY);
  run(ids.Fresh);
  org.editReport('Won', { groupingsDown: [{ name: 'TYPE' }] });
  for (const [name, isGranted] of Object.entries(permissions)) org.sim.setPermission(CI_USER, name, isGranted);
  org.forgetRequests();
  return { org, project, ids };
}
