export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function chunks<T>(items: T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}

export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

/** Orders text by code unit, which is the same on every machine. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export const byAddress = (a: { address: string }, b: { address: string }): number =>
  compareText(a.address.toLowerCase(), b.address.toLowerCase());

/** A Map or a WeakMap. */
type Cache<K, T> = { has(key: K): boolean; get(key: K): T | undefined; set(key: K, value: T): unknown };

export function memo<K, T>(cache: Cache<K, T>, key: K, compute: () => T): T {
  if (!cache.has(key)) cache.set(key, compute());
  return cache.get(key) as T;
}

/** The same list if it is in order already, which takes much less to find out than to sort. */
export const inOrder = <T>(items: T[], compare: (a: T, b: T) => number): T[] =>
  items.every((item, i) => i === 0 || compare(items[i - 1] as T, item) <= 0) ? items : items.toSorted(compare);
