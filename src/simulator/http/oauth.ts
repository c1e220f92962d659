import { ok, type Reply } from '../api.js';
import { type User, userKnownAs, userNamed } from '../org/directory.js';
import { digest, shortId } from '../org/ids.js';
import { isActive, now, type Org } from '../org/org.js';
import { DEFAULT_USER } from '../sample/people.js';
import { isJson, type Json } from '../shape.js';

export interface OAuthClient {
  clientId: string;
  clientSecret: string;
  refreshToken: string;
}

// The simulator guards only sample data, so its secrets derive from the org's id and are the same on every start.
export function oauthClient(org: Org): OAuthClient {
  return {
    clientId: `simulator.${digest(`client ${org.id}`, 24)}`,
    clientSecret: digest(`secret ${org.id}`, 32),
    refreshToken: digest(`refresh ${org.id} ${org.refreshTokenRound}`, 48),
  };
}

export function openSession(org: Org, user: User): string {
  const secret = digest(`session ${org.id} ${user.id} ${org.sessionRound}`, 48);
  const part = (claims: Json): string => Buffer.from(JSON.stringify(claims)).toString('base64url');
  const token = org.jwtTokens
    ? `${part({ typ: 'JWT', alg: 'RS256' })}.${part({ sub: `uid:${shortId(user.id)}` })}.${secret}`
    : `${shortId(org.id)}!${secret}`;
  org.sessions.set(token, user);
  return token;
}

export const isJwtShaped = (token: string): boolean => token.startsWith('eyJ');

export function expireSessions(org: Org): void {
  org.sessions.clear();
  org.sessionRound++;
}

export function sessionUser(org: Org, authorization: string | undefined): User | undefined {
  return org.sessions.get(/^(?:Bearer|OAuth) (.+)$/i.exec(authorization ?? '')?.[1] ?? '');
}

const refusal = (error: string, description: string): Reply => ({
  status: 400,
  body: { error, error_description: description },
});

function grant(org: Org, origin: string, user: User | undefined, extra: Json = {}): Reply {
  if (!user || !isActive(org, user))
    return refusal('invalid_grant', user ? 'inactive user' : "user hasn't approved this consumer");
  return ok({
    access_token: openSession(org, user),
    id: `${origin}/id/${org.id}/${user.id}`,
    instance_url: origin,
    issued_at: String(now(org)),
    scope: 'api',
    token_type: 'Bearer',
    ...extra,
  });
}

function jwtPart(part: string | undefined): Json {
  try {
    const parsed: unknown = JSON.parse(Buffer.from(part ?? '', 'base64url').toString());
    return isJson(parsed) ? parsed : {};
  } catch {
    return {};
  }
}

/** The simulator holds no certificate, so it checks everything but the signature. */
function jwtGrant(org: Org, origin: string, assertion: string): Reply {
  const [header, payload, signature] = assertion.split('.');
  const { iss, sub, aud, exp } = jwtPart(payload);
  if (jwtPart(header).alg !== 'RS256' || !signature) return refusal('invalid_grant', 'invalid assertion');
  if (iss !== oauthClient(org).clientId) return refusal('invalid_client_id', 'client identifier invalid');
  if (!aud) return refusal('invalid_grant', 'audience is invalid');
  // Against the real clock: the client that signed it knows nothing of advanceClock.
  if (!(Number(exp) * 1000 > Date.now())) return refusal('invalid_grant', 'expired authorization code');
  return grant(org, origin, userNamed(org, String(sub)));
}

export function tokenReply(org: Org, origin: string, body: unknown): Reply {
  const form = isJson(body) ? body : {};
  if (form.grant_type === 'urn:ietf:params:oauth:grant-type:jwt-bearer')
    return jwtGrant(org, origin, String(form.assertion));
  const refreshes = form.grant_type === 'refresh_token';
  if (!refreshes && form.grant_type !== 'client_credentials')
    return refusal('unsupported_grant_type', 'grant type not supported');

  const client = oauthClient(org);
  if (form.client_id !== client.clientId) return refusal('invalid_client_id', 'client identifier invalid');
  const secretIsOptional = refreshes && !form.client_secret;
  if (!secretIsOptional && form.client_secret !== client.clientSecret)
    return refusal('invalid_client', 'invalid client credentials');
  if (refreshes && form.refresh_token !== client.refreshToken)
    return refusal('invalid_grant', 'expired access/refresh token');
  const rotates = refreshes && org.switches.refreshTokenRotation;
  if (rotates) org.refreshTokenRound++;
  return grant(
    org,
    origin,
    userKnownAs(org, DEFAULT_USER),
    rotates ? { refresh_token: oauthClient(org).refreshToken } : {},
  );
}

export function userInfo(org: Org, origin: string, user: User): Json {
  return {
    sub: `${origin}/id/${org.id}/${user.id}`,
    user_id: user.id,
    organization_id: org.id,
    preferred_username: user.username,
    name: user.name,
    email: user.key,
    zoneinfo: org.timeZone,
    locale: org.switches.userLocale,
    language: org.switches.userLocale,
    active: true,
  };
}
