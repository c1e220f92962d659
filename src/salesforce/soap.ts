// One call to the Metadata API, over the same session, retries and pacing as REST.
import { hasCode, messageOf, SfplanError } from '../core/diagnostics.js';
import { parseXml } from '../xml/read.js';
import { childNamed, childrenNamed, element, METADATA_NAMESPACE, type XmlElement } from '../xml/tree.js';
import { writeXml } from '../xml/write.js';
import { PERMISSION_LABELS } from './caller.js';
import type { RequestOptions } from './client.js';
import { ApiError } from './errors.js';
import { incomplete, type Org } from './org.js';

const ENVELOPE_NAMESPACE = 'http://schemas.xmlsoap.org/soap/envelope/';
const JWT_FROM_VERSION = 68;
// A zip of 39 MB in base64, and a few lines for each of 10,000 files.
const LIMITS = { bytes: 80 * 1024 * 1024, tags: 1_000_000 };
const NO_ACCESS = /INSUFFICIENT_ACCESS|API_(CURRENTLY_)?DISABLED|UNSUPPORTED_API_VERSION|FUNCTIONALITY_NOT_ENABLED/;
const NO_ENDPOINT = [404, 405, 410, 501];

const refused = (reason: string): SfplanError => new SfplanError('metadata-refused', reason);

function envelope(call: XmlElement, token: string): string {
  const session = element('SessionHeader', [element('sessionId', token)], { namespace: METADATA_NAMESPACE });
  const parts = [element('soapenv:Header', [session]), element('soapenv:Body', [call])];
  return writeXml(element('soapenv:Envelope', parts, { attributes: { 'xmlns:soapenv': ENVELOPE_NAMESPACE } }));
}

async function explained(org: Org, thrown: unknown): Promise<never> {
  if (hasCode(thrown, 'sign-in')) {
    // If REST still takes the token, it is only the Metadata API that does not.
    await org.client.json('GET', '/services/oauth2/userinfo');
    throw refused(
      'The Metadata API does not accept this session, though the REST API does. Check that the external client app (or connected app) has the api scope.',
    );
  }
  const isClosed =
    thrown instanceof ApiError &&
    (NO_ACCESS.test(thrown.errorCode) ||
      NO_ENDPOINT.includes(thrown.status) ||
      (thrown.status === 403 && thrown.verdict === 'refused'));
  if (!isClosed) throw thrown;
  throw refused(
    `${org.user.username} cannot use the Metadata API. That needs the permission ${PERMISSION_LABELS.ModifyMetadata}. ${messageOf(thrown)}`,
  );
}

function parseAnswer(text: string, operation: string): XmlElement {
  try {
    return parseXml(text, `the answer to ${operation}`, LIMITS);
  } catch (thrown) {
    if (!(thrown instanceof SfplanError)) throw thrown;
    return incomplete(`the answer to ${operation} cannot be parsed (${messageOf(thrown)})`);
  }
}

/** Gives the call's `result` elements. Throws `metadata-refused` when this user cannot use the API at all. */
export async function soapCall(
  org: Org,
  operation: string,
  parameters: XmlElement[],
  options: RequestOptions = {},
): Promise<XmlElement[]> {
  if (org.client.hasJwt() && Number(org.apiVersion) < JWT_FROM_VERSION) {
    throw refused(
      `The Metadata API takes a JWT-based access token only from version ${JWT_FROM_VERSION}.0, and this is ${org.apiVersion}. Remove apiVersion from sfplan.yaml, or have the external client app (or connected app) issue opaque tokens.`,
    );
  }
  const call = element(operation, parameters, { namespace: METADATA_NAMESPACE });
  const text = await org.client
    .soap(`/services/Soap/m/${org.apiVersion}`, { ...options, envelope: (token) => envelope(call, token) })
    .catch((thrown) => explained(org, thrown));
  const response = childNamed(childNamed(parseAnswer(text, operation), 'Body'), `${operation}Response`);
  return response ? childrenNamed(response, 'result') : incomplete(`${operation} has no response`);
}
