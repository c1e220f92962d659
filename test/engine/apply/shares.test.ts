// Changing who can open a folder, and when.
import { describe, expect, test } from 'vitest';
import { applied, base, REFUSED, refusal } from '../../support/mishaps.js';
import { codes, folder, report, world } from '../../support/world.js';

test('onDrift: keep does not open a folder that a report was to leave', async () => {
  const { org, project } = await world({}, { onDrift: 'keep' });
  project.declare(folder('Sales', { shares: [] }), folder('Secret'), report('Pay'));
  await project.apply();
  org.editReport('Pay', { description: 'x' });
  project.declare(
    folder('Sales', { shares: [{ organization: true, access: 'view' }] }),
    folder('Secret'),
    report('Pay', { folder: 'Secret' }),
  );
  await project.apply();
  expect(org.shares('Sales').map((s) => s.shareType)).not.toContain('organization');
});

test("a folder's label and a share that change together leave no drift", async () => {
  const { org, project } = await world();
  project.declare(folder('Sales', { shares: [{ group: 'Finance', access: 'edit' }] }));
  await project.apply();
  project.declare(folder('Sales', { label: 'S2', shares: [{ group: 'Finance', access: 'view' }] }));
  let patched = false;
  const wait = (ms) => new Promise((r) => setTimeout(r, ms));
  org.sim.intercept(async ({ method, path }) => {
    if (method === 'PATCH' && /folders\/\w+$/.test(path)) patched = true;
    else if (method === 'PATCH' && path.includes('/shares/')) await wait(150);
    else if (patched && path.includes('query')) {
      patched = false;
      await wait(500);
    }
  });
  await project.apply();
  org.sim.intercept(undefined);
  const r = await project.run('rollback --auto-approve');
  expect(r.code, r.all).toBe(0);
});

test('access: none removes a share where nothing is pruned', async () => {
  const shared = (access) => folder('Open', { shares: [{ organization: true, access }] });
  const { org, project } = await applied(shared('view'), { creatorShare: false }, { prune: false });
  project.declare(base(), shared('none'));
  await project.apply();
  expect(org.shares('Open')).toEqual([]);
});

test('a share is changed in an org that lists it under another id than it takes', async () => {
  const shared = (access) => folder('Open', { shares: [{ organization: true, access }] });
  const { org, project } = await applied(shared('edit'), { creatorShare: false });
  org.sim.intercept(({ method, path, body }) => {
    if (method === 'PATCH' && body.shareWithId === '00G000000000001AAA') return refusal(400, 'BAD_REQUEST', 'No.');
    const relabel = (answer) => void Object.assign(answer.body.shares[0], { sharedWithId: '00G000000000001AAA' });
    return path.endsWith('/shares') ? { after: relabel } : undefined;
  });
  project.declare(base(), shared('view'));
  await project.apply();
  expect(org.shares('Open')).toMatchObject([{ accessType: 'view' }]);
});

describe('a folder that still holds a report which is to be deleted', () => {
  const opened = () => [
    folder('Sales', { shares: [{ organization: true, access: 'view' }] }),
    ...base().slice(1),
    folder('Apart'),
  ];
  const isOpen = (org) => org.shares('Sales').some(({ shareType }) => shareType === 'organization');

  test.each([
    ['was skipped', ({ body }) => body?.reportMetadata?.name === 'Bad'],
    ['failed', ({ method }) => method === 'DELETE'],
  ])('is not opened when that delete %s', async (_, fails) => {
    const { org, project } = await applied([folder('Deep', { parent: 'Sales' }), report('Secret', { folder: 'Deep' })]);
    project.declare(opened(), folder('Deep', { parent: 'Sales' }), report('Bad', { folder: 'Apart' }));
    org.sim.intercept((request) => (fails(request) ? REFUSED : undefined));
    expect([(await project.tryApply()).code, org.labels().includes('Secret'), isOpen(org)]).toEqual([1, true, false]);
    org.sim.intercept(undefined);
    await project.apply();
    expect([org.labels().includes('Secret'), isOpen(org)]).toEqual([false, true]);
  });

  test('is not opened when onDrift: keep skips that delete', async () => {
    const { org, project } = await applied([report('Secret')], {}, { onDrift: 'keep' });
    org.editReport('Secret', { description: 'By hand' });
    project.declare(opened());
    await project.apply();
    expect([org.labels(), isOpen(org)]).toEqual([['R', 'Secret'], false]);
  });

  test('is not opened where nothing is ever pruned, until the report is forgotten', async () => {
    const { org, project } = await applied([report('Secret')], {}, { prune: false });
    project.declare(opened());
    const { code, stderr } = await project.tryApply();
    expect([code, stderr, isOpen(org)]).toEqual([1, expect.stringMatching(/report\/Secret.*sfplan forget/), false]);
    await project.must('forget report/Secret --auto-approve');
    expect((await project.apply()).stdout).toContain('holds report/Secret, which this project does not manage');
    expect(isOpen(org)).toBe(true);
  });
});

test('a plan warns of a folder that the recycle bin will keep', async () => {
  const { project } = await applied([
    folder('Old'),
    folder('Inner', { parent: 'Old' }),
    report('In', { folder: 'Inner' }),
    folder('Empty'),
  ]);
  project.declare(base());
  const { diagnostics } = await project.plan();
  expect(diagnostics.filter(({ code }) => code === 'recycle-bin').map(({ address }) => address)).toEqual([
    'report-folder/Inner',
    'report-folder/Old',
  ]);
});

describe('a folder that a report is still to leave', () => {
  const open = folder('Sales', { shares: [{ organization: true, access: 'view' }] });
  const rest = [...base().slice(1), folder('Vault')];
  const moved = report('Secret', { folder: 'Vault' });
  const withSecret = (settings = {}) => applied([folder('Vault'), report('Secret')], {}, settings);
  const isOpen = (org) => org.shares('Sales').some(({ shareType }) => shareType === 'organization');

  test.each([
    ['deleted', [], 'report-folder/Sales'],
    ['moved', [moved], 'share/report-folder/Sales/organization'],
    ['moved', [moved, report('New')], 'report/New'],
  ])('is not opened by a --target that leaves out the report to be %s (%#)', async (_, documents, target) => {
    const { org, project } = await withSecret();
    project.declare(open, rest, documents);
    const { code, stderr } = await project.tryApply(`--target ${target}`);
    expect([code, stderr, isOpen(org)]).toEqual([1, expect.stringContaining('report/Secret'), false]);
    await project.apply(`--target ${target} --target report/Secret`);
    expect(isOpen(org)).toBe(true);
  });

  test('is opened with a warning by a --target that leaves out a change to what stays', async () => {
    const { project } = await withSecret();
    project.declare(open, rest, report('Secret', { description: 'New' }));
    const plan = await project.plan('--target report-folder/Sales');
    expect([codes(plan), codes(plan, 'warning')]).toEqual([[], ['opens-early']]);
  });

  test('is not opened when onDrift: keep skips the move, since its new folder is gone', async () => {
    const { org, project } = await withSecret({ onDrift: 'keep' });
    org.ui('DELETE', `/folders/${org.idOf('Folder', 'Vault')}`);
    project.declare(open, rest, moved);
    await project.apply();
    expect(isOpen(org)).toBe(false);
  });

  test.each(['', '--overwrite report/Secret'])('is not opened when the report cannot be read (%s)', async (flags) => {
    const { org, project } = await withSecret();
    const id = org.idOf('Report', 'Secret');
    org.sim.intercept(({ path }) => (path.includes(`/reports/${id}`) ? REFUSED : undefined));
    project.declare(open, rest, moved);
    expect([(await project.tryApply(flags)).code, isOpen(org)]).toEqual([1, false]);
  });
});

test('a folder that is opened while a move into it waits for approval stops the apply', async () => {
  const { org, project } = await applied([folder('Vault')]);
  project.declare(base().slice(0, 2), folder('Vault'), report('R', { folder: 'Vault' }));
  function answer() {
    const shareWithId = org.query("SELECT Id FROM Group WHERE DeveloperName = 'Finance'")[0].Id;
    const shares = [{ accessType: 'view', shareType: 'group', shareWithId }];
    org.ui('POST', `/folders/${org.idOf('Folder', 'Vault')}/shares`, { shares });
    return 'yes';
  }
  expect([(await project.run('apply', { answer })).stderr, org.report('R').folderId]).toEqual([
    expect.stringContaining('waiting for approval'),
    org.idOf('Folder', 'Sales'),
  ]);
});
