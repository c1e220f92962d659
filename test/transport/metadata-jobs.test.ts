// Deploys and retrieves wait in the org's queue, and much can happen meanwhile.
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { LEASE_MS } from '../../src/ledger/lock.js';
import { unzip } from '../../src/salesforce/zip.js';
import { deployXml, editXml, notRetrieving, soapFault, xmlOf } from '../support/metadata.js';
import { afterPlanning, applied, casesType, deployed, operations, VIA } from '../support/metadata-shapes.js';
import { changing } from '../support/shapes.js';
import { ADMIN, actions, codes, folder, report, world } from '../support/world.js';

const edited = () =>
  changing(changing(deployed(), 'Deals', { description: 'From git' }), 'Cases', { description: 'From git' });
const descriptions = (org) => ['Cases', 'Deals'].map((label) => org.report(label).description ?? undefined);
const deploys = (org) => org.sim.jobs().filter(({ kind }) => kind === 'deploy');
const OUTAGE = {
  respond: { status: 403, body: [{ errorCode: 'REQUEST_LIMIT_EXCEEDED', message: 'TotalRequests Limit exceeded.' }] },
};

/** Does something at the first request for this operation. */
function atFirst(org, name, act) {
  let isDone = false;
  org.sim.intercept(({ operation }) => {
    if (operation !== name || isDone) return undefined;
    isDone = true;
    return act();
  });
}

async function changed() {
  const made = await applied(await world());
  made.project.declare(edited());
  return made;
}

/** Only deploys wait, so that reads stay quick. */
function queueDeploys(org, stay, also = (_request) => undefined) {
  org.sim.intercept((request) => {
    if (request.operation === 'deploy') Object.assign(org.sim.queue, stay);
    if (request.operation === 'retrieve') Object.assign(org.sim.queue, { pending: {}, inProgress: {}, finalizing: {} });
    return also(request);
  });
}

test('the lease is renewed and progress is shown while a deploy waits longer than the lease', async () => {
  const { org, project } = await changed();
  let [polls, rival] = [0, undefined];
  queueDeploys(org, { pending: { ms: 2 * LEASE_MS } }, async ({ operation }) => {
    if (operation === 'checkDeployStatus' && ++polls === 55)
      rival = await project.clone().run('forget report/Cases --auto-approve');
  });
  const { stderr } = await project.apply();
  expect([rival.stderr, stderr]).toEqual([
    expect.stringContaining('locked'),
    expect.stringMatching(/deploy of 2 items.*waiting in the org's queue/),
  ]);
});

test('Ctrl-C cancels a queued deploy', async () => {
  const { org, project } = await changed();
  const interrupt = new AbortController();
  queueDeploys(
    org,
    { pending: { ms: 60_000 } },
    ({ operation }) => void (operation === 'checkDeployStatus' && interrupt.abort()),
  );
  const { code, stdout } = await project.tryApply('', { interrupt });
  org.sim.advanceClock(120_000);
  expect([code, stdout, deploys(org).at(-1).status, descriptions(org)]).toEqual([
    1,
    expect.stringContaining('interrupted'),
    'Canceled',
    [undefined, undefined],
  ]);
  await project.apply();
});

test('Ctrl-C does not delete a report that was to be written over unread', async () => {
  const { org, project } = await changed();
  const interrupt = new AbortController();
  notRetrieving(org, 'Sales/Cases', ({ operation }) => {
    if (operation === 'deploy') Object.assign(org.sim.queue, { pending: { ms: 60_000 } });
    if (operation === 'checkDeployStatus') interrupt.abort();
  });
  await project.tryApply('--overwrite report/Cases', { interrupt });
  expect(org.labels()).toEqual(['Cases', 'Deals']);
});

test('progress is shown while a retrieve waits', async () => {
  const { org, project } = await applied(await world());
  Object.assign(org.sim.queue, { pending: { ms: 90_000 } });
  expect((await project.must('plan --refresh')).stderr).toMatch(/retrieve of 4 items.*waiting in the org's queue/);
});

test('a refused listing after a deploy is not taken for a refused deploy', async () => {
  const { org, project } = await world();
  project.declare(casesType());
  org.sim.intercept(({ operation }) =>
    operation === 'listMetadata' && deploys(org).length > 0 ? soapFault('UNKNOWN_EXCEPTION') : undefined,
  );
  expect((await project.tryApply()).code).toBe(1);
  org.sim.intercept(undefined);
  project.declare(folder('Sales'));
  expect(actions(await project.plan())).toContain('delete report-type/With_Cases');
});

test('an edit made while the deploy is queued is kept, and the rest is deployed', async () => {
  const { org, project } = await changed();
  let isEdited = false;
  queueDeploys(org, { pending: { ms: 30_000 } }, ({ operation }) => {
    if (operation !== 'checkDeployStatus' || isEdited) return;
    isEdited = true;
    org.editReport('Deals', { description: 'By hand' });
  });
  expect([(await project.tryApply()).code, descriptions(org)]).toEqual([1, ['From git', 'By hand']]);
  expect((await project.plan()).drift).toMatchObject([{ address: 'report/Deals', by: ADMIN }]);
});

test('a report made under the same API name after the plan is not overwritten', async () => {
  const { org, project } = await applied(await world());
  const [, xml] = await xmlOf(org.sim, 'Deals');
  project.declare(deployed(), report('Fresh', VIA));
  afterPlanning(org, () =>
    deployXml(org.sim, { 'reports/unfiled$public/Fresh.report': xml.replace('<name>Deals<', '<name>Theirs<') }),
  );
  expect([(await project.tryApply()).stdout, org.labels()]).toEqual([
    expect.stringContaining('would overwrite it'),
    ['Cases', 'Deals', 'Theirs'],
  ]);
});

describe.each([
  ['is still queued', { pending: { ms: 3 * LEASE_MS } }, 'Canceled'],
  ['cannot be cancelled', { finalizing: { ms: 3 * LEASE_MS } }, 'Succeeded'],
  ['has landed', { pending: { ms: 10_000 } }, 'Succeeded'],
])('after a run dies whose job %s', (_, stay, status) => {
  test.each([
    ['the same manifests', edited, 'From git'],
    ['reverted manifests', deployed, undefined],
  ])('another checkout converges on %s', async (_, documents, description) => {
    const { org, project } = await changed();
    let isDead = false;
    queueDeploys(org, stay, ({ operation }) => {
      isDead ||= operation === 'checkDeployStatus';
      return isDead ? OUTAGE : undefined;
    });
    await project.tryApply();
    org.sim.intercept(undefined);
    Object.assign(org.sim.queue, { pending: {}, finalizing: {} });
    const { id } = deploys(org).at(-1);
    org.sim.advanceClock(LEASE_MS + 2000);
    const other = project.clone();
    other.declare(documents());
    expect(codes(await other.plan(), 'warning')).toContain('job-unfinished');
    await other.apply();
    org.sim.advanceClock(4 * LEASE_MS);
    await other.expectNoChanges('--refresh');
    expect([deploys(org).find((job) => job.id === id).status, descriptions(org), org.labels()]).toEqual([
      status,
      [description, description],
      ['Cases', 'Deals'],
    ]);
    expect(codes(await other.plan(), 'warning')).toEqual([]);
  });
});

test.each([
  ['deploy', () => ({ drop: 'before' })],
  ['deploy', () => ({ drop: 'after' })],
  ['deploy', () => soapFault('ALREADY_IN_PROCESS')],
  ['deploy', () => soapFault('REQUEST_LIMIT_EXCEEDED', 'ConcurrentRequests Limit exceeded.')],
  ['checkDeployStatus', () => ({ respond: { status: 503, body: '<html>Down</html>' } })],
  ['checkRetrieveStatus', () => ({ drop: 'after' })],
  ['checkRetrieveStatus', () => ({ after: (reply) => ({ ...reply, body: reply.body.slice(0, 300) }) })],
])('an apply gets past a fault in %s (%#)', async (operation, fault) => {
  const { org, project } = await applied(await world());
  project.declare(edited(), report('Fresh', VIA));
  atFirst(org, operation, fault);
  await project.apply();
  await project.expectNoChanges('--refresh');
  expect(org.labels()).toEqual(['Cases', 'Deals', 'Fresh']);
});

test.each([
  ['UNKNOWN_EXCEPTION', soapFault('UNKNOWN_EXCEPTION', 'An unexpected error occurred.')],
  ['INVALID_QUERY_LOCATOR', soapFault('INVALID_QUERY_LOCATOR')],
  ['the servlet', soapFault('Server', 'Unexpected internal servlet state')],
  ['a query cursor', soapFault('UNKNOWN_EXCEPTION', 'The query cursor has timed out.')],
  ['a bare 500', { respond: { status: 500, body: 'Internal error' } }],
  ['broken XML', { after: (reply) => ({ ...reply, body: reply.body.replace('</done>', '') }) }],
  ['no result', { after: (reply) => ({ ...reply, body: reply.body.replace(/<result>.*<\/result>/s, '') }) }],
])('a poll that fails (%s) is made again, and the deploy is not', async (_, fault) => {
  const { org, project } = await changed();
  atFirst(org, 'checkDeployStatus', () => fault);
  await project.apply();
  expect([descriptions(org), operations(org, 'deploy').length]).toEqual([['From git', 'From git'], 1]);
});

test('polls that keep failing end the apply, with one deploy', async () => {
  const { org, project } = await changed();
  org.sim.intercept(({ operation }) =>
    operation === 'checkDeployStatus' ? soapFault('UNKNOWN_EXCEPTION') : undefined,
  );
  expect([(await project.tryApply()).code, operations(org, 'deploy').length]).toEqual([1, 1]);
});

test('a cancel that meets a fault is asked for again, so an edit made meanwhile is kept', async () => {
  const { org, project } = await changed();
  let [polls, cancels] = [0, 0];
  queueDeploys(org, { pending: { ms: 30_000 } }, ({ operation }) => {
    if (operation === 'checkDeployStatus' && ++polls === 1) org.editReport('Deals', { description: 'By hand' });
    return operation === 'cancelDeploy' && ++cancels === 1 ? soapFault('UNKNOWN_EXCEPTION') : undefined;
  });
  expect([(await project.tryApply()).code, descriptions(org)]).toEqual([1, ['From git', 'By hand']]);
});

test.each([
  ['before a second try', 'deploy', { respond: { status: 503, body: '<html>Down</html>' } }],
  ['while the deploy is queued', 'checkDeployStatus', undefined],
])('a report type is kept when a report is saved on it %s', async (_, moment, fault) => {
  const { org, project } = await applied(await world({ switches: { deletingTypeInUse: 'deletesReports' } }), [
    folder('Sales'),
    casesType(),
  ]);
  project.declare(folder('Sales'));
  let isSaved = false;
  queueDeploys(org, { pending: { ms: 30_000 } }, ({ operation }) => {
    if (operation !== moment || isSaved) return undefined;
    isSaved = true;
    org.ui('POST', '/analytics/reports', {
      reportMetadata: { name: 'Theirs', reportType: { type: 'With_Cases__c' }, folderId: org.idOf('Folder', 'Sales') },
    });
    return fault;
  });
  const { code, stdout } = await project.tryApply();
  expect([code, stdout, org.labels()]).toEqual([1, expect.stringMatching(/"Theirs" .* after the plan/), ['Theirs']]);
});

test('a deploy that somebody cancels fails, and is not sent again', async () => {
  const { org, project } = await changed();
  atFirst(org, 'checkDeployStatus', () => ({
    after: (reply) => ({ ...reply, body: reply.body.replace('>Succeeded<', '>Canceled<') }),
  }));
  expect([(await project.tryApply()).stdout, operations(org, 'deploy').length]).toEqual([
    expect.stringContaining('was cancelled in the org'),
    1,
  ]);
});

test('a success that the org did not save fails the apply', async () => {
  const { org, project } = await changed();
  let isSent = false;
  org.sim.intercept(async ({ operation }) => {
    if (operation === 'deploy') isSent = true;
    if (operation !== 'retrieve' || !isSent) return;
    isSent = false;
    await editXml(org.sim, 'Deals', (xml) => xml.replace('From git', 'Other'), 'ci@example.com');
  });
  expect((await project.tryApply()).stdout).toMatch(/description: declared "?From git"?, but the org has "?Other/);
});

test('a member that a retrieve leaves out is an error, never "absent"', async () => {
  const { org, project } = await applied(await world());
  notRetrieving(org, 'Sales/Deep/Deals');
  const plan = await project.plan('--refresh');
  expect([plan.changes, plan.diagnostics]).toMatchObject([[], [{ code: 'unreadable', address: 'report/Deals' }]]);
});

test('a token that a fault echoes is hidden', async () => {
  const { org, project } = await applied(await world());
  const { token } = org.sim;
  org.sim.intercept(({ operation }) => (operation ? soapFault('UNKNOWN_EXCEPTION', `Bad ${token}`) : undefined));
  const { code, all } = await project.run('plan');
  expect([code, all.includes('UNKNOWN_EXCEPTION'), all.includes(token.slice(-20))]).toEqual([1, true, false]);
});

test('a JWT below version 68.0 is named as the cause', async () => {
  const { project } = await world({ jwtTokens: true }, { apiVersion: '66.0' });
  project.declare(deployed());
  expect((await project.run('plan')).stderr).toMatch(/JWT-based access token only from version 68/);
});

describe('a zip from the org', () => {
  const bytes = (text) => new TextEncoder().encode(text);

  test('gives only the wanted files, whatever their paths say', () => {
    const zipped = zipSync({
      '../../etc/A.report': bytes('a'),
      'unpackaged/reports/F/B.report': bytes('b'),
      'other.txt': bytes('c'),
    });
    expect([...unzip(zipped, (name) => name.endsWith('.report')).keys()]).toEqual(['a.report', 'b.report']);
  });

  test.each([
    ['too large', () => zipSync({ 'A.report': new Uint8Array(17 * 1024 * 1024) }, { level: 1 })],
    ['twice', () => zipSync({ 'F/A.report': bytes('a'), 'G/a.report': bytes('b') })],
    ['cannot be read', () => bytes('not a zip')],
  ])('is refused: %s', (words, make) => {
    expect(() => unzip(make(), () => true)).toThrow(words);
  });
});
