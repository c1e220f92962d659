// Only the holder of the lock writes.
import { describe, expect, test } from 'vitest';
import { LEASE_MS } from '../../../src/ledger/lock.js';
import { applied, base, documentId, isWriteTo, once } from '../../support/mishaps.js';
import { codes, folder, report, world } from '../../support/world.js';

test('a run that stalled past its lease starts nothing more', async () => {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('A'), report('B'), report('C'));
  let fired = false;
  org.sim.intercept(async (r) => {
    if (fired || !/reports\/.*describe/.test(r.path)) return;
    fired = true;
    org.sim.advanceClock(LEASE_MS + 5000);
    await project.clone().apply();
  });
  await project.tryApply('--parallelism 1');
  org.sim.intercept(undefined);
  expect(org.labels()).toEqual(['A', 'B', 'C']);
});

describe.each([
  ['held in its head', 0],
  ['held in parts', 210],
])('a run that loses its lease, with a ledger %s', (_, more) => {
  const many = Array.from({ length: more }, (_, i) => report(`More${i}`));

  // An apply saves the head twice: before its writes, and after them.
  test.each([1, 2])("does not save over another run's ledger when its head write %i lands late", async (nth) => {
    const { org, project } = await applied(many);
    const other = project.clone();
    project.declare(base().slice(0, 2), report('R', { description: 'Late' }), many);
    other.declare(base().slice(0, 2), report('R', { description: 'Late', protect: true }), many);
    const isHead = isWriteTo(documentId(org, 'head'));
    let heads = 0;
    once(
      org,
      (request) => isHead(request) && ++heads === nth,
      async () => {
        org.sim.advanceClock(LEASE_MS + 5000);
        await other.apply();
      },
    );
    expect((await project.tryApply()).code).toBe(1);
    await other.expectNoChanges();
    other.declare(base().slice(0, 2), many);
    expect(codes(await other.plan())).toEqual(['protected']);
  });
});

test('forget does not save once its lease is lost', async () => {
  const { org, project } = await applied([report('Other')]);
  const other = project.clone();
  other.declare(base(), report('Other', { protect: true }));
  once(org, isWriteTo(documentId(org, 'head')), async () => {
    org.sim.advanceClock(LEASE_MS + 5000);
    await other.apply();
  });
  expect((await project.run('forget report/R --auto-approve')).code).toBe(1);
  expect((await other.plan()).summary).toEqual({ create: 0, update: 0, delete: 0, adopt: 0 });
});

test.each(['head', 'lock'])('a download of the %s that is cut once is read again', async (name) => {
  const { org, project } = await applied();
  const cut = () => ({ after: (reply) => ({ ...reply, body: Buffer.from(reply.body).subarray(0, 20) }) });
  project.declare(base(), report('New'));
  const other = project.clone();
  let rival = { stderr: '' };
  once(org, isWriteTo('/analytics/reports', 'POST'), async () => {
    once(org, ({ path }) => path.includes(`${documentId(org, name)}/Body`), cut);
    rival = await other.tryApply();
  });
  await project.apply();
  expect(rival.stderr).toContain('The project is locked');
});
