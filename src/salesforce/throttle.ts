export type Throttle = {
  run<T>(task: () => Promise<T>): Promise<T>;
  /** The org pushed back: halve the number of requests in flight. Each success wins some of it back. */
  backOff(): void;
  setCeiling(requests: number): void;
};

export function throttle(initialCeiling: number): Throttle {
  let ceiling = initialCeiling;
  let allowed = ceiling;
  let inFlight = 0;
  const waiting: (() => void)[] = [];

  function admit(): void {
    while (inFlight < Math.floor(allowed) && waiting.length > 0) {
      inFlight += 1;
      waiting.shift()?.();
    }
  }

  return {
    async run(task) {
      await new Promise<void>((start) => {
        waiting.push(start);
        admit();
      });
      try {
        const result = await task();
        allowed = Math.min(ceiling, allowed + 1 / allowed);
        return result;
      } finally {
        inFlight -= 1;
        admit();
      }
    },
    backOff() {
      allowed = Math.max(1, allowed / 2);
    },
    setCeiling(requests) {
      ceiling = requests;
      allowed = requests;
    },
  };
}
