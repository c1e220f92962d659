// Builds dist/: the bin, the library with its types, the Action, and the notices of what is bundled.
// The code is split at each dynamic import, so a command reads only the files that it needs.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { generateDtsBundle } from 'dts-bundle-generator';
import { build } from 'esbuild';
import { lazyCommonJs } from './build/lazy-commonjs.mjs';
import { notices } from './build/notices.mjs';
import { buildValidators } from './build/validators.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const OUTPUT = {
  platform: 'node',
  target: 'node20.19',
  minifyWhitespace: true,
  minifySyntax: true,
  logLevel: 'warning',
};

// yaml's Node build looks up a debug variable for every token. Its other build is the same code without that.
const YAML = './node_modules/yaml/browser/index.js';

const bundle = (options) =>
  build({
    ...OUTPUT,
    bundle: true,
    format: 'esm',
    splitting: true,
    external: ['undici'],
    alias: { yaml: YAML },
    metafile: true,
    plugins: [
      {
        name: 'precompiled-validators',
        setup: ({ onLoad }) =>
          onLoad({ filter: /manifest[\\/]validators\.ts$/ }, () => ({
            contents: readFileSync('scripts/build/load-validator.mjs'),
          })),
      },
    ],
    ...options,
  });

rmSync('dist', { recursive: true, force: true });
buildValidators('dist/validators');

await bundle({
  entryPoints: { index: 'src/index.ts', action: 'src/action/bin.ts' },
  outdir: 'dist/lib',
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url), __filename = import.meta.url;",
  },
});
writeFileSync('dist/index.js', "export * from './lib/index.js';\n");
writeFileSync('dist/action.js', "import './lib/action.js';\n");

const { outputFiles, metafile } = await bundle({
  // As an entry, yaml gets a file of its own, which a project of simple documents never needs.
  entryPoints: { bin: 'src/cli/bin.ts', yaml: YAML },
  outdir: 'dist/cli',
  outExtension: { '.js': '.cjs' },
  write: false,
});
mkdirSync('dist/cli');
for (const { path, text } of outputFiles) writeFileSync(path, await lazyCommonJs(text, OUTPUT));
writeFileSync('dist/sfplan.cjs', "#!/usr/bin/env node\nrequire('./cli/bin.cjs');\n", { mode: 0o755 });
writeFileSync('dist/THIRD_PARTY_NOTICES.txt', notices([...Object.keys(metafile.inputs), 'node_modules/ajv']));

// One file with only what the exports need, so that a user's compiler never looks for a package that is bundled.
const [types] = generateDtsBundle(
  [{ filePath: 'src/index.ts', output: { exportReferencedTypes: false, noBanner: true } }],
  { preferredConfigPath: 'tsconfig.json' },
);
writeFileSync('dist/index.d.ts', types);
