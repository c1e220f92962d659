import fc from 'fast-check';
import { expect, test } from 'vitest';
import { surelyMatches } from '../../src/manifest/quick-check.js';
import { resolve, SCHEMAS } from '../../src/manifest/schemas.js';
import { validatorFor } from '../../src/manifest/validators.js';

const SCALARS = [
  '',
  'A',
  'a_b',
  '${a}',
  '62.0',
  'x'.repeat(41),
  '😀'.repeat(40),
  'x'.repeat(256),
  true,
  null,
  -1,
  0,
  1,
  1.5,
  49,
  Number.POSITIVE_INFINITY,
];
const anything = fc.constantFrom(...SCALARS, [], {}, ['A'], { valueOf: 'A' }, Array(101).fill('A'));

/** Values that mostly follow a schema, with a slip here and there. */
function near(written, root, depth = 0) {
  const schema = resolve(written, root);
  if (!schema || depth > 4) return anything;
  const child = (part) => near(part, root, depth + 1);
  const [type] = [schema.type]
    .flat()
    .filter(
      (name, _, all) =>
        all.length === 1 ||
        ['object', 'array'].includes(name) ||
        !all.some((other) => ['object', 'array'].includes(other)),
    );
  const { overrides: _, ...properties } = schema.properties ?? {};
  const { required = [] } = schema;
  const usual = () => {
    if (schema.enum) return fc.constantFrom(...schema.enum);
    if (type === 'array') return fc.array(child(schema.items), { minLength: 1, maxLength: 2 });
    if (type !== 'object') return fc.constant({ integer: 1, number: 1, boolean: true }[type] ?? 'a');
    if (!schema.properties)
      return fc.dictionary(fc.constantFrom('a', 'B 1'), child(schema.additionalProperties), {
        minKeys: 1,
        maxKeys: 1,
        noNullPrototype: true,
      });
    const children = Object.fromEntries(Object.entries(properties).map(([key, part]) => [key, child(part)]));
    return fc.subarray(Object.keys(children), { maxLength: Math.min(3, Object.keys(children).length) }).chain((keys) =>
      fc.record(Object.fromEntries([...required, ...keys].map((key) => [key, children[key]])), {
        noNullPrototype: true,
      }),
    );
  };
  return fc.oneof({ arbitrary: usual(), weight: 9 }, { arbitrary: anything, weight: 1 });
}

test.each(Object.keys(SCHEMAS).filter((name) => !['common', 'manifest'].includes(name)))(
  'the quick check and ajv agree on a %s',
  (name) => {
    const documents = fc.sample(near(SCHEMAS[name], SCHEMAS[name]), { seed: 1, numRuns: 2000 });
    const validate = validatorFor(name);
    expect(documents.filter((document) => surelyMatches(name, document) !== validate(document))).toEqual([]);
    const valid = documents.filter((document) => validate(document)).length;
    expect([valid > 200, valid < 1800]).toEqual([true, true]);
  },
);
