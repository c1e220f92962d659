// The Chromium on PATH, for the tests, the benchmark and the pictures in the docs.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

// The headless shell is the same engine with no browser around it, and opens a tab sooner.
export const chromiumPath = ['chromium-headless-shell', 'chromium']
  .flatMap((program) => (process.env.PATH ?? '').split(delimiter).map((dir) => join(dir, program)))
  .find(existsSync);

export function launch() {
  if (!chromiumPath) throw new Error('chromium is not on PATH.');
  // No page needs a GPU, and a stand-in for one makes each tab slow to open.
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--disable-software-rasterizer'] });
}
