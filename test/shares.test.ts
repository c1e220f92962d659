// Changing who can open a folder, and when.
import { describe, expect, test } from 'vitest';
import { applied, base, REFUSED, refusal } from './support/mishaps.js';
import { codes, folder, report, world } from './support/world.js';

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

  test('is opened with a warning where nothing is ever pruned', async () => {
    const { project } = await applied([report('Secret')], {}, { prune: false });
    project.declare(opened());
    expect(codes(await project.plan(), 'warning')).toContain('opens-undeclared');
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
