// The examples of the README and the docs, run as they are written.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import * as sfplan from '../../src/index.js';
import { APP, committed, fieldPath, pageXml, repository, shipping } from '../support/dx.js';
import { blocksOf, commandsOf, expectShown, follow, pageText, type } from '../support/manual.js';
import { editXml } from '../support/metadata.js';
import { checkout, folder, org, ROOT, report, world, yaml } from '../support/world.js';
import { document } from '../support/xml.js';

const REPORTS = 'analytics/reports.yaml';

/** examples/revenue, applied to one org under that name. */
async function revenue(name = 'prod') {
  const one = await org();
  const project = checkout({ [name]: one });
  project.useExample();
  await project.apply();
  return { org: one, project };
}

/** Runs a `ts` block, whose one import is of the library. */
function runProgram(text, more = {}) {
  const names = { ...sfplan, ...more };
  const body = text.replace(/^import .* from 'sfplan';/, '');
  return new (async () => {}).constructor(...Object.keys(names), body)(...Object.values(names));
}

const WALKS = {
  async 'README.md'(page) {
    const [started, dx, { project }] = [repository(), committed(shipping()), await revenue('local')];
    dx.git('update-ref', 'refs/remotes/origin/main', 'HEAD');
    dx.remove(fieldPath('Account.Region__c'));
    await follow(page, dx, {
      init: () => ({ project: started }),
      apply() {
        started.write('analytics/mine.yaml', blocksOf(page, 'yaml')[0]);
        return { project: started };
      },
      plan() {
        const closed = '  - { column: CLOSED, operator: equals, value: false }\n';
        project.edit(REPORTS, closed, `${closed}  - { column: AMOUNT, operator: greaterThan, value: 50000 }\n`);
        project.edit('analytics/dashboards.yaml', 'column: 6', 'column: 9');
        project.edit(
          'analytics/folders.yaml',
          '  - { role: CEO',
          '  - { group: Finance, access: view }\n  - { role: CEO',
        );
        return { project };
      },
    });

    const [uat, prod] = [await revenue('uat'), await org({ name: 'prod' })];
    const both = checkout({ uat: uat.org, prod });
    cpSync(join(ROOT, 'examples/shipping/force-app'), both.path('force-app'), { recursive: true });
    await both.must('promote --from uat --to prod --all --auto-approve');
    uat.org.editReport('Open Pipeline', { description: 'Edited in the sandbox.' });
    const table = pageText(page).split('## Work with an org')[1].split('\n## ')[0];
    const lines = [...table.matchAll(/`sfplan (.*?)`/g)].map(([, line]) => line);
    expect(lines.length).toBeGreaterThan(9);
    // The DX sample's objects are in no org, so it goes last.
    for (const line of lines.toSorted((a, b) => a.includes('--dx') - b.includes('--dx')))
      await type(both, { line }, { variables: { SFPLAN_ENV: 'prod' } });
  },

  async 'docs/commands.md'(page) {
    const { project } = await revenue();
    await follow(page, project);
    cpSync(join(ROOT, 'examples/revenue'), project.dir, {
      recursive: true,
      filter: (path) => !path.endsWith('.sfplan'),
    });
    const log = vi.fn();
    const load = (options) => sfplan.load({ ...options, dir: join(project.dir, options.dir) });
    await runProgram(blocksOf(page, 'ts')[0], { load, console: { log } });
    expect(log.mock.calls).toEqual([[expect.objectContaining({ create: 10 })]]);
  },

  async 'docs/reviewing.md'(page) {
    const { org: prod, project } = await revenue();
    project.edit(REPORTS, 'label: Large Deals', 'label: Big Deals');
    await follow(page, project, {
      apply: (printed) => ({ fill: (line) => line.replace('DIGEST', /Digest: (\w+)/.exec(printed)[1]) }),
    });
    expect(prod.labels()).toContain('Big Deals');
  },

  async 'docs/running.md'(page) {
    const { project } = await revenue();
    project.write('analytics/checked.yaml', blocksOf(page, 'yaml')[0]);
    await project.apply();
    const withId = (printed) => ({ fill: (line) => line.replace(/\bID\b/, /\b0LG\w+/.exec(printed)[0]) });
    await follow(page, project, {
      plan: () => project.edit('sfplan.yaml', '100000', '250000'),
      'run report/Open_Pipeline --show-run': withId,
      'run report/Open_Pipeline --delete-run': withId,
    });
  },

  async 'docs/questions.md'(page) {
    const { project } = await revenue();
    await project.must('run report/Open_Pipeline --live');
    await follow(page, project);
    expectShown((await project.must('access report/Large_Deals')).stdout, blocksOf(page, 'text')[0]);
  },

  async 'docs/catalog.md'(page) {
    const [{ project }, dx] = [await revenue(), shipping()];
    await follow(page, project, { 'catalog --dx': () => ({ project: dx }) });
    const catalog = (options) => sfplan.catalog({ ...options, dir: dx.dir });
    const program = `${blocksOf(page, 'ts')[0]}\nreturn [duplicates, html];`;
    expect(await runProgram(program, { catalog })).toEqual([[], dx.read('catalog.html')]);
  },

  async 'docs/doctor.md'(page) {
    const one = await org();
    const project = checkout({ uat: one, prod: one });
    project.declare(folder('Sales'));
    await follow(page, project);
    const { switches } = parse(blocksOf(page, 'yaml')[0]);
    expect((await org({ switches })).labels()).toEqual([]);
  },

  async 'docs/templates.md'(page) {
    const [settings, template, rules, excused] = blocksOf(page, 'yaml');
    const [conflict, family, broken] = blocksOf(page, 'text');
    const [uat, prod] = [await org(), await org({ name: 'prod' })];
    const project = checkout({ uat, prod });
    project.write('sfplan.yaml', settings);
    project.write('analytics/pipeline.yaml', template);
    await follow(page, project);
    await project.apply('--env prod');

    const newcomer = checkout({ prod });
    prod.editReport('Pipeline, Europe', { reportFilters: [{ column: 'AMOUNT', operator: 'greaterThan', value: '1' }] });
    expectShown((await project.run('pull --env prod')).all, conflict);
    newcomer.configure({}, { project: 'regions' });
    expectShown((await newcomer.must('import --all')).all, family);

    project.write('sfplan.yaml', settings + rules);
    project.write('analytics/folders.yaml', excused.split('excuse:')[0]);
    expectShown((await project.run('validate')).all, broken);
  },

  async 'docs/guarantees.md'(page) {
    const { org: prod, project } = await revenue();
    const relabel = (n) => project.write('analytics/more.yaml', yaml(folder('More', { label: `More ${n}` })));
    await follow(page, project, {
      async apply() {
        const highlights =
          '<formattingRules><aggregate>Sum</aggregate><columnName>AMOUNT</columnName><values><backgroundColor>#C23934</backgroundColor></values></formattingRules>';
        await editXml(prod.sim, 'Open_Pipeline', (xml) => xml.replace('</format>', `</format>${highlights}`));
        project.edit(REPORTS, 'label: Open Pipeline', 'label: Pipeline');
        return { code: 1 };
      },
      async history() {
        project.edit(REPORTS, 'label: Pipeline', 'label: Open Pipeline');
        await project.must('pull');
        for (const n of [1, 2, 3]) {
          relabel(n);
          await project.apply();
        }
      },
    });
  },

  async 'docs/teams.md'(page) {
    const { org: prod, project } = await world();
    const declare = (description) =>
      project.declare(folder('Sales'), report('Open_Pipeline', { label: 'Open Pipeline', description }));
    declare('Open deals, without renewals');
    committed(project);
    await project.apply();
    await follow(page, project, {
      async apply() {
        project.git('switch', '-qc', 'hotfix');
        declare('Open deals');
        project.git('commit', '-qam', 'Hotfix');
        await project.apply();
        project.git('switch', '-q', 'main');
        return { code: 1 };
      },
    });
    expect(prod.report('Open Pipeline').description).toBe('Open deals, without renewals');

    for (const block of blocksOf(page, 'yaml')) {
      const fresh = checkout({ uat: prod, prod });
      fresh.declare(folder('Sales'));
      fresh.write(block.startsWith('kind') ? 'analytics/more.yaml' : 'sfplan.yaml', block);
      await fresh.must('validate');
    }
  },

  async 'docs/dx.md'(page) {
    const [imported, { org: prod, project }] = [shipping(), await world()];
    const [placeholder, renamed] = blocksOf(page, 'yaml').map((text) => parse(text));
    const filters = [{ column: 'NEXT_STEP', operator: 'equals', value: '@REGION@' }];
    project.write(
      'sfdx-project.json',
      `{ "packageDirectories": [{ "path": "force-app" }], ${blocksOf(page, 'json')[0]} }`,
    );
    const declare = (...more) => project.declare(folder('Sales'), placeholder, more);
    const live = { project, variables: { REGION: 'West' } };
    await follow(page, imported, {
      apply() {
        declare(report('Deals', { filters }), report('Kept', renamed));
        return live;
      },
      'export --dx out --env prod': () => live,
      'plan --env prod'() {
        project.write(fieldPath('Opportunity.Carrier__c'), document('CustomField', '<type>Text</type>'));
        declare(report('Deals', { columns: ['AMOUNT', 'Opportunity.Carrier__c'] }), report('Kept', renamed));
        return live;
      },
      plan() {
        project.write(`${APP}/flexipages/Home.flexipage-meta.xml`, pageXml({ reportName: 'Deals' }));
        declare(report('Kept', renamed));
        return { ...live, code: 1 };
      },
    });
    expect(prod.report('Deals').reportFilters).toMatchObject([{ value: 'West' }]);
  },

  async 'docs/sign-in.md'(page) {
    await follow(page, (await revenue()).project);
  },
};

test.each(Object.keys(WALKS))('the examples of %s do what it says', (page) => WALKS[page](page));

test("the spelling page's filters apply under both APIs", async () => {
  const { filters } = parse(blocksOf('docs/spelling.md', 'yaml')[0]);
  const { project } = await world();
  project.declare(
    folder('Sales'),
    ['rest', 'metadata'].map((via) => report(`By_${via}`, { via, filters })),
  );
  await project.apply();
  await project.expectNoChanges('--refresh');
});

test.each(['docs/sign-in.md', 'docs/simulator.md'])('the environments in %s are valid', async (page) => {
  const project = checkout({});
  project.declare(folder('Sales'));
  project.configure({}, parse(blocksOf(page, 'yaml')[0]));
  project.write('simulator.yaml', blocksOf('docs/simulator.md', 'yaml').slice(1).join(''));
  await project.must('validate');
  if (page.includes('simulator')) await project.apply('--env custom');
});

test('every page that shows a command is followed, here or by a test of its own', () => {
  const ELSEWHERE = ['docs/fields.md', 'docs/importing.md', 'docs/pipelines.md'];
  const pages = readdirSync(join(ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
  const followed = [...Object.keys(WALKS), ...ELSEWHERE];
  expect(pages.filter((page) => commandsOf(page).length > 0 && !followed.includes(page))).toEqual([]);
});
