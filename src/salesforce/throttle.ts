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
    async run<T>(task: () => Promise<T>): Promise<T> {
      const result = await limit(task);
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
