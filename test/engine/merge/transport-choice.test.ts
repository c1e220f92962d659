import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builder } from '../../support/hand-built.js';
import { dxProjects, editXml, OPEN, orgDifferences, seedOrg, xmlOf } from '../../support/metadata.js';
import { deployed, operations } from '../../support/metadata-shapes.js';
import {
  DEALS,
  floor,
  floorIn,
  manifestsOf,
  PROMOTE,
  PROMOTE_ALL,
  sandboxAndProduction,
} from '../../support/promotion.js';
import { actions, checkout, codes, org as newOrg, report } from '../../support/world.js';

const HIGHLIGHT =
  '<formattingRules><aggregate>Sum</aggregate><columnName>AMOUNT</columnName><values><backgroundColor>#C23934</backgroundColor><rangeUpperBound>5.0</rangeUpperBound></values><values><backgroundColor>#00716B</backgroundColor></values></formattingRules>';
const highlight = (org, name = 'Deals') =>
  editXml(org.sim, name, (xml) => xml.replace('</format>', `</format>${HIGHLIGHT}`));
const isHighlighted = async (org, name = 'Deals') => (await xmlOf(org.sim, name))[1].includes('#C23934');

/** A sandbox with a type, a report on it, a highlighted report, a filtered dashboard and a plain report, none of them managed. */
async function rich(source = {}, target = {}) {
  const [uat, prod] = await Promise.all([newOrg({ name: 'uat' }), newOrg({ name: 'prod', ...target })]);
  const author = checkout({ uat }, { state: 'file' });
  author.declare(deployed(), report('Plain'));
  await author.apply();
  if (source.refuses)
    uat.sim.intercept(({ path }) => (path.includes('/Soap/') ? { respond: { status: 404, body: '' } } : undefined));
  uat.forgetRequests();
  const project = checkout({ uat, prod }, { state: 'file' });
  const byMetadata = () =>
    Object.values(manifestsOf(project))
      .flatMap((text) => (text.includes('via: metadata') ? /^name: (.*)/m.exec(text)[1] : []))
      .sort();
  return { uat, prod, project, byMetadata };
}

describe('with no flag', () => {
  test('what REST would not carry goes by the Metadata API, with its type, and the output says why', async () => {
    const { uat, prod, project, byMetadata } = await rich();
    const { stdout } = await project.must(
      'promote --from uat --to prod --folder Sales --dashboard Wall --auto-approve',
    );
    expect(byMetadata()).toEqual(['Cases', 'Deals', 'Wall']);
    for (const text of [
      'report/Deals: highlighting',
      'dashboard/Wall: the text of widget 1 and dashboard filters',
      '1 report type',
      'analytics/report-types/with-cases.yaml',
    ])
      expect(stdout).toContain(text);
    expect(stdout).not.toContain('does not carry every display setting');
    expect([await isHighlighted(prod), operations(uat, 'deploy')]).toEqual([true, []]);
    await project.expectNoChanges('--env prod --refresh');
    const files = project.files();
    await project.must(PROMOTE_ALL);
    expect(project.files()).toEqual(files);
  });

  test('a target that refuses it gets everything by REST, with what is lost by name', async () => {
    const { prod, project, byMetadata } = await rich({}, { metadataPermission: false });
    expect((await project.run(`${PROMOTE} --via metadata`)).stderr).toMatch(/In prod: .*Modify Metadata/);
    expect(Object.keys(project.files())).toEqual(['sfplan.yaml']);
    expect((await project.must(PROMOTE)).stdout).toMatch(/went by REST\. In prod, .*report\/Deals: highlighting/s);
    expect([byMetadata(), prod.labels()]).toEqual([[], ['Deals']]);
    expect(codes(await project.json(`${PROMOTE} --exact`))).toContain('not-exact');
  });

  test('a source that refuses it is read by REST, with what may be missing', async () => {
    const { project, byMetadata } = await rich({ refuses: true });
    expect((await project.must(PROMOTE)).stdout).toMatch(
      /may be missing.*In uat, .*does not carry every display setting/s,
    );
    expect(byMetadata()).toEqual([]);
  });

  test('a REST manifest keeps its transport, with a warning once the source has more than REST carries', async () => {
    const { uat, project } = await sandboxAndProduction();
    await project.must(PROMOTE);
    await highlight(uat);
    expect((await project.must(PROMOTE)).stdout).toMatch(/--via metadata.*report\/Deals: highlighting/s);
    expect(project.read(DEALS)).not.toContain('via');
  });
});

test('a standard filter that REST is not known to carry sends a report by the Metadata API', async () => {
  const { uat, prod, project } = await sandboxAndProduction();
  const units = '<params><name>units</name><value>h</value></params>';
  await editXml(uat.sim, 'Deals', (xml) => xml.replace('<params>', `${units}<params>`));
  expect((await project.must(PROMOTE)).stdout).toContain('report/Deals: the standard filter units');
  expect((await xmlOf(prod.sim, 'Deals'))[1]).toContain('<name>units</name>');
});

test('in a project with report types, what needs only REST works in an org that refuses the Metadata API', async () => {
  const { prod, project } = await rich();
  await project.must(PROMOTE_ALL);
  for (const permission of ['ModifyMetadata', 'ModifyAllData'])
    prod.sim.setPermission('ci@example.com', permission, false);
  expect((await project.must('diff --from uat --to prod')).stdout).toContain('Compared by REST');
  await project.must('diff --from uat --to prod --via rest');
  await project.must('promote --from uat --to prod --report Plain --auto-approve');
  await project.must('plan --env prod --target report/Plain');
  expect(await project.json('import --env prod --report Plain')).toMatchObject({ ok: true, gone: [] });
  expect((await project.run('plan --env prod')).code).toBe(1);
});

describe("the label of a dashboard filter's option, which XML lacks,", () => {
  const WALL = 'promote --from uat --to prod --dashboard Wall --auto-approve';
  const label = (org) =>
    org.editDashboard('Wall', ({ filters }) => Object.assign(filters[0].options[0], { alias: 'New' }));

  test('is named by an import, and stops --exact', async () => {
    const { uat, project } = await rich();
    expect((await project.must(WALL)).stdout).not.toContain('filter option');
    label(uat);
    expect((await project.must(WALL)).stdout).toContain('dashboard/Wall: the label "New" of a filter option');
    expect(codes(await project.json(`${WALL} --via metadata --exact`))).toContain('not-exact');
  });

  test('is not looked for with --via metadata, which cautions once', async () => {
    const { project } = await rich();
    expect((await project.must(`${WALL} --via metadata`)).stdout).toContain(
      'Wall: the label of a filter option, if it has any',
    );
    expect((await project.must(`${WALL} --via metadata`)).stdout).not.toContain('labels of its filter options');
  });

  test('is named by a plan that would deploy over it', async () => {
    const { prod, project } = await rich();
    await project.must(WALL);
    project.edit('analytics/dashboards/boards/wall.yaml', 'label: Wall', 'label: Wall\ndescription: In git');
    expect((await project.must('plan --env prod')).stdout).not.toContain('would lose');
    label(prod);
    expect((await project.must('plan --env prod')).stdout).toContain('would lose the label "New"');
  });
});

describe('--via', () => {
  test('rest never calls the Metadata API', async () => {
    const { uat, prod, project } = await rich();
    await project.must(`${PROMOTE} --via rest`);
    await project.run('diff --from uat --to prod --via rest');
    expect([...uat.sim.requests, ...prod.sim.requests].filter(({ operation }) => operation)).toEqual([]);
  });

  test("converts a manifest both ways, keeping its id, its comments and git's own changes", async () => {
    const { uat, prod, project } = await sandboxAndProduction();
    await project.must(PROMOTE);
    const id = prod.idOf('Report', 'Deals');
    project.edit(DEALS, 'description: First', 'description: In git # why');
    project.edit(DEALS, '"100"', '"300"');
    await highlight(uat);
    await project.must(`${PROMOTE} --via metadata`);
    expect(project.read(DEALS)).toMatch(/(?=.*via: metadata)(?=.*In git # why)/s);
    expect([
      prod.idOf('Report', 'Deals'),
      prod.report('Deals').description,
      floorIn(prod),
      await isHighlighted(prod),
    ]).toEqual([id, 'In git', '300', true]);
    await project.must(PROMOTE);
    await project.expectNoChanges('--env prod --refresh');

    project.edit(DEALS, '"300"', '"100"');
    expect(await project.run(`${PROMOTE} --via rest`)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('report/Deals: highlighting'),
    });
    await project.must(`${PROMOTE} --overwrite report/Deals`);
    expect(project.read(DEALS)).toMatch(/^(?!.*via:).*In git # why/s);
    await project.expectNoChanges('--env prod --refresh');
  });

  test.each([
    ['rest', 'metadata'],
    ['metadata', 'rest'],
  ])('from %s to %s converts again once git has reverted the manifest and not its base', async (from, to) => {
    const { project } = await sandboxAndProduction();
    const take = (via) => project.must(`import --env uat --report Deals --via ${via}`);
    await take(from);
    const first = project.read(DEALS);
    await take(to);
    project.write(DEALS, first);
    await take(to);
    expect(project.read(DEALS).includes('via: metadata')).toBe(to === 'metadata');
    expect(actions(await project.plan('--env uat'))).toEqual([]);
  });

  test('leaves a manifest whole when a change in git cannot come along', async () => {
    const { uat, project } = await sandboxAndProduction();
    await project.must(PROMOTE);
    project.edit(DEALS, '"100"', '"300"');
    uat.editReport('Deals', floor('200'));
    const files = project.files();
    expect((await project.run(`${PROMOTE} --via metadata`)).code).toBe(1);
    expect(project.files()).toEqual(files);
    await project.must(`${PROMOTE} --via metadata --prefer org`);
    expect(project.read(DEALS)).toMatch(/(?=.*via: metadata)(?=.*200)/s);
  });
});

describe('an edit that only XML shows', () => {
  test.each(['rest', 'metadata'])(
    'to a resource that goes by %s is drift, is pulled, and outlasts the next promotion',
    async (via) => {
      const { uat, prod, project } = await sandboxAndProduction();
      await project.must(`${PROMOTE} --via ${via}`);
      await highlight(prod);
      project.edit(DEALS, 'First', 'In git');
      expect((await project.run('drift --env prod')).code).toBe(2);
      const { stdout } = await project.must('pull --env prod');
      expect(stdout.includes('now has via: metadata')).toBe(via === 'rest');
      expect(await project.plan('--env prod')).toMatchObject({
        drift: [],
        changes: [{ fields: [{ path: 'description' }] }],
      });
      await project.apply('--env prod');
      uat.editReport('Deals', floor('200'));
      await project.must(PROMOTE);
      expect([await isHighlighted(prod), prod.report('Deals').description, floorIn(prod)]).toEqual([
        true,
        'In git',
        '200',
      ]);
    },
  );

  test('to a report that the target has, and no project manages, stops --exact and stays', async () => {
    const { prod, project } = await sandboxAndProduction();
    const make = builder(prod);
    make.report('Deals', make.folder('Sales'), { description: 'First', ...floor('100') });
    await highlight(prod);
    expect(await project.run(`${PROMOTE} --exact`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('In prod, report/Deals has highlighting'),
    });
    expect(await isHighlighted(prod)).toBe(true);
  });

  test('to the target stops --exact, though nothing is to be written', async () => {
    const { prod, project } = await sandboxAndProduction();
    await project.must(PROMOTE);
    await highlight(prod);
    expect(codes(await project.json(`${PROMOTE} --exact`))).toContain('not-exact');
  });

  test('is a difference between two orgs, unless one refuses the Metadata API', async () => {
    const { uat, prod, project } = await sandboxAndProduction();
    await project.must(PROMOTE);
    await project.must('diff --from uat --to prod');
    await highlight(uat);
    expect((await project.run('diff --from uat --to prod')).stdout).toContain(
      '+ highlight: sum(AMOUNT): #C23934 up to 5; #00716B above',
    );
    prod.sim.intercept(({ path }) => (path.includes('/Soap/') ? { respond: { status: 404, body: '' } } : undefined));
    expect((await project.must('diff --from uat --to prod')).stdout).toContain('Compared by REST');
  });
});

test('a report type is compared, and pruned with its report', async () => {
  const { uat, prod, project } = await rich();
  expect(actions(await project.json('diff --from uat --to prod --report Cases'))).toContain(
    'create report-type/With_Cases',
  );
  await project.must(PROMOTE_ALL);
  const remover = checkout({ uat }, { state: 'file' });
  await remover.must('import --report Cases');
  await remover.apply();
  await remover.must('destroy --auto-approve --target report/Cases --target report-type/With_Cases');
  const { plan } = await project.json(`${PROMOTE_ALL} --prune`);
  expect(actions(plan)).toEqual(['delete report/Cases', 'delete report-type/With_Cases']);
  expect(await orgDifferences(uat.sim, prod.sim)).not.toContainEqual(expect.stringContaining('Cases'));
});

test("a record's id in a filter stays as it is, with a warning", async () => {
  const { uat, prod, make, project } = await sandboxAndProduction();
  const id = make.idWhere('User', 'Username', 'lead@example.com');
  uat.editReport('Deals', { reportFilters: [{ column: 'NEXT_STEP', operator: 'equals', value: id }] });
  expect((await project.must(`${PROMOTE} --via metadata`)).stdout).toContain(`holds the id ${id}`);
  expect(floorIn(prod)).toBe(id);
});

describe.skipIf(dxProjects.length === 0)('a real project', () => {
  test.for(dxProjects.map((directory) => [basename(directory), directory]))(
    '%s is promoted whole into an empty org',
    { timeout: 600_000 },
    async ([, directory]) => {
      const [uat, prod] = await Promise.all([newOrg({ name: 'uat', ...OPEN }), newOrg({ name: 'prod', ...OPEN })]);
      const paths = Object.keys(await seedOrg(uat.sim, directory, prod.sim));
      const project = checkout({ uat, prod });
      await project.must(`${PROMOTE_ALL} --via metadata`);
      const [folders, types] = [/-meta\.xml$/, /\.reportType$/].map(
        (ending) => paths.filter((path) => ending.test(path)).length,
      );
      expect(uat.sim.requests.length + prod.sim.requests.length).toBeLessThanOrEqual(100 + 6 * folders + types);
      expect([uat.writes().filter(({ operation }) => !operation), operations(uat, 'deploy')]).toEqual([[], []]);
      expect(await orgDifferences(uat.sim, prod.sim)).toEqual([]);
      await project.expectNoChanges('--env prod --refresh');
    },
  );
});
