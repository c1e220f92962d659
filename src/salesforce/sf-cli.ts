import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import spawn from 'cross-spawn';
import { SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';
import { asObject, asObjects, asText, type JsonObject, parseJson } from '../core/json.js';
import { secureOrigin, type Wire } from './wire.js';

const TIMEOUT_MS = 60_000;

// On Windows `sf` is a batch file, which only a shell can run. cross-spawn escapes for it,
// and a name that a shell or the CLI could read as anything else is refused before that.
const ORG_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_.@+' -]*$/u;

const isOrgName = (name: string): boolean => ORG_NAME.test(name);

async function sf(host: Host, args: string[]): Promise<JsonObject> {
  const env = { ...host.variables, NO_COLOR: '1', FORCE_COLOR: '0' };
  const child = spawn('sf', [...args, '--json'], { env, stdio: ['ignore', 'pipe', 'ignore'] });
  // spawn's own timeout would keep the process alive to its end when there is no `sf` to start.
  setTimeout(() => child.kill(), TIMEOUT_MS).unref();
  const [output] = await Promise.all([text(child.stdout as Readable), once(child, 'close')]).catch(() => {
    const message = 'The Salesforce CLI (sf) is not on PATH. Install it, or sign in with SFPLAN_ variables.';
    throw new SfplanError('credentials', message);
  });
  // Update notices can come before the JSON.
  return asObject(parseJson(output.slice(output.indexOf('{'), output.lastIndexOf('}') + 1)));
}

const usable = (token: string | undefined): token is string =>
  token !== undefined && /^[\x21-\x7e]+$/.test(token) && !/redacted|hidden|^\*+$/i.test(token);

export async function sessionFromCli({ host, secrets }: Wire, org: string): Promise<{ url: string; token: string }> {
  if (!isOrgName(org)) {
    throw new SfplanError('credentials', `org: ${JSON.stringify(org)} is not an alias or a username.`);
  }
  const fail = (answer: JsonObject): never => {
    const reason = secrets.hide(asText(answer.message) ?? 'it gave no access token');
    const message = `The Salesforce CLI has no session for ${org}: ${reason}. Sign in with: sf org login web --alias ${org}`;
    throw new SfplanError('credentials', message);
  };
  const display = await sf(host, ['org', 'display', '--target-org', org]);
  const url = secureOrigin(asText(asObject(display.result).instanceUrl) ?? fail(display), `The instance URL of ${org}`);
  const shown = asText(asObject(display.result).accessToken);
  if (usable(shown)) return { url, token: shown };
  // Newer versions redact the token, and have this command for it.
  const answer = await sf(host, ['org', 'auth', 'show-access-token', '--target-org', org]);
  const token = asText(asObject(answer.result).accessToken);
  return usable(token) ? { url, token } : fail(answer);
}

/** The alias, or else the username, of each login; none when the CLI is not installed. */
export async function cliLogins(host: Host): Promise<string[]> {
  const answer = await sf(host, ['org', 'list', '--skip-connection-status']).catch((): JsonObject => ({}));
  const logins = Object.values(asObject(answer.result)).flatMap(asObjects);
  const names = logins
    .filter((login) => !login.isExpired)
    .flatMap((login) => asText(login.alias) ?? asText(login.username) ?? []);
  return [...new Set(names)].filter(isOrgName);
}
