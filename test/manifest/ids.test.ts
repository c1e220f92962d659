import { expect, test } from 'vitest';
import { replaceIds } from '../../src/manifest/ids.js';

test.each([
  ['005aB3dE5gH7jK9', 'ID'],
  ['a0B5g00000AbCdE,7015g000000XyZ1AAK', 'ID,ID'],
  ['a0BaB3dE5gH7jK9UEJ', 'ID'],
  ['/apex/Sample?to=%2F00O5g000001aBcD&x=1', '/apex/Sample?to=%2FID&x=1'],
])('%s holds an id', (text, expected) => {
  expect(replaceIds(text, () => 'ID')).toBe(expected);
});

test.each(['Recommendations', 'Telecommunications', '100000000000000', 'a0BaB3dE5gH7jK9AAA', 'Q1Pipeline2000x'])(
  '%s is not one',
  (text) => {
    expect(replaceIds(text, () => 'ID')).toBe(text);
  },
);
