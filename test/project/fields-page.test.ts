// docs/fields.md, as it is written.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readInputs } from '../../src/action/inputs.js';
import { committed, fieldPath, shipping } from '../support/dx.js';
import { OPEN, readProject, seedOrg, xmlOf } from '../support/metadata.js';
import { checkout, org, ROOT } from '../support/world.js';

const PAGE = readFileSync(join(ROOT, 'docs/fields.md'), 'utf8');
const blocks = (language) =>
  [...PAGE.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, text]) => text);
/** The first command in the page's prose that starts so. */
const command = (start) => new RegExp(`\`sfplan (${start}[^\`]*)\``).exec(PAGE)[1];

/** Commits the sample without the new field, and then makes the branch's change. */
function branch(project) {
  const [added, deleted] = ['Territory__c', 'Region__c'].map((name) => fieldPath(`Account.${name}`));
  const text = project.read(added);
  committed(project).remove(added);
  committed(project).git('update-ref', 'refs/remotes/origin/main', 'HEAD');
  project.write(added, text);
  project.remove(deleted);
  return project;
}

const STEPS = blocks('console')
  .flatMap((text) => text.split(/^\$ sfplan /m).slice(1))
  .map((step) => ({ args: step.slice(0, step.indexOf('\n')), shown: step.slice(step.indexOf('\n') + 1) }));

test('the walk through prints what the page shows', async () => {
  const project = branch(shipping());
  const codes = [];
  for (const { args, shown } of STEPS) {
    const { code, stdout } = await project.run(args);
    for (const piece of shown.split('...\n')) expect(stdout).toContain(piece);
    codes.push(code);
  }
  expect(codes).toEqual([2, 0, 0]);
});

test('the release takes the field and its reports to production', async () => {
  const prod = await org(OPEN);
  const project = checkout({ prod }, {}, shipping().dir);
  await seedOrg(prod.sim, project.path('force-app'));
  await project.must('import --dx force-app');
  await project.apply();
  await branch(project).must(STEPS[1].args);

  await project.must(command('plan --env'));
  expect((await project.run(command('uses --column'))).code).toBe(2);

  await prod.sim.adoptSchema(readProject(project.path('force-app')));
  await project.must(`${command('apply --env')} --auto-approve`);
  expect((await xmlOf(prod.sim, 'Late_in_EMEA'))[1]).toContain('<column>Account$Territory__c</column>');
  await project.must(command('uses --column'));
  await project.must(command('replace --column \\S+ --with \\S+ --import'));
});

test('the other examples run', async () => {
  const project = shipping();
  for (const line of blocks('sh')[0].trim().split('\n'))
    expect((await project.must(line.replace('sfplan ', ''))).stdout).toMatch(/^(Replaced|Would replace) \d/m);
  const { steps } = parse(blocks('yaml')[0]).jobs.impact;
  expect(readInputs({ INPUT_COMMAND: steps[1].with.command }).command).toBe('impact');
});
