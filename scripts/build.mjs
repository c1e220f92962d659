// Builds dist/: the bin, the library with its types, the Action, and the notices of what is bundled.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { generateDtsBundle } from 'dts-bundle-generator';
import { build, transformSync } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** Stands in for src/manifest/validators.ts, with every schema compiled ahead of time. */
function precompiledValidators() {
  const ajv = new Ajv({ ...readJson('src/manifest/ajv-options.json'), code: { source: true, esm: true } });
  const names = readdirSync('schemas').map((file) => file.replace('.schema.json', ''));
  for (const name of names) {
    const schema = readJson(`schemas/${name}.schema.json`);
    // That part is for editors: sfplan validates a manifest after its override is applied.
    delete schema.properties?.overrides;
    ajv.addSchema(schema, `${name}.schema.json`);
  }
  const used = names.filter((name) => !['common', 'manifest', 'simulator'].includes(name));
  // A schema's name need not be an identifier: report-type is not.
  const code = standalone(ajv, Object.fromEntries(used.map((name, i) => [`validatorOf${i}`, `${name}.schema.json`])));
  const all = used.map((name, i) => `${JSON.stringify(name)}: validatorOf${i}`).join(', ');
  const module = `${code}\nconst all = { ${all} };\nexport const validatorFor = (name) => all[name];`;
  // Reading this code is much of a short command's time, so it goes without what no message uses.
  const lean = module.replace(/schemaPath:"[^"]*",/g, '');
  // ajv copies all the errors so far for each new one, which takes seconds on a long list of wrong items.
  const linear = lean.replace(/vErrors\.concat\(([\w.]+)\)/g, '($1.forEach((found) => vErrors.push(found)), vErrors)');
  return transformSync(linear, { minify: true, format: 'esm' }).code;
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

const validators = precompiledValidators();
const COMMON = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  external: ['undici'],
  // yaml's Node build looks up a debug variable for every token. Its other build is the same code without that.
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  minifyWhitespace: true,
  minifySyntax: true,
  metafile: true,
  logLevel: 'warning',
  plugins: [
    {
      name: 'precompiled-validators',
      setup: ({ onLoad }) =>
        onLoad({ filter: /manifest[\\/]validators\.ts$/ }, () => ({ contents: validators, resolveDir: '.' })),
    },
  ],
};

rmSync('dist', { recursive: true, force: true });
await build({
  ...COMMON,
  entryPoints: { index: 'src/index.ts', action: 'src/action/bin.ts' },
  format: 'esm',
  splitting: true,
  chunkNames: 'chunks/[name]-[hash]',
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url), __filename = import.meta.url;",
  },
});
// One CommonJS file starts sooner than many modules, and still runs a module's code only when it is imported.
const { metafile } = await build({
  ...COMMON,
  entryPoints: { sfplan: 'src/cli/launch.ts', cli: 'src/cli/bin.ts' },
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  supported: { 'dynamic-import': false },
});
chmodSync('dist/sfplan.cjs', 0o755);
writeFileSync('dist/THIRD_PARTY_NOTICES.txt', notices(Object.keys(metafile.inputs)));

// The bytecode holds the functions that have run, so it is saved after a command.
const SAVE_BYTECODE = `const { script } = require('./dist/sfplan.cjs');
process.on('exit', () => require('node:fs').writeFileSync('dist/cli.bytecode', script.createCachedData()));`;
execFileSync(process.execPath, ['-e', SAVE_BYTECODE, 'sfplan', 'validate', '-C', 'examples/revenue']);

// One file with only what the exports need, so that a user's compiler never looks for a package that is bundled.
const [types] = generateDtsBundle(
  [{ filePath: 'src/index.ts', output: { exportReferencedTypes: false, noBanner: true } }],
  { preferredConfigPath: 'tsconfig.json' },
);
writeFileSync('dist/index.d.ts', types);
