// Requests under a session: renewal, retries, pacing, and what the answers say about the org.

import { SfplanError } from '../core/diagnostics.js';
import { type Json, parseJson } from '../core/json.js';
import { memo } from '../core/lists.js';
import type { Credentials } from './credentials.js';
import { ApiError, isBusy, isExhausted } from './errors.js';
import { retrying } from './retry.js';
import { type Session, signer } from './sign-in.js';
import { throttle } from './throttle.js';
import { type Answer, describeRequest, exchange, type Wire } from './wire.js';

export const DEFAULT_PARALLELISM = 16;

export type RequestOptions = {
  body?: Json;
  /** An XML body, which carries the session's token inside it. */
  envelope?(token: string): string;
  headers?: Record<string, string>;
  timeoutMs?: number;
  /** Do not retry: the request is not safe to repeat without looking first. */
  once?: boolean;
};

export type Client = Awaited<ReturnType<typeof openClient>>;

// A credential this long cannot be mistaken for data, so it is hidden in good answers too.
const UNMISTAKABLE_SECRET = 16;
const SOAP_HEADERS = { accept: 'text/xml', 'content-type': 'text/xml; charset=utf-8', soapaction: '""' };

/** A good status with a bad body, as when a proxy answers or the answer is cut short. It is worth another try. */
const garbled = ({ status }: Answer, what: string, body: string): ApiError =>
  new ApiError('busy', status, '', `Salesforce answered ${what} with ${body}.`);

export async function openClient(wire: Wire, credentials: Credentials) {
  const signIn = signer(wire, credentials);
  const gate = throttle(DEFAULT_PARALLELISM);
  let session = await signIn();
  const renewals = new WeakMap<Session, Promise<Session>>();
  let dailyLimit: ApiError | undefined;
  let clock = { server: Date.now(), at: performance.now(), isSet: false };
  let usage: { used: number; limit: number } | undefined;

  function observe({ headers }: Answer): void {
    const date = Date.parse(headers.get('date') ?? '');
    // Answers can arrive out of order, and a late one must not turn the clock back.
    if (date && (!clock.isSet || date >= clock.server)) clock = { server: date, at: performance.now(), isSet: true };
    const [, used, limit] = /(?<![-\w])api-usage=(\d+)\/(\d+)/.exec(headers.get('sforce-limit-info') ?? '') ?? [];
    if (limit) usage = { used: Number(used), limit: Number(limit) };
  }

  async function attempt(
    using: Session,
    method: string,
    path: string,
    options: RequestOptions,
    onAnswer: () => void,
  ): Promise<Answer> {
    if (dailyLimit) throw dailyLimit;
    const url = new URL(path, using.url);
    if (url.origin !== using.url) {
      throw new SfplanError(
        'foreign-link',
        `The org gave a link to another host (${url.host}). sfplan does not follow it.`,
      );
    }
    const body =
      options.envelope?.(using.token) ?? (options.body === undefined ? undefined : JSON.stringify(options.body));
    const headers = {
      accept: 'application/json',
      'accept-encoding': 'gzip',
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...options.headers,
      authorization: `Bearer ${using.token}`,
    };
    try {
      const answer = await exchange(wire, url.href, { method, headers, body, timeoutMs: options.timeoutMs, onAnswer });
      observe(answer);
      return answer;
    } catch (thrown) {
      if (isBusy(thrown) && thrown.status !== 0) gate.backOff();
      if (isExhausted(thrown) && /TotalRequests/i.test(thrown.message)) dailyLimit = thrown;
      throw thrown;
    }
  }

  // userinfo answers 403 where everything else answers 401.
  const isExpired = (thrown: unknown): boolean =>
    thrown instanceof ApiError &&
    (thrown.status === 401 || thrown.errorCode === 'INVALID_SESSION_ID' || /Bad_OAuth_Token/.test(thrown.message));

  async function underSession(method: string, path: string, options: RequestOptions): Promise<Answer> {
    for (let renewed = 0; ; renewed++) {
      let using = session;
      try {
        return await gate.run((leave) => {
          using = session;
          return attempt(using, method, path, options, leave);
        });
      } catch (thrown) {
        if (!isExpired(thrown)) throw thrown;
        if (credentials.flow === 'token' || renewed === 3) {
          throw new SfplanError(
            'sign-in',
            'The org does not accept the access token (401): the session has expired or is not valid. Sign in again.',
          );
        }
        // Requests that failed together share one renewal: a second could void the first.
        const fresh = await memo(renewals, using, signIn);
        if (session === using) session = fresh;
      }
    }
  }

  /** `read` runs within each try, so that a garbled answer is retried too. */
  function request<T>(method: string, path: string, options: RequestOptions, read: (answer: Answer) => T): Promise<T> {
    const send = (): Promise<T> => underSession(method, path, options).then(read);
    return options.once ? send() : retrying(wire.host, send);
  }
  const textOf = ({ bytes }: Answer): string => wire.secrets.hide(bytes.toString(), UNMISTAKABLE_SECRET);

  return {
    url: session.url,
    /** `path` starts at the host, or is a link that the org gave. */
    json: (method: string, path: string, options: RequestOptions = {}): Promise<Json> =>
      request(method, path, options, (answer) => {
        const parsed = answer.bytes.length === 0 && method !== 'GET' ? null : parseJson(textOf(answer));
        if (parsed !== undefined) return parsed;
        throw garbled(answer, describeRequest(method, new URL(path, session.url).href), 'something that is not JSON');
      }),
    bytes: (path: string, options: RequestOptions = {}): Promise<Buffer> =>
      request('GET', path, { headers: { accept: '*/*' }, ...options }, (answer) => {
        if (!answer.headers.get('content-type')?.startsWith('text/html')) return answer.bytes;
        throw garbled(answer, 'a download', 'an HTML page');
      }),
    /** POSTs an envelope, and gives the answer's text. */
    soap: (path: string, options: RequestOptions): Promise<string> =>
      request('POST', path, { ...options, headers: SOAP_HEADERS }, (answer) => {
        const text = textOf(answer);
        if (/Envelope>\s*$/.test(text.slice(-100))) return text;
        throw garbled(answer, 'the Metadata API', 'something that is not a whole SOAP message');
      }),
    /** The access token is a JWT, which older versions of the Metadata API do not take. */
    hasJwt: (): boolean => /^[\w-]+\.[\w-]+\.[\w-]+$/.test(session.token),
    /** The server's clock, in ms. It may lag by up to a second, and never runs ahead. */
    now: (): number => clock.server + (performance.now() - clock.at),
    /** Daily API calls, as of the last answer. */
    usage: () => usage,
    setParallelism: gate.setCeiling,
  };
}
