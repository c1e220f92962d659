// Builds dist/: the bin and the library as one split bundle, their types, and the notices of what is bundled.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { generateDtsBundle } from 'dts-bundle-generator';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Stands in for src/manifest/validators.ts, with every schema compiled ahead of time. */
function precompiledValidators() {
  const ajv = new Ajv({ ...readJson('src/manifest/ajv-options.json'), code: { source: true, esm: true } });
  const names = readdirSync('schemas').map((file) => file.replace('.schema.json', ''));
  for (const name of names) ajv.addSchema(readJson(`schemas/${name}.schema.json`), `${name}.schema.json`);
  const used = names.filter((name) => !['common', 'manifest', 'simulator'].includes(name));
  const code = standalone(ajv, Object.fromEntries(used.map((name) => [name, `${name}.schema.json`])));
  return `${code}\nconst all = { ${used.join(', ')} };\nexport const validatorFor = (name) => all[name];`;
}

function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'));
}

function notices(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const texts = [...packages].sort().map((dir) => {
    const { name, version, license } = readJson(join(dir, 'package.json'));
    const file = readdirSync(dir).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(dir, file), 'utf8') : ''}`;
  });
  return `These packages are bundled in this folder.\n\n${texts.join(`\n${'-'.repeat(72)}\n\n`)}`;
}

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: { sfplan: 'src/cli/bin.ts', index: 'src/index.ts', action: 'src/cli/action.ts' },
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: ['undici'],
  // yaml's Node build looks up a debug variable for every token. Its other build is the same code without that.
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  logLevel: 'warning',
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url), __filename = import.meta.url;",
  },
  plugins: [
    {
      name: 'precompiled-validators',
      setup: ({ onLoad }) =>
        onLoad({ filter: /manifest[\\/]validators\.ts$/ }, () => ({
          contents: precompiledValidators(),
          resolveDir: '.',
        })),
    },
  ],
});
chmodSync('dist/sfplan.js', 0o755);
writeFileSync('dist/THIRD_PARTY_NOTICES.txt', notices(Object.keys(metafile.inputs)));

// One file with only what the exports need, so that a user's compiler never looks for a package that is bundled.
const [types] = generateDtsBundle(
  [{ filePath: 'src/index.ts', output: { exportReferencedTypes: false, noBanner: true } }],
  { preferredConfigPath: 'tsconfig.json' },
);
writeFileSync('dist/index.d.ts', types);
