// Runs every command in docs/importing.md, in order, with the edits that the page says people make in between.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builder } from '../support/hand-built.js';
import { floor, floorIn } from '../support/promotion.js';
import { checkout, org as newOrg, ROOT } from '../support/world.js';

const PAGE = readFileSync(join(ROOT, 'docs/importing.md'), 'utf8');
const FILE = 'analytics/reports/revenue/deals.yaml';

test('the commands on the page do what it says', async () => {
  const blocks = [...PAGE.matchAll(/```sh\n(.*?)```/gs)].map(([, text]) => text.trim().split(/\n */));
  const orgs = { uat: await newOrg({ name: 'uat' }), prod: await newOrg({ name: 'prod' }) };
  const { uat, prod } = orgs;
  for (const make of [builder(uat), builder(prod)])
    make.report('Deals', make.folder('Revenue'), { description: 'First', ...floor('100') });
  let project = checkout(orgs);

  /** Runs the next block, from a fresh clone unless a project is given. */
  async function next(where = undefined) {
    if (!where) project = project.clone();
    let printed = '';
    for (const line of blocks.shift()) {
      const [, args, code = 0] = /^sfplan (.*?)(?: +# exits (\d))?$/.exec(line);
      const result = await (where ?? project).run(args, { answer: 'yes' });
      expect(result.code, `${line}\n${result.all}`).toBe(Number(code));
      printed += result.all;
    }
    return printed;
  }
  const inProd = () => [prod.report('Deals').description, floorIn(prod)];

  await next();
  expect(await next()).toContain('2 resources to adopt');

  builder(uat).report('Renewals', uat.idOf('Folder', 'Revenue'));
  prod.forgetRequests();
  expect(await next()).toMatch(/Only in uat.*## Plan for revenue in prod/s);
  expect(prod.writes()).toEqual([]);
  await next();
  expect(prod.labels()).toEqual(['Deals', 'Renewals']);

  prod.editReport('Deals', { description: 'Hotfix' });
  await next();

  uat.editReport('Deals', floor('200'));
  expect(await next()).toContain('never applied to uat');
  expect(inProd()).toEqual(['Hotfix', '200']);
  uat.editReport('Deals', { description: 'Rewritten' });
  expect(await next()).toContain('the manifest has Hotfix; uat has Rewritten');
  expect(inProd()).toEqual(['Rewritten', '200']);

  expect(await next()).toContain('~ description: Hotfix -> Rewritten');
  expect(project.read(FILE)).toContain('Hotfix');
  await project.must('promote --from uat --to prod --folder Revenue --auto-approve');
  expect([inProd(), uat.writes()]).toEqual([['Hotfix', '200'], []]);

  project.edit(FILE, '"200"', '"${floor}"');
  project.configure({}, { environments: { uat: { vars: { floor: 5 } }, prod: { vars: { floor: 200 } } } });
  orgs.uat = await newOrg({}, await prod.sim.sandboxCopy('refreshed'));
  expect(await next()).toContain('it would overwrite drift');
  expect(floorIn(orgs.uat)).toBe('5');

  // The same day, if people have started work in the sandbox.
  orgs.uat = await newOrg({}, await prod.sim.sandboxCopy('again'));
  orgs.uat.editReport('Renewals', { description: 'Begun' });
  await project.must('pull --env uat');
  await project.apply('--env uat');
  expect([floorIn(orgs.uat), orgs.uat.report('Renewals').description]).toEqual(['5', 'Begun']);

  const example = checkout({});
  cpSync(join(ROOT, 'examples/promotion'), example.dir, { recursive: true });
  await next(example);

  await next();
  expect(project.read(FILE)).toContain('via: metadata');

  expect(await next()).toContain('<h1>uat compared with prod</h1>');
  expect(await next()).toContain('0 files created, 0 updated');
  expect(blocks).toEqual([]);
});
