// The generated project again, with its reports as instances of one template.
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectOutput, measure, median } from './measure.mjs';
import { fieldsOf, reportFile, reportText } from './project.mjs';

const RUNS = 5;

function fold(dir, reports) {
  const numbers = [...Array(reports).keys()];
  const entries = numbers
    .map(fieldsOf)
    .map(({ n, team, by }) => `    Report_${n}: { n: ${n}, team: ${team}, by: ${by} }\n`);
  appendFileSync(join(dir, 'sfplan.yaml'), `vars:\n  reports:\n${entries.join('')}`);
  for (const n of numbers) rmSync(join(dir, reportFile(n)));
  const text = reportText({ n: '${each.n}', team: '${each.team}', by: '${each.by}' });
  // Inside brackets, a variable needs quotes.
  const quoted = text.replace(/(?<=\[|value: )\$\{[^}]*\}/g, '"$&"');
  writeFileSync(join(dir, 'analytics/reports/template.yaml'), `forEach: \${reports}\n${quoted}`);
  return dir;
}

/** `org` holds the generated project, unchanged. The two forms plan in turns, so that both meet the same load. */
export async function template({ org, checkout, size, row, atMost }) {
  const dirs = [checkout(size), fold(checkout(size), size.reports)];
  const runs = dirs.map(() => []);
  for (let turn = 0; turn < RUNS * dirs.length; turn++) {
    const run = await measure(org, dirs[turn % 2], 'plan');
    expectOutput(run, 'No changes.');
    runs[turn % 2].push(run);
  }
  const [files, folded] = runs.map((some) => median(some, ({ seconds }) => seconds));
  row(
    'Plan with no change, a template of 2,000',
    folded,
    atMost('calls', folded.calls, files.calls),
    atMost('times the 2,000 files', folded.seconds / files.seconds, 1),
  );
}
