import { expect, test } from 'vitest';
import { merge } from '../../src/core/merge.js';

const shape = { keyByKey: ['options'] };
const base = { a: 1, b: 1 };

// Each gives the merged value, the base for next time, and the paths that clash.
test.each([
  ['only theirs changed', base, base, { a: 2, b: 1 }, {}, [{ a: 2, b: 1 }, { a: 2, b: 1 }, []]],
  ['only ours changed', base, { a: 2, b: 1 }, base, {}, [{ a: 2, b: 1 }, base, []]],
  ['each changed another key', base, { a: 2, b: 1 }, { a: 1, b: 3 }, {}, [{ a: 2, b: 3 }, { a: 1, b: 3 }, []]],
  ['both changed one key alike', { a: 1 }, { a: 2 }, { a: 2 }, {}, [{ a: 2 }, { a: 2 }, []]],
  ['both changed one key', { a: 1 }, { a: 2 }, { a: 3 }, {}, [{ a: 2 }, { a: 1 }, ['a']]],
  [
    'both changed one key, and theirs is preferred',
    { a: 1 },
    { a: 2 },
    { a: 3 },
    { prefer: 'theirs' },
    [{ a: 3 }, { a: 3 }, []],
  ],
  [
    'both changed one key, and ours is preferred',
    { a: 1 },
    { a: 2 },
    { a: 3 },
    { prefer: 'ours' },
    [{ a: 2 }, { a: 3 }, []],
  ],
  ['theirs removed a key', base, base, { b: 1 }, {}, [{ b: 1 }, { b: 1 }, []]],
  ['theirs removed what ours changed', { a: 1 }, { a: 2 }, {}, {}, [{ a: 2 }, { a: 1 }, ['a']]],
  [
    'each added to a map',
    {},
    { options: { x: 1 } },
    { options: { y: 1 } },
    {},
    [{ options: { x: 1, y: 1 } }, { options: { y: 1 } }, []],
  ],
  [
    'each added to a list',
    { list: [1] },
    { list: [1, 2] },
    { list: [0, 1] },
    {},
    [{ list: [1, 2] }, { list: [1] }, ['list']],
  ],
  [
    'each changed one of two keys that go together',
    base,
    { a: 2, b: 1 },
    { a: 1, b: 3 },
    { shape: { together: [['a', 'b']] } },
    [{ a: 2, b: 1 }, base, ['a', 'b']],
  ],
  ['the base is in doubt', { a: 1 }, { a: 1 }, { a: 2 }, { doubted: ['a'] }, [{ a: 1 }, { a: 1 }, ['a']]],
])('%s', (_, was, ours, theirs, rules, expected) => {
  const { merged, agreed, clashes } = merge({ base: was, ours, theirs }, { shape, ...rules });
  expect([merged, agreed, clashes.map(({ path }) => path)]).toEqual(expected);
});
