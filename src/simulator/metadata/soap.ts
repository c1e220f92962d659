import { ApiError, type Reply } from '../api.js';
import { isJwtShaped } from '../http/oauth.js';
import { NEWEST_VERSION, OLDEST_VERSION } from '../http/versions.js';
import { spend } from '../limits.js';
import { type Actor, isActive, type Org } from '../org/org.js';
import { deployStatus, requireMetadataPermission, submitDeploy } from './calls.js';
import { isDone, type Job } from './job.js';
import { listMembers } from './list.js';
import { advance, cancel, poll, submit } from './queue.js';
import { Fault, Refusal } from './refusal.js';
import { type Element, NIL } from './xml/element.js';
import { childNodes, type Node, parseDocument } from './xml/read.js';
import { DECLARATION, NAMESPACE, writeChildren, XSI } from './xml/write.js';

const ENVELOPE = 'http://schemas.xmlsoap.org/soap/envelope/';
const JWT_TOKENS_FROM = 68;
const MAX_QUERIES = 3;

/** A request that is not a call at all. Its fault code is SOAP's own. */
class ClientFault extends Error {}

const first = (parent: Node | undefined, name: string): Node | undefined => childNodes(parent, name)[0];
const text = (parent: Node | undefined, name: string): string | undefined =>
  first(parent, name)?.textContent ?? undefined;
const isTrue = (parent: Node | undefined, name: string): boolean => /^\s*(true|1)\s*$/.test(text(parent, name) ?? '');

// Parameters go by position, so clients differ in what they call them.
const parameter = (call: Node, position: number): string | undefined => childNodes(call)[position]?.textContent?.trim();

const queued = ({ id }: Job): Element => ({ done: false, id, state: 'Queued' });

function deploy(actor: Actor, call: Node): Element {
  const options = childNodes(call)[1];
  return queued(
    submitDeploy(actor, Buffer.from(parameter(call, 0) ?? '', 'base64'), {
      checkOnly: isTrue(options, 'checkOnly'),
      ignoreWarnings: isTrue(options, 'ignoreWarnings'),
      purgeOnDelete: isTrue(options, 'purgeOnDelete'),
      rollbackOnError: isTrue(options, 'rollbackOnError'),
      singlePackage: isTrue(options, 'singlePackage'),
      testLevel: text(options, 'testLevel'),
    }),
  );
}

function retrieve(actor: Actor, call: Node): Element {
  const [request] = childNodes(call);
  const unpackaged = first(request, 'unpackaged');
  const version = text(unpackaged, 'version') ?? text(request, 'apiVersion');
  if (!unpackaged) throw new Fault('INVALID_OPERATION', 'No packages or unpackaged files specified');
  if (!(Number(version) <= NEWEST_VERSION && Number(version) > 0))
    throw new Fault('INVALID_OPERATION', `Invalid version specified:${version ?? ''}`);
  const types = childNodes(unpackaged, 'types').map((entry) => ({
    name: text(entry, 'name'),
    members: childNodes(entry, 'members').map(({ textContent }) => textContent),
  }));
  const options = { singlePackage: isTrue(request, 'singlePackage') };
  return queued(submit(actor, { kind: 'retrieve', options, manifest: { types, version } }));
}

function checkRetrieveStatus({ org }: Actor, call: Node): Element {
  const job = poll(org, 'retrieve', parameter(call, 0) ?? '');
  const success = job.status === 'Succeeded';
  if (success && job.zip === undefined) throw new Fault('INVALID_LOCATOR', 'Retrieve result has been deleted');
  const serves = success && !/^(false|0)$/.test(parameter(call, 1) ?? '');
  if (serves) org.jobs.put({ ...job, zip: undefined, retrieved: undefined });
  return {
    ...job.retrieved,
    id: job.id,
    done: isDone(job),
    status: job.status,
    success,
    errorMessage: job.error?.message,
    errorStatusCode: job.error?.code,
    zipFile: serves ? job.zip : NIL,
  };
}

function listMetadata(actor: Actor, call: Node): Element[] {
  const queries = childNodes(call, 'queries');
  if (queries.length > MAX_QUERIES) throw new Fault('LIMIT_EXCEEDED', `No more than ${MAX_QUERIES} allowed in request`);
  return queries.flatMap((query) => listMembers(actor, text(query, 'type') ?? '', text(query, 'folder')));
}

const OPERATIONS = new Map<string, (actor: Actor, call: Node) => Element | Element[]>(
  Object.entries({
    deploy,
    checkDeployStatus: ({ org }: Actor, call: Node) =>
      deployStatus(org, poll(org, 'deploy', parameter(call, 0) ?? ''), /^(true|1)$/.test(parameter(call, 1) ?? '')),
    cancelDeploy(actor: Actor, call: Node) {
      const job = cancel(actor, parameter(call, 0) ?? '');
      return { done: isDone(job), id: job.id };
    },
    retrieve,
    checkRetrieveStatus,
    listMetadata,
  }),
);

export interface SoapRequest {
  path: string;
  headers: Record<string, string | string[] | undefined>;
}

/** What can be told of a call before it is answered. */
export interface SoapCall {
  operation?: string;
  token?: string;
  node?: Node;
  problem?: string;
}

export function readCall(body: unknown): SoapCall {
  try {
    const envelope = parseDocument(typeof body === 'string' ? body : '');
    const [node] = envelope.namespaceURI === ENVELOPE ? childNodes(first(envelope, 'Body')) : [];
    const token = text(first(first(envelope, 'Header'), 'SessionHeader'), 'sessionId');
    return { operation: node?.localName ?? undefined, token, node };
  } catch (error) {
    if (error instanceof Refusal) return { problem: error.message };
    throw error;
  }
}

function signedIn(org: Org, token: string, version: number): Actor {
  const user = org.sessions.get(token);
  if (!user || !isActive(org, user) || (isJwtShaped(token) && version < JWT_TOKENS_FROM))
    throw new Fault('INVALID_SESSION_ID', 'Invalid Session ID found in SessionHeader: Illegal Session');
  if (!user.permissions.has('ApiEnabled')) throw new Fault('API_DISABLED_FOR_ORG', 'API is not enabled for this user');
  return { org, user };
}

function perform(
  org: Org,
  { path, headers }: SoapRequest,
  { operation = '', token = '', node, problem }: SoapCall,
): Element {
  const version = Number(path.split('/')[4]);
  if (!String(headers['content-type']).includes('text/xml'))
    throw new ClientFault('content-type of the request should be text/xml');
  if (headers.soapaction === undefined) throw new ClientFault('SOAPAction HTTP header missing');
  if (!(version >= OLDEST_VERSION && version <= NEWEST_VERSION))
    throw new Fault('UNSUPPORTED_API_VERSION', 'Invalid Api version specified on URL');
  const handler = node?.namespaceURI === NAMESPACE ? OPERATIONS.get(operation) : undefined;
  if (!node || !handler)
    throw new ClientFault(problem ?? `No operation available for request {${node?.namespaceURI ?? ''}}${operation}`);
  const actor = signedIn(org, token, version);
  if (org.switches.pollsCountAsCalls || !operation.startsWith('check')) spend(org, 'DailyApiRequests');
  requireMetadataPermission(actor);
  return { [`${operation}Response`]: { result: handler(actor, node) } };
}

function envelope(status: number, namespaces: string, body: Element): Reply {
  const start = `<soapenv:Envelope xmlns:soapenv="${ENVELOPE}" ${namespaces} xmlns:xsi="${XSI}">`;
  return {
    status,
    headers: { 'Content-Type': 'text/xml; charset=utf-8' },
    body: `${DECLARATION}${start}<soapenv:Body>${writeChildren(body)}</soapenv:Body></soapenv:Envelope>`,
  };
}

const faultReply = (faultcode: string, faultstring: string): Reply =>
  envelope(500, `xmlns:sf="${NAMESPACE}"`, { 'soapenv:Fault': { faultcode, faultstring } });

export function answerSoap(org: Org, request: SoapRequest, call: SoapCall): Reply {
  advance(org);
  try {
    return envelope(200, `xmlns="${NAMESPACE}"`, perform(org, request, call));
  } catch (error) {
    if (error instanceof ClientFault) return faultReply('soapenv:Client', error.message);
    if (error instanceof Fault) return faultReply(`sf:${error.code}`, error.message);
    if (error instanceof ApiError)
      return faultReply('sf:REQUEST_LIMIT_EXCEEDED', `REQUEST_LIMIT_EXCEEDED: ${error.message}`);
    throw error;
  }
}
