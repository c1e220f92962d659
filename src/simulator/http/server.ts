import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, ok, type Reply } from '../api.js';
import { limitInfoHeader } from '../limits.js';
import { isDeployRequestPath, isSoapPath, loadMetadataApi } from '../metadata/load.js';
import type { User } from '../org/directory.js';
import { now, type Org } from '../org/org.js';
import { sessionUser } from './oauth.js';
import { answer } from './router.js';
import { contentOf, type HttpRequest, type HttpResponse, overTheWire, receive, responseTo } from './wire.js';

export const HOST = '127.0.0.1';

export interface SeenRequest {
  method: string;
  /** From the root, with the query. */
  path: string;
  /** The caller's username, if the request has a live session. */
  user: string | undefined;
  /** Set on a SOAP call, such as `deploy`. Its body is the envelope as text. */
  operation?: string;
  body?: unknown;
}

/** The status is 0 for a request that was dropped before it was processed. */
export type LoggedRequest = SeenRequest & { status: number };

type Afterwards = ((response: Reply) => Reply | undefined | Promise<Reply | undefined>) | ((response: Reply) => void);

export type Fault = { respond: Reply } | { drop: 'before' | 'after' } | { after: Afterwards } | { body: unknown };
export type Interceptor = (request: SeenRequest) => Fault | undefined | Promise<Fault | undefined>;

export interface Traffic {
  latencyMs: number;
  record: boolean;
  count: number;
  log: LoggedRequest[];
  interceptor: Interceptor | undefined;
}

function isSyncRun({ method, path }: HttpRequest): boolean {
  return (method === 'GET' || method === 'POST') && /\/analytics\/reports\/[^/?]+(\?|$)/.test(path);
}

/** A request that has been read: who sent it, and how to answer it with a given body. */
interface Prepared {
  user: string | undefined;
  operation?: string;
  answerWith(body: unknown): Reply;
}

async function prepare(org: Org, request: HttpRequest, received: unknown): Promise<Prepared> {
  const { method, path, origin, headers } = request;
  if (method === 'POST' && isSoapPath(path)) {
    const { readCall, answerSoap } = await loadMetadataApi();
    const call = readCall(received);
    return {
      user: org.sessions.get(call.token ?? '')?.username,
      operation: call.operation,
      answerWith: (body) => answerSoap(org, { path, headers }, body === received ? call : readCall(body)),
    };
  }
  if (isDeployRequestPath(path)) await loadMetadataApi();
  const user = (): User | undefined => sessionUser(org, headers.authorization);
  return {
    user: user()?.username,
    // The session is looked up again, because the interceptor may have ended it.
    answerWith: (body) => answer(org, { method, path, origin, headers, user: user(), body, via: 'http' }),
  };
}

async function exchange(org: Org, traffic: Traffic, request: HttpRequest): Promise<Reply | undefined> {
  const { method, path } = request;
  const { body, refusal } = await receive(request);
  if (traffic.latencyMs > 0) await sleep(traffic.latencyMs);
  const { answerWith, ...caller } = await prepare(org, request, body);
  const seen = { method, path, ...caller, body };
  const logged = { ...seen, status: 0 };
  if (traffic.record) traffic.log.push(logged);
  const fault = await traffic.interceptor?.(seen);
  if (fault && 'drop' in fault && fault.drop === 'before') return undefined;

  const sent = fault && 'body' in fault ? overTheWire(fault.body) : body;
  let reply = fault && 'respond' in fault ? fault.respond : (refusal ?? answerWith(sent));
  if (fault && 'after' in fault) {
    const copy = { ...reply, body: overTheWire(reply.body) };
    const replacement = await fault.after(copy);
    reply = replacement && typeof replacement.status === 'number' ? replacement : copy;
  }
  logged.status = reply.status;
  return fault && 'drop' in fault ? undefined : reply;
}

/** Gives nothing where the connection is to be dropped. */
export async function respond(org: Org, traffic: Traffic, request: HttpRequest): Promise<HttpResponse | undefined> {
  if (request.method === 'GET' && request.path === '/simulator/stats')
    return responseTo(request, ok({ requests: traffic.count }));
  traffic.count++;
  const runs = Number(isSyncRun(request));
  org.runsInFlight += runs;
  try {
    const reply = await exchange(org, traffic, request);
    const common = { Date: new Date(now(org)).toUTCString(), 'Sforce-Limit-Info': limitInfoHeader(org) };
    return reply && responseTo(request, reply, common);
  } catch (error) {
    return responseTo(request, new ApiError(500, 'SIMULATOR_ERROR', `The simulator failed: ${String(error)}`).reply);
  } finally {
    org.runsInFlight -= runs;
  }
}

export async function listen(org: Org, traffic: Traffic, port: number): Promise<Server> {
  // The header limit is far above the API's, so that a long URL gets the API's answer and not Node's.
  const server = createServer({ maxHeaderSize: 1024 * 1024, keepAliveTimeout: 60_000 }, async (incoming, outgoing) => {
    const { method = 'GET', url = '/', headers } = incoming;
    // The Salesforce CLI may double the first slash.
    const [path, origin] = [url.replace(/^\/+/, '/'), `http://${HOST}:${incoming.socket.localPort}`];
    try {
      const response = await respond(org, traffic, {
        method,
        path,
        origin,
        headers,
        content: await contentOf(incoming),
      });
      if (!response) return void outgoing.destroy();
      for (const [name, value] of Object.entries(response.headers)) outgoing.setHeader(name, value);
      outgoing.statusCode = response.status;
      outgoing.end(response.content);
    } catch {
      // The caller hung up.
      outgoing.destroy();
    }
  });
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (error) {
    throw new Error(
      `The simulator cannot listen on port ${port} (${(error as NodeJS.ErrnoException).code}). Choose another port.`,
    );
  }
  return server;
}
