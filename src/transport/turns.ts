import pLimit from 'p-limit';
import { memo } from '../core/lists.js';

/** Runs the tasks that share a key one after another. */
export type InTurn = <T>(key: string, task: () => Promise<T>) => Promise<T>;

export function turns(): InTurn {
  const queues = new Map<string, ReturnType<typeof pLimit>>();
  return (key, task) => memo(queues, key, () => pLimit(1))(task);
}
