// The bundles hold this in place of src/manifest/validators.ts.
import { createRequire } from 'node:module';

const fromDist = createRequire(__filename);
const validators = new Map();

function load(name) {
  const accepts = fromDist(`../validators/${name}.verdicts.cjs`);
  return function validate(value) {
    if (accepts(value)) return true;
    const explain = fromDist(`../validators/${name}.errors.cjs`);
    explain(value);
    validate.errors = explain.errors;
    return false;
  };
}

export function validatorFor(name) {
  if (!validators.has(name)) validators.set(name, load(name));
  return validators.get(name);
}
