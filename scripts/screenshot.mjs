// Remakes docs/dashboard-diff.png from a plan against the simulator. Needs a build, and chromium on PATH.
// Usage: node scripts/screenshot.mjs [file.png]
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { parse, stringify } from 'yaml';

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const picture = process.argv[2] ?? inRepository('docs/dashboard-diff.png');

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .map((dir) => join(dir, 'chromium'))
  .find(existsSync);
if (!executablePath) throw new Error('chromium is not on PATH.');

function widget(header, type, report, [row, column, width, height]) {
  const [measure, grouping] = report === 'Open_Pipeline' ? ['sum(AMOUNT)', 'STAGE_NAME'] : ['count', 'FULL_NAME'];
  const groupBy = type === 'metric' ? undefined : [grouping];
  return { header, type, report, measures: [measure], groupBy, at: { row, column, width, height } };
}

const BEFORE = [
  widget('Pipeline by stage', 'funnel', 'Open_Pipeline', [0, 0, 4, 8]),
  widget('Deals by owner', 'bar', 'Large_Deals', [0, 4, 4, 8]),
  widget('Stage mix', 'pie', 'Open_Pipeline', [0, 8, 4, 8]),
  widget('Large deals', 'metric', 'Large_Deals', [8, 0, 4, 6]),
];
const AFTER = [
  BEFORE[0],
  widget('Deals by owner', 'column', 'Large_Deals', [0, 4, 4, 8]),
  widget('Large deals', 'metric', 'Large_Deals', [0, 8, 4, 8]),
  widget('Owners compared', 'line', 'Large_Deals', [8, 0, 12, 6]),
];

function planAsHtml(dir) {
  const sfplan = (...args) =>
    execFileSync(process.execPath, [inRepository('dist/sfplan.cjs'), '--env', 'local', ...args], {
      cwd: dir,
      encoding: 'utf8',
    });
  function edit(file, change) {
    const path = join(dir, 'analytics', file);
    writeFileSync(path, change(readFileSync(path, 'utf8')));
  }
  const declare = (keys) => edit('dashboards.yaml', (text) => stringify({ ...parse(text), ...keys }));

  cpSync(inRepository('examples/revenue'), dir, { recursive: true, filter: (path) => !path.endsWith('.sfplan') });
  declare({ widgets: BEFORE });
  sfplan('apply', '--auto-approve');
  declare({ widgets: AFTER, runAs: 'head.of.sales@example.com' });
  edit('folders.yaml', (text) => `${text}  - { group: Finance, access: view }\n`);
  return sfplan('plan', '--format', 'html');
}

const dir = mkdtempSync(join(tmpdir(), 'sfplan-'));
const browser = await chromium.launch({ executablePath });
try {
  const page = await browser.newPage({ viewport: { width: 1080, height: 800 } });
  await page.setContent(planAsHtml(dir));
  const { y, height } = await page.locator('.boards').boundingBox();
  await page.screenshot({ path: picture, fullPage: true, clip: { x: 0, y: 0, width: 1080, height: y + height } });
} finally {
  await browser.close();
  rmSync(dir, { recursive: true, force: true });
}
