// Whichever way each unknown falls, an apply converges or fails by name.
// A case passes only if the simulator consulted its switch, so a new switch may need a line in STORY_OF.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SWITCHES } from '../../src/simulator/index.js';
import { runs } from '../support/depth.js';
import { editXml } from '../support/metadata.js';
import { casesReport, casesType, deployed, VIA, withCaseColumns } from '../support/metadata-shapes.js';
import { basics, changing, everything, filtered, without } from '../support/shapes.js';
import {
  CI_USER,
  dashboard,
  dashboardFolder,
  folder,
  notification,
  report,
  trouble,
  widget,
  world,
} from '../support/world.js';

/** Where the org refuses what the story asks, what the failure must say. */
const REFUSALS = {
  'shareTypes=basic': /share type|shareType/i,
  'documentsAvailable=false': /state: file/,
  'notificationHour=utc': /schedule: declared/,
  'dashboardMoves=false': /move it in Salesforce.*old definition was put back/,
  'invalidRunningUser=replaced': /runAs|running user/,
  'unknownWidgets=dropped': /the org dropped/,
  'unknownWidgets=refused': /must be one of Report/,
};

class Refused extends Error {}

/** Applies each list of manifests in turn. After each, nothing is left to do and nothing is doubled. */
async function through({ org, project }, ...states) {
  for (const documents of states) {
    project.declare(documents);
    const result = await project.tryApply('--allow-mass-delete');
    if (result.code !== 0) throw new Refused(trouble(result));
    await project.expectNoChanges();
    await project.expectNoChanges('--refresh');
    expect(org.labels()).toEqual([...new Set(org.labels())]);
  }
}

/** Everything that REST carries is made, changed and mostly removed. */
async function overRest({ org, project }, { dashboardFilterCreation = 'allowed' }) {
  const canFilter = dashboardFilterCreation === 'allowed';
  const first = [...everything(), dashboardFolder('Other'), ...(canFilter ? [filtered()] : [])];
  const edits = {
    Matrix: {
      ...Object.fromEntries(
        ['description', 'filters', 'filterLogic', 'scope', 'standardFilters', 'crossFilters'].map((key) => [
          key,
          undefined,
        ]),
      ),
      folder: 'Deep',
    },
    Gallery: {
      folder: 'Other',
      description: undefined,
      widgets: [widget('Won'), widget('Pipeline', { type: 'line', header: 'line' })],
    },
    Sales: {
      label: 'Selling',
      shares: [
        { role: 'VP_Sales', access: 'edit' },
        { organization: true, access: 'view' },
      ],
    },
    Weekly: { runAs: undefined, attachment: undefined, when: undefined },
  };
  const second = Object.entries(edits).reduce((documents, [name, keys]) => changing(documents, name, keys), first);
  await through({ org, project }, first, second, [...basics(), report('Matrix'), report('Top')]);
}

const small = (keys = {}, boardKeys = {}) => [
  folder('Sales'),
  dashboardFolder('Boards'),
  report('Deals', keys),
  dashboard('Board', [widget('Deals')], boardKeys),
];
const filter = (column, operator, value) => ({ column, operator, value });

/** Items are deployed, deployed again, deleted and made anew under the same names. */
async function overMetadata(at) {
  const first = deployed();
  const second = changing(changing(first, 'Deals', { highlights: undefined }), 'Wall', { label: 'Board' });
  await through(at, first, second, without(second, 'Cases'), second);
}

async function typeWithItsReport(at) {
  const type = casesType({
    sections: [{ label: 'Accounts', table: 'Account', columns: ['Name', 'Owner'] }, casesType().sections[1]],
  });
  const narrowed = casesReport('Cases', { columns: ['Account.Cases$Subject'] });
  await through(
    at,
    [folder('Sales'), type, casesReport('Cases')],
    [folder('Sales'), withCaseColumns('Subject'), narrowed],
    [folder('Sales')],
  );
}

async function validatedFirst(at) {
  at.project.declare(deployed());
  await at.project.must('plan --validate');
  await through(at, deployed());
}

async function oneBadReport(at) {
  at.project.declare(small(VIA), report('Bad', { ...VIA, scope: 'NO_SUCH_SCOPE' }));
  expect([(await at.project.tryApply()).code, at.org.labels()]).toEqual([1, ['Deals']]);
  await through(at, small(VIA));
}

/** Filters that REST saved are read as XML, and the other way round. */
async function acrossTransports(at) {
  const filters = [
    filter('AMOUNT', 'greaterThan', 5000),
    filter('CREATED_DATE', 'greaterThan', '2026-01-01'),
    filter('FULL_NAME', 'equals', at.org.query(`SELECT Name FROM User WHERE Username = '${CI_USER}'`)[0].Name),
  ];
  await through(at, small({ filters }), small({ filters, ...VIA, description: 'New' }), small({ filters }));
}

/** A person chooses chart variants that only XML shows, and a REST save follows. */
async function variantsByHand(at) {
  const chart = { type: 'Horizontal Bar', measures: ['sum(AMOUNT)'], groupBy: ['STAGE_NAME'] };
  await through(at, small({ chart }));
  const [{ DeveloperName: boardName }] = at.org.query('SELECT DeveloperName FROM Dashboard');
  await editXml(at.org.sim, 'Deals', (xml) => xml.replace('>HorizontalBar<', '>HorizontalBarStackedTo100<'));
  await editXml(at.org.sim, boardName, (xml) =>
    xml.replace('>Bar<', '>BarStacked100<').replace(/<showPicturesOnCharts>.*?Charts>/, ''),
  );
  const edited = small({ chart, description: 'New' }, { widgets: [widget('Deals', { header: 'New' })] });
  at.project.declare(edited);
  expect((await at.project.tryApply()).code).toBe(1);
  await at.project.apply('--overwrite-drift');
  await through(at, edited);
}

async function decimalsInGerman(at) {
  await through(at, small({ filters: [filter('AMOUNT', 'greaterThan', 1500)] }));
}

async function runAndRefreshed(at) {
  await through(at, small());
  at.org.later();
  at.org.ui('GET', `/analytics/reports/${at.org.idOf('Report', 'Deals')}`);
  await at.project.must('refresh dashboard/Board --auto-approve');
  await at.project.expectNoChanges();
}

const groupedDetail = (at) => through(at, small({ columns: ['STAGE_NAME', 'AMOUNT'] }));

const groupRecipient = (at) =>
  through(at, [...small(), notification('Daily', { report: 'Deals', recipients: [{ group: 'Sales_Ops' }] })]);

/** The dashboard's running user is deactivated between the plan and the write. */
async function runningUserLeaves(at) {
  at.org.sim.intercept(({ body }) => void (body?.runningUser && at.org.sim.setUserActive('lead@example.com', false)));
  await through(at, small());
}

async function noteByHand(at) {
  await through(at, small());
  at.org.editDashboard('Board', ({ components, layout }) => {
    components.push({ type: 'RichText', properties: { content: 'Note' } });
    layout.components.push({ row: 20, column: 0, colspan: 3, rowspan: 3 });
  });
  await through(at, small({}, { widgets: [widget('Deals', { header: 'New' })] }));
}

/** Another run makes the lock just before this one does. */
async function twoAtOnce(at) {
  at.project.declare(small());
  const others = [];
  at.org.sim.intercept(async ({ method, path }) => {
    if (others.length > 0 || method !== 'POST' || !path.includes('/sobjects/Document')) return;
    others.push(at.project.clone().apply());
    await others[0];
  });
  await at.project.tryApply();
  await others[0];
  await through(at, small());
}

/** Someone deletes the ledger's Documents, which stay in the recycle bin. */
async function ledgerInTheBin(at) {
  await through(at, [folder('Sales')]);
  for (const { Id } of at.org.query('SELECT Id FROM Document'))
    at.org.ui('DELETE', `/sobjects/Document/${Id}`, undefined, CI_USER);
  await through({ ...at, project: at.project.clone() }, small());
}

/** Only doctor lists folders. */
async function probed({ project }) {
  await project.must('doctor --probe --auto-approve');
}

/** Where a deploy ends the subscriptions to a report, ours shows as drift, and can be made again. */
async function subscribedThenDeployed(at) {
  const daily = notification('Daily', { report: 'Deals' });
  await through(at, [...small(VIA), daily]);
  const edited = [...small({ ...VIA, description: 'New' }), daily];
  at.project.declare(edited);
  const { code } = await at.project.tryApply();
  expect(code).toBe(at.org.notifications().length === 1 ? 0 : 1);
  await at.project.apply();
  await at.project.expectNoChanges('--refresh');
  expect(at.org.notifications()).toHaveLength(1);
}

/** The apply of these manifests must stop before it writes. */
async function stopsBefore({ org, project }, documents) {
  project.declare(documents);
  org.forgetRequests();
  expect([(await project.tryApply('--overwrite-drift')).code, org.resourceWrites()]).toEqual([1, []]);
}

/** sfplan never sends the request that these switches answer, even when the manifests call for it. */
const AVOIDED = {
  async reportTypeChanges(at) {
    await through(at, small());
    await stopsBefore(at, small({ type: 'AccountList' }));
  },
  joinedReportSaves: (at) => stopsBefore(at, small({ format: 'joined' })),
  async deletingTypeInUse(at) {
    await through(at, [folder('Sales'), casesType(), casesReport('Cases')]);
    await at.project.must('forget report/Cases --auto-approve');
    await stopsBefore(at, [folder('Sales')]);
  },
};

async function signedInByRefreshToken({ org, project }) {
  const { clientId, clientSecret, refreshToken } = org.sim.oauth;
  const variables = {
    SFPLAN_PROD_INSTANCE_URL: undefined,
    SFPLAN_PROD_ACCESS_TOKEN: undefined,
    SFPLAN_PROD_AUTH_URL: `force://${clientId}:${clientSecret}:${refreshToken}@${org.sim.url}`,
  };
  project.declare(small());
  await project.apply('', { variables });
  await project.expectNoChanges();
}

/** The story that reaches each switch, where `overRest` does not. */
const STORY_OF = {
  groupedDetailColumn: groupedDetail,
  runMovesTimestamp: runAndRefreshed,
  refreshShowsRunning: runAndRefreshed,
  sentNumbers: decimalsInGerman,
  invalidRunningUser: runningUserLeaves,
  unknownWidgets: noteByHand,
  notificationRecipientTypes: groupRecipient,
  duplicateDocumentCode: twoAtOnce,
  refreshTokenRotation: signedInByRefreshToken,
  patchKeepsUnseenSettings: variantsByHand,
  echoedWidgetKeepsVariant: variantsByHand,
  chartVariants: variantsByHand,
  customColumnSpelling: typeWithItsReport,
  customLookupSpelling: typeWithItsReport,
  customTypeScope: typeWithItsReport,
  removingTypeColumn: typeWithItsReport,
  folderListNextPageKey: probed,
  folderListSubfolders: probed,
  deletedDocumentKeepsName: ledgerInTheBin,
  foreignKeySpelling: overMetadata,
  xmlDateZone: acrossTransports,
  xmlCurrencySpelling: acrossTransports,
  xmlUserSpelling: acrossTransports,
  widgetReportPath: overMetadata,
  omittedSettings: overMetadata,
  deployKeepsId: overMetadata,
  deployKeepsSubscriptions: subscribedThenDeployed,
  deployOverDeleted: overMetadata,
  pollsCountAsCalls: overMetadata,
  deployFailuresListed: oneBadReport,
  reportBesideNewType: validatedFirst,
};

/** Switches that matter only along with another. */
const ALONG_WITH = {
  sentNumbers: { userLocale: 'de_DE' },
  orgLocale: { valueLocale: 'org' },
  valueLocale: { orgLocale: 'de_DE' },
};

/** Tells a story. Gives what the org refused, if anything, and the switches that it consulted. */
async function tell(story, switches) {
  const at = await world({ switches: { dashboardFilterCreation: 'allowed', ...switches } });
  const consulted = new Set();
  for (const [name, value] of Object.entries(at.org.sim.switches))
    Object.defineProperty(at.org.sim.switches, name, { get: () => consulted.add(name) && value });
  try {
    await story(at, switches);
    return { consulted };
  } catch (thrown) {
    if (!(thrown instanceof Refused)) throw thrown;
    // A widget that the org dropped is gone, so nothing is left to do.
    if (story !== noteByHand) expect((await at.project.run('plan --detailed-exitcode')).code).not.toBe(0);
    return { consulted, refusal: thrown.message };
  }
}

const positions = Object.entries(SWITCHES).flatMap(([name, { values }]) =>
  values.slice(name === 'dashboardFilterCreation' ? 0 : 1).map((value) => [name, value]),
);

test.each(positions.filter(([name]) => name in AVOIDED))('%s = %s is never put to the test', async (name, value) => {
  const { consulted, refusal } = await tell(AVOIDED[name], { [name]: value });
  expect([refusal, consulted.has(name)]).toEqual([undefined, false]);
});

test.each(positions.filter(([name]) => !(name in AVOIDED)))('%s = %s', async (name, value) => {
  const { consulted, refusal } = await tell(STORY_OF[name] ?? overRest, { ...ALONG_WITH[name], [name]: value });
  const expected = REFUSALS[`${name}=${value}`];
  expect(refusal).toEqual(expected && expect.stringMatching(expected));
  expect(consulted.has(name), `The story never reaches ${name}.`).toBe(true);
});

test('seeded combinations converge', async () => {
  const choices = Object.entries(SWITCHES).map(([name, { values }]) => [
    name,
    fc.constantFrom(...values.filter((value) => name in STORY_OF || !(`${name}=${value}` in REFUSALS))),
  ]);
  await fc.assert(
    fc.asyncProperty(fc.record(Object.fromEntries(choices)), async (switches) => {
      expect((await tell(overRest, switches)).refusal).toBeUndefined();
    }),
    { seed: 7, numRuns: runs(3, 15), endOnFailure: true },
  );
});
