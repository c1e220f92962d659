// Answers and refusals, as the REST API words them.
import type { Json } from './shape.js';

export interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

export const ok = (body: unknown): Reply => ({ status: 200, body });
export const created = (body: unknown): Reply => ({ status: 201, body });
export const NO_CONTENT: Reply = { status: 204 };

export class ApiError extends Error {
  readonly reply: Reply;

  constructor(status: number, errorCode: string, message: string, details: Json = {}) {
    super(message);
    this.reply = { status, body: [{ errorCode, message, ...details }] };
  }
}

export const badRequest = (message: string, details?: Json): ApiError =>
  new ApiError(400, 'BAD_REQUEST', message, details);
export const forbidden = (message: string): ApiError => new ApiError(403, 'FORBIDDEN', message);
export const notFound = (): ApiError => new ApiError(404, 'NOT_FOUND', 'The requested resource does not exist');

/** A validation error that arrives as a 500, and that no retry will cure. */
export const invalidParameter = (name: string): ApiError =>
  new ApiError(500, 'UNKNOWN_EXCEPTION', `invalid parameter value: ${name}`);

export function checkLength(what: string, value: string | null | undefined, most: number): void {
  if (value && value.length > most) {
    throw new ApiError(400, 'STRING_TOO_LONG', `${what}: data value too large (max length=${most})`);
  }
}

export function checkCount(what: string, items: unknown[], most: number): void {
  if (items.length > most) throw badRequest(`Too many ${what}: the limit is ${most}.`);
}
