// Each schema compiled ahead of time, as a module of its own: a command loads only those that it meets.
import { readdirSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import standalone from 'ajv/dist/standalone/index.js';
import { buildSync } from 'esbuild';

// No command validates against these.
const UNUSED = ['common', 'manifest', 'simulator'];

const readJson = (path, reviver) => JSON.parse(readFileSync(path, 'utf8'), reviver);
const withoutProse = (key, value) => (key === 'description' && typeof value === 'string' ? undefined : value);

// Code with no brace in it, outside strings.
const FLAT = String.raw`(?:"(?:\\.|[^"\\])*"|[^{}"])*`;
const ERROR_OBJECT = new RegExp(String.raw`\{instancePath${FLAT},params:\{${FLAT}\}${FLAT}\}`, 'g');

/** Reading this code is much of a short command's time, so a valid document meets only a form that says yes or no. */
const FORMS = {
  verdicts: { options: { allErrors: false }, trim: (code) => code.replace(ERROR_OBJECT, '0') },
  errors: {
    options: {},
    // ajv copies all the errors so far for each new one, which takes seconds on a long list of wrong items.
    trim: (code) =>
      code.replace(/vErrors\.concat\(([\w.]+)\)/g, '($1.forEach((found) => vErrors.push(found)), vErrors)'),
  },
};

export function buildValidators(outdir) {
  const names = readdirSync('schemas').map((file) => file.replace('.schema.json', ''));
  for (const [form, { options, trim }] of Object.entries(FORMS)) {
    const ajv = new Ajv({ ...readJson('src/manifest/ajv-options.json'), ...options, code: { source: true } });
    for (const name of names) {
      const schema = readJson(`schemas/${name}.schema.json`, withoutProse);
      // That part is for editors: sfplan validates a manifest after its override is applied.
      delete schema.properties?.overrides;
      ajv.addSchema(schema, `${name}.schema.json`);
    }
    for (const name of names.filter((one) => !UNUSED.includes(one))) {
      buildSync({
        stdin: { contents: trim(standalone(ajv, ajv.getSchema(`${name}.schema.json`))), resolveDir: '.' },
        outfile: `${outdir}/${name}.${form}.cjs`,
        bundle: true,
        platform: 'node',
        minify: true,
      });
    }
  }
}
