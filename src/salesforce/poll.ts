import { SfplanError } from '../core/diagnostics.js';
import type { Host } from '../core/host.js';

/** `what` and `advice` are for giving up. `waitMs` gives the wait before each look, from 0. */
type Polling = { what: string; advice: string; minutes?: number; waitMs?(look: number): number };

/** Asks until `look` gives something, waiting before each look. */
export async function poll<T>(
  host: Host,
  look: (waitedMs: number) => Promise<T | undefined>,
  { what, advice, minutes = 15, waitMs = (n) => Math.min(5_000, 250 * 2 ** n) }: Polling,
): Promise<T> {
  for (let looks = 0, waited = 0; waited < minutes * 60_000; looks++) {
    await host.sleep(waitMs(looks));
    waited += waitMs(looks);
    const found = await look(waited);
    if (found !== undefined) return found;
  }
  throw new SfplanError('still-running', `${what} has not finished after ${minutes} minutes. ${advice}`);
}
