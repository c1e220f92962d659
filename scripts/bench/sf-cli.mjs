// The Salesforce CLI as a client of a simulator. scripts/install-sf-cli.mjs installs it.
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The CLI's executable, or undefined where there is none. */
export const SF_CLI = process.env.SFPLAN_SF_CLI || undefined;

/** Keeps the CLI from talking to anything but the org that it is given. */
const QUIET = {
  SF_DISABLE_TELEMETRY: 'true',
  SF_AUTOUPDATE_DISABLE: 'true',
  SF_SKIP_NEW_VERSION_CHECK: 'true',
  SF_DISABLE_DNS_CHECK: 'true',
  SF_DISABLE_LOG_FILE: 'true',
  SF_USE_GENERIC_UNIX_KEYCHAIN: 'true',
};

/**
 * A CLI with a home and an empty DX project of its own, both below `dir`. It inherits no settings and no sign-ins.
 * Its commands are asynchronous, so a simulator in the same process can answer them.
 */
export function salesforceCli(dir) {
  const [home, project] = [join(dir, 'home'), join(dir, 'project')];
  mkdirSync(home, { recursive: true });
  mkdirSync(join(project, 'force-app'), { recursive: true });
  const settings = { packageDirectories: [{ path: 'force-app', default: true }], sourceApiVersion: '68.0' };
  writeFileSync(join(project, 'sfdx-project.json'), JSON.stringify(settings));

  /** Gives what the command prints with --json, whose `status` is 0 on success. */
  function attempt(args, variables = {}) {
    const env = { PATH: process.env.PATH, HOME: home, ...QUIET, ...variables };
    return new Promise((resolve, reject) => {
      execFile(SF_CLI, [...args, '--json'], { cwd: project, env, maxBuffer: 2 ** 28 }, (error, stdout, stderr) => {
        try {
          resolve(JSON.parse(stdout));
        } catch {
          reject(new Error(`sf ${args.join(' ')} printed no JSON: ${stderr || stdout || error?.message}`));
        }
      });
    });
  }

  /** Gives the command's result, and throws if it failed. */
  async function run(args, variables = {}) {
    const output = await attempt(args, variables);
    if (output.status !== 0) throw new Error(`sf ${args.join(' ')} failed: ${JSON.stringify(output).slice(0, 2000)}`);
    return output.result;
  }

  /** The CLI knows an org by its username, so give each simulator its own `usernameSuffix`. */
  function signIn(alias, { url, token }) {
    if (new URL(url).hostname !== '127.0.0.1') throw new Error(`${url} is not a simulator.`);
    const args = ['org', 'login', 'access-token', '--instance-url', url, '--alias', alias, '--no-prompt'];
    return run(args, { SF_ACCESS_TOKEN: token });
  }

  return { project, attempt, run, signIn };
}
