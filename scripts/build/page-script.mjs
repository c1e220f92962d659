// The catalogue's page runs TypeScript from src/ in the reader's browser, so the command must carry it as text.
import { dirname, join } from 'node:path';
import { build } from 'esbuild';

const ENTRY = `import { appOf } from './app.js';
import { start } from './browser.js';
start(appOf);`;

async function bundled(directory) {
  const { outputFiles } = await build({
    stdin: { contents: ENTRY, resolveDir: join(directory, 'page') },
    bundle: true,
    minify: true,
    write: false,
    format: 'iife',
    target: 'es2022',
    logLevel: 'warning',
  });
  return outputFiles[0].text;
}

/** An esbuild plugin that gives src/render/html/catalog/script.ts its value. */
export const pageScript = {
  name: 'page-script',
  setup: ({ onLoad }) =>
    onLoad({ filter: /catalog[\\/]script\.ts$/ }, async ({ path }) => ({
      contents: `export const SCRIPT = ${JSON.stringify(await bundled(dirname(path)))};`,
    })),
};
