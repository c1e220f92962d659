import { execFileSync } from 'node:child_process';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { LEASE_MS } from '../../src/ledger/lock.js';
import { basics, changing, everything, matrix, without } from '../support/shapes.js';
import { ADMIN, actions, checkout, codes, folder, org as orgOf, report, world } from '../support/world.js';

const documentId = (org, name) => org.idOf('Document', `sfplan.revenue.${name}`);

async function readDocument(org, name) {
  const response = await fetch(`${org.sim.url}/services/data/v62.0/sobjects/Document/${documentId(org, name)}/Body`, {
    headers: { authorization: `Bearer ${org.sim.token}` },
  });
  return Buffer.from(await response.arrayBuffer());
}

const writeDocument = (org, name, bytes) =>
  org.ui('PATCH', `/sobjects/Document/${documentId(org, name)}`, { Body: bytes.toString('base64') });

async function applied(documents = basics(), options = {}, settings = {}) {
  const { org, project } = await world(options, settings);
  project.declare(documents);
  await project.apply();
  return { org, project };
}

describe('the ledger', () => {
  test('is in a Hidden folder, holds no token, and warns when everyone can write to it', async () => {
    const { org } = await applied();
    expect(org.query("SELECT AccessType FROM Folder WHERE Type = 'Document'")).toMatchObject([
      { AccessType: 'Hidden' },
    ]);
    expect(gunzipSync(await readDocument(org, 'head')).toString()).not.toContain(org.sim.token);
    const open = await world();
    open.org.ui('POST', '/sobjects/Folder', {
      Name: 'sfplan',
      DeveloperName: 'sfplan',
      Type: 'Document',
      AccessType: 'Public',
      IsReadonly: false,
    });
    open.project.declare(basics());
    expect(codes(await open.project.plan(), 'warning')).toEqual(['ledger-public']);
  });

  test('that is damaged, or of a newer format, is an error', async () => {
    const { org, project } = await applied();
    const head = JSON.parse(gunzipSync(await readDocument(org, 'head')).toString());
    const packed = (changes) => gzipSync(JSON.stringify({ ...head, ...changes }));
    for (const [bytes, code] of [
      [Buffer.from('not gzip'), 'ledger-damaged'],
      [packed({ entries: [{ address: 'report/Won' }] }), 'ledger-damaged'],
      [packed({ parts: [{ name: 'part0a', pieces: 1, sha256: '0' }] }), 'ledger-damaged'],
      [packed({ formatVersion: 4 }), 'newer-format'],
    ]) {
      writeDocument(org, 'head', bytes);
      expect(codes(await project.plan())).toEqual([code]);
    }
  });

  test('says what an admin must create when this user may not', async () => {
    const { org, project } = await world();
    project.declare(folder('Mine'));
    expect((await project.tryApply('', { user: 'analyst@example.com' })).stderr).toMatch(
      /admin can create a Document folder.*state: file/,
    );
    expect(org.folders()).toEqual([]);
  });

  test('that another deployer cannot see is not started a second time', async () => {
    const { org, project } = await applied(basics(), { switches: { hiddenFolderReaders: 'creator' } });
    org.forgetRequests();
    expect((await project.tryApply('', { user: ADMIN })).code).toBe(1);
    expect(org.resourceWrites()).toEqual([]);
  });

  test('spans Documents when large, and a save that dies before the head leaves the old one whole', async () => {
    const many = [folder('Sales'), ...Array.from({ length: 220 }, (_, i) => report(`R${i}`))];
    const { org, project } = await applied(many);
    expect(JSON.parse(gunzipSync(await readDocument(org, 'head')).toString())).toMatchObject({
      entries: [],
      parts: [{ pieces: 1 }],
    });
    project.declare(changing(many, 'R7', { description: 'New' }));
    const refusal = { respond: { status: 400, body: [{ errorCode: 'STORAGE_LIMIT_EXCEEDED', message: 'Full' }] } };
    org.sim.intercept(({ method, path }) =>
      method === 'PATCH' && path.endsWith(documentId(org, 'head')) && org.report('R7').description
        ? refusal
        : undefined,
    );
    expect(await project.tryApply()).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('ledger could not be saved'),
    });
    org.sim.intercept(undefined);
    await project.expectNoChanges();
  });

  test('that comes with a sandbox copy finds things, and replays nothing', async () => {
    const { org, project } = await applied(everything());
    project.declare(everything(), report('Pending'));
    let copy = null;
    org.sim.intercept(async ({ body }) => {
      if (body?.reportMetadata) copy ??= await org.sim.sandboxCopy('copy');
    });
    await project.apply();
    const sandbox = await orgOf({}, copy);
    const there = checkout({ prod: sandbox });
    there.declare(without(everything(), 'Top'));
    const plan = await there.plan();
    expect([plan.newLedger, plan.changes, codes(plan, 'warning')]).toEqual([true, [], ['ledger-copied']]);
    expect((await there.json('history')).runs).toEqual([]);
    await there.apply();
    expect(sandbox.resourceWrites()).toEqual([]);
  });
});

describe('the lock', () => {
  /** Starts an apply and holds it at its first report. */
  async function paused(org, project) {
    let resume = null;
    const reached = new Promise((arrive) => {
      org.sim.intercept(({ body }) =>
        body?.reportMetadata && !resume
          ? new Promise((go) => {
              resume = () => go(undefined);
              arrive();
            })
          : undefined,
      );
    });
    const running = project.tryApply('--parallelism 1');
    await reached;
    return () => resume() ?? running;
  }

  test.each(['org', 'file'])(
    'in the %s store names its holder, lets plans through, and is freed at the end',
    async (state) => {
      const { org, project } = await world({}, { state });
      project.declare(basics());
      const finish = await paused(org, project);
      expect(await project.tryApply('', { user: ADMIN })).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('locked by ci@example.com (apply on test'),
      });
      await project.must('plan');
      expect((await finish()).code).toBe(0);
      expect((await project.must('unlock --auto-approve')).stdout).toContain('not locked');
    },
  );

  test.each([
    ['its lease runs out', async (org) => org.sim.advanceClock(LEASE_MS + 2000)],
    ['it is unlocked', (_, project) => project.must('unlock --auto-approve')],
  ])('is lost when %s, and the run that lost it does not save over the next', async (_, lose) => {
    const { org, project } = await world();
    project.declare(folder('Sales'), report('R'));
    const finish = await paused(org, project);
    await lose(org, project);
    const other = project.clone();
    other.declare(folder('Sales'), folder('Theirs'));
    await other.apply();
    expect(await finish()).toMatchObject({ code: 1, stdout: expect.stringContaining('taken the lock') });
    await other.expectNoChanges();
    expect((await other.plan()).summary.adopt).toBe(0);
  });

  test.each([false, true])('lets several applies at once leave one of each (lock exists: %s)', async (exists) => {
    for (let round = 0; round < 5; round++) {
      const { org, project } = exists ? await applied([folder('Sales')]) : await world();
      project.declare(basics());
      const results = await Promise.all([project, project.clone(), project.clone()].map((one) => one.tryApply()));
      expect(results.filter(({ code }) => code === 0).length).toBeGreaterThan(0);
      for (const { code, stderr } of results) if (code !== 0) expect(stderr).toContain('locked');
      expect([org.labels(), org.labels('Dashboard'), org.folders()]).toEqual([
        ['Pipeline', 'Won'],
        ['Overview'],
        ['Boards', 'Deep', 'Sales'],
      ]);
      await project.expectNoChanges();
    }
  });
});

describe('history and rollback', () => {
  test('records who, when and which commit, and keeps the last 20', async () => {
    const { org, project } = await world();
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=Sample', '-c', 'user.email=sample@example.com', ...args], {
        cwd: project.dir,
        encoding: 'utf8',
      }).trim();
    git('init', '-q');
    git('commit', '-q', '--allow-empty', '-m', 'Start');
    for (let n = 1; n <= 23; n++) {
      project.declare(folder('Sales'), report('R', { description: `v${n}` }));
      await project.apply();
    }
    const { runs } = await project.json('history');
    expect(runs.map(({ number }) => number)).toEqual(Array.from({ length: 20 }, (_, i) => 23 - i));
    expect(runs[0]).toMatchObject({
      by: 'ci@example.com',
      commit: git('rev-parse', 'HEAD'),
      outcome: 'succeeded',
      summary: { update: 1 },
    });
    expect((await project.run('rollback 3 --auto-approve')).stderr).toContain('runs 4 to 23');
    await project.must('rollback 4 --auto-approve');
    expect(org.report('R').description).toBe('v3');
  });

  test('goes back over creates, updates, renames, shares and deletes, and says what cannot come back', async () => {
    const { org, project } = await applied([
      ...everything(),
      folder('Gone', { shares: [{ group: 'Finance', access: 'view' }] }),
    ]);
    const first = project.clone();
    project.declare(
      changing(without(everything(), 'Matrix', 'Relative', 'Gallery'), 'Sales', { shares: [] }),
      report('Added'),
    );
    await project.apply();
    project.declare(
      changing(changing(without(everything(), 'Matrix', 'Relative', 'Gallery'), 'Sales', { shares: [] }), 'Top', {
        name: 'Best',
        renamedFrom: 'Top',
        limit: 3,
      }),
      report('Added'),
    );
    await project.apply();
    expect((await project.must('rollback 2 --auto-approve')).stdout).toMatch(/new id.*other people's subscriptions/);
    await first.expectNoChanges('--refresh');
    expect(org.labels()).not.toContain('Added');
    expect(actions(await project.plan())).toContain('create report/Added');
  });

  test('brings back an edit that was overwritten, and does not itself overwrite one', async () => {
    const { org, project } = await applied([folder('Sales'), matrix()]);
    org.editReport('Matrix', { description: 'By hand' });
    await project.apply('--overwrite-drift');
    await project.must('rollback --auto-approve');
    expect(org.report('Matrix').description).toBe('By hand');
    org.editReport('Matrix', { description: 'Again' });
    expect((await project.run('rollback 3 --auto-approve')).stderr).toContain('drift');
  });
});
