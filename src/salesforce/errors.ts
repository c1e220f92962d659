import { orElse, SfplanError } from '../core/diagnostics.js';
import { asObject, asText, type Json, own, parseJson } from '../core/json.js';

/**
 * - `refused`: the org said no, and will again.
 * - `busy`: worth another try. Whether the request took effect is not known.
 * - `exhausted`: a daily or hourly allowance is spent.
 */
export type Verdict = 'refused' | 'busy' | 'exhausted';

const CODES: Record<Verdict, string> = { refused: 'org-refused', busy: 'org-unavailable', exhausted: 'org-limit' };

export class ApiError extends SfplanError {
  constructor(
    readonly verdict: Verdict,
    /** 0 when no answer came. */
    readonly status: number,
    readonly errorCode: string,
    message: string,
    readonly request: { method?: string; retryAfterMs?: number } = {},
  ) {
    super(CODES[verdict], message);
  }
}

export const isRefusal = (thrown: unknown): thrown is ApiError =>
  thrown instanceof ApiError && thrown.verdict === 'refused';

/** The write itself was refused, and not some read around it. */
export const isRefusedWrite = (thrown: unknown): thrown is ApiError =>
  isRefusal(thrown) && thrown.request.method !== 'GET';

export const isBusy = (thrown: unknown): thrown is ApiError => thrown instanceof ApiError && thrown.verdict === 'busy';

export const isExhausted = (thrown: unknown): thrown is ApiError =>
  thrown instanceof ApiError && thrown.verdict === 'exhausted';

export const isGone = (thrown: unknown): boolean =>
  isRefusal(thrown) && ['NOT_FOUND', 'ENTITY_IS_DELETED'].includes(thrown.errorCode);

/** The code for a taken name is not on record, so the org's words decide. */
export const isNameTaken = (thrown: unknown): boolean =>
  isRefusal(thrown) && /duplicate|already|in use|(must be|not) unique/i.test(thrown.message);

/** Undefined in place of the error that says a record does not exist. */
export const orGone = orElse(isGone, undefined);

/** Undefined in place of a refusal, for a read that sfplan can do without. */
export const orRefused = orElse(isRefusal, undefined);

/** The org answers so for an object or a field that this user's permissions do not reach. */
export const isDenied = (thrown: unknown): boolean =>
  isRefusal(thrown) &&
  (thrown.status === 403 || /^(INVALID_TYPE|INVALID_FIELD|INSUFFICIENT_ACCESS)/.test(thrown.errorCode));

/** Undefined for a query that this user may not make. Any other refusal is a failure. */
export const orDenied = orElse(isDenied, undefined);

const BUSY_STATUSES = new Set([408, 420, 429, 502, 503, 504]);

function verdictOf(status: number, errorCode: string, text: string, isPage: boolean): Verdict {
  if (/concurrent|at a time/i.test(text) && (status === 403 || errorCode === 'REQUEST_LIMIT_EXCEEDED')) return 'busy';
  if (/TotalRequests Limit|every 60 minutes/i.test(text)) return 'exhausted';
  if (BUSY_STATUSES.has(status) || isPage) return 'busy';
  if (errorCode === 'REQUEST_LIMIT_EXCEEDED') return 'exhausted';
  if (/UNABLE_TO_LOCK_ROW|SERVER_UNAVAILABLE|QUERY_TIMEOUT|ALREADY_IN_PROCESS/.test(`${errorCode} ${text}`))
    return 'busy';
  return status === 500 && /re-submit/i.test(text) ? 'busy' : 'refused';
}

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', quot: '"', apos: "'", amp: '&' };

/** A SOAP fault in the form of a REST error. Two elements are not worth loading the XML parser. */
function faultIn(body: string): Json | undefined {
  const textOf = (name: string): string | undefined =>
    new RegExp(`<${name}(?: [^<>]*)?>([^<]*)`)
      .exec(body)?.[1]
      ?.replace(/&(\w+);/g, (whole, entity) => own(ENTITIES, entity) ?? whole);
  const code = textOf('faultcode');
  return code === undefined
    ? undefined
    : { errorCode: code.trim().replace(/^\w+:/, ''), message: textOf('faultstring') };
}

export function errorFromAnswer(what: string, status: number, body: string, request: ApiError['request']): ApiError {
  const parsed = parseJson(body) ?? faultIn(body);
  const problems = (Array.isArray(parsed) ? parsed : [parsed]).map(asObject);
  const errorCode = asText(problems[0]?.errorCode) ?? asText(problems[0]?.error) ?? '';
  const isPage = parsed === undefined && body.trimStart().startsWith('<');
  const said = problems.flatMap(({ message, error_description, specificErrorCode }) => {
    const words = asText(message) ?? asText(error_description);
    return words === undefined ? [] : [specificErrorCode ? `${words} (error ${specificErrorCode})` : words];
  });
  const text = (said.join(' ') || (isPage ? 'an HTML page' : body.trim()) || 'no reason').slice(0, 1000);
  const verdict = verdictOf(status, errorCode, text, isPage);
  const advice = verdict === 'exhausted' ? " The org's allowance is spent: run this again when it has recovered." : '';
  const message = `Salesforce answered ${what} with ${`${status} ${errorCode}`.trim()}: ${text}${advice}`;
  return new ApiError(verdict, status, errorCode, message, request);
}
