// A report that the org lists and will not describe.
import { expect, test } from 'vitest';
import { applied, base, isWriteTo, REFUSED, refusal } from '../../support/mishaps.js';
import { actions, folder, report } from '../../support/world.js';

async function withBroken(fault, isMendedByWrite = true) {
  const { org, project } = await applied([report('Broken'), report('Old')]);
  const id = org.idOf('Report', 'Broken');
  org.editReport('Broken', { description: 'By hand' });
  let isBroken = true;
  org.sim.intercept(({ method, path }) => {
    if (!path.includes(id)) return undefined;
    if (method === 'DELETE' || (method === 'PATCH' && isMendedByWrite)) isBroken = false;
    return isBroken ? fault : undefined;
  });
  return { org, project, id };
}

const OBSOLETE = refusal(403, 'FORBIDDEN', 'The report definition is obsolete.');

test.each([OBSOLETE, refusal(400, 'BAD_REQUEST', 'Invalid column.')])(
  'is named, and the rest is planned and applied (%#)',
  async (fault) => {
    const { org, project } = await withBroken(fault);
    project.declare(base(), report('Broken'), report('New'));
    const { code, stdout, stderr } = await project.run('plan');
    expect([code, stdout, stderr]).toEqual([
      1,
      expect.stringContaining('+ report/New'),
      expect.stringMatching(/all.yaml:\d+.*report\/Broken.*cannot be read/),
    ]);
    expect([(await project.tryApply('--overwrite-drift')).code, org.labels()]).toEqual([
      1,
      ['Broken', 'New', 'Old', 'R'],
    ]);
  },
);

test('fails an apply that has nothing else to do', async () => {
  const { project } = await withBroken(OBSOLETE);
  const { code, all } = await project.tryApply();
  expect([code, all]).toEqual([1, expect.stringContaining('report/Broken')]);
});

test.each([
  ['written over, and keeps its id', true],
  ['made again, where it cannot be written over', false],
])('with --overwrite is %s', async (_, keepsId) => {
  const { org, project, id } = await withBroken(OBSOLETE, keepsId);
  expect(actions(await project.plan('--overwrite report/Broken'))).toEqual(['update report/Broken']);
  await project.apply('--overwrite report/Broken');
  await project.expectNoChanges('--refresh');
  expect([org.idOf('Report', 'Broken') === id, org.labels()]).toEqual([keepsId, ['Broken', 'Old', 'R']]);
});

test('with --overwrite is deleted, and a rollback makes it again as it was last applied', async () => {
  const { org, project } = await withBroken(OBSOLETE);
  project.declare(base(), report('Old'));
  expect((await project.tryApply()).code).toBe(1);
  await project.apply('--overwrite report/Broken');
  expect(org.labels()).toEqual(['Old', 'R']);
  await project.must('rollback --auto-approve');
  expect(org.labels()).toEqual(['Broken', 'Old', 'R']);
});

test('with --overwrite, a move to a shared folder is listed as a gain of access', async () => {
  const { org, project } = await applied([
    report('Broken'),
    folder('Open', { shares: [{ organization: true, access: 'view' }] }),
  ]);
  const id = org.idOf('Report', 'Broken');
  org.sim.intercept(({ path }) => (path.includes(id) ? OBSOLETE : undefined));
  project.edit('analytics/all.yaml', 'label: Broken\nfolder: Sales', 'label: Broken\nfolder: Open');
  expect((await project.plan('--overwrite report/Broken')).access).toMatchObject([
    { address: 'report/Broken', effect: 'gain', terms: ['organization', 'none', 'view'] },
  ]);
});

test.each([
  ['is protected', { protect: true }, {}],
  ['is in an environment with prune: false', {}, { prune: false }],
])('with --overwrite is not deleted to be made again when it %s', async (_, keys, settings) => {
  const { org, project } = await applied([report('Broken', keys)], {}, settings);
  const id = org.idOf('Report', 'Broken');
  org.sim.intercept(({ method, path }) => (path.includes(id) && method !== 'DELETE' ? OBSOLETE : undefined));
  const { code } = await project.tryApply('--overwrite report/Broken --refresh');
  expect([code, org.idOf('Report', 'Broken')]).toEqual([1, id]);
});

test('with --overwrite is not deleted when it can be read again, and only the new definition is refused', async () => {
  const { org, project } = await applied();
  const id = org.idOf('Report', 'R');
  project.declare(base().slice(0, 2), report('R', { description: 'Refused' }));
  let isMended = false;
  org.sim.intercept((request) => {
    isMended ||= isWriteTo(id)(request);
    if (request.body?.reportMetadata) return REFUSED;
    return request.path.includes(id) && !isMended ? OBSOLETE : undefined;
  });
  expect([(await project.tryApply('--overwrite report/R')).code, org.idOf('Report', 'R')]).toEqual([1, id]);
});
