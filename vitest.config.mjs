import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The tests spend much of their time waiting, so every core gets a worker.
  test: { include: ['test/**/*.test.ts'], maxWorkers: '100%', testTimeout: 120_000, hookTimeout: 120_000 },
});
