// `impact` for a deleted field, against a bare parse of the reports that it searches.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PARSE, timed } from './dx.mjs';
import { dxFiles } from './dx-project.mjs';
import { BIN, typicalOfThree } from './measure.mjs';

const REPORTS = 5000;
// Every fifth report has it as a column.
const FIELD = 'objects/Opportunity/fields/Sample_Field_3__c.field-meta.xml';

function repository(dir) {
  const reports = Object.entries(dxFiles(2 * REPORTS)).filter(([file]) => file.endsWith('.report-meta.xml'));
  const field = [FIELD, '<CustomField><type>Text</type></CustomField>'];
  for (const [file, text] of [...reports.slice(0, REPORTS), field]) {
    mkdirSync(dirname(join(dir, 'force-app', file)), { recursive: true });
    writeFileSync(join(dir, 'force-app', file), text);
  }
  writeFileSync(join(dir, 'sfdx-project.json'), '{ "packageDirectories": [{ "path": "force-app" }] }');
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=Sample', '-c', 'user.email=sample@example.com', ...args], {
      cwd: dir,
      env: { PATH: process.env.PATH },
    });
  git('init', '-q', '-b', 'main');
  git('add', '-A');
  git('commit', '-qm', 'Sample');
  rmSync(join(dir, 'force-app', FIELD));
  return dir;
}

export function impact({ scratch, row, atMost }) {
  const dir = repository(mkdtempSync(join(scratch, 'impact-')));
  const [parse, found] = typicalOfThree(() => [
    timed(dir, [PARSE, 'force-app'], `Parsed ${REPORTS} files`),
    timed(dir, [BIN, 'impact', '--since', 'main'], `${REPORTS / 5} reports use it`),
  ]);
  row('Baseline: parse 5,000 reports', parse);
  row('`impact`, 5,000 reports', found, atMost('times the baseline', found.seconds / parse.seconds, 1));
}
