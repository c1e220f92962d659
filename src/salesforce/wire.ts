import { messageOf, SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';
import { asObject, asText } from '../core/json.js';
import { ApiError, errorFromAnswer } from './errors.js';
import type { Secrets } from './secrets.js';

export type Wire = { host: Host; secrets: Secrets; timeoutMs: number; closed: AbortSignal };
export type Outgoing = {
  method: string;
  headers: Record<string, string>;
  body?: string;
  timeoutMs?: number;
  /** Called when a good answer begins. Its body is still to be read and unzipped. */
  onAnswer?(): void;
};
export type Answer = { status: number; headers: Headers; bytes: Buffer };

export const isLoopback = (url: string): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);

/** The origin of a URL that may be trusted with a credential. */
export function secureOrigin(text: string, what: string): string {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  const secure = url?.protocol === 'https:' || (url?.protocol === 'http:' && isLoopback(url.href));
  if (url && secure && !url.username && !url.password) return url.origin;
  throw new SfplanError('credentials', `${what} must be an https URL, such as https://acme.my.salesforce.com.`);
}

type Dispatcher = RequestInit['dispatcher'];
const dispatchers = new WeakMap<Host, Promise<Dispatcher>>();

// undici is slow to load, and the built-in fetch pools connections already: it is needed only for a proxy.
function proxyFor(host: Host, url: string): Promise<Dispatcher> | undefined {
  const setting = (name: string): string | undefined => host.variables[name] || host.variables[name.toUpperCase()];
  const [httpProxy, httpsProxy, noProxy] = ['http_proxy', 'https_proxy', 'no_proxy'].map(setting);
  if (!(httpProxy || httpsProxy) || isLoopback(url)) return undefined;
  if (!dispatchers.has(host)) {
    const agent = import('undici').then(
      ({ EnvHttpProxyAgent }) => new EnvHttpProxyAgent({ httpProxy, httpsProxy, noProxy }) as unknown as Dispatcher,
    );
    dispatchers.set(host, agent);
  }
  return dispatchers.get(host);
}

function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get('retry-after')?.trim();
  if (!value) return undefined;
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  const wait = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - now;
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

export function describeRequest(method: string, url: string): string {
  const { pathname, searchParams } = new URL(url);
  const object = /\bFROM (\w+)/.exec(searchParams.get('q') ?? '')?.[1];
  return object ? `a query of ${object}` : `${method} ${pathname.replace(/^\/services\/data\/v[\d.]+/, '')}`;
}

/** Sends one request. Any answer but a 2xx is thrown as an ApiError. */
export async function exchange(wire: Wire, url: string, request: Outgoing): Promise<Answer> {
  wire.closed.throwIfAborted();
  const what = describeRequest(request.method, url);
  const { timeoutMs = wire.timeoutMs, onAnswer, ...init } = request;
  const timeout = new AbortController();
  const timer = setTimeout(
    () => timeout.abort(Object.assign(new Error(`timed out after ${timeoutMs / 1000} s`), { code: 'TIMED_OUT' })),
    timeoutMs,
  );
  const cancel = (): void => timeout.abort();
  wire.closed.addEventListener('abort', cancel);
  let answer: Answer;
  try {
    const dispatcher = await proxyFor(wire.host, url);
    // A redirect is never followed: it would carry the credential to another host.
    const response = await fetch(url, { ...init, redirect: 'manual', signal: timeout.signal, dispatcher });
    if (response.ok) onAnswer?.();
    answer = { status: response.status, headers: response.headers, bytes: Buffer.from(await response.arrayBuffer()) };
  } catch (thrown) {
    // Nobody waits for this answer any more, so it must not look worth a retry.
    wire.closed.throwIfAborted();
    const cause = thrown instanceof Error && thrown.cause ? thrown.cause : thrown;
    const code = asText(asObject(cause).code) ?? '';
    const message = `No answer from ${new URL(url).host} to ${what}: ${wire.secrets.hide(messageOf(cause) || code)}.`;
    throw new ApiError('busy', 0, code, message);
  } finally {
    clearTimeout(timer);
    wire.closed.removeEventListener('abort', cancel);
  }
  if (answer.status >= 200 && answer.status < 300) return answer;
  if (answer.status >= 300 && answer.status < 400) {
    const message = `${new URL(url).host} redirected ${what}, and sfplan follows no redirect. Use the org's own My Domain URL.`;
    throw new ApiError('refused', answer.status, 'REDIRECT', message);
  }
  throw errorFromAnswer(what, answer.status, wire.secrets.hide(answer.bytes.toString()), {
    method: request.method,
    retryAfterMs: retryAfterMs(answer.headers),
  });
}
