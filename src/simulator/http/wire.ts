import type { IncomingMessage, ServerResponse } from 'node:http';
import { gzipSync } from 'node:zlib';
import { ApiError, type Reply } from '../api.js';
import { isDeployRequestPath, isSoapPath } from '../metadata/load.js';

const MAX_HEAD_BYTES = 16_384;
const MB = 1024 * 1024;
const MAX_BODY_MB = 50;
/** Room for the largest zip in base64, so that the Metadata API gives its own refusal. */
const MAX_SOAP_BODY_MB = 60;
const GZIP_FROM_BYTES = 1024;

/** A request's body, or the answer for one that cannot be read. */
export interface Received {
  body?: unknown;
  refusal?: Reply;
}

const refuse = (...error: ConstructorParameters<typeof ApiError>): Received => ({
  refusal: new ApiError(...error).reply,
});

function parseBody({ url = '', headers }: IncomingMessage, content: string): Received {
  const type = headers['content-type'] ?? '';
  if (content === '') return {};
  if (url.startsWith('/services/oauth2/')) {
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
async function parseForm({ headers }: IncomingMessage, content: Buffer): Promise<Received> {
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

export async function receive(request: IncomingMessage): Promise<Received> {
  const path = request.url ?? '';
  const mostMb = isSoapPath(path) ? MAX_SOAP_BODY_MB : MAX_BODY_MB;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= mostMb * MB) chunks.push(chunk);
  }
  const urlBytes = path.length;
  if (urlBytes > MAX_HEAD_BYTES) return { refusal: { status: 414, body: '<h1>URI Too Long</h1>' } };
  if (urlBytes + request.rawHeaders.join(': ').length > MAX_HEAD_BYTES) {
    return { refusal: { status: 431, body: '<h1>Request Header Fields Too Large</h1>' } };
  }
  if (size > mostMb * MB) return refuse(413, 'REQUEST_TOO_LARGE', `The request body is over ${mostMb} MB.`);
  const content = Buffer.concat(chunks);
  if (isSoapPath(path)) return { body: content.toString() };
  if (isDeployRequestPath(path) && request.method === 'POST') return parseForm(request, content);
  return parseBody(request, content.toString());
}

/** A string goes as HTML, a Buffer as it is, and anything else as JSON. */
export function send(response: ServerResponse, { status, body, headers }: Reply, common: Record<string, string>): void {
  const isHtml = typeof body === 'string';
  let content = Buffer.isBuffer(body) ? body : Buffer.from(isHtml ? body : (JSON.stringify(body) ?? ''));
  if (content.length > 0)
    response.setHeader('Content-Type', `${isHtml ? 'text/html' : 'application/json'};charset=UTF-8`);
  for (const [name, value] of Object.entries({ Vary: 'Accept-Encoding', ...common, ...headers }))
    response.setHeader(name, value);
  if (content.length >= GZIP_FROM_BYTES && /\bgzip\b/.test(String(response.req.headers['accept-encoding']))) {
    content = gzipSync(content, { level: 1 });
    response.setHeader('Content-Encoding', 'gzip');
  }
  response.statusCode = status;
  response.end(content);
}

/** A value as the other end of a connection would get it, sharing nothing with the org's own records. */
export function overTheWire(value: unknown): unknown {
  return value === undefined || Buffer.isBuffer(value) ? value : JSON.parse(JSON.stringify(value));
}
