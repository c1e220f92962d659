import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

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

const common = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig(({ mode }) => ({
  test: {
    env: mode === 'deep' ? { SFPLAN_DEEP: '1' } : {},
    maxWorkers: '100%',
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
          setupFiles: 'test/support/light-fetch.ts',
          server: { deps: { external: [/\/\.compiled\//] } },
          // Stories make much short-lived garbage.
          execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32'],
        },
      },
      { test: { ...common, name: 'isolated', include: isolated } },
    ],
  },
}));
