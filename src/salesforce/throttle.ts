import pLimit from 'p-limit';

/** Limits the requests in flight. `backOff` halves the limit when the org pushes back, and each success wins some back. */
export function throttle(ceiling: number) {
  const limit = pLimit(ceiling);
  let allowed = ceiling;
  function allow(requests: number): void {
    allowed = Math.max(1, Math.min(ceiling, requests));
    limit.concurrency = Math.floor(allowed);
  }
  return {
    /** The task may `leave` its place before it ends, once it no longer waits for the org. */
    async run<T>(task: (leave: () => void) => Promise<T>): Promise<T> {
      const leave = await new Promise<() => void>((granted) => limit(() => new Promise<void>(granted)));
      const result = await task(leave).finally(leave);
      allow(allowed + 1 / allowed);
      return result;
    },
    backOff: (): void => allow(allowed / 2),
    setCeiling(requests: number): void {
      ceiling = requests;
      allow(requests);
    },
  };
}
