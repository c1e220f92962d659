import { setMaxListeners } from 'node:events';
import { SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';
import { asObject, asObjects, asText, type Json, type JsonObject } from '../core/json.js';
import { memo } from '../core/lists.js';
import { type Client, openClient, type RequestOptions } from './client.js';
import type { Credentials } from './credentials.js';
import { secrets } from './secrets.js';
import { settingsFrom, type UserSettings } from './user.js';

const NEWEST_VERSION = 68;
const OLDEST_VERSION = 41;

/** A signed-in org. Paths start after /services/data/vNN.0. */
export type Org = {
  id: string;
  user: { id: string; username: string } & UserSettings;
  apiVersion: string;
  host: Host;
  client: Client;
  get(path: string): Promise<Json>;
  /** A request that is safe to repeat. */
  send(method: string, path: string, body?: Json, options?: RequestOptions): Promise<Json>;
  /** A POST that makes something, sent once. See `createOnce`. */
  create(path: string, body: Json): Promise<JsonObject>;
  download(path: string, options?: RequestOptions): Promise<Buffer>;
  /** Reads something once for as long as this org is open. A failure is not remembered. */
  cached<T>(key: string, read: () => Promise<T>): Promise<T>;
  forget(key: string): void;
  /** Abandons the requests in flight. */
  close(): void;
};

export type Connection = {
  credentials: Credentials;
  apiVersion?: string;
  /** With no `apiVersion`, use none newer than this. */
  newestApiVersion?: string;
  timeoutSeconds?: number;
  signal?: AbortSignal;
};

export function incomplete(what: string): never {
  throw new SfplanError(
    'incomplete-answer',
    `Salesforce's answer was incomplete: ${what}. Nothing is assumed from it; try again.`,
  );
}

/** The objects of a list in an answer. A list that is missing is not an empty one. */
export const listIn = (value: unknown, problem: string): JsonObject[] =>
  Array.isArray(value) ? asObjects(value) : incomplete(problem);

export async function openOrg(machine: Host, connection: Connection): Promise<Org> {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  connection.signal?.addEventListener('abort', () => closing.abort());
  if (connection.signal?.aborted) closing.abort();
  // Every wait for a retry or a poll ends when the org is closed.
  const host = { ...machine, sleep: (ms: number) => machine.sleep(ms, closing.signal) };
  const timeoutMs = (connection.timeoutSeconds ?? 60) * 1000;
  const wire = { host, secrets: secrets(), timeoutMs, closed: closing.signal };
  const client = await openClient(wire, connection.credentials);
  const [who, versions] = await Promise.all([
    client.json('GET', '/services/oauth2/userinfo').then(asObject),
    client.json('GET', '/services/data/'),
  ]).catch((thrown) => {
    closing.abort();
    throw thrown;
  });
  const apiVersion = chooseVersion(versions, connection);
  const base = `/services/data/v${apiVersion}`;
  const cache = new Map<string, Promise<unknown>>();
  const told = (key: string): string => asText(who[key]) ?? incomplete(`userinfo has no ${key}`);
  return {
    id: told('organization_id'),
    user: { id: told('user_id'), username: told('preferred_username').toLowerCase(), ...settingsFrom(who) },
    apiVersion,
    host,
    client,
    get: (path) => client.json('GET', base + path),
    send: (method, path, body, options) => client.json(method, base + path, { body, ...options }),
    create: (path, body) => client.json('POST', base + path, { body, once: true }).then(asObject),
    download: (path, options) => client.bytes(base + path, options),
    cached: <T>(key: string, read: () => Promise<T>) =>
      memo(cache, key, () =>
        read().catch((thrown) => {
          cache.delete(key);
          throw thrown;
        }),
      ) as Promise<T>,
    forget: (key) => void cache.delete(key),
    close: () => closing.abort(),
  };
}

function chooseVersion(listing: Json, { apiVersion: pinned, newestApiVersion }: Connection): string {
  const newest = Number(newestApiVersion ?? NEWEST_VERSION);
  const offered = asObjects(listing)
    .map(({ version }) => Number(version))
    .filter((version) => version >= OLDEST_VERSION);
  const usable = offered.filter((version) => (pinned ? version === Number(pinned) : version <= newest));
  if (usable.length > 0) return Math.max(...usable).toFixed(1);
  const range = offered.length > 0 ? `${Math.min(...offered)}.0 to ${Math.max(...offered)}.0` : 'none';
  const problem = pinned
    ? `apiVersion ${pinned} cannot be used. Change it in sfplan.yaml, or remove it.`
    : `sfplan knows API versions ${OLDEST_VERSION}.0 to ${NEWEST_VERSION}.0. Upgrade it, or set apiVersion in sfplan.yaml.`;
  throw new SfplanError('api-version', `${problem} Versions that this org offers: ${range}.`);
}

/** The org with no retry of its writes, for a caller that looks before each try: somebody may edit while a write waits. */
export const sendingOnce = (org: Org): Org => ({
  ...org,
  send: (method, path, body, options) => org.send(method, path, body, { ...options, once: true }),
});

/** A path with each interpolated value encoded, so that a name or an id stays one segment. */
export const route = (parts: TemplateStringsArray, ...values: string[]): string =>
  String.raw({ raw: parts }, ...values.map(encodeURIComponent));

export const idIn = (answer: JsonObject): string => asText(answer.id) ?? incomplete('it has no id');
