// The catalogue of 5,000 reports in DX files, against importing the same files; and a search in its page.
import { mkdtempSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromiumPath, launch } from '../chromium.mjs';
import { timed } from './dx.mjs';
import { generateDx } from './dx-project.mjs';
import { BIN } from './measure.mjs';

/** With their folders, types and dashboards, 5,000 reports are this many files. */
const FILES = 8621;
const TYPED = 'sample report 4321';

/** The slowest key, from its event until the results are laid out. */
async function slowestKey(file) {
  const browser = await launch();
  try {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(file).href);
    // The page builds its index just after its first frame.
    await page.waitForSelector('h1');
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    const { times, first } = await page.evaluate((typed) => {
      const search = document.getElementById('search');
      const times = [...typed].map((key) => {
        const started = performance.now();
        search.value += key;
        search.dispatchEvent(new Event('input'));
        document.body.getBoundingClientRect();
        return performance.now() - started;
      });
      return { times, first: document.querySelector('main .rows a').textContent };
    }, TYPED);
    if (first.toLowerCase() !== TYPED) throw new Error(`The search for "${TYPED}" found ${first}.`);
    return Math.max(...times);
  } finally {
    await browser.close();
  }
}

export async function catalog({ scratch, row, atMost }) {
  const source = generateDx(mkdtempSync(join(scratch, 'dx-')), FILES);
  const dir = mkdtempSync(join(scratch, 'catalog-'));
  const imported = timed(dir, [BIN, 'import', '--dx', source], '5000 reports');
  const built = timed(dir, [BIN, 'catalog', '--dx', source, '--out', 'catalog.html'], '5000 reports');
  const page = join(dir, 'catalog.html');
  row('Baseline: `import --dx`, 5,000 reports', imported);
  row(
    '`catalog --dx`, 5,000 reports',
    built,
    atMost('times the baseline', built.seconds / imported.seconds, 1),
    atMost('MB in the page', statSync(page).size / 1e6, 15),
  );
  if (!chromiumPath) return;
  const ms = await slowestKey(page);
  row('Slowest key of a search in that page', { seconds: ms / 1000 }, atMost('ms', Math.round(ms), 200));
}
