import { expect, test } from 'vitest';
import type { Fault } from '../../src/simulator/index.js';
import { BASE, type Body, CI, LEAD, metadata, openOrg, REPORTS } from './org.js';

const jsonOf = async (response: Promise<Response>): Promise<Body> => (await response).json();

test('lists versions, and turns away retired and future ones', async () => {
  const org = await openOrg();
  expect((await jsonOf(fetch(`${org.sim.url}/services/data/`))).at(-1)).toEqual({
    label: "Winter '27",
    url: BASE,
    version: '68.0',
  });
  const statuses = await Promise.all(
    [30, 41, 69].map(async (version) => (await org.http(`/services/data/v${version}.0/limits`)).status),
  );
  expect(statuses).toEqual([410, 200, 404]);
});

test('answers carry the clock and the usage, and large ones are compressed', async () => {
  const org = await openOrg();
  org.sim.advanceClock(400 * 86_400_000);
  const { headers } = await org.http('/analytics/reportTypes/Opportunity');
  expect(new Date(headers.get('date') ?? '').getUTCFullYear()).toBeGreaterThan(new Date().getUTCFullYear());
  expect([headers.get('sforce-limit-info'), headers.get('content-encoding')]).toEqual(['api-usage=1/5000000', 'gzip']);
});

test('refuses a long URL, a body that is not JSON, and calls past the daily limit', async () => {
  const org = await openOrg({ extend: { limits: { DailyApiRequests: 1 } } });
  expect((await org.http(`/query?q=${'x'.repeat(16_384)}`)).status).toBe(414);
  expect((await org.http(`/query?q=${'x'.repeat(16_300)}`)).status).toBe(431);
  expect((await org.http(REPORTS, { method: 'POST', body: '{' })).status).toBe(400);
  expect(
    (await org.http(REPORTS, { method: 'POST', body: '{}', headers: { 'content-type': 'text/plain' } })).status,
  ).toBe(415);
  expect((await jsonOf(org.http('/limits'))).DailyApiRequests).toEqual({ Max: 1, Remaining: 0 });
  expect(await jsonOf(org.http('/limits'))).toEqual([
    { errorCode: 'REQUEST_LIMIT_EXCEEDED', message: 'TotalRequests Limit exceeded.' },
  ]);
});

test('client credentials give a session, which can expire and be renewed', async () => {
  const org = await openOrg({ usernameSuffix: '.uat' });
  const form = {
    grant_type: 'client_credentials',
    client_id: org.sim.oauth.clientId,
    client_secret: org.sim.oauth.clientSecret,
  };
  const signIn = async () => ({ headers: { authorization: `Bearer ${(await org.token(form)).body.access_token}` } });
  const session = await signIn();
  expect(await jsonOf(org.http('/services/oauth2/userinfo', session))).toMatchObject({
    preferred_username: `${CI}.uat`,
    organization_id: org.sim.orgId,
  });
  org.sim.expireSessions();
  expect([(await org.http('/limits', await signIn())).status, (await org.http('/limits', session)).status]).toEqual([
    200, 401,
  ]);
  expect((await org.token({ ...form, client_secret: 'wrong' })).body.error).toBe('invalid_client');
});

test('a JWT signs in its subject, unless it has expired or the user is inactive', async () => {
  const org = await openOrg();
  const encode = (part: object) => Buffer.from(JSON.stringify(part)).toString('base64url');
  const signIn = async (sub: string, exp = Date.now() / 1000 + 180) => {
    const assertion = `${encode({ alg: 'RS256' })}.${encode({ iss: org.sim.oauth.clientId, aud: org.sim.url, sub, exp })}.c2ln`;
    const { body } = await org.token({ grant_type: 'urn:ietf:params:oauth:grant-type:jwt-bearer', assertion });
    return body.access_token ?? body.error;
  };
  expect([await signIn(LEAD), await signIn(LEAD, 1), await signIn('former@example.com')]).toEqual([
    org.sim.tokenFor(LEAD),
    'invalid_grant',
    'invalid_grant',
  ]);
});

test('logs and counts HTTP requests, but not direct calls or the count itself', async () => {
  const org = await openOrg({ record: true, latencyMs: 1 });
  org.report();
  await org.http(`${REPORTS}?x=1`, { method: 'POST', json: metadata() });
  expect(await jsonOf(fetch(`${org.sim.url}/simulator/stats`))).toEqual({ requests: 1 });
  expect(org.sim.requests).toEqual([
    { method: 'POST', path: `${BASE}${REPORTS}?x=1`, user: CI, status: 201, body: metadata() },
  ]);
});

test.each<[Fault, string, string[]]>([
  [{ respond: { status: 503, body: '<p>Down</p>' } }, '503 text/html;charset=UTF-8', []],
  [{ drop: 'before' }, 'dropped', []],
  [{ drop: 'after' }, 'dropped', ['Deals']],
  [{ after: () => ({ status: 502, body: [] }) }, '502 application/json;charset=UTF-8', ['Deals']],
  [{ after: () => {} }, '201 application/json;charset=UTF-8', ['Deals']],
  [{ body: metadata({ name: 'Swapped' }) }, '201 application/json;charset=UTF-8', ['Swapped']],
])('the fault %o', async (fault, outcome, saved) => {
  const org = await openOrg();
  org.sim.intercept(() => fault);
  const result = await org.http(REPORTS, { method: 'POST', json: metadata() }).then(
    ({ status, headers }) => `${status} ${headers.get('content-type')}`,
    () => 'dropped',
  );
  expect([result, org.soql('SELECT Name FROM Report').map(({ Name }) => Name)]).toEqual([outcome, saved]);
});
