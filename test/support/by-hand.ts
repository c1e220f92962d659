// What people make in an org with no manifest.
import { ADMIN } from './world.js';

export const handFolder = (org, name, more = {}) =>
  org.ui('POST', '/folders', { label: name, name, type: 'report', ...more }).id;

export const handReport = (org, name, folderId, metadata = {}, namespace = undefined) =>
  org.ui('POST', '/analytics/reports', {
    namespace,
    reportMetadata: {
      name,
      developerName: name,
      folderId,
      reportType: { type: 'Opportunity' },
      reportFormat: 'SUMMARY',
      groupingsDown: [{ name: 'STAGE_NAME' }],
      detailColumns: ['OPPORTUNITY_NAME', 'AMOUNT'],
      aggregates: ['s!AMOUNT', 'RowCount'],
      ...metadata,
    },
  }).reportMetadata.id;

export const userId = (org, username) => org.query(`SELECT Id FROM User WHERE Username = '${username}'`)[0].Id;

export const handDashboard = (org, name, reportId, more = {}) =>
  org.ui('POST', '/analytics/dashboards', {
    name,
    developerName: name,
    folderId: org.idOf('Folder', 'Boards'),
    components: [{ reportId, properties: { visualizationType: 'Metric', aggregates: [{ name: 'RowCount' }] } }],
    layout: { components: [{ row: 0, column: 0, rowspan: 4, colspan: 6 }] },
    ...more,
  }).id;

export const handSubscription = (org, recordId, recipients = [], owner = ADMIN) =>
  org.ui(
    'POST',
    '/analytics/notifications',
    {
      recordId,
      source: recordId.startsWith('01Z') ? 'lightningDashboardSubscribe' : 'lightningReportSubscribe',
      schedule: { frequency: 'daily', details: { time: 8 } },
      thresholds: [{ type: 'always', actions: [{ type: 'sendEmail', configuration: { recipients } }] }],
    },
    owner,
  ).id;
