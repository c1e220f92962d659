// The direction of imports, and what may know of kinds.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { KINDS } from '../../src/kinds/index.js';
import { ROOT } from '../support/world.js';

const SOURCES = readdirSync(join(ROOT, 'src'), { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({ path, text: readFileSync(join(ROOT, 'src', path), 'utf8') }));

const IMPORTS = SOURCES.flatMap(({ path, text }) =>
  [...text.matchAll(/(?:^(?:import|export|\})[^\n']* from |^import |\bimport\()'([^']+)'/gm)].map(([, named]) => ({
    from: path,
    to: named.startsWith('.') ? posix.join(posix.dirname(path), named) : `package:${named}`,
  })),
);

const top = (path) => path.split('/')[0];

/** Each folder may import only those before it. */
const LAYERS = [
  'core',
  'text',
  'git',
  'fields',
  'xml',
  'salesforce',
  'kinds',
  'transport',
  'manifest',
  'dx',
  'ledger',
  'simulator',
  'engine',
  'render',
  'cli',
  'action',
  'index.ts',
];

test('every top-level folder imports only those below it', () => {
  expect([...new Set(SOURCES.map(({ path }) => top(path)))].filter((name) => !LAYERS.includes(name))).toEqual([]);
  expect(IMPORTS.length).toBeGreaterThan(SOURCES.length);
  expect(IMPORTS.filter(({ from, to }) => LAYERS.indexOf(top(to)) > LAYERS.indexOf(top(from)))).toEqual([]);
});

test('no files import each other in a circle, not even for a type', () => {
  const cleared = new Set();
  const circles = [];
  function follow(path, trail) {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path].join(' > '));
    else if (!cleared.has(path)) {
      for (const { from, to } of IMPORTS) if (from === path) follow(to.replace(/\.js$/, '.ts'), [...trail, path]);
      cleared.add(path);
    }
  }
  for (const { path } of SOURCES) follow(path, []);
  expect(circles).toEqual([]);
});

test('core imports nothing outside itself', () => {
  expect(IMPORTS.filter(({ from, to }) => top(from) === 'core' && top(to) !== 'core')).toEqual([]);
});

test('the simulator shares no code with the client', () => {
  expect(
    IMPORTS.filter(({ from, to }) => top(from) === 'simulator' && top(to) !== 'simulator' && LAYERS.includes(top(to))),
  ).toEqual([]);
});

test('the rules, planning and applying import no kind, and compare nothing with the name of one', () => {
  const generic = SOURCES.filter(
    ({ path }) => /^(core|engine\/(plan|apply))[/.]/.test(path) && path !== 'core/address.ts',
  );
  expect(generic.length).toBeGreaterThan(30);
  const isGeneric = (file) => generic.some(({ path }) => path === file);
  // A share is no kind: it belongs to its folder, and the engine plans it.
  expect(IMPORTS.filter(({ from, to }) => isGeneric(from) && /^kinds\/(?!share\/)[^/]+\//.test(to))).toEqual([]);
  // As in `kind.name === 'report'`, `case 'Report':` and `address.startsWith('report/')`.
  const name = new RegExp(`['"\`](${KINDS.map(({ name }) => name.replace('-', '-?')).join('|')})(['"\`]|/)`, 'i');
  const withoutComments = (text) => text.replace(/^\s*(\/\/|\/?\*).*/gm, '');
  expect(generic.filter(({ text }) => name.test(withoutComments(text))).map(({ path }) => path)).toEqual([]);
});

test('the engine has six files or fewer at its top', () => {
  expect(SOURCES.filter(({ path }) => /^engine\/[^/]+$/.test(path)).length).toBeLessThanOrEqual(6);
});
