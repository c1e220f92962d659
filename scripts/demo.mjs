// `npm start`: takes a copy of the example through the life of a change, against the simulator.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const dir = mkdtempSync(join(tmpdir(), 'sfplan-demo-'));
// Whatever this shell holds for a real project must not steer the demonstration.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('SFPLAN_')));

function sfplan(command) {
  console.log(`\n$ sfplan ${command}`);
  const args = [join(root, 'dist/sfplan.cjs'), ...command.split(' ')];
  const { status } = spawnSync(process.execPath, args, { cwd: dir, env, stdio: 'inherit' });
  if (status !== 0) throw new Error(`sfplan ${command} exited with ${status}.`);
}

function edit(file, from, to, what) {
  const text = readFileSync(join(dir, file), 'utf8');
  if (!text.includes(from)) throw new Error(`${file} no longer holds ${from}.`);
  writeFileSync(join(dir, file), text.replace(from, to));
  console.log(`# Edit ${file}: ${what}`);
}

try {
  cpSync(join(root, 'examples/revenue'), dir, { recursive: true, filter: (path) => !path.endsWith('.sfplan') });
  console.log('# A copy of examples/revenue, against the simulator. No real org is involved.');
  sfplan('plan');
  sfplan('apply --auto-approve');

  console.log();
  const open = '  - { column: CLOSED, operator: equals, value: false }\n';
  const floor = '  - { column: AMOUNT, operator: greaterThan, value: 50000 }\n';
  edit('analytics/reports.yaml', open, open + floor, 'leave small deals out of the pipeline');
  edit('analytics/dashboards.yaml', 'row: 0, column: 6', 'row: 0, column: 9', 'move a widget');
  const ceo = '  - { role: CEO, access: view }\n';
  edit('analytics/folders.yaml', ceo, `${ceo}  - { group: Finance, access: view }\n`, 'let Finance see the dashboards');

  sfplan('plan --preview-data');
  sfplan('apply --auto-approve');
  sfplan('plan');
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(dir, { recursive: true, force: true });
}
