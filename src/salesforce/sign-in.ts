import { sign } from 'node:crypto';
import { SfplanError } from '../core/diagnostics.js';
import { asObject, asText, parseJson } from '../core/json.js';
import type { Credentials } from './credentials.js';
import { isRefusal } from './errors.js';
import { retrying } from './retry.js';
import { exchange, secureOrigin, type Wire } from './wire.js';

/** A token, and the only origin that it is ever sent to. */
export type Session = { url: string; token: string };

const ASSERTION_LIFE_S = 170;

function explained(thrown: unknown): never {
  if (!isRefusal(thrown)) throw thrown;
  const advice = /scope/i.test(thrown.message)
    ? ' Give the app the OAuth scope `api`; `full` alone is not enough.'
    : '';
  throw new SfplanError('sign-in', `Could not sign in. ${thrown.message}${advice}`);
}

/** A function that gives a new session each time it is called. */
export function signer(wire: Wire, credentials: Credentials): () => Promise<Session> {
  let refreshToken = credentials.flow === 'refresh' ? credentials.refreshToken : '';

  async function grant(url: string, form: Record<string, string>): Promise<Session> {
    for (const name of ['client_secret', 'refresh_token', 'assertion']) wire.secrets.add(form[name]);
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded', accept: 'application/json' },
      body: new URLSearchParams(form).toString(),
    };
    const sending = retrying(wire.host, () => exchange(wire, `${url}/services/oauth2/token`, request));
    const answer = await sending.catch(explained);
    const body = asObject(parseJson(answer.bytes.toString()));
    const token = asText(body.access_token);
    if (!token) throw new SfplanError('sign-in', `Could not sign in: ${new URL(url).host} gave no access token.`);
    // With rotation on, the old refresh token is now void.
    refreshToken = asText(body.refresh_token) ?? refreshToken;
    wire.secrets.add(refreshToken);
    return { token, url: secureOrigin(asText(body.instance_url) ?? url, 'The instance URL that came with the token') };
  }

  async function open(): Promise<Session> {
    switch (credentials.flow) {
      case 'token':
        return credentials;
      case 'cli':
        return (await import('./sf-cli.js')).sessionFromCli(wire, credentials.org);
      case 'client': {
        const { url, clientId, clientSecret } = credentials;
        return grant(url, { grant_type: 'client_credentials', client_id: clientId, client_secret: clientSecret });
      }
      case 'jwt':
        return grant(credentials.url, {
          grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer',
          assertion: assertion(credentials),
        });
      case 'refresh': {
        const { url, clientId, clientSecret } = credentials;
        const secret = clientSecret ? { client_secret: clientSecret } : undefined;
        return grant(url, { grant_type: 'refresh_token', client_id: clientId, refresh_token: refreshToken, ...secret });
      }
    }
  }

  return async () => {
    const session = await open();
    wire.secrets.add(session.token);
    return session;
  };
}

function assertion({ url, audience, clientId, username, privateKey }: Credentials & { flow: 'jwt' }): string {
  // The audience is the authorisation server, which a My Domain URL only hints at.
  const isTestOrg = /\.(sandbox|scratch)\.my\.|--|^https:\/\/test\./.test(url);
  const aud = audience ?? `https://${isTestOrg ? 'test' : 'login'}.salesforce.com`;
  const claims = { iss: clientId, sub: username, aud, exp: Math.floor(Date.now() / 1000) + ASSERTION_LIFE_S };
  const content = [{ alg: 'RS256' }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  try {
    return `${content}.${sign('RSA-SHA256', Buffer.from(content), privateKey).toString('base64url')}`;
  } catch {
    throw new SfplanError('credentials', 'The private key is not an unencrypted RSA key in PEM form.');
  }
}
