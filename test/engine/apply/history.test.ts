import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { floor, gitIn, PROMOTE, sandboxAndProduction } from '../../support/promotion.js';
import { checkout, org as newOrg, ROOT } from '../../support/world.js';

test('history shows what a run changed, and that its files were not committed', async () => {
  const { uat, make, sales, project } = await sandboxAndProduction();
  const git = gitIn(project);
  git('init');
  git('add', '-A');
  git('commit', '-m', 'Sample');
  await project.must(PROMOTE);
  uat.editReport('Deals', floor('200'));
  make.share(sales, 'group', make.idWhere('Group', 'DeveloperName', 'Finance'));
  await project.must(PROMOTE);

  expect((await project.must('history --env prod')).stdout).toMatch(/promote +\S+ +[0-9a-f]{10} \+ uncommitted/);
  expect((await project.must('history 1 --env prod')).stdout).toMatch(/\+ report\/Deals\n +\+ label: Deals/);
  const { stdout } = await project.must('history 2 --env prod');
  for (const text of [
    'It ran from uncommitted files',
    '~ filter: AMOUNT > 100 -> AMOUNT > 200',
    'group:Finance (view)',
  ])
    expect(stdout).toContain(text);
  expect(await project.json('history 2 --env prod')).toMatchObject({
    run: { number: 2 },
    changes: [{ action: 'create' }, { action: 'update' }],
  });
  for (const run of ['9', 'last']) expect((await project.run(`history ${run} --env prod`)).code).toBe(1);
});

test('a run that recorded no values shows its keys', async () => {
  const org = await newOrg({ name: 'local' });
  const project = checkout({ local: org });
  const stored = join(ROOT, 'test/formats/1');
  cpSync(join(stored, 'project'), project.dir, { recursive: true });
  for (const name of ['head', 'run1', 'run2'])
    project.write(
      `.sfplan/state/${org.sim.orgId.slice(0, 15)}/revenue/${name}`,
      gzipSync(readFileSync(join(stored, `${name}.json`))),
    );
  expect((await project.must('history 1')).stdout).toContain('+ report-folder/Revenue');
  expect((await project.must('history 2')).stdout).toMatch(/~ report\/\w+\n +\w+ \(the values were not recorded\)/);
});
