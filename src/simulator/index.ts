import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { expireSessions, type OAuthClient, oauthClient, openSession } from './http/oauth.js';
import { answer } from './http/router.js';
import { HOST, type Interceptor, type LoggedRequest, listen, respond, type Traffic } from './http/server.js';
import { NEWEST_BASE } from './http/versions.js';
import { type HttpRequest, type HttpResponse, overTheWire } from './http/wire.js';
import { type MetadataControls, metadataControls } from './metadata/controls.js';
import { advanceJobs, loadMetadataApi } from './metadata/load.js';
import { type User, userKnownAs } from './org/directory.js';
import { createOrg, emptyRecycleBin, type Org, type Setup } from './org/org.js';
import type { Permission } from './org/permissions.js';
import { restoreOrg, takeSnapshot } from './org/snapshot.js';
import { DEFAULT_USER } from './sample/people.js';
import { buildSetup, type SimulatorOptions } from './setup.js';
import { type OpenOrg, openStateFile } from './state/file.js';
import type { Switches } from './switches.js';

export type { Fault, Interceptor, LoggedRequest, SeenRequest } from './http/server.js';
export type { SimulatorOptions } from './setup.js';
export { SWITCHES, type Switches, type SwitchName } from './switches.js';

/** The path is what follows /services/data/vNN.N. */
type DirectRequest = (
  username: string,
  method: string,
  path: string,
  body?: unknown,
) => { status: number; body: unknown };

/** Wherever a username is taken, a built-in one may be given with or without `usernameSuffix`. */
export interface Simulator extends MetadataControls {
  readonly url: string;
  readonly orgId: string;
  /** A live session for ci@example.com. Read it again after expireSessions. */
  readonly token: string;
  tokenFor(username: string): string;
  readonly oauth: OAuthClient;
  /** A change holds from the next request. */
  readonly switches: Switches;
  /** Empty unless the `record` option is set. */
  readonly requests: LoggedRequest[];
  requestCount: number;
  intercept(interceptor: Interceptor | undefined): void;
  advanceClock(ms: number): void;
  expireSessions(): void;
  emptyRecycleBin(): void;
  /** What the server does with a request, without the socket. Gives nothing where it would drop the connection. */
  respond(request: HttpRequest): Promise<HttpResponse | undefined>;
  /** A request made in process, with no latency, logging or interception. */
  call: DirectRequest;
  /** Like `call`, with the powers of a person in the Salesforce UI. */
  ui: DirectRequest;
  setUserActive(username: string, active: boolean): void;
  /** Until the next start. */
  setPermission(username: string, permission: Permission, granted: boolean): void;
  /** The same records and ids under a new org id. */
  sandboxCopy(name: string): Promise<Simulator>;
  close(): Promise<void>;
}

function requireUser(org: Org, username: string): User {
  const user = userKnownAs(org, username);
  if (!user) throw new Error(`The simulator has no user ${username}.`);
  return user;
}

const inMemory = (org: Org): OpenOrg => ({ org, release: () => {} });

async function serve({ org, release }: OpenOrg, setup: Setup, options: SimulatorOptions): Promise<Simulator> {
  const traffic: Traffic = {
    latencyMs: options.latencyMs ?? 0,
    record: options.record ?? false,
    count: 0,
    log: [],
    interceptor: undefined,
  };
  if (org.jobs.find('state', 'open').length > 0) await loadMetadataApi();
  const server = await listen(org, traffic, options.port ?? 0).catch((error: unknown) => {
    release();
    throw error;
  });
  const url = `http://${HOST}:${(server.address() as AddressInfo).port}`;
  const tokenFor = (username: string): string => openSession(org, requireUser(org, username));
  const direct =
    (via: 'call' | 'ui'): DirectRequest =>
    (username, method, path, body) => {
      const user = requireUser(org, username);
      const reply = answer(org, {
        method,
        path: NEWEST_BASE + path,
        origin: url,
        headers: {},
        body: overTheWire(body),
        user,
        via,
      });
      return { status: reply.status, body: overTheWire(reply.body) };
    };
  let closing: Promise<void> | undefined;

  async function close(): Promise<void> {
    const closed = once(server.close(), 'close');
    server.closeAllConnections();
    await closed;
    release();
  }

  // A token that was printed by an earlier start works at once.
  tokenFor(DEFAULT_USER);
  return {
    ...metadataControls(org, (username) => requireUser(org, username)),
    url,
    orgId: org.id,
    get token() {
      return tokenFor(DEFAULT_USER);
    },
    tokenFor,
    get oauth() {
      return oauthClient(org);
    },
    switches: org.switches,
    requests: traffic.log,
    get requestCount() {
      return traffic.count;
    },
    set requestCount(count) {
      traffic.count = count;
    },
    intercept(interceptor) {
      traffic.interceptor = interceptor;
    },
    advanceClock(ms) {
      advanceJobs(org);
      org.memory.clockOffsetMs += ms;
      advanceJobs(org);
      org.onChange();
    },
    expireSessions: () => expireSessions(org),
    emptyRecycleBin: () => emptyRecycleBin(org),
    respond: (request) => respond(org, traffic, request),
    call: direct('call'),
    ui: direct('ui'),
    setUserActive(username, active) {
      org.memory.activeByUserId[requireUser(org, username).id] = active;
      org.onChange();
    },
    setPermission(username, permission, granted) {
      requireUser(org, username).permissions[granted ? 'add' : 'delete'](permission);
    },
    async sandboxCopy(name) {
      if (name === setup.name)
        throw new Error(`A sandbox copy needs a name other than its source's, which is ${name}.`);
      const copySetup = { ...setup, name, production: false, switches: { ...org.switches } };
      return serve(inMemory(restoreOrg(copySetup, takeSnapshot(org))), copySetup, { ...options, port: 0 });
    },
    close: () => (closing ??= close()),
  };
}

/** Starts a stand-in Salesforce org on loopback. */
export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const setup = buildSetup(options);
  return serve(
    options.stateFile ? openStateFile(options.stateFile, setup) : inMemory(createOrg(setup)),
    setup,
    options,
  );
}
