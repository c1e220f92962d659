import { afterAll, beforeAll } from 'vitest';
import { chromiumPath, launch } from '../../scripts/chromium.mjs';

/** With SFPLAN_TEST_ALL, a missing Chromium fails its tests instead of skipping them. */
export const hasChromium = Boolean(chromiumPath || process.env.SFPLAN_TEST_ALL);

/** Gives a function that opens a tab. Tests with the same options share a window, which is slow to open. */
export function useBrowser() {
  let browser: Awaited<ReturnType<typeof launch>>;
  const windows = new Map();
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());

  return async function newTab(options = {}) {
    const key = JSON.stringify(options);
    if (!windows.has(key)) {
      windows.set(key, await browser.newContext(options));
      // A window closes with its last tab.
      await windows.get(key).newPage();
    }
    return windows.get(key).newPage();
  };
}
