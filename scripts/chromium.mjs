// The Chromium on PATH, for the tests, the benchmark and the pictures in the docs.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

export const chromiumPath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((dir) => join(dir, 'chromium'))
  .find(existsSync);

export function launch() {
  if (!chromiumPath) throw new Error('chromium is not on PATH.');
  // No page needs a GPU, and a stand-in for one makes each tab slow to open.
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--disable-software-rasterizer'] });
}
