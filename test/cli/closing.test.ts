// A large project is parsed while the org is read. When it turns out wrong, nothing of that reading may linger.
import { expect, onTestFinished, test, vi } from 'vitest';
import { secrets } from '../../src/salesforce/secrets.js';
import { exchange } from '../../src/salesforce/wire.js';
import { start } from '../support/bin.js';
import { folder, org, report, world } from '../support/world.js';

const REPORTS = Array.from({ length: 40 }, (_, n) => report(`Report_${n}`, n === 39 ? { bogus: 1 } : {}));

// Each wait is far longer than the test may take, so the command ends only by abandoning it.
const FOREVER = { timeout: 3600 };

test.each([
  ['is slow', () => undefined],
  ['never answers', () => new Promise(() => {})],
  ['asks for a retry in minutes', () => ({ respond: { status: 503, headers: { 'Retry-After': '290' }, body: [] } })],
])('plan reports a wrong manifest and ends when the org %s', async (_, interceptor) => {
  const { org, project } = await world({ latencyMs: 100 }, FOREVER);
  project.declare(folder('Sales'), REPORTS);
  org.sim.intercept(interceptor);
  const { child, done } = start('plan', project.dir, org.credentials('prod'));
  onTestFinished(() => void child.kill());
  expect(await done).toMatchObject({ code: 1, stderr: expect.stringContaining('Unknown key bogus') });
});

test('a request that is abandoned is not one to retry, and leaves no timer', async () => {
  const { sim } = await org({ latencyMs: 100 });
  const closing = new AbortController();
  const wire = { host: { variables: {} }, secrets: secrets(), timeoutMs: 60_000, closed: closing.signal };
  const send = () => exchange(wire, `${sim.url}/services/data/`, { method: 'GET', headers: {} });
  const inFlight = send();
  closing.abort();
  await expect(inFlight).rejects.toBe(closing.signal.reason);
  const timer = vi.spyOn(globalThis, 'setTimeout');
  onTestFinished(() => timer.mockRestore());
  await expect(send()).rejects.toBe(closing.signal.reason);
  expect(timer).not.toHaveBeenCalled();
});
