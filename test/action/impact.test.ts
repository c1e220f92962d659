import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runAction } from '../../src/action/index.js';
import { committed, dxProject, fieldPath, fieldXml, filterXml, reportPath, reportXml } from '../support/dx.js';
import { scratch } from '../support/world.js';

const REGION = fieldPath('Account.Region__c');

async function step(workspace, given) {
  const summary = join(scratch(), 'summary');
  let log = '';
  const stream = { isTerminal: false, write: (text) => (log += text) };
  const inputs = { INPUT_COMMAND: 'impact', INPUT_DIRECTORY: 'crm' };
  const variables = { GITHUB_WORKSPACE: workspace, GITHUB_STEP_SUMMARY: summary, ...inputs, ...given };
  const code = await runAction({ cwd: workspace, host: { variables }, stdout: stream, stderr: stream });
  return { code, log, summary: readFileSync(summary, 'utf8') };
}

test('with no sfplan.yaml, it annotates each line and fails until that is mended', async () => {
  const files = {
    [REGION]: fieldXml('Region__c'),
    [reportPath('One')]: reportXml('One', filterXml('Account.Region__c', 'EMEA')),
  };
  const project = committed(dxProject(files, {}, 'crm'));
  project.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  project.remove(`crm/${REGION}`);
  const line = files[reportPath('One')].split('\n').findIndex((text) => text.includes('Region__c')) + 1;

  const { code, log, summary } = await step(project.dir, { GITHUB_BASE_REF: 'main' });
  expect(code).toBe(1);
  expect(log).toContain(
    `::error file=crm/${reportPath('One')},line=${line},title=sfplan%3A impact::Account.Region__c is deleted.`,
  );
  expect(summary).toContain('the filter is dropped, so it shows more rows');
  expect(await step(project.dir, {})).toMatchObject({ code: 1, log: expect.stringContaining('needs the input since') });
  await project.must('replace -C crm --column Account.Region__c --with Account.Area__c');
  expect((await step(project.dir, { INPUT_SINCE: 'main' })).code).toBe(0);
});
