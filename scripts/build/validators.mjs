// Each schema compiled ahead of time, as a module of its own: a command loads only those that it meets.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';

// No command validates against these.
const UNUSED = ['common', 'manifest', 'simulator'];

const readJson = (path, reviver) => JSON.parse(readFileSync(path, 'utf8'), reviver);
const withoutProse = (key, value) => (key === 'description' && typeof value === 'string' ? undefined : value);

export function buildValidators(outdir) {
  mkdirSync(outdir, { recursive: true });
  const ajv = new Ajv({ ...readJson('src/manifest/ajv-options.json'), code: { source: true } });
  const names = readdirSync('schemas').map((file) => file.replace('.schema.json', ''));
  for (const name of names) {
    const schema = readJson(`schemas/${name}.schema.json`, withoutProse);
    // That part is for editors: sfplan validates a manifest after its override is applied.
    delete schema.properties?.overrides;
    ajv.addSchema(schema, `${name}.schema.json`);
  }
  for (const name of names.filter((one) => !UNUSED.includes(one))) {
    // ajv copies all the errors so far for each new one, which takes seconds on a long list of wrong items.
    const contents = standalone(ajv, ajv.getSchema(`${name}.schema.json`)).replace(
      /vErrors\.concat\(([\w.]+)\)/g,
      '($1.forEach((found) => vErrors.push(found)), vErrors)',
    );
    writeFileSync(`${outdir}/${name}.cjs`, contents);
  }
}

const LOADER = `import { createRequire } from 'node:module';
export const validatorFor = (name) => createRequire(import.meta.url)('./validators/' + name + '.cjs');`;

/** An esbuild plugin that loads those modules in place of src/manifest/validators.ts. */
export const precompiledValidators = {
  name: 'precompiled-validators',
  setup: ({ onLoad }) => onLoad({ filter: /manifest[\\/]validators\.ts$/ }, () => ({ contents: LOADER })),
};
