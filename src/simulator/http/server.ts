import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, ok, type Reply } from '../api.js';
import { limitInfoHeader } from '../limits.js';
import { isDeployRequestPath, isSoapPath, loadMetadataApi } from '../metadata/load.js';
import type { User } from '../org/directory.js';
import { now, type Org } from '../org/org.js';
import { sessionUser } from './oauth.js';
import { answer } from './router.js';
import { overTheWire, receive, send } from './wire.js';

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

function isSyncRun({ method, url = '' }: IncomingMessage): boolean {
  return (method === 'GET' || method === 'POST') && /\/analytics\/reports\/[^/?]+(\?|$)/.test(url);
}

/** A request that has been read: who sent it, and how to answer it with a given body. */
interface Prepared {
  user: string | undefined;
  operation?: string;
  answerWith(body: unknown): Reply;
}

async function prepare(org: Org, incoming: IncomingMessage, received: unknown): Promise<Prepared> {
  const { method = 'GET', url: path = '/', headers } = incoming;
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
  const origin = `http://${HOST}:${incoming.socket.localPort}`;
  const user = (): User | undefined => sessionUser(org, headers.authorization);
  return {
    user: user()?.username,
    // The session is looked up again, because the interceptor may have ended it.
    answerWith: (body) => answer(org, { method, path, origin, headers, user: user(), body, via: 'http' }),
  };
}

/** Gives nothing where the connection is to be dropped. */
async function exchange(org: Org, traffic: Traffic, incoming: IncomingMessage): Promise<Reply | undefined> {
  const { method = 'GET', url: path = '/' } = incoming;
  const { body, refusal } = await receive(incoming);
  if (traffic.latencyMs > 0) await sleep(traffic.latencyMs);
  const { answerWith, ...caller } = await prepare(org, incoming, body);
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

export async function listen(org: Org, traffic: Traffic, port: number): Promise<Server> {
  // The header limit is far above the API's, so that a long URL gets the API's answer and not Node's.
  const server = createServer({ maxHeaderSize: 1024 * 1024, keepAliveTimeout: 60_000 }, async (incoming, response) => {
    if (incoming.method === 'GET' && incoming.url === '/simulator/stats')
      return send(response, ok({ requests: traffic.count }), {});
    traffic.count++;
    // The Salesforce CLI may double the first slash.
    incoming.url = incoming.url?.replace(/^\/+/, '/');
    const runs = Number(isSyncRun(incoming));
    org.runsInFlight += runs;
    try {
      const reply = await exchange(org, traffic, incoming);
      if (reply)
        send(response, reply, { Date: new Date(now(org)).toUTCString(), 'Sforce-Limit-Info': limitInfoHeader(org) });
      else response.destroy();
    } catch (error) {
      send(response, new ApiError(500, 'SIMULATOR_ERROR', `The simulator failed: ${String(error)}`).reply, {});
    } finally {
      org.runsInFlight -= runs;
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
