// Somebody edits the org while an apply is at work.
import { describe, expect, test } from 'vitest';
import { applied, BUSY, base, isWriteTo, once } from '../../support/mishaps.js';
import { ADMIN, CI_USER, dashboard, folder, notification, report, widget, world } from '../../support/world.js';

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

describe.each([
  {
    address: 'dashboard/D',
    path: '/analytics/dashboards/',
    declared: (n) => dashboard('D', [widget('R')], { description: `Git ${n}` }),
    edit: (org, path) => org.ui('PATCH', path, { description: 'By hand' }, CI_USER),
    isKept: (org) => org.dashboard('D').description === 'By hand',
  },
  {
    address: 'report-folder/F',
    path: '/folders/',
    declared: (n) => folder('F', { label: `Git ${n}` }),
    edit: (org, path) => org.ui('PATCH', path, { label: 'By hand' }, CI_USER),
    isKept: (org) => org.folders().includes('By hand'),
  },
  {
    address: 'notification/N',
    path: '/analytics/notifications/',
    declared: (n) => notification('N', { report: 'R', schedule: { frequency: 'daily', hour: n } }),
    edit: (org, path, body) =>
      org.ui('PUT', path, { ...body, schedule: { frequency: 'daily', details: { time: 20 } } }, CI_USER),
    isKept: (org) => org.notifications()[0].schedule.details.time === 20,
  },
])("the deployer's own edit of $address", ({ address, path, declared, edit, isKept }) => {
  test.each(['while our write waits to be retried', 'just after our write'])('is kept when made %s', async (when) => {
    const { org, project } = await applied([declared(1)]);
    project.declare(base(), declared(2));
    once(
      org,
      (request) => request.method !== 'GET' && request.path.includes(path),
      (request) => {
        const act = () => void edit(org, request.path.slice(request.path.indexOf(path)), request.body);
        return when.startsWith('just') ? { after: act } : (act() ?? BUSY);
      },
    );
    expect((await project.tryApply()).code).toBe(1);
    expect((await project.plan()).drift).toMatchObject([{ address }]);
    expect([(await project.tryApply()).code, isKept(org)]).toEqual([1, true]);
  });
});

describe("somebody's edit of a report that was just made", () => {
  async function expectKept(org, project) {
    for (const _ of [1, 2])
      expect([(await project.tryApply()).code, org.labels(), org.report('New').description]).toEqual([
        1,
        ['New', 'R'],
        'By hand',
      ]);
  }

  test('is kept when the request for its API name waits to be retried', async () => {
    const { org, project } = await applied([], { reportNameOnCreate: 'ignored' });
    project.declare(base(), report('Wanted', { label: 'New', description: 'From git' }));
    once(org, isWriteTo('/analytics/reports/'), () => org.editReport('New', { description: 'By hand' }) ?? BUSY);
    await expectKept(org, project);
  });

  test('does not hide it from the create whose answer was lost', async () => {
    const { org, project } = await applied();
    project.declare(base(), report('New', { description: 'From git' }));
    once(org, isWriteTo('/analytics/reports', 'POST'), () => ({
      after: () => org.editReport('New', { description: 'By hand' }) ?? BUSY.respond,
    }));
    await expectKept(org, project);
  });
});

test('a request for an API name that met a busy org is made again', async () => {
  const { org, project } = await applied([], { reportNameOnCreate: 'ignored' });
  project.declare(base(), report('Wanted', { label: 'New' }));
  once(org, isWriteTo('/analytics/reports/'), () => BUSY);
  await project.apply();
  expect(org.report('New').developerName).toBe('Wanted');
  await project.expectNoChanges('--refresh');
});
