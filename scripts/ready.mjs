// Installs and builds if need be, so that `npm start` and `npm test` work in a fresh clone. Uses only Node itself.
import { execFileSync, execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const below = (dir) => readdirSync(dir, { recursive: true }).map((name) => join(dir, name));

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: ['ignore', 2, 2] });
}
const inputs = [
  'package.json',
  'package-lock.json',
  'scripts/build.mjs',
  ...below('scripts/build'),
  ...below('src'),
  ...below('schemas'),
];
const builtAt = changedAt('dist/sfplan.cjs');
if (process.argv.includes('--rebuild') || inputs.some((path) => changedAt(path) > builtAt)) {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: ['ignore', 2, 2] });
}
