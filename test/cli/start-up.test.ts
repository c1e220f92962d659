import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sfplan } from '../support/bin.js';
import { ROOT, scratch } from '../support/world.js';

// Text that only one part of the program holds.
const MARKS = {
  simulator: 'SIMULATOR_ERROR',
  yaml: 'BLOCK_AS_IMPLICIT_KEY","',
  validatorErrors: 'missingProperty:',
  manifests: 'A manifest is a map that starts with',
};

async function partsRead(command, dir = join(ROOT, 'examples/revenue')) {
  const [spy, list] = ['spy.cjs', 'list.json'].map((name) => join(scratch(), name));
  const save = `require('node:fs').writeFileSync(${JSON.stringify(list)}, JSON.stringify(Object.keys(require.cache)))`;
  writeFileSync(spy, `process.on('exit', () => ${save});`);
  await sfplan(command, dir, {}, ['--require', spy]);
  const code = JSON.parse(readFileSync(list, 'utf8'))
    .map((file) => readFileSync(file, 'utf8'))
    .join('');
  return Object.keys(MARKS).filter((part) => code.includes(MARKS[part]));
}

test('a command reads only the parts of the program that it uses', async () => {
  expect(await partsRead('--help')).toEqual([]);
  expect(await partsRead('validate')).toEqual(['manifests']);
  const dir = scratch();
  await sfplan('init', dir);
  expect(await partsRead('plan', dir)).toContain('simulator');
  writeFileSync(join(dir, 'analytics/wrong.yaml'), 'kind: Report\n');
  expect(await partsRead('validate', dir)).toEqual(['yaml', 'validatorErrors', 'manifests']);
});
