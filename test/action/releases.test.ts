// The three ways to release in docs/pipelines.md, each with the page's own files.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builder } from '../support/hand-built.js';
import { team as newTeam } from '../support/team.js';
import { folder, org, ROOT, report } from '../support/world.js';

const page = readFileSync(join(ROOT, 'docs/pipelines.md'), 'utf8');
const example = (heading) => /```\w+\n(.*?)```/s.exec(page.split(`### ${heading}\n`)[1])[1];

async function project(heading) {
  const orgs = { uat: await org({ name: 'uat' }), prod: await org({ name: 'prod' }) };
  const team = newTeam(orgs, [folder('Sales'), report('Won')]);
  team.onMain((main) => main.write('sfplan.yaml', example(heading)));
  // A new working copy comes with a default sfplan.yaml.
  const asCommitted = (copy) => [copy.git('checkout', '-q', '.'), copy][1];
  const job = (branch, variables) => asCommitted(team.job({ commit: branch, isShallow: false, variables }));

  async function release(environment, branch = 'main') {
    const pipeline = job(branch, { GITHUB_REF_NAME: branch, SFPLAN_ENV: environment });
    await pipeline.must('plan --check --out saved.plan');
    await pipeline.must('apply saved.plan');
    return orgs[environment].labels();
  }
  return { ...orgs, team, release, laptop: (branch) => asCommitted(team.laptop(branch)) };
}

test('everything from main, with a report that was built in the sandbox', async () => {
  const { uat, team, release, laptop } = await project('Everything from main');
  for (const environment of ['uat', 'prod']) await release(environment);
  builder(uat).report('Renewals', uat.idOf('Folder', 'Sales'));
  const copy = laptop('renewals');
  expect((await copy.run('promote --from uat --to prod --report Renewals --auto-approve')).code).toBe(1);
  await copy.must(/^sfplan (.*?) +#/m.exec(example('Where a promotion fits'))[1]);
  copy.commit();
  copy.push();
  team.merge('renewals');
  for (const environment of ['uat', 'prod']) expect(await release(environment)).toEqual(['Renewals', 'Won']);
});

test('staged', async () => {
  const { team, release } = await project('Everything from main');
  team.onMain((main) => main.write('analytics/renewals.yaml', example('Staged')));
  expect([await release('uat'), await release('prod')]).toEqual([['Renewals', 'Won'], ['Won']]);
  team.onMain((main) => main.edit('analytics/renewals.yaml', 'only: [uat]\n', ''));
  expect(await release('prod')).toEqual(['Renewals', 'Won']);
});

test('a branch for each org, with a hotfix that is merged back', async () => {
  const { uat, prod, release, laptop } = await project('A branch for each org');
  const copy = laptop('prod');
  function on(branch, act) {
    copy.git('checkout', '-q', branch);
    act();
    copy.commit();
    copy.push();
    return release(branch, branch);
  }
  const merging = (branch) => () => copy.git('merge', '-q', '--no-ff', '--no-commit', branch);
  await on('prod', () => copy.git('branch', 'uat'));
  expect(await on('uat', () => copy.put(report('Renewals')))).toEqual(['Renewals', 'Won']);
  expect((await copy.tryApply()).stderr).toContain('only from the branch prod');
  expect(await on('prod', () => copy.put(report('Won', { description: 'Hot' })))).toEqual(['Won']);
  await on('uat', merging('prod'));
  expect(await on('prod', merging('uat'))).toEqual(['Renewals', 'Won']);
  expect([uat, prod].map((one) => one.report('Won').description)).toEqual(['Hot', 'Hot']);
});
