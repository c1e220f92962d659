import { expect, test } from 'vitest';
import { checkout, folder, org, report } from '../support/world.js';

test('a flag that takes one value is refused when given two, and nothing is written', async () => {
  const [uat, prod] = [await org(), await org({ name: 'prod' })];
  const project = checkout({ uat, prod });
  project.declare(folder('Sales'), report('Deals'));
  const files = project.files();
  for (const command of [
    'apply --auto-approve --env uat --env prod',
    '--env uat apply --auto-approve --env=prod',
    'apply --auto-approve --env uat -C a -C .',
    'promote --all --auto-approve --from uat --to uat --to prod',
    'export --env uat --dx a --dx b',
  ])
    expect(await project.run(command), command).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('takes one value, and was given both'),
    });
  expect([uat.writes(), prod.writes(), project.files()]).toEqual([[], [], files]);
  await project.must('plan --env uat --env uat --target report/Deals --target report-folder/Sales');
});
