// Remakes the pictures in docs/ from the examples, on the simulator. Needs a build, and chromium on PATH.
// Usage: node scripts/screenshot.mjs [directory]
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parse, stringify } from 'yaml';
import { launch } from './chromium.mjs';

const inRepository = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const pictures = process.argv[2] ?? inRepository('docs');
const scratch = mkdtempSync(join(tmpdir(), 'sfplan-'));

/** A copy of an example, and a way to run the command in it. */
function example(name) {
  const dir = join(scratch, name);
  cpSync(inRepository(`examples/${name}`), dir, { recursive: true, filter: (path) => !path.endsWith('.sfplan') });
  const sfplan = (...args) =>
    execFileSync(process.execPath, [inRepository('dist/sfplan.cjs'), '--env', 'local', ...args], {
      cwd: dir,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  return { dir, sfplan };
}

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

function planAsHtml() {
  const { dir, sfplan } = example('revenue');
  function edit(file, change) {
    const path = join(dir, 'analytics', file);
    writeFileSync(path, change(readFileSync(path, 'utf8')));
  }
  const declare = (keys) => edit('dashboards.yaml', (text) => stringify({ ...parse(text), ...keys }));

  declare({ widgets: BEFORE });
  sfplan('apply', '--auto-approve');
  declare({ widgets: AFTER, runAs: 'head.of.sales@example.com' });
  edit('folders.yaml', (text) => `${text}  - { group: Finance, access: view }\n`);
  return sfplan('plan', '--format', 'html');
}

async function drawPlan(page) {
  await page.setContent(planAsHtml());
  const { y, height } = await page.locator('.boards').boundingBox();
  const clip = { x: 0, y: 0, width: 1080, height: y + height };
  await page.screenshot({ path: join(pictures, 'dashboard-diff.png'), fullPage: true, clip });
}

async function drawCatalog(page) {
  const { dir, sfplan } = example('regions');
  sfplan('apply', '--auto-approve');
  sfplan('catalog', '--out', 'catalog.html');
  await page.goto(`${pathToFileURL(join(dir, 'catalog.html'))}#report/Pipeline_DACH`);
  await page.screenshot({ path: join(pictures, 'catalog.png') });
}

const browser = await launch();
try {
  await drawPlan(await browser.newPage({ viewport: { width: 1080, height: 800 } }));
  await drawCatalog(await browser.newPage({ viewport: { width: 1200, height: 900 } }));
} finally {
  await browser.close();
  rmSync(scratch, { recursive: true, force: true });
}
