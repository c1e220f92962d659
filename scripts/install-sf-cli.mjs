// Installs the Salesforce CLI in a cache outside the project, and prints the path to set SFPLAN_SF_CLI to.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

// With this jsforce, this release runs on Node 20.
const MANIFEST = JSON.stringify({
  private: true,
  dependencies: { '@salesforce/cli': '2.146.3' },
  overrides: { '@jsforce/jsforce-node': '3.10.16' },
});

const dir = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'sfplan-ci', 'sf');
const executable = join(dir, 'node_modules', '.bin', 'sf');
// Written last, so that an install that was cut short is done again.
const receipt = join(dir, 'installed.json');

if (!existsSync(executable) || !existsSync(receipt) || readFileSync(receipt, 'utf8') !== MANIFEST) {
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, 'package.json'), MANIFEST);
  execSync('npm install --ignore-scripts --no-audit --no-fund --loglevel=error', { cwd: dir, stdio: ['ignore', 2, 2] });
  writeFileSync(receipt, MANIFEST);
}
console.log(executable);
