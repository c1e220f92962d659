// Compiles src/ into .compiled/, file for file, once before each run of the tests.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { pageScript } from '../../scripts/build/page-script.mjs';

export async function setup({ config: { root } }) {
  rmSync(join(root, '.compiled'), { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints: ['src/**/*.ts', 'src/**/*.json'],
    outdir: '.compiled',
    loader: { '.json': 'copy' },
    sourcemap: 'inline',
    plugins: [pageScript],
    logLevel: 'warning',
  });
}
