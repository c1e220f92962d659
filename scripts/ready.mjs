// Installs and builds if need be, so that `npm start` and `npm test` work in a fresh clone. Uses only Node itself.
import { execFileSync, execSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { changedAt, isStale } from './build/stale.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio: ['ignore', 2, 2] });
}
if (process.argv.includes('--rebuild') || isStale('dist/sfplan.cjs')) {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: ['ignore', 2, 2] });
}
