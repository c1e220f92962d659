// The engine knows a transport only by its interface. This one takes REST's place, works in batches, and queues its writes.
import { beforeEach, expect, test, vi } from 'vitest';
import { LEASE_MS } from '../../../src/ledger/lock.js';
import { NotWritten } from '../../../src/transport/transport.js';
import { DAILY } from '../../support/mishaps.js';
import { basics, changing } from '../../support/shapes.js';
import { codes, dashboard, report, widget, world } from '../../support/world.js';

const queue = vi.hoisted(() => ({ batches: [], resumed: [], refuses: () => undefined, whileQueued: async () => {} }));

vi.mock('../../../src/transport/index.js', async (original) => {
  const actual = await original();
  const batched = (rest) => ({
    ...rest,
    batchSize: 3,
    async write(operations, jobs) {
      const id = `job${queue.batches.push(operations.map(({ address }) => address))}`;
      await jobs.recorder()(id);
      await queue.whileQueued();
      const results = [];
      for (const operation of operations)
        results.push(queue.refuses(operation) ?? (await rest.write([operation], jobs))[0]);
      jobs.ended(id);
      return results;
    },
    resume: async (id) => void queue.resumed.push(id),
  });
  return {
    ...actual,
    transportsFor(...args) {
      const transports = actual.transportsFor(...args);
      return { ...transports, rest: batched(transports.rest) };
    },
  };
});

beforeEach(() => {
  Object.assign(queue, { batches: [], resumed: [], refuses: () => undefined, whileQueued: async () => {} });
});

const five = () => [...basics(), ...['A', 'B', 'C'].map((name) => report(name))];

test('steps go in waves, and converge', async () => {
  const { project } = await world();
  project.declare(five());
  await project.apply();
  expect(
    queue.batches
      .map((batch) => `${batch.length} ${batch[0].split('/')[0]}`)
      .filter((batch) => / (report|dashboard)$/.test(batch)),
  ).toEqual(['5 report', '1 dashboard']);
  await project.expectNoChanges('--refresh');
});

test('one refused operation fails only itself and what needs it', async () => {
  const { org, project } = await world();
  project.declare(five(), dashboard('On_A', [widget('A')]));
  queue.refuses = ({ address }) => (address === 'report/A' ? new NotWritten('org-refused', 'No.') : undefined);
  expect([(await project.tryApply()).code, org.labels(), org.labels('Dashboard')]).toEqual([
    1,
    ['B', 'C', 'Pipeline', 'Won'],
    ['Overview'],
  ]);
});

test("a job's id is in the ledger while it runs, and the next run resumes it", async () => {
  const { org, project } = await world();
  project.declare(basics());
  await project.apply();
  project.declare(changing(basics(), 'Won', { description: 'New' }));
  queue.whileQueued = async () => {
    org.sim.intercept(() => DAILY);
    throw new Error('The run dies.');
  };
  await project.tryApply();
  const job = `job${queue.batches.length}`;
  queue.whileQueued = async () => {};
  org.sim.intercept(undefined);
  org.sim.advanceClock(LEASE_MS + 2000);
  expect(codes(await project.plan(), 'warning')).toEqual(['job-unfinished']);
  await project.clone().apply();
  expect([queue.resumed, org.report('Won').description, codes(await project.plan(), 'warning')]).toEqual([
    [job],
    'New',
    [],
  ]);
});
