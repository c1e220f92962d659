import { expect, test } from 'vitest';
import { namer } from '../../src/manifest/file-names.js';
import { checkout } from '../support/world.js';

test.each([
  [
    ['CON', 'nul.', 'Com¹', 'sfplan'],
    ['con-1', 'nul-1', 'com¹-1', 'sfplan-1'],
  ],
  [
    ['Deals', 'DEALS', 'deals!', '../Deals.'],
    ['deals', 'deals-2', 'deals-3', 'deals-4'],
  ],
  [
    ['❤️', '...', '\u3164', '⚠️ Late'],
    ['api', 'api-2', 'api-3', 'late'],
  ],
  [
    ['Maße', 'Masse', 'ılık', 'ilik'],
    ['maße', 'masse-2', 'ılık', 'ilik-2'],
  ],
  [
    ['Café', 'Cafe\u0301', 'बिक्री'],
    ['café', 'café-2', 'बिक्री'],
  ],
  [
    ['売'.repeat(200), 'x'.repeat(300)],
    ['売'.repeat(60), 'x'.repeat(60)],
  ],
])('the labels %j get names that every file system can hold together', (labels, expected) => {
  const names = namer(checkout({}).dir);
  expect(labels.map((label) => names.file('a', label, 'Api'))).toEqual(expected.map((name) => `a/${name}.yaml`));
});

test('a new name differs from an existing one by more than case, and is not one that git ignores', () => {
  const project = checkout({});
  project.write('a/Sales/Deals.YAML', '');
  project.write('.gitignore', 'logs\ncoverage/\nhidden/\n');
  const names = namer(project.dir);
  expect([
    names.file('a/sales', 'Deals', ''),
    names.directory('a', 'Logs', ''),
    names.directory('a', 'Coverage', ''),
    names.file('hidden', 'Deals', ''),
  ]).toEqual(['a/sales/deals-2.yaml', 'a/logs-2', 'a/coverage-2', 'hidden/deals.yaml']);
});
