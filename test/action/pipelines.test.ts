import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { runs } from '../support/depth.js';
import { builtCommand, relayedCommand } from '../support/on-path.js';
import { folder, ROOT, report, scratch, world } from '../support/world.js';

const EXAMPLES = join(ROOT, 'examples/pipelines');
const read = (path) => readFileSync(join(EXAMPLES, path), 'utf8');
const files = readdirSync(join(EXAMPLES, 'github'));
const github = Object.fromEntries(files.map((file) => [/-(\w+)\.yml/.exec(file)[1], parse(read(`github/${file}`))]));
const gitlab = parse(read('gitlab/.gitlab-ci.yml'));
const hasActionlint = (process.env.PATH ?? '').split(delimiter).some((dir) => existsSync(join(dir, 'actionlint')));

/** A file with the changes that docs/pipelines.md lists for a branch for each org. */
function perOrg(path) {
  const [, diff] = /```diff\n(.*?)```/s.exec(readFileSync(join(ROOT, 'docs/pipelines.md'), 'utf8'));
  const changes = diff.split(/^# /m).find((part) => part.startsWith(path)) ?? '';
  return [...changes.matchAll(/^-(.*\n)\+(.*\n)/gm)].reduce((text, [, before, after]) => {
    expect(text.split(before)).toHaveLength(2);
    return text.replace(before, () => after);
  }, read(path));
}

const extended = (job) => (job.extends ? { ...extended(gitlab[job.extends]), ...job } : job);
const gitlabJob = (name) => extended(gitlab[name]);
const sfplanStep = (job) => job.steps.find(({ uses }) => uses?.startsWith('your-org/sfplan@'));

/** A project in a git repository with a remote, and a shell that has sfplan. */
async function pipeline(install = runs(relayedCommand, builtCommand)) {
  const { org, project } = await world();
  const [temp, remote] = [scratch(), scratch()];
  const env = {
    ...org.credentials('prod'),
    PATH: temp + delimiter + process.env.PATH,
    HOME: temp,
    SFPLAN_ENV: 'prod',
    RELEASE_BRANCH: 'main',
  };
  const git = (...args) => execFileSync('git', args, { cwd: project.dir, env, encoding: 'utf8', stdio: 'pipe' }).trim();
  await install(temp, project);
  project.declare(folder('Sales'), report('Pipeline'));
  project.write('.gitlab/sfplan-review.mjs', read('gitlab/sfplan-review.mjs'));
  git('init', '--bare', remote);
  git('-C', remote, 'config', 'receive.advertisePushOptions', 'true');
  git('init', '--initial-branch=main');
  git('remote', 'add', 'origin', remote);
  function commit() {
    git('add', '--all');
    git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--message', 'Declare');
    git('push', 'origin', 'main');
  }
  commit();
  const shell = (script, variables = {}) =>
    new Promise((resolve) =>
      execFile(
        'bash',
        ['-ec', script],
        { cwd: project.dir, env: { ...env, ...variables } },
        (failure, stdout, stderr) => resolve({ code: failure?.code ?? 0, log: stdout + stderr }),
      ),
    );
  return { org, project, temp, remote, git, commit, shell };
}

/** Stands in for GitLab. Request 7 was merged, and `state.open` lists those that are open. */
async function fakeGitLab() {
  const notes = Array.from({ length: 100 }, (_, id) => ({ id, author: { id: 2 }, body: '<!-- sfplan prod -->' }));
  const state = { notes, open: () => [] };
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const answer = (body) => response.end(JSON.stringify(body));
    if (pathname === '/user') return answer({ id: 1 });
    if (searchParams.get('state') === 'opened') return answer(state.open());
    if (pathname.endsWith('/merge_requests'))
      return answer([{ iid: 7, state: 'merged', merge_commit_sha: 'merge', sha: 'head' }]);
    if (request.method === 'GET') return answer(notes.slice((searchParams.get('page') - 1) * 100).slice(0, 100));
    const id = request.method === 'POST' ? notes.length : Number(pathname.split('/').at(-1));
    notes[id] = { id, author: { id: 1 }, body: (await json(request)).body };
    answer({});
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(state, { variables: { CI_API_V4_URL: url, CI_PROJECT_ID: '3', CI_MERGE_REQUEST_IID: '7' } });
}

describe('GitHub', () => {
  test.skipIf(!hasActionlint && !process.env.SFPLAN_TEST_ALL).each([
    ['as they are', read],
    ['with a branch for each org', perOrg],
  ])('the workflows pass actionlint %s', (_, textOf) => {
    const dir = scratch();
    for (const path of ['.git', '.github/workflows', 'sfplan']) mkdirSync(join(dir, path), { recursive: true });
    // As a local action, its inputs and outputs are checked too.
    cpSync(join(ROOT, 'action.yml'), join(dir, 'sfplan/action.yml'));
    for (const file of files)
      writeFileSync(
        join(dir, '.github/workflows', file),
        textOf(`github/${file}`).replaceAll('your-org/sfplan@main', './sfplan'),
      );
    const { error, status, stdout, stderr } = spawnSync('actionlint', [], { cwd: dir, encoding: 'utf8' });
    expect({ error, status, findings: stdout + stderr }).toEqual({ error: undefined, status: 0, findings: '' });
  });

  test('a fork gets no credentials', () => {
    expect(Object.fromEntries(Object.entries(github).map(([name, { on }]) => [name, Object.keys(on)]))).toEqual({
      apply: ['push', 'workflow_dispatch'],
      deploy: ['workflow_call'],
      drift: ['schedule', 'workflow_dispatch'],
      plan: ['pull_request'],
    });
    const { jobs, ...shared } = github.plan;
    const { plan, ...others } = jobs;
    expect(plan.if).toBe('github.event.pull_request.head.repo.full_name == github.repository');
    expect(JSON.stringify([shared, others])).not.toMatch(/secrets|environment|write/);
  });

  test('only the job behind the approval applies changes, and only the digest that was checked', () => {
    const jobs = Object.values(github).flatMap((workflow) => Object.values(workflow.jobs));
    const { plan, apply } = github.deploy.jobs;
    expect(jobs.filter((job) => /"command":"apply"|sfplan apply/.test(JSON.stringify(job)))).toEqual([plan, apply]);
    expect(plan.steps.filter((step) => step.with?.command === 'apply')).toMatchObject([
      {
        if: expect.stringMatching(/ && steps.plan.outputs.has-changes == 'false'$/),
        with: { 'expect-digest': '${{ steps.plan.outputs.digest }}' },
      },
    ]);
    expect(apply).toMatchObject({
      needs: 'plan',
      environment: '${{ inputs.org }}',
      concurrency: { 'cancel-in-progress': false },
    });
    expect(apply.steps.slice(2).map((step) => [step.with.command, step.with['expect-digest']])).toEqual(
      ['apply', 'rollback'].map((command) => [command, '${{ needs.plan.outputs.digest }}']),
    );
    expect(sfplanStep(plan).with['expect-digest']).toBe('${{ inputs.digest }}');
    expect(github.apply.jobs.merged.with).toEqual({
      org: '${{ matrix.org }}',
      digest: 'reviewed',
      approved: "${{ matrix.org == 'uat' }}",
    });
    expect(github.apply.on.push.branches).toEqual(['main']);
    expect(plan.outputs['is-ready']).toContain("inputs.digest != '' && ");
    expect(github.apply.jobs['by-hand'].if).toContain("github.ref == 'refs/heads/main'");
    for (const { run = '' } of jobs.flatMap(({ steps = [] }) => steps)) expect(run).not.toContain('${{');
  });

  test('with no variable set, production is not applied, and the run says how to approve', () => {
    const { apply, unapproved } = github.deploy.jobs;
    const approval = "(inputs.approved || vars.SFPLAN_HAS_REVIEWERS == 'true')";
    expect([apply.if, unapproved.if]).toEqual(
      [approval, `!${approval}`].map((condition) => `needs.plan.outputs.is-ready == 'true' && ${condition}`),
    );
    expect(github.deploy.on.workflow_call.inputs.approved.default).toBe(false);
    expect(github.apply.jobs['by-hand'].with.approved).toBe(
      "${{ inputs.org == 'uat' || contains(fromJSON(vars.SFPLAN_APPROVERS || '[]'), github.triggering_actor) }}",
    );
    const after = (GITHUB_EVENT_NAME) =>
      spawnSync('bash', ['-ec', unapproved.steps[0].run], {
        encoding: 'utf8',
        env: {
          PATH: process.env.PATH,
          ORG: 'prod',
          DIGEST: 'abc',
          GITHUB_EVENT_NAME,
          GITHUB_STEP_SUMMARY: join(scratch(), 'summary'),
        },
      });
    expect(after('push')).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Nothing was applied to prod.*digest abc/),
    });
    expect(after('workflow_dispatch').status).toBe(1);
  });

  test('a merge cancels the older runs that wait, and no other', () => {
    const dir = scratch();
    const gh = '#!/bin/sh\nif [ "$2" = list ]; then printf "9\\n10\\n11\\n"; else echo "$@"; fi\n';
    writeFileSync(join(dir, 'gh'), gh, { mode: 0o755 });
    const env = { PATH: dir + delimiter + process.env.PATH, GITHUB_RUN_ID: '10' };
    const { run } = github.apply.jobs.supersede.steps[0];
    expect(spawnSync('bash', ['-ec', run], { encoding: 'utf8', env }).stdout).toBe('run cancel 9\n');
  });

  test('a job that plans has the whole history', () => {
    for (const { steps } of [github.plan.jobs.plan, github.deploy.jobs.plan, github.drift.jobs.drift])
      expect(steps[0].with['fetch-depth']).toBe(0);
    expect(gitlab.variables.GIT_DEPTH).toBe('0');
  });

  test('every workflow has the same orgs', () => {
    for (const job of [github.plan.jobs.plan, github.apply.jobs.merged, github.drift.jobs.drift])
      expect(job.strategy).toEqual({
        'fail-fast': false,
        matrix: { org: github.apply.on.workflow_dispatch.inputs.org.options },
      });
  });
});

describe('GitLab', () => {
  test('a fork gets no job with an environment', () => {
    const jobs = Object.keys(gitlab).filter((name) => gitlab[name].script);
    const conditions = jobs
      .map(gitlabJob)
      .filter(({ environment }) => environment)
      .flatMap(({ rules }) => rules)
      .filter(({ when }) => when !== 'never');
    expect(jobs).toEqual(['validate', 'plan', 'check', 'apply', 'drift']);
    for (const rule of conditions) {
      expect(rule.if).not.toContain('||');
      expect(rule.if).toMatch(
        /^\$CI_PIPELINE_SOURCE == "(push|web|schedule)"|&& \$CI_MERGE_REQUEST_SOURCE_PROJECT_ID == \$CI_MERGE_REQUEST_PROJECT_ID$/,
      );
    }
  });

  test('apply runs from the release branch, and only uat without an approval', () => {
    const { rules, environment, resource_group } = gitlabJob('apply');
    expect(rules[0]).toEqual({ if: '$CI_COMMIT_BRANCH != $RELEASE_BRANCH', when: 'never' });
    expect(rules.filter(({ when }) => !when).map((rule) => rule.if)).toEqual([
      '$CI_PIPELINE_SOURCE == "push" && $SFPLAN_ENV == "uat"',
    ]);
    expect([environment.name, resource_group]).toEqual(['$SFPLAN_ENV', 'sfplan-$SFPLAN_ENV']);
    const { matrix } = parse(perOrg('gitlab/.gitlab-ci.yml'))['.each-org'].parallel;
    expect(matrix).toEqual(['uat', 'prod'].map((name) => ({ SFPLAN_ENV: name, RELEASE_BRANCH: name })));
  });

  async function jobs(install = undefined) {
    const [all, { notes, variables }] = [await pipeline(install), await fakeGitLab()];
    const job = (name, commit, more = {}) =>
      all.shell(gitlabJob(name).script.join('\n'), { ...variables, CI_COMMIT_SHA: commit, ...more });
    /** Once to see the plan, and again with its digest. */
    async function byHand(more) {
      const [, APPLY_DIGEST] = /APPLY_DIGEST=(\w+)/.exec((await job('check', 'merge', more)).log);
      for (const name of ['check', 'apply']) {
        const { code, log } = await job(name, 'merge', { ...more, APPLY_DIGEST });
        expect(code, log).toBe(0);
      }
    }
    return { ...all, notes, job, byHand };
  }

  test('drift fails the request, and runs by hand take a target, an overwrite and a rollback', async () => {
    const { org, project, notes, job, byHand } = await jobs();
    await project.apply();
    org.editReport('Pipeline', { description: 'From the org' });
    project.declare(folder('Sales'), report('Pipeline'), report('Won'), report('Lost'));
    expect([(await job('plan', 'head')).code, notes[100].body]).toEqual([1, expect.stringContaining('What to do')]);
    await byHand({ APPLY_TARGET: 'report/W*' });
    expect([org.labels(), org.report('Pipeline').description]).toEqual([['Pipeline', 'Won'], 'From the org']);
    await byHand({ OVERWRITE: 'report/Won, report/Pipeline' });
    expect(org.report('Pipeline').description).toBeFalsy();
    await byHand({ ROLLBACK: 'last' });
    expect([org.labels(), org.report('Pipeline').description]).toEqual([['Pipeline', 'Won'], 'From the org']);
  });

  test('a pipeline that a newer merge has superseded applies nothing', async () => {
    const { org, project, git, commit, job } = await jobs(builtCommand);
    await job('plan', 'head');
    await job('check', 'merge');
    project.edit('analytics/all.yaml', 'label: Pipeline', 'label: Newer');
    commit();
    git('checkout', 'HEAD^', '--', 'analytics');
    git('reset', '--soft', 'HEAD^');
    expect(await job('apply', 'merge')).toMatchObject({ code: 1, log: expect.stringContaining('superseded') });
    expect(org.writes()).toEqual([]);
  });

  test('the scripts apply the plan that the merge request showed, and no other', async () => {
    const { org, project, notes, job } = await jobs();
    await job('plan', 'earlier');
    expect(await job('check', 'merge')).toMatchObject({
      code: 1,
      log: expect.stringContaining('No plan was reviewed'),
    });
    expect((await job('plan', 'head')).code).toBe(0);
    expect(notes).toHaveLength(101);
    expect(notes[100].body).toContain('report/Pipeline');
    expect([(await job('check', 'merge')).code, org.writes()]).toEqual([0, []]);
    expect((await job('apply', 'merge')).code).toBe(0);
    expect(org.labels()).toEqual(['Pipeline']);

    project.declare(folder('Sales'), report('Pipeline'), report('Unreviewed'));
    const stale = await job('check', 'merge');
    expect(stale).toMatchObject({ code: 1, log: expect.stringContaining('is stale') });
    expect((await job('apply', 'merge')).code).toBe(1);
    expect(org.labels()).toEqual(['Pipeline']);
    await job('check', 'merge', { APPLY_DIGEST: /APPLY_DIGEST=(\w+)/.exec(stale.log)[1] });
    await job('apply', 'merge');
    expect(org.labels()).toEqual(['Pipeline', 'Unreviewed']);

    org.editReport('Pipeline', { description: 'From the org' });
    await project.must('pull');
    expect((await job('check', 'merge')).code).toBe(0);
    project.edit('analytics/all.yaml', 'From the org', 'From git');
    expect((await project.plan()).drift).toEqual([]);
  });
});

describe.each([
  ['GitHub', github.drift.jobs.drift.steps.at(-1).run],
  ['GitLab', gitlab.drift.script[0]],
])("%s's drift script", (name, script) => {
  // Stands in for the gh command: a pull request is open for as long as its branch is there.
  const GH = `#!/bin/sh
if [ "$2" = list ]; then git ls-remote --heads origin "$4" | grep -c . || true; else echo "$@" >> "$RUNNER_TEMP/asked"; fi
`;
  const BRANCH = 'sfplan/drift-prod';

  async function nightly() {
    const { org, project, temp, remote, git, commit, shell } = await pipeline();
    project.declare(folder('Sales'), report('Pipeline'), report('Won'));
    commit();
    await project.apply();
    writeFileSync(join(temp, 'gh'), GH, { mode: 0o755 });
    git('config', `url.${remote}.insteadOf`, 'file://sfplan:token@gitlab/acme.git');
    const branches = () => git('-C', remote, 'branch', '--list', 'sfplan/*').match(/\S+/g) ?? [];
    const gitLab = Object.assign(await fakeGitLab(), { open: () => branches().map(() => ({})) });
    const variables = {
      ...gitLab.variables,
      RUNNER_TEMP: temp,
      CI_SERVER_PROTOCOL: 'file',
      CI_SERVER_FQDN: 'gitlab',
      CI_PROJECT_PATH: 'acme',
      SFPLAN_GITLAB_TOKEN: 'token',
    };
    async function night(exitCode = 0) {
      const start = git('rev-parse', 'HEAD');
      const { code, log } = await shell(script, variables);
      git('reset', '--hard', start);
      expect(code, log).toBe(exitCode);
      return branches();
    }
    const tip = () => git('-C', remote, 'rev-parse', BRANCH);
    const pushed = () => git('-C', remote, 'show', `${BRANCH}:analytics/all.yaml`);
    return { org, project, temp, git, commit, night, tip, pushed };
  }

  test('keeps one request, however many nights and edits pass, and closes it when they are undone', async () => {
    const { org, project, temp, night, tip, pushed } = await nightly();
    org.editReport('Pipeline', { description: 'Ask @everyone' });
    expect(await night()).toEqual([BRANCH]);
    const first = tip();
    expect([await night(), tip()]).toEqual([[BRANCH], first]);
    org.editReport('Won', { description: 'Another' });
    expect([await night(), pushed()]).toEqual([[BRANCH], expect.stringMatching(/Ask @everyone.*Another/s)]);
    if (name === 'GitHub') {
      expect(readFileSync(join(temp, 'asked'), 'utf8').match(/^pr \w+/gm)).toEqual(['pr create', 'pr edit', 'pr edit']);
      expect(readFileSync(join(temp, 'body.md'), 'utf8')).toMatch(/^ {4}.*@everyone/m);
    }
    await project.apply('--overwrite-drift');
    expect(await night()).toEqual([]);
  });

  test("with a conflict, offers the rest and fails, and then leaves a person's commit alone", async () => {
    const { org, project, git, commit, night, tip, pushed } = await nightly();
    project.declare(folder('Sales'), report('Pipeline', { description: 'From git' }), report('Won'));
    commit();
    org.editReport('Pipeline', { description: 'From the org' });
    expect(await night(1)).toEqual([]);
    org.editReport('Won', { description: 'No conflict' });
    await night(1);
    expect(pushed()).toMatch(/From git.*No conflict/s);

    const person = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
    const settled = git(...person, 'commit-tree', '-p', tip(), '-m', 'Settle', `${tip()}^{tree}`);
    git('push', 'origin', `${settled}:refs/heads/${BRANCH}`);
    org.editReport('Won', { description: 'Later' });
    expect([await night(1), tip()]).toEqual([[BRANCH], settled]);
  });

  test('opens none for an edit that changes no manifest', async () => {
    const { org, project, commit, night } = await nightly();
    org.editReport('Pipeline', { description: 'From the org' });
    await project.must('pull');
    project.edit('analytics/all.yaml', 'From the org', 'From git');
    commit();
    expect(await night()).toEqual([]);
  });
});
