// The schemas, compiled ahead of time: compiling them takes longer than most commands do.
import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { transformSync } from 'esbuild';

// No command validates against these.
const UNUSED = ['common', 'manifest', 'simulator'];

const readJson = (path, reviver) => JSON.parse(readFileSync(path, 'utf8'), reviver);
const withoutProse = (key, value) => (key === 'description' && typeof value === 'string' ? undefined : value);

function validatorsModule() {
  const ajv = new Ajv({ ...readJson('src/manifest/ajv-options.json'), code: { source: true, esm: true } });
  const names = readdirSync('schemas').map((file) => file.replace('.schema.json', ''));
  for (const name of names) {
    const schema = readJson(`schemas/${name}.schema.json`, withoutProse);
    // That part is for editors: sfplan validates a manifest after its override is applied.
    delete schema.properties?.overrides;
    ajv.addSchema(schema, `${name}.schema.json`);
  }
  const used = names.filter((name) => !UNUSED.includes(name));
  const code = standalone(ajv, Object.fromEntries(used.map((name, i) => [`validator${i}`, `${name}.schema.json`])))
    // ajv copies all the errors so far for each new one, which takes seconds on a long list of wrong items.
    .replace(/vErrors\.concat\(([\w.]+)\)/g, '($1.forEach((found) => vErrors.push(found)), vErrors)')
    // No message uses schemaPath, which is a third of the code.
    .replace(/schemaPath:"[^"]*",/g, '')
    // Even in a module, ajv reaches for its helpers with require.
    .replaceAll('require("ajv/dist/runtime/ucs2length")', 'ucs2length');
  const text = `import ucs2length from 'ajv/dist/runtime/ucs2length.js';
${code}
const VALIDATORS = { ${used.map((name, i) => `'${name}': validator${i}`).join(', ')} };
export const validatorFor = (name) => VALIDATORS[name];`;
  // These are half of what `validate` has to parse, and no stack trace needs their names.
  return transformSync(text, { minify: true, format: 'esm' }).code;
}

/** An esbuild plugin that puts them in place of src/manifest/validators.ts. */
export const precompiledValidators = {
  name: 'precompiled-validators',
  setup: ({ onLoad }) => onLoad({ filter: /manifest[\\/]validators\.ts$/ }, () => ({ contents: validatorsModule() })),
};
