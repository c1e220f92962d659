import { generateKeyPairSync, verify } from 'node:crypto';
import { chmodSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { basics } from '../support/shapes.js';
import { checkout, org as newOrg } from '../support/world.js';

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const PEM = privateKey.export({ type: 'pkcs8', format: 'pem' });

const forProd = (variables) =>
  Object.fromEntries(Object.entries(variables).map(([name, value]) => [`SFPLAN_PROD_${name}`, value]));

/** An org, and a project that has no credentials for it yet. */
async function signedOut(settings = {}, options = {}) {
  const org = await newOrg(options);
  const project = checkout({}, {}, undefined, { environments: { prod: settings } });
  project.declare(basics());
  return { org, project };
}

/** Ends every session once, when the first report is saved. */
function expireMidway({ sim }) {
  let expired = false;
  sim.intercept(({ body }) => {
    if (body?.reportMetadata && !expired) sim.expireSessions();
    expired ||= Boolean(body?.reportMetadata);
  });
}

const FLOWS = {
  'client credentials': ({ url, oauth }) => ({
    INSTANCE_URL: url,
    CLIENT_ID: oauth.clientId,
    CLIENT_SECRET: oauth.clientSecret,
  }),
  'a JWT from a key on one line': ({ url, oauth }) => ({
    LOGIN_URL: url,
    CLIENT_ID: oauth.clientId,
    USERNAME: 'ci@example.com',
    PRIVATE_KEY: PEM.replaceAll('\n', '\\n'),
  }),
  'an auth URL with no secret': ({ url, oauth }) => ({
    AUTH_URL: `force://${oauth.clientId}::${oauth.refreshToken}@${url}`,
  }),
};

test.each(Object.keys(FLOWS))('%s signs in, and renews a session that expires, once', async (flow) => {
  const { org, project } = await signedOut({}, { switches: { refreshTokenRotation: true } });
  expireMidway(org);
  await project.apply('', { variables: forProd(FLOWS[flow](org.sim)) });
  expect(org.labels()).toEqual(['Pipeline', 'Won']);
  expect(org.sim.requests.filter(({ path }) => path.endsWith('/token'))).toHaveLength(2);
});

test('a JWT is signed with the key in the file', async () => {
  const { org, project } = await signedOut();
  project.write('server.key', PEM);
  const { PRIVATE_KEY: _, ...rest } = FLOWS['a JWT from a key on one line'](org.sim);
  await project.must('plan', { variables: forProd({ ...rest, PRIVATE_KEY_FILE: project.path('server.key') }) });
  const [header, claims, signature] = org.sim.requests[0].body.assertion.split('.');
  expect(verify('RSA-SHA256', Buffer.from(`${header}.${claims}`), publicKey, Buffer.from(signature, 'base64url'))).toBe(
    true,
  );
  expect(JSON.parse(Buffer.from(claims, 'base64url').toString())).toMatchObject({
    sub: 'ci@example.com',
    aud: org.sim.url,
  });
});

test('a token that expires stops the apply with advice, and a fresh one finishes it', async () => {
  const { org, project } = await signedOut();
  expireMidway(org);
  const { code, all } = await project.tryApply('', { variables: org.credentials('prod') });
  expect([code, all]).toEqual([1, expect.stringContaining('Sign in again')]);
  org.sim.advanceClock(10 * 60_000);
  await project.apply('', { variables: org.credentials('prod') });
  expect(org.labels()).toEqual(['Pipeline', 'Won']);
});

test.each([
  [{}, 'prod has no credentials'],
  [{ ACCESS_TOKEN: 'secret-value' }, 'set SFPLAN_PROD_INSTANCE_URL'],
  [{ INSTANCE_URL: 'https://127.0.0.1', CLIENT_ID: 'id' }, 'SFPLAN_PROD_CLIENT_SECRET or SFPLAN_PROD_PRIVATE_KEY'],
  [{ INSTANCE_URL: 'http://acme.invalid', ACCESS_TOKEN: 'secret-value' }, 'must be an https URL'],
  [{ INSTANCE_URL: 'https://127.0.0.1', ACCESS_TOKEN: 'secret-value\r\nx: y' }, 'characters that no token has'],
  [{ AUTH_URL: 'force://secret-value' }, 'must read force://'],
  [{ AUTH_URL: 'force://a::secret-value@127.0.0.1', ACCESS_TOKEN: 'x' }, 'Set only one'],
  [{ LOGIN_URL: 'https://127.0.0.1', CLIENT_ID: 'a', USERNAME: 'b', PRIVATE_KEY: 'secret-value' }, 'RSA key'],
  [{ LOGIN_URL: 'https://127.0.0.1', CLIENT_ID: 'a', USERNAME: 'b', PRIVATE_KEY_FILE: 'secret-value' }, 'can be read'],
])('%j is refused, and not repeated', async (variables, message) => {
  const { project } = await signedOut();
  const { code, all } = await project.run('plan', { variables: forProd(variables) });
  expect([code, all]).toEqual([1, expect.stringContaining(message)]);
  expect(all).not.toContain('secret-value');
});

test('a secret that the server echoes reaches no output and no file', async () => {
  const { org, project } = await signedOut();
  const { token, oauth } = org.sim;
  const variables = forProd(FLOWS['client credentials'](org.sim));
  const echo = `${token} ${encodeURIComponent(token)} ${oauth.clientSecret}`;
  const refusal = (message) => ({ respond: { status: 400, body: [{ errorCode: 'INVALID', message }] } });
  const said = [];
  for (const interceptor of [
    ({ path, body }) => (path.endsWith('/token') ? refusal(JSON.stringify(body)) : undefined),
    ({ path }) => (path.includes('/query') ? refusal(echo) : undefined),
    ({ body }) => (body?.reportMetadata ? refusal(echo) : undefined),
    ({ body }) => body?.reportMetadata && { body: { reportMetadata: { ...body.reportMetadata, description: echo } } },
  ]) {
    org.sim.intercept(interceptor);
    const { code, all } = await project.tryApply('--format json', { variables });
    expect([code, all]).toEqual([1, expect.stringContaining('[redacted]')]);
    said.push(all);
  }
  await project.must('plan --out saved.plan', { variables });
  for (const secret of echo.split(' ')) expect([...said, project.read('saved.plan')].join()).not.toContain(secret);
});

test('a token goes to no other host, whatever a redirect or a next-page link says', async () => {
  const { org, project } = await signedOut();
  const other = await newOrg({ name: 'other' });
  const elsewhere = `${other.sim.url}/services/data/v68.0/query/next`;
  for (const [respond, message] of [
    [{ status: 307, headers: { Location: elsewhere } }, 'follows no redirect'],
    [{ status: 200, body: { done: false, records: [], nextRecordsUrl: elsewhere } }, 'another host'],
    [{ status: 200, body: { done: false, records: [], nextRecordsUrl: elsewhere.slice(5) } }, 'another host'],
  ]) {
    org.sim.intercept(({ path }) => (path.includes('/query') ? { respond } : undefined));
    expect((await project.run('plan', { variables: org.credentials('prod') })).stderr).toContain(message);
  }
  expect(other.sim.requests).toEqual([]);
});

describe('a Salesforce CLI login', () => {
  /** Puts a stand-in `sf` on PATH. It answers by subcommand, and logs its arguments. */
  function withCli(project, answers) {
    project.write('bin/answers.json', JSON.stringify(answers));
    project.write(
      'bin/sf',
      `#!${process.execPath}
const fs = require('node:fs');
fs.appendFileSync(__dirname + '/calls', JSON.stringify(process.argv.slice(2)) + '\\n');
const result = require('./answers.json')[process.argv[3]];
console.log('Warning: an update is available.');
console.log(JSON.stringify(result ? { status: 0, result } : { status: 1, message: 'No authorization found' }));`,
    );
    chmodSync(project.path('bin/sf'), 0o755);
    return { variables: { PATH: project.path('bin') } };
  }
  const calls = (project) => project.read('bin/calls').trim().split('\n').map(JSON.parse);

  test('of an older CLI gives the token with the URL', async () => {
    const { org, project } = await signedOut({ org: "o'brien uat" });
    await project.must('plan', withCli(project, { display: { instanceUrl: org.sim.url, accessToken: org.sim.token } }));
    expect(calls(project)).toEqual([['org', 'display', '--target-org', "o'brien uat", '--json']]);
  });

  test('of a newer CLI is asked for the token that it redacts, and again when it expires', async () => {
    const { org, project } = await signedOut({ org: 'uat' });
    const login = () =>
      withCli(project, {
        display: { instanceUrl: org.sim.url, accessToken: "[REDACTED] Use 'sf org auth show-access-token' to view" },
        auth: { accessToken: org.sim.token },
      });
    org.sim.intercept(({ path }) => {
      if (!path.includes('/query')) return;
      org.sim.intercept(undefined);
      org.sim.expireSessions();
      login();
    });
    await project.must('plan', login());
    expect(calls(project).map((args) => args[1])).toEqual(['display', 'auth', 'display', 'auth']);
  });

  test('that is missing says how to sign in, and variables win over it', async () => {
    const { org, project } = await signedOut({ org: 'uat' });
    const { variables } = withCli(project, {});
    expect((await project.run('plan', { variables })).stderr).toContain('sf org login web --alias uat');
    await project.must('plan', { variables: { ...variables, ...org.credentials('prod') } });
    expect(calls(project)).toHaveLength(1);
  });

  test.each(['uat; touch x', '$(touch x)', 'uat & calc', '%PATH%', '--help'])('named %s is never run', async (name) => {
    const { project } = await signedOut({ org: name });
    expect((await project.run('plan', withCli(project, {}))).code).toBe(1);
    expect(Object.keys(project.files())).not.toContain('bin/calls');
  });

  test('becomes an environment in a new project', async () => {
    const project = checkout({});
    const list = {
      sandboxes: [{ alias: 'Acme-UAT' }],
      scratchOrgs: [{ username: 'old@example.com', isExpired: true }],
    };
    project.write('new/.keep', '');
    const made = await project.json('-C new init', withCli(project, { list }));
    expect(made.environments).toEqual(['local', 'acme_uat']);
    expect(project.read('new/sfplan.yaml')).toContain('org: Acme-UAT');
  });
});

test('a sign-in that is refused for its scope names the one to add', async () => {
  const { org, project } = await signedOut();
  const respond = { status: 400, body: { error: 'invalid_grant', error_description: 'no valid scopes defined' } };
  org.sim.intercept(({ path }) => (path.endsWith('/oauth2/token') ? { respond } : undefined));
  const { code, stderr } = await project.run('plan', { variables: forProd(FLOWS['client credentials'](org.sim)) });
  expect([code, stderr]).toEqual([1, expect.stringContaining('the OAuth scope `api`')]);
});
