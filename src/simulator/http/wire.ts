import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { gzipSync } from 'node:zlib';
import { ApiError, type Reply } from '../api.js';
import { isDeployRequestPath, isSoapPath } from '../metadata/load.js';

const MAX_HEAD_BYTES = 16_384;
const MB = 1024 * 1024;
const MAX_BODY_MB = 50;
/** Room for the largest zip in base64, so that the Metadata API gives its own refusal. */
const MAX_SOAP_BODY_MB = 60;
const GZIP_FROM_BYTES = 1024;

export interface HttpRequest {
  method: string;
  /** From the root, with the query. */
  path: string;
  origin: string;
  /** By their names in lower case. */
  headers: IncomingHttpHeaders;
  content: Buffer;
}

export interface HttpResponse {
  status: number;
  headers: Record<string, string>;
  content: Buffer;
}

/** A request's body, or the answer for one that cannot be read. */
export interface Received {
  body?: unknown;
  refusal?: Reply;
}

const refuse = (...error: ConstructorParameters<typeof ApiError>): Received => ({
  refusal: new ApiError(...error).reply,
});

function parseBody({ path, headers }: HttpRequest, content: string): Received {
  const type = headers['content-type'] ?? '';
  if (content === '') return {};
  if (path.startsWith('/services/oauth2/')) {
    return type.includes('x-www-form-urlencoded') ? { body: Object.fromEntries(new URLSearchParams(content)) } : {};
  }
  if (!type.includes('application/json'))
    return refuse(415, 'UNSUPPORTED_MEDIA_TYPE', 'The request body must be application/json.');
  try {
    return { body: JSON.parse(content) };
  } catch {
    return refuse(400, 'JSON_PARSER_ERROR', 'The request body is not valid JSON.');
  }
}

/** A form's files as Buffers and its other parts as text. */
async function parseForm({ headers, content }: HttpRequest): Promise<Received> {
  try {
    const form = await new Response(content, { headers: { 'content-type': headers['content-type'] ?? '' } }).formData();
    const body: Record<string, string | Buffer> = {};
    for (const [name, part] of form)
      body[name] = typeof part === 'string' ? part : Buffer.from(await part.arrayBuffer());
    return { body };
  } catch {
    return refuse(400, 'INVALID_MULTIPART_REQUEST', 'The request body is not a valid multipart form.');
  }
}

/** Keeps no more than it takes to see that a body is too large. */
export async function contentOf(incoming: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    if (size <= MAX_SOAP_BODY_MB * MB) chunks.push(chunk);
    size += chunk.length;
  }
  return Buffer.concat(chunks);
}

export async function receive(request: HttpRequest): Promise<Received> {
  const { method, path, headers, content } = request;
  if (path.length > MAX_HEAD_BYTES) return { refusal: { status: 414, body: '<h1>URI Too Long</h1>' } };
  if (path.length + Object.entries(headers).join().length > MAX_HEAD_BYTES)
    return { refusal: { status: 431, body: '<h1>Request Header Fields Too Large</h1>' } };
  const mostMb = isSoapPath(path) ? MAX_SOAP_BODY_MB : MAX_BODY_MB;
  if (content.length > mostMb * MB) return refuse(413, 'REQUEST_TOO_LARGE', `The request body is over ${mostMb} MB.`);
  if (isSoapPath(path)) return { body: content.toString() };
  if (isDeployRequestPath(path) && method === 'POST') return parseForm(request);
  return parseBody(request, content.toString());
}

/** A string goes as HTML, a Buffer as it is, and anything else as JSON. */
export function responseTo(request: HttpRequest, reply: Reply, common: Record<string, string> = {}): HttpResponse {
  const { status, body } = reply;
  const isHtml = typeof body === 'string';
  const content = Buffer.isBuffer(body) ? body : Buffer.from(isHtml ? body : (JSON.stringify(body) ?? ''));
  const headers = {
    ...(content.length > 0 && { 'Content-Type': `${isHtml ? 'text/html' : 'application/json'};charset=UTF-8` }),
    Vary: 'Accept-Encoding',
    ...common,
    ...reply.headers,
  };
  return content.length >= GZIP_FROM_BYTES && /\bgzip\b/.test(String(request.headers['accept-encoding']))
    ? { status, headers: { ...headers, 'Content-Encoding': 'gzip' }, content: gzipSync(content, { level: 1 }) }
    : { status, headers, content };
}

/** A value as the other end of a connection would get it, sharing nothing with the org's own records. */
export function overTheWire(value: unknown): unknown {
  return value === undefined || Buffer.isBuffer(value) ? value : JSON.parse(JSON.stringify(value));
}
