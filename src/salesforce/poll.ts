import { SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 5_000;
const PATIENCE_MINUTES = 15;

/** Asks until `look` gives something, waiting before each look. `what` and `advice` are for giving up. */
export async function poll<T>(
  host: Host,
  look: (waitedMs: number) => Promise<T | undefined>,
  { what, advice }: { what: string; advice: string },
): Promise<T> {
  for (let waited = 0, wait = FIRST_WAIT_MS; waited < PATIENCE_MINUTES * 60_000; ) {
    await host.sleep(wait);
    waited += wait;
    const found = await look(waited);
    if (found !== undefined) return found;
    wait = Math.min(LONGEST_WAIT_MS, wait * 2);
  }
  throw new SfplanError('still-running', `${what} has not finished after ${PATIENCE_MINUTES} minutes. ${advice}`);
}
