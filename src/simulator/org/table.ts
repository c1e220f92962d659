import { longId } from './ids.js';

/** Records are replaced, never changed in place: the indexes and open query cursors rely on it. */
export interface Table<T, Index extends string = never> {
  get(id: string): T | undefined;
  find(index: Index, key: string): T[];
  all(): T[];
  put(record: T): T;
  remove(id: string): void;
}

export function createTable<T extends { id: string }, Index extends string>(
  indexes: Record<Index, (record: T) => string[]>,
  onChange: () => void = () => {},
): Table<T, Index> {
  const records = new Map<string, T>();
  const indexed = new Map<string, Set<T>>();
  const keysOf = (record: T): string[] =>
    (Object.keys(indexes) as Index[]).flatMap((index) => indexes[index](record).map((key) => `${index} ${key}`));

  function unindex(id: string): void {
    const old = records.get(id);
    if (old) for (const key of keysOf(old)) indexed.get(key)?.delete(old);
  }

  return {
    get: (id) => records.get(id) ?? records.get(longId(id) ?? ''),
    find: (index, key) => [...(indexed.get(`${index} ${key}`) ?? [])],
    all: () => [...records.values()],
    put(record) {
      unindex(record.id);
      records.set(record.id, record);
      for (const key of keysOf(record)) indexed.set(key, (indexed.get(key) ?? new Set<T>()).add(record));
      onChange();
      return record;
    },
    remove(id) {
      unindex(id);
      records.delete(id);
      onChange();
    },
  };
}
