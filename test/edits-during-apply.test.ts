// Somebody edits the org while an apply is at work.
import { describe, expect, test } from 'vitest';
import { applied, BUSY, base, isWriteTo, once } from './support/mishaps.js';
import { ADMIN, CI_USER, folder, report, world } from './support/world.js';

const edited = () => [...base().slice(0, 2), report('R', { description: 'From git' })];

describe.each([ADMIN, CI_USER])('an edit by %s', (user) => {
  async function expectKept(org, project) {
    expect([(await project.tryApply()).code, org.report('R').description]).toEqual([1, 'By hand']);
    expect((await project.plan()).drift).toMatchObject([
      { address: 'report/R', fields: [{ path: 'description', after: 'By hand' }] },
    ]);
    expect([(await project.tryApply()).code, org.report('R').description]).toEqual([1, 'By hand']);
  }

  test.each([
    ['an update', 'PATCH', edited],
    ['a delete', 'DELETE', () => base().slice(0, 2)],
  ])('is kept when it is made while %s waits to be retried', async (_, method, documents) => {
    const { org, project } = await applied();
    project.declare(documents());
    once(org, isWriteTo('/analytics/reports/', method), () => {
      org.editReport('R', { description: 'By hand' }, user);
      return BUSY;
    });
    await expectKept(org, project);
  });

  test('is kept when it is made just after our write', async () => {
    const { org, project } = await applied();
    project.declare(edited());
    once(org, isWriteTo('/analytics/reports/'), () => ({
      after: () => org.editReport('R', { description: 'By hand' }, user),
    }));
    await expectKept(org, project);
  });

  test('is seen by the next plan when it is made between the read-back and the end of the apply', async () => {
    const { org, project } = await applied();
    project.declare(edited());
    let isWritten = false;
    once(
      org,
      (request) => {
        isWritten ||= request.method === 'PATCH' && request.path.includes('/reports/');
        return isWritten && request.path.includes('FROM%20Report');
      },
      () => org.editReport('R', { description: 'By hand' }, user),
    );
    await project.apply();
    expect((await project.plan()).drift).toMatchObject([{ address: 'report/R' }]);
  });
});

test('a filter that is added just after our write is not cleared by a second write', async () => {
  const { org, project } = await applied();
  project.declare(edited());
  const reportFilters = [{ column: 'TYPE', operator: 'equals', value: 'Renewal' }];
  once(org, isWriteTo('/analytics/reports/'), () => ({ after: () => org.editReport('R', { reportFilters }) }));
  expect([(await project.tryApply()).stdout, org.report('R').reportFilters]).toMatchObject([
    expect.stringContaining('just after it was written'),
    reportFilters,
  ]);
});

test('a share that is lowered while our write of it waits to be retried stays lowered', async () => {
  const shared = (access) => [folder('Sales', { shares: [{ group: 'Finance', access }] }), ...base().slice(1)];
  const { org, project } = await world();
  project.declare(shared('edit'));
  await project.apply();
  project.declare(shared('manage'));
  const finance = () => org.shares('Sales').find(({ shareType }) => shareType === 'group');
  once(org, isWriteTo('/shares/'), ({ path, body }) => {
    org.ui('PATCH', path.slice(path.indexOf('/folders')), { ...body, accessType: 'view' });
    return BUSY;
  });
  expect([(await project.tryApply()).code, finance().accessType]).toEqual([1, 'view']);
});
