import { existsSync, readdirSync, readFileSync, statfsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const root = dirname(fileURLToPath(import.meta.url));

// A file that replaces a module, or patches node:http with nock, would spoil a shared worker.
const isolated = readdirSync(join(root, 'test'), { recursive: true })
  .map((file) => `test/${file.replaceAll(sep, '/')}`)
  .filter((file) => file.endsWith('.test.ts') && /vi\.mock\(|from 'nock'/.test(readFileSync(join(root, file), 'utf8')));

// Node runs src/ as test/support/compile.mjs compiled it, which is much faster than through Vite's module runner.
const compiledSource = {
  name: 'compiled-source',
  enforce: 'pre',
  resolveId(id, importer) {
    const path = id.startsWith('.') && importer ? relative(root, resolve(dirname(importer), id)) : '';
    return path.startsWith(`src${sep}`) ? join(root, '.compiled', relative('src', path)) : undefined;
  },
};

// The stories write many small files, which is a sixth faster in memory. Set TMPDIR to keep them elsewhere.
const MEMORY = '/dev/shm';
const hasRoom = (dir) => existsSync(dir) && statfsSync(dir).bavail * statfsSync(dir).bsize > 2 ** 30;
if (hasRoom(MEMORY)) process.env.TMPDIR ??= MEMORY;

// A shared worker is replaced, and starts cold, whenever it meets an isolated file, so those go first. Then come the
// long files, so that no worker is left with one at the end. Playwright goes last: it slows every later promise.
const FIRST = /\/(package|switches|crash|calls|pipelines|cli)\.test\.ts$/;
const LAST = /\/render\/(html|catalog)\.test\.ts$/;
const turnOf = ({ project, moduleId }) =>
  project.name === 'isolated' ? 0 : FIRST.test(moduleId) ? 1 : LAST.test(moduleId) ? 3 : 2;

class InTurn extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => turnOf(a) - turnOf(b));
  }
}

const common = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig(({ mode }) => ({
  test: {
    env: mode === 'deep' ? { SFPLAN_DEEP: '1' } : {},
    maxWorkers: '100%',
    sequence: { sequencer: InTurn },
    projects: [
      {
        plugins: [compiledSource],
        test: {
          ...common,
          name: 'shared',
          include: ['test/**/*.test.ts'],
          exclude: isolated,
          isolate: false,
          globalSetup: 'test/support/compile.mjs',
          setupFiles: ['test/support/light-fetch.ts', 'test/support/light-git.ts'],
          server: { deps: { external: [/\/\.compiled\//] } },
          // Stories make much short-lived garbage, and run too little of any function to repay inlining it.
          execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32', '--no-turbo-inlining'],
        },
      },
      { test: { ...common, name: 'isolated', include: isolated } },
    ],
  },
}));
