// Importing and exporting DX files, against a bare parse of the same XML.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { dxFiles, generateDx } from './dx-project.mjs';
import { BIN, typicalOfThree } from './measure.mjs';

export const [PEAK, PARSE] = ['peak.cjs', 'parse-xml.mjs'].map((file) => fileURLToPath(new URL(file, import.meta.url)));
const FILES = 5000;
const FEWER = 1000;

export function timed(cwd, args, wanted) {
  const started = performance.now();
  const { status, output } = spawnSync(process.execPath, ['--require', PEAK, ...args], {
    cwd,
    env: { PATH: process.env.PATH },
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  const seconds = (performance.now() - started) / 1000;
  const [, stdout, stderr, peak] = output;
  if (status !== 0 || !stdout.includes(wanted))
    throw new Error(`Expected "${wanted}" of ${args.join(' ')}, and got:\n${(stdout + stderr).slice(-2000)}`);
  return { seconds, megabytes: (Number(peak) * 1024) / 1e6 };
}

function requireSameFiles(out, files) {
  const written = readdirSync(out, { recursive: true }).filter((file) => file.endsWith('.xml'));
  const wrong = Object.entries(dxFiles(files)).find(([file, text]) => readFileSync(join(out, file), 'utf8') !== text);
  if (wrong || written.length !== files) throw new Error(`The export is not what was imported: ${wrong?.[0]}.`);
}

/** The baseline, the import and the export. */
function round(scratch, source, files) {
  const dir = mkdtempSync(join(scratch, 'from-dx-'));
  const runs = [
    timed(dir, [PARSE, source], `Parsed ${files} files`),
    timed(dir, [BIN, 'import', '--dx', source], '0 left out'),
    timed(dir, [BIN, 'export', '--dx', 'out'], `${files} files created`),
  ];
  requireSameFiles(join(dir, 'out'), files);
  return runs;
}

export function dx({ scratch, row, atMost }) {
  const sizes = [FEWER, FILES].map((files) => [generateDx(mkdtempSync(join(scratch, 'dx-')), files), files]);
  // The sizes take turns, so that both meet the same load.
  const runs = typicalOfThree(() => sizes.flatMap((size) => round(scratch, ...size)));
  const [[, ...fewer], [parse, ...commands]] = [runs.slice(0, 3), runs.slice(3)];
  row('Baseline: parse 5,000 DX files', parse);
  for (const [i, [name, most]] of Object.entries({ import: 4, export: 3 }).entries()) {
    row(
      `\`${name} --dx\`, 5,000 files`,
      commands[i],
      atMost('times the baseline', commands[i].seconds / parse.seconds, most),
      atMost('times the 1,000', commands[i].seconds / fewer[i].seconds, FILES / FEWER),
      atMost('MB', Math.round(commands[i].megabytes), 500),
    );
  }
}
