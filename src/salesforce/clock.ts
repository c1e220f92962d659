import type { Org } from './org.js';

/** Waits until the server's clock has left the second of a stamp, so that any later write gets a later one. */
export async function leaveSecondOf(org: Org, stampMs: number): Promise<void> {
  const wait = Math.floor(stampMs / 1000) * 1000 + 1000 - org.client.now();
  // A stamp is never from the future, so one second is always enough.
  if (wait > 0) await org.host.sleep(Math.min(wait, 1000) + 5);
}
