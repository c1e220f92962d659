import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builder } from '../../support/hand-built.js';
import { REFUSED } from '../../support/mishaps.js';
import { basics, changing, without } from '../../support/shapes.js';
import { checkout, folder, org as newOrg, report, world } from '../../support/world.js';

/** A project that was applied, and a saved plan that takes it to `next`. */
async function saved(next = changing(basics(), 'Won', { description: 'Approved' }), first = basics()) {
  const { org, project } = await world();
  project.declare(first);
  await project.apply();
  project.declare(next);
  await project.must('plan --out saved.plan');
  org.forgetRequests();
  return { org, project, plan: JSON.parse(project.read('saved.plan')) };
}

async function expectRefusal({ org, project }, message, args = 'apply saved.plan') {
  const { code, stderr } = await project.run(args);
  expect([code, stderr, org.writes()]).toEqual([1, expect.stringMatching(message), []]);
}

test('it runs with no approval, whatever the manifests say by then, and only once', async () => {
  const { org, project, plan } = await saved();
  expect(project.read('saved.plan')).not.toContain(org.sim.token);
  project.write('analytics/all.yaml', 'kind: [broken');
  await project.must(`apply saved.plan --expect-digest ${plan.digest}`);
  expect([org.report('Won').description, org.labels()]).toEqual(['Approved', ['Pipeline', 'Won']]);
  org.forgetRequests();
  await expectRefusal({ org, project }, /stale: report\/Won/);
});

test('a first plan, with renames and deletes after it, runs from another checkout', async () => {
  const { org, project } = await world();
  const renamed = changing(without(basics(), 'Daily'), 'Sales', { name: 'Revenue', renamedFrom: 'Sales', shares: [] });
  const next = changing(changing(renamed, 'Deep', { parent: 'Revenue' }), 'Won', { folder: 'Revenue' });
  for (const documents of [basics(), next]) {
    project.declare(documents);
    await project.must('plan --out saved.plan');
    await project.clone().must('apply saved.plan');
    await project.expectNoChanges();
  }
  expect(org.notifications()).toEqual([]);
});

test('it is refused when what it touches has changed, and not when something else has', async () => {
  const touched = await saved();
  touched.org.editReport('Won', { name: 'Won by hand' });
  await expectRefusal(touched, /stale: report\/Won/, 'apply saved.plan --overwrite-drift');

  const { org, project } = await saved();
  org.editReport('Pipeline', { description: 'By hand' });
  await project.must('apply saved.plan');
  expect(org.report('Pipeline').description).toBe('By hand');
});

test('it is refused when the folder that a report moves to has been opened to others', async () => {
  const first = [...basics(), folder('Quiet')];
  const made = await saved(changing(first, 'Won', { folder: 'Quiet' }), first);
  const make = builder(made.org);
  make.share(made.org.idOf('Folder', 'Quiet'), 'group', make.idWhere('Group', 'DeveloperName', 'Finance'));
  await expectRefusal(made, /stale: report\/Won/);
});

test('it is refused for another org, project or digest', async () => {
  const made = await saved();
  await expectRefusal(made, /not the plan that was approved/, 'apply saved.plan --expect-digest 00');
  const other = await newOrg({ name: 'other' });
  await expectRefusal({ org: other, project: checkout({ prod: other }, {}, made.project.dir) }, /made for org/);
  made.project.configure({}, { project: 'marketing' });
  await expectRefusal(made, /made for project revenue/);
});

test('it is refused when damaged, edited or newer', async () => {
  const made = await saved();
  const text = made.project.read('saved.plan');
  for (const content of ['', 'null', text.slice(0, 200), text.replaceAll('Approved', 'Slipped in')]) {
    made.project.write('saved.plan', content);
    await expectRefusal(made, /damaged, was edited/);
    await expectRefusal(made, /damaged, was edited/, 'show saved.plan');
  }
  made.project.write('saved.plan', JSON.stringify({ formatVersion: 4 }));
  await expectRefusal(made, /version 4.*Upgrade sfplan/);
});

test('the guards run again', async () => {
  const many = [folder('Sales'), ...Array.from({ length: 7 }, (_, i) => report(`R${i}`))];
  const made = await saved(many.slice(0, 2), many);
  await expectRefusal(made, /--allow-mass-delete/);
  await made.project.must('apply saved.plan --allow-mass-delete');
  expect(made.org.labels()).toEqual(['R0']);
});

test('show renders it offline as plan did, with its digest in every format', async () => {
  const { project, plan } = await saved();
  const elsewhere = checkout({});
  for (const format of ['text', 'json', 'markdown', 'html']) {
    const { stdout } = await elsewhere.must(['show', project.path('saved.plan'), '--format', format]);
    expect(stdout).toContain(plan.digest);
    expect(stdout).toBe((await project.must(`plan --format ${format}`)).stdout);
  }
});

test('a plan with errors is not saved', async () => {
  const { project } = await world();
  project.declare(report('Lost', { folder: 'Nowhere' }));
  expect((await project.run('plan --out saved.plan')).code).toBe(1);
  expect(() => readFileSync(join(project.dir, 'saved.plan'))).toThrow('ENOENT');
});

test('a plan is never saved over a file of the project', async () => {
  const { project } = await world();
  project.declare(basics());
  const files = project.files();
  expect((await project.run('plan --out analytics/all.yaml')).code).toBe(1);
  expect(project.files()).toEqual(files);
});

describe('a plan that grants a share', () => {
  const closed = () => [folder('Sales', { shares: [] }), folder('Apart')];
  const open = () => [
    folder('Sales', { shares: [{ organization: true, access: 'view' }] }),
    folder('Apart'),
    report('Bad', { folder: 'Apart' }),
  ];
  const isOpen = (org) => org.shares('Sales').some(({ shareType }) => shareType === 'organization');

  test('is finished after it failed at something else', async () => {
    const { org, project } = await saved(open(), closed());
    org.sim.intercept(({ body }) => (body?.reportMetadata ? REFUSED : undefined));
    expect((await project.run('apply saved.plan')).code).toBe(1);
    org.sim.intercept(undefined);
    await project.must('apply saved.plan');
    expect([isOpen(org), org.labels()]).toEqual([true, ['Bad']]);
  });

  test.each([
    ['it was applied', 'apply saved.plan', false],
    ['it failed at something else', 'apply saved.plan', true],
    ['a plain apply did the same', 'apply --auto-approve', false],
  ])('is stale once %s and the share was revoked', async (_, command, fails) => {
    const made = await saved(open(), closed());
    const { org, project } = made;
    org.sim.intercept(({ body }) => (fails && body?.reportMetadata ? REFUSED : undefined));
    expect([(await project.run(command)).code, isOpen(org)]).toEqual([fails ? 1 : 0, true]);
    org.sim.intercept(undefined);
    project.declare(closed());
    await project.apply();
    org.forgetRequests();
    await expectRefusal(made, /stale: .*share\/report-folder\/Sales\/organization/);

    project.declare(open());
    await project.must('plan --out saved.plan');
    await project.must('apply saved.plan');
    expect(isOpen(org)).toBe(true);
  });
});

test('two plans that do the same have one digest, whatever they warn of', async () => {
  const { project, plan } = await saved();
  project.configure(
    {},
    { rules: [{ name: 'short', severity: 'warning', schema: { properties: { label: { maxLength: 1 } } } }] },
  );
  project.write('analytics/all.yaml', `# A comment\n${project.read('analytics/all.yaml')}`);
  const warned = await project.plan();
  expect([warned.diagnostics.length > plan.diagnostics.length, warned.digest]).toEqual([true, plan.digest]);
  project.edit('analytics/all.yaml', 'Approved', 'Other');
  expect((await project.plan()).digest).not.toBe(plan.digest);
});
