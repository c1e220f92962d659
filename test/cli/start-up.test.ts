import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sfplan } from '../support/bin.js';
import { ROOT, scratch } from '../support/world.js';

// Text that only one part of the program holds.
const MARKS = {
  simulator: 'SIMULATOR_ERROR',
  schemaCompiler: 'class Ajv ',
  yaml: 'class Lexer ',
  manifests: 'A manifest is a map that starts with',
};

async function partsRead(command, dir = join(ROOT, 'examples/revenue')) {
  // Coverage lists every file that ran, whether it was imported or required.
  const coverage = scratch();
  await sfplan(command, dir, { NODE_V8_COVERAGE: coverage });
  const code = readdirSync(coverage)
    .flatMap((file) => JSON.parse(readFileSync(join(coverage, file), 'utf8')).result)
    .filter(({ url }) => url.startsWith('file:'))
    .map(({ url }) => readFileSync(new URL(url), 'utf8'))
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
  expect(await partsRead('validate', dir)).toEqual(['yaml', 'manifests']);
});

test('packages that are reached through a link, as pnpm installs them, load while the output is a pipe', async () => {
  const [home, dir] = [scratch(), scratch()];
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(home, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(home, 'node_modules'), 'junction');
  await sfplan('init', dir);
  await sfplan('apply --auto-approve', dir);
  const args = [join(home, 'dist/sfplan.cjs'), 'uses', '--column', 'AMOUNT'];
  expect(execFileSync(process.execPath, args, { cwd: dir, env: {}, encoding: 'utf8' })).toContain('Address');
});
