// Stops code that runs too long. A regular expression that backtracks never yields, and only node:vm can interrupt it.
import { createContext, Script } from 'node:vm';

const LONGEST_MS = 3000;
/** Each call earns this much, so that thousands of quick calls pass and a run of slow ones does not. */
const EARNED_MS = 50;

const CALL = new Script('work()');

export const isTimeout = (thrown: unknown): boolean =>
  (thrown as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';

/** Gives a way to run functions that share one allowance of time. It throws once that is spent. */
export function timeLimit(): <T>(work: () => T) => T {
  const context = createContext();
  let left = LONGEST_MS;
  return (work) => {
    left = Math.min(LONGEST_MS, Math.max(left, 0) + EARNED_MS);
    context.work = work;
    const start = performance.now();
    try {
      return CALL.runInContext(context, { timeout: Math.ceil(left) });
    } finally {
      left -= performance.now() - start;
    }
  };
}
