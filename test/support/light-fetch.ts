// Node's fetch, with its web streams and gzip, takes a third of a story's time. So the client's requests to the
// simulator go over node:http here, through the same sockets. The real fetch still serves the tests of the client and
// of the simulator, every test that starts the built command, and all of `npm run test:deep`.
import { request } from 'node:http';
import { afterAll, expect } from 'vitest';

const realFetch = globalThis.fetch;

function lightFetch(url, options) {
  if (options?.redirect !== 'manual' || !url.startsWith('http://127.0.0.1:')) return realFetch(url, options);
  const { method, headers, body, signal } = options;
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const fail = (cause) => reject(signal.aborted ? signal.reason : new TypeError('fetch failed', { cause }));
    const outgoing = request(url, { method, headers: { ...headers, 'accept-encoding': 'identity' } }, (incoming) => {
      const chunks = [];
      incoming.on('data', (chunk) => chunks.push(chunk)).on('error', fail);
      incoming.on('end', () =>
        resolve({
          status: incoming.statusCode,
          headers: { get: (name) => incoming.headers[name.toLowerCase()] ?? null },
          arrayBuffer: async () => Buffer.concat(chunks),
          ok: incoming.statusCode < 300,
          text: async () => Buffer.concat(chunks).toString(),
        }),
      );
    });
    signal.addEventListener('abort', () => outgoing.destroy(signal.reason));
    outgoing.on('error', fail).end(body);
  });
}

if (!process.env.SFPLAN_DEEP && !/\/test\/(salesforce|simulator)\//.test(expect.getState().testPath)) {
  globalThis.fetch = lightFetch;
  afterAll(() => {
    globalThis.fetch = realFetch;
  });
}
