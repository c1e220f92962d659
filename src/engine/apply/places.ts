// Bounds how many steps are under way, so that a step's look stays close to its write, and a stop takes hold soon.
import pLimit from 'p-limit';
import { memo } from '../../core/lists.js';

/** Waits for a place, and gives the function that leaves it. Leaving twice is harmless. */
export type TakePlace = (key: string) => Promise<() => void>;

type Place = { holders: Set<object>; free: Promise<() => void> };

/** Steps with one key take turns anyway, so they share a place. */
export function places(size: number): TakePlace {
  const limit = pLimit(size);
  const taken = new Map<string, Place>();
  const next = (): Place => ({
    holders: new Set(),
    free: new Promise((granted) => void limit(() => new Promise<void>((freed) => granted(freed)))),
  });

  return async (key) => {
    const [place, holder] = [memo(taken, key, next), {}];
    place.holders.add(holder);
    const free = await place.free;
    return () => {
      if (!place.holders.delete(holder) || place.holders.size > 0) return;
      taken.delete(key);
      free();
    };
  };
}
