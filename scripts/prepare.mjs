// Builds the package with its types. An install from git runs this twice, and the second time finds it done.
import { execSync } from 'node:child_process';
import { isStale } from './build/stale.mjs';

if (isStale('dist/types/index.d.ts')) execSync('node scripts/build.mjs && npm run build:types', { stdio: 'inherit' });
