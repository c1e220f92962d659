// Node's fetch and its sockets take nearly half of a story's time. So the client's requests to a story's simulator
// are handed over in memory here. The real fetch still serves the tests of the client and of the simulator, every test
// that starts the built command, and all of `npm run test:deep`.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll, expect } from 'vitest';

const realFetch = globalThis.fetch;

/** By origin: the simulators that are running. Global, because a setup file is loaded anew for each test file. */
globalThis.simulators ??= new Map();

async function handOver(sim, { origin, pathname, search }, { method, headers, body = '' }) {
  const named = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]));
  await nextTurn();
  const response = await sim.respond({
    method,
    origin,
    path: pathname + search,
    headers: { ...named, 'accept-encoding': 'identity' },
    content: Buffer.from(body),
  });
  if (!response) throw new TypeError('fetch failed', { cause: new Error('other side closed') });
  const { status, content } = response;
  return {
    status,
    ok: status < 300,
    headers: {
      get: (name) => Object.entries(response.headers).findLast(([key]) => key.toLowerCase() === name)?.[1] ?? null,
    },
    arrayBuffer: async () => content,
  };
}

function lightFetch(address, options) {
  const url = new URL(address);
  const sim = options?.redirect === 'manual' && globalThis.simulators.get(url.origin);
  if (!sim) return realFetch(address, options);
  const { signal } = options;
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    signal.onabort = () => reject(signal.reason);
    handOver(sim, url, options).then(resolve, reject);
  });
}

if (!process.env.SFPLAN_DEEP && !/\/test\/(salesforce|simulator)\//.test(expect.getState().testPath)) {
  globalThis.fetch = lightFetch;
  afterAll(() => {
    globalThis.fetch = realFetch;
  });
}
