import { readFileSync } from 'node:fs';
import { SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';
import { inWords } from '../core/words.js';
import { secureOrigin } from './wire.js';

export type Credentials =
  | { flow: 'token'; url: string; token: string }
  | { flow: 'client'; url: string; clientId: string; clientSecret: string }
  | { flow: 'jwt'; url: string; audience?: string; clientId: string; username: string; privateKey: string }
  | { flow: 'refresh'; url: string; clientId: string; clientSecret: string; refreshToken: string }
  | { flow: 'cli'; org: string };

/** Each of these is a way to sign in. */
const SECRETS = ['AUTH_URL', 'ACCESS_TOKEN', 'CLIENT_SECRET', 'PRIVATE_KEY', 'PRIVATE_KEY_FILE'] as const;
const NAMES = ['INSTANCE_URL', 'LOGIN_URL', 'CLIENT_ID', 'USERNAME', ...SECRETS] as const;
type Name = (typeof NAMES)[number];

export const variablePrefix = (environment: string): string => `SFPLAN_${environment.toUpperCase()}_`;

function refuse(message: string): never {
  throw new SfplanError('credentials', message);
}

/** The credentials in the environment's variables; undefined when it has none. */
export function credentialsFrom(variables: Host['variables'], environment: string): Credentials | undefined {
  const prefix = variablePrefix(environment);
  const get = (name: Name): string => variables[prefix + name]?.trim() ?? '';
  const given = NAMES.filter(get);
  if (given.length === 0) return undefined;
  const named = (names: readonly Name[]): string[] => names.map((name) => prefix + name);
  const listed = (names: readonly Name[], joiner = 'and'): string => inWords(named(names), joiner);
  const need = (...names: Name[]): void => {
    const missing = names.filter((name) => !get(name));
    if (missing.length > 0) refuse(`The credentials for ${environment} are incomplete: set ${listed(missing)}.`);
  };
  const url = (name: Name): string => secureOrigin(get(name), prefix + name);

  const secretsGiven = SECRETS.filter(get);
  if (secretsGiven.length > 1) refuse(`${listed(secretsGiven)} are different ways to sign in. Set only one.`);

  if (get('AUTH_URL')) return fromAuthUrl(get('AUTH_URL'), `${prefix}AUTH_URL`);
  if (get('ACCESS_TOKEN')) {
    need('INSTANCE_URL');
    if (!/^[\x21-\x7e]+$/.test(get('ACCESS_TOKEN')))
      refuse(`${prefix}ACCESS_TOKEN holds characters that no token has.`);
    return { flow: 'token', url: url('INSTANCE_URL'), token: get('ACCESS_TOKEN') };
  }
  if (get('CLIENT_SECRET')) {
    need('INSTANCE_URL', 'CLIENT_ID');
    return { flow: 'client', url: url('INSTANCE_URL'), clientId: get('CLIENT_ID'), clientSecret: get('CLIENT_SECRET') };
  }
  if (get('PRIVATE_KEY') || get('PRIVATE_KEY_FILE')) {
    const at = get('LOGIN_URL') ? 'LOGIN_URL' : 'INSTANCE_URL';
    need(at, 'CLIENT_ID', 'USERNAME');
    return {
      flow: 'jwt',
      url: url(at),
      audience: at === 'LOGIN_URL' ? url(at) : undefined,
      clientId: get('CLIENT_ID'),
      username: get('USERNAME'),
      // CI systems often hold a key on one line, with \n written out.
      privateKey: get('PRIVATE_KEY').replaceAll('\\n', '\n') || readKey(get('PRIVATE_KEY_FILE'), prefix),
    };
  }
  const wanted: Name[] = get('USERNAME')
    ? ['PRIVATE_KEY', 'PRIVATE_KEY_FILE']
    : get('CLIENT_ID')
      ? ['CLIENT_SECRET', 'PRIVATE_KEY']
      : ['ACCESS_TOKEN', 'CLIENT_SECRET', 'PRIVATE_KEY'];
  return refuse(
    `The credentials for ${environment} are incomplete: beside ${listed(given)}, set ${listed(wanted, 'or')}.`,
  );
}

function readKey(file: string, prefix: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    // The value is not shown: people put the key itself here by mistake.
    return refuse(`${prefix}PRIVATE_KEY_FILE does not name a file that can be read.`);
  }
}

function fromAuthUrl(text: string, variable: string): Credentials {
  const [, clientId, clientSecret = '', refreshToken, host] =
    /^force:\/\/([^:]+):([^:]*):(.+)@([^@]+)$/.exec(text) ?? [];
  if (!clientId || !refreshToken || !host) {
    return refuse(`${variable} must read force://clientId:clientSecret:refreshToken@host.`);
  }
  const url = secureOrigin(host.includes('://') ? host : `https://${host}`, `The host in ${variable}`);
  return { flow: 'refresh', url, clientId, clientSecret, refreshToken };
}
