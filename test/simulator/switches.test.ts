import { expect, test } from 'vitest';
import { SWITCHES, type SwitchName } from '../../src/simulator/index.js';
import { METADATA_PROBES } from './metadata-probes.js';
import {
  ADMIN,
  ANALYST,
  type Answer,
  type Body,
  board,
  DASHBOARDS,
  errorOf,
  filter,
  LEAD,
  metadata,
  NOTIFICATIONS,
  openOrg,
  REPORTS,
  subscription,
  type TestOrg,
  widget,
} from './org.js';

const REFUSED = '400 BAD_REQUEST';
const UNPARSED = '400 JSON_PARSER_ERROR';
const INVALID = '500 UNKNOWN_EXCEPTION';

const seen = (answer: Answer, pick: (body: Body) => unknown = () => 'saved') =>
  answer.status < 300 ? pick(answer.body) : errorOf(answer);
const respelled = (column: string, value: string) => (org: TestOrg) =>
  org.report({ reportFilters: [filter(column, 'equals', value)] }).reportFilters[0].value;
const under = (switches: object, probe: (org: TestOrg) => unknown) => (org: TestOrg) => {
  Object.assign(org.sim.switches, switches);
  return probe(org);
};
const buckets = [
  {
    bucketType: 'number',
    developerName: 'BucketField_1',
    label: 'Size',
    sourceColumnName: 'AMOUNT',
    values: [{ label: 'All' }],
  },
];
const share = (org: TestOrg, folderId: string, shareType: string, shareWithId: string | null) =>
  org.api('POST', `/folders/${folderId}/shares`, { shares: [{ accessType: 'view', shareType, shareWithId }] });

function sharedIdPrefix(org: TestOrg, shareType: string) {
  const { id } = org.folder('A');
  const [recipient] = org.get(`/folders/${id}/share-recipients?shareType=${shareType}`).shareRecipients;
  return seen(share(org, id, shareType, recipient?.shareWithId ?? null), ({ shares }) =>
    shares[1].sharedWithId?.slice(0, 3),
  );
}

function stampMoves(org: TestOrg, object: string, act: () => void) {
  const stamp = () => org.soql(`SELECT LastModifiedDate FROM ${object}`)[0].LastModifiedDate;
  const before = stamp();
  org.sim.advanceClock(5000);
  act();
  return stamp() !== before;
}

function secondDocument(org: TestOrg, deleteFirst: boolean) {
  const document = { Name: 'A', DeveloperName: 'A', FolderId: org.hiddenFolder() };
  const { id } = org.post('/sobjects/Document', document);
  if (deleteFirst) org.api('DELETE', `/sobjects/Document/${id}`);
  return seen(org.api('POST', '/sobjects/Document', document));
}

/** For each switch: something to try, then what it shows under each of the switch's values in turn. */
const PROBES: Record<SwitchName, [(org: TestOrg) => unknown, ...unknown[]]> = {
  ...METADATA_PROBES,
  reportNameOnCreate: [
    (org) =>
      seen(org.api('POST', REPORTS, metadata({ developerName: 'Mine' })), (body) => body.reportMetadata.developerName),
    'Mine',
    'Deals',
    INVALID,
  ],
  nullClears: [
    (org) =>
      org.patchReport(org.report({ description: 'Old' }).id, { description: null }).body.reportMetadata.description,
    null,
    'Old',
  ],
  reportTypeChanges: [
    (org) => seen(org.patchReport(org.report().id, { reportType: { type: 'AccountList' }, detailColumns: ['RATING'] })),
    REFUSED,
    'saved',
  ],
  patchKeepsBuckets: [
    (org) => 'buckets' in org.patchReport(org.report({ buckets }).id, { name: 'New' }).body.reportMetadata,
    true,
    false,
  ],
  bucketKeySpelling: [
    (org) => Object.keys(org.report({ buckets }).buckets[0]).find((key) => key.startsWith('dev')),
    'developerName',
    'devloperName',
  ],
  numberSeparators: [respelled('AMOUNT', '100000.12345'), '100000.12345', '"100,000.12345"'],
  currencySpelling: [respelled('AMOUNT', '5'), '5', 'USD 5'],
  userLocale: [
    under({ numberSeparators: true, currencySpelling: 'code' }, respelled('AMOUNT', '1000.5')),
    '"USD 1,000.5"',
    '"EUR 1.000,5"',
    '"EUR 1\u202f000,5"',
    '"JPY 1,000.5"',
  ],
  orgLocale: [under({ valueLocale: 'org' }, respelled('AMOUNT', '1.5')), '1.5', '"1,5"'],
  valueLocale: [under({ userLocale: 'de_DE' }, respelled('AMOUNT', '1.5')), '"1,5"', '1.5'],
  sentNumbers: [under({ userLocale: 'de_DE' }, respelled('AMOUNT', '1.5')), '"1,5"', '15'],
  relativeDates: [
    under({ userLocale: 'ja_JP' }, respelled('CLOSE_DATE', 'N_MONTHS_AGO:2')),
    'N_MONTHS_AGO:2',
    '2 MONTHS AGO',
    '2か月前',
  ],
  picklistSpelling: [under({ userLocale: 'de_DE' }, respelled('STAGE_NAME', 'Closed Won')), 'Closed Won', 'Gewonnen'],
  recordTypeSpelling: [
    respelled('RECORDTYPE', 'Small_Business'),
    'Small_Business',
    'Small Business',
    'Opportunity.Small_Business',
    expect.stringMatching(/^012\w{15}$/),
  ],
  returnedScopeRefused: [(org) => seen(org.patchReport(org.report().id, { scope: 'organization' })), 'saved', REFUSED],
  groupedDetailColumn: [
    (org) => seen(org.api('POST', REPORTS, metadata({ detailColumns: ['TYPE'], groupingsDown: [{ name: 'TYPE' }] }))),
    REFUSED,
    'saved',
  ],
  joinedReportSaves: [
    (org) => {
      const { id } = org.ui('POST', REPORTS, metadata({ reportFormat: 'MULTI_BLOCK' })).reportMetadata;
      return seen(org.patchReport(id, { name: 'New' }), (body) => body.reportMetadata.reportFormat);
    },
    REFUSED,
    'SUMMARY',
  ],
  unknownReportKeys: [
    (org) => seen(org.api('POST', REPORTS, metadata({ novel: 1 })), (body) => body.reportMetadata.novel),
    1,
    undefined,
    UNPARSED,
  ],
  runMovesTimestamp: [
    (org) => {
      const { id } = org.report();
      return stampMoves(org, 'Report', () => org.get(`${REPORTS}/${id}`));
    },
    false,
    true,
  ],
  dashboardNameOnCreate: [
    (org) => seen(org.api('POST', DASHBOARDS, board([], { developerName: 'Mine' })), (body) => body.developerName),
    expect.stringMatching(/^[A-Za-z]{30}$/),
    'Mine',
    INVALID,
  ],
  dashboardMoves: [
    (org) =>
      org.api('PATCH', `${DASHBOARDS}/${org.post(DASHBOARDS, board([])).id}`, {
        folderId: org.folder('A', 'dashboard').id,
      }).body.folderName,
    'A',
    'Private Dashboards',
  ],
  componentIdsSurvive: [
    (org) => {
      const saved = org.post(DASHBOARDS, board([widget(org.report().id)]));
      return org.api('PATCH', `${DASHBOARDS}/${saved.id}`, saved).body.components[0].id === saved.components[0].id;
    },
    true,
    false,
  ],
  dashboardFilterCreation: [
    (org) =>
      seen(
        org.api(
          'POST',
          DASHBOARDS,
          board([], { filters: [{ name: 'Type', options: [{ operation: 'equals', value: 'Renewal' }] }] }),
        ),
        (body) => body.filters.length,
      ),
    REFUSED,
    1,
    0,
  ],
  invalidRunningUser: [
    (org) =>
      seen(
        org.api('POST', DASHBOARDS, board([], { runningUser: { id: org.userId('former@example.com') } })),
        (body) => body.runningUser.displayName,
      ),
    REFUSED,
    'Sample Deployer',
  ],
  unknownKeys: [
    (org) =>
      seen(
        org.api('POST', DASHBOARDS, board([widget(org.report().id, { visualizationProperties: { novel: 1 } })])),
        (body) => body.components[0].properties.visualizationProperties.novel,
      ),
    1,
    undefined,
    UNPARSED,
  ],
  unknownWidgets: [
    (org) => seen(org.api('POST', DASHBOARDS, board([{ type: 'RichText' }])), (body) => body.layout.components.length),
    1,
    0,
    UNPARSED,
  ],
  refreshShowsRunning: [
    (org) => {
      const path = `${DASHBOARDS}/${org.post(DASHBOARDS, board([widget(org.report().id)])).id}`;
      org.api('PUT', path);
      return org.get(`${path}/status`).componentStatus[0].refreshStatus;
    },
    'IDLE',
    'RUNNING',
  ],
  folderName: [
    (org) => seen(org.api('POST', '/folders', { label: 'A', name: 'B', type: 'report' }), (body) => body.name),
    'B',
    '400 102',
  ],
  creatorShare: [(org) => org.get(`/folders/${org.folder('A').id}/shares`).shares.length, 1, 0],
  shareTypes: [(org) => org.folder('A').supportedShareTypes.length, 13, 5, 2],
  roleShareId: [(org) => sharedIdPrefix(org, 'role'), '00E', '00G'],
  organizationShareId: [(org) => sharedIdPrefix(org, 'organization'), '00D', '00G', undefined],
  shareMovesFolderTimestamp: [
    (org) => {
      const { id } = org.folder('A');
      return stampMoves(org, 'Folder', () => share(org, id, 'user', org.userId(LEAD)));
    },
    false,
    true,
  ],
  folderListNextPageKey: [
    (org) => {
      for (const name of ['A', 'B']) org.folder(name);
      return Object.keys(org.get('/folders?pageSize=1')).find((key) => key.startsWith('next'));
    },
    'nextPageUrl',
    'nextPageurl',
  ],
  folderListSubfolders: [
    (org) => org.folder('B', 'report', { parentId: org.folder('A').id }) && org.get('/folders').totalSize,
    1,
    2,
  ],
  notificationErrorAfterCreate: [
    (org) => [
      org.api('POST', NOTIFICATIONS, subscription(org.report().id)).status,
      org.get(`${NOTIFICATIONS}?source=lightningReportSubscribe`).length,
    ],
    [201, 1],
    [500, 1],
  ],
  notificationRecipientTypes: [
    (org) =>
      seen(
        org.api(
          'POST',
          NOTIFICATIONS,
          subscription(org.report().id, { recipients: [{ type: 'group', id: org.idOf('Group', "Name = 'Finance'") }] }),
        ),
      ),
    REFUSED,
    'saved',
  ],
  oneNotificationPerDashboard: [
    (org) => {
      const body = subscription(org.post(DASHBOARDS, board([])).id);
      org.post(NOTIFICATIONS, body);
      return seen(org.api('POST', NOTIFICATIONS, body));
    },
    REFUSED,
    'saved',
  ],
  notificationHour: [(org) => org.post(NOTIFICATIONS, subscription(org.report().id)).schedule.details.time, 8, 23],
  documentsAvailable: [
    (org) => seen(org.ask('SELECT Id FROM Document'), (body) => body.totalSize),
    0,
    '400 INVALID_TYPE',
  ],
  hiddenFolderReaders: [
    (org) =>
      org.hiddenFolder() && [ADMIN, ANALYST].filter((user) => org.soql('SELECT Id FROM Folder', user).length > 0),
    [ADMIN],
    [],
    [ADMIN, ANALYST],
  ],
  deletedDocumentKeepsName: [(org) => secondDocument(org, true), 'saved', '400 DUPLICATE_DEVELOPER_NAME'],
  duplicateDocumentCode: [
    (org) => secondDocument(org, false),
    '400 DUPLICATE_DEVELOPER_NAME',
    '400 DUPLICATE_VALUE',
    '400 FIELD_INTEGRITY_EXCEPTION',
  ],
  refreshTokenRotation: [
    async (org) => {
      const form = {
        grant_type: 'refresh_token',
        client_id: org.sim.oauth.clientId,
        refresh_token: org.sim.oauth.refreshToken,
      };
      return [(await org.token(form)).body.refresh_token, (await org.token(form)).status];
    },
    [undefined, 200],
    [expect.any(String), 400],
  ],
};

const positions = Object.entries(SWITCHES).flatMap(([name, { values }]) =>
  values.map((value, index) => [name as SwitchName, value, index] as const),
);

test.each(positions)('%s: %s', async (name, value, index) => {
  const [probe, ...outcomes] = PROBES[name];
  const org = await openOrg({
    timeZone: 'Asia/Tokyo',
    openSchema: name === 'foreignKeySpelling',
    switches: index === 0 ? {} : { [name]: value },
  });
  expect(outcomes).toHaveLength(SWITCHES[name].values.length);
  expect(await probe(org)).toEqual(outcomes[index]);
});

test('a switch can be flipped while the simulator runs', async () => {
  const org = await openOrg();
  org.sim.switches.reportNameOnCreate = 'ignored';
  expect(org.report({ developerName: 'Mine' }).developerName).toBe('Deals');
});
