// Builds dist/: the command, the library and the Action. Packages stay in node_modules.
// The code is split at each dynamic import, so a command reads only the files that it needs.
import { rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { pageScript } from './build/page-script.mjs';
import { precompiledValidators } from './build/validators.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: { cli: 'src/cli/bin.ts', index: 'src/index.ts', action: 'src/action/bin.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  // Half the bytes to parse at each start. Functions keep their names, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  packages: 'external',
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  plugins: [precompiledValidators, pageScript],
  logLevel: 'warning',
});
// Written last: scripts/ready.mjs takes its time for the build's.
writeFileSync('dist/sfplan.cjs', "#!/usr/bin/env node\nimport('./cli.js');\n", { mode: 0o755 });
