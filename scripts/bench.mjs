// `npm run bench`: the figures in docs/performance.md. `npm run bench -- PART…` runs only those parts, and `--small` leaves out the 20,000.

import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { catalog } from './bench/catalog.mjs';
import { dx } from './bench/dx.mjs';
import { impact } from './bench/impact.mjs';
import { BIN, baseline, expectOutput, measure, median, serving, typical } from './bench/measure.mjs';
import { deployedProject } from './bench/metadata.mjs';
import { FOLDERS, generate, reportFile, SHARES } from './bench/project.mjs';
import { manyFolders, promotion } from './bench/promotion.mjs';
import { questions } from './bench/questions.mjs';
import { atLeast, atMost, printTables, table } from './bench/tables.mjs';
import { template } from './bench/template.mjs';

const LATENCY_MS = 100;
const PARALLELISM = 16;
const SMALL = { reports: 2000, dashboards: 100 };
const LARGE = { reports: 20_000, dashboards: 1000 };

const scratch = mkdtempSync(join(tmpdir(), 'sfplan-bench-'));
const checkout = (size) => generate(mkdtempSync(join(scratch, 'project-')), size);

const TITLES = ['REST', 'The Metadata API', 'Promotion', 'Questions about an org', 'DX files'];
const [row, metadataRow, promotionRow, questionRow, dxRow] = TITLES.map(table);

/** The middle run of three, with the highest memory of the three. */
async function emptyPlan(org, size) {
  const dir = checkout(size);
  const runs = [];
  while (runs.length < 3) runs.push(await measure(org, dir, 'plan'));
  for (const run of runs) expectOutput(run, 'No changes.');
  return typical(runs);
}

async function small(org) {
  const resources = SMALL.reports + SMALL.dashboards + FOLDERS;
  const dir = checkout(SMALL);
  const first = await measure(org, dir, 'apply --auto-approve');
  const ideal = (first.calls * LATENCY_MS) / 1000 / PARALLELISM;
  row(
    'First apply, 2,000',
    first,
    atMost('calls a resource', first.calls / (resources + SHARES), 2.2),
    atMost('times the ideal', first.seconds / ideal, 1.3),
  );

  const reference = await baseline(org);
  row('Baseline: read each of the 2,000', reference);
  const plan = await emptyPlan(org, SMALL);
  row(
    'Plan with no change, 2,000',
    plan,
    atMost('calls', plan.calls, 40),
    atLeast('times as fast as the baseline', reference.seconds / plan.seconds, 10),
    atMost('MB', Math.round(plan.megabytes), 200),
  );

  await template({ org, checkout, size: SMALL, row, atMost });

  const file = join(dir, reportFile(7));
  writeFileSync(file, readFileSync(file, 'utf8').replace('value: 7 ', 'value: 70 '));
  const one = await measure(org, dir, 'apply --auto-approve');
  expectOutput(one, '1 succeeded');
  row('Apply one change, 2,000', one, atMost('calls', one.calls, 60));

  const imported = await measure(org, checkout(), 'import --all');
  expectOutput(imported, `${SMALL.reports} reports, ${SMALL.dashboards} dashboards`);
  row('Import, 2,000', imported, atMost('calls a resource', imported.calls / resources, 1.1));
  await questions({ org, own: dir, stranger: checkout({ name: 'stranger' }), size: SMALL, row: questionRow, atMost });
  return plan;
}

async function large(smallPlan) {
  const home = checkout();
  // The org is filled with no latency, which only saves waiting.
  await serving(home, 0, (org) => measure(org, checkout(LARGE), 'apply --auto-approve'));
  await serving(home, LATENCY_MS, async (org) => {
    const plan = await emptyPlan(org, LARGE);
    const documents = await org.query('SELECT BodyLength FROM Document');
    row(
      'Plan with no change, 20,000',
      plan,
      atMost('calls', plan.calls, 70),
      atMost('times the 2,000', plan.seconds / smallPlan.seconds, 10),
      atMost('MB', Math.round(plan.megabytes), 600),
      atMost('MB in the largest Document', Math.max(...documents.map(({ BodyLength }) => BodyLength)) / 1e6, 5),
    );
  });
}

function validate() {
  const cwd = fileURLToPath(new URL('../examples/revenue', import.meta.url));
  function seconds(args) {
    const started = performance.now();
    execFileSync(process.execPath, args, { cwd, env: {} });
    return (performance.now() - started) / 1000;
  }
  // In turns, so that both meet the same load.
  const pairs = Array.from({ length: 21 }, () => [seconds(['-e', '0']), seconds([BIN, 'validate'])]);
  const [node, ours] = [0, 1].map((i) => median(pairs, (pair) => pair[i])[i]);
  row('`validate` on the example', { seconds: ours }, atMost('times `node -e 0`', ours / node, 7));
}

const tools = { scratch, checkout, size: SMALL, latency: LATENCY_MS, emptyPlan, atMost };
const PARTS = {
  validate,
  async rest() {
    const smallPlan = await serving(checkout(), LATENCY_MS, small);
    if (!process.argv.includes('--small')) await large(smallPlan);
  },
  metadata: () => deployedProject({ ...tools, row: metadataRow }),
  promotion: () => promotion({ ...tools, row: promotionRow }),
  folders: () => manyFolders({ ...tools, row: promotionRow }),
  dx: () => dx({ ...tools, row: dxRow }),
  impact: () => impact({ ...tools, row: dxRow }),
  catalog: () => catalog({ ...tools, row: dxRow }),
};
const chosen = process.argv.slice(2).filter((word) => word !== '--small');

try {
  if (chosen.some((name) => !Object.hasOwn(PARTS, name)))
    throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}.`);
  for (const name of chosen.length > 0 ? chosen : Object.keys(PARTS)) {
    const started = performance.now();
    // A part that fails does not cost the figures of the others.
    try {
      await PARTS[name]();
    } catch (thrown) {
      console.error(thrown);
      process.exitCode = 1;
    }
    console.error(`The part ${name} took ${Math.round((performance.now() - started) / 1000)} seconds.`);
  }
  console.log(
    `Node ${process.versions.node}, ${cpus().length} x ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB.`,
  );
  printTables();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
