import { execFile, execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { BIN, folder, ROOT, report, scratch, world } from '../support/world.js';

const EXAMPLES = join(ROOT, 'examples/pipelines');
const read = (path) => readFileSync(join(EXAMPLES, path), 'utf8');
const files = readdirSync(join(EXAMPLES, 'github'));
const github = Object.fromEntries(files.map((file) => [/-(\w+)\.yml/.exec(file)[1], parse(read(`github/${file}`))]));
const gitlab = parse(read('gitlab/.gitlab-ci.yml'));
const hasActionlint = (process.env.PATH ?? '').split(delimiter).some((dir) => existsSync(join(dir, 'actionlint')));

const extended = (job) => (job.extends ? { ...extended(gitlab[job.extends]), ...job } : job);
const gitlabJob = (name) => extended(gitlab[name]);
const sfplanStep = (job) => job.steps.find(({ uses }) => uses?.startsWith('your-org/sfplan@'));

/** A project in a git repository with a remote, and a shell that has the built sfplan. */
async function pipeline() {
  const { org, project } = await world();
  const [temp, remote] = [scratch(), scratch()];
  const env = { ...org.credentials('prod'), PATH: temp + delimiter + process.env.PATH, HOME: temp, SFPLAN_ENV: 'prod' };
  const git = (...args) => execFileSync('git', args, { cwd: project.dir, env, encoding: 'utf8', stdio: 'pipe' }).trim();
  symlinkSync(BIN, join(temp, 'sfplan'));
  project.declare(folder('Sales'), report('Pipeline'));
  git('init', '--bare', remote);
  git('-C', remote, 'config', 'receive.advertisePushOptions', 'true');
  git('init', '--initial-branch=main');
  git('remote', 'add', 'origin', remote);
  function commit() {
    git('add', '--all');
    git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--message', 'Declare');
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

describe('GitHub', () => {
  test.skipIf(!hasActionlint && !process.env.SFPLAN_TEST_ALL)('the workflows pass actionlint', () => {
    const dir = scratch();
    for (const path of ['.git', '.github/workflows', 'sfplan']) mkdirSync(join(dir, path), { recursive: true });
    // As a local action, its inputs and outputs are checked too.
    cpSync(join(ROOT, 'action.yml'), join(dir, 'sfplan/action.yml'));
    for (const file of files)
      writeFileSync(
        join(dir, '.github/workflows', file),
        read(`github/${file}`).replaceAll('your-org/sfplan@main', './sfplan'),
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
        if: "steps.plan.outputs.has-changes == 'false'",
        with: { 'expect-digest': '${{ steps.plan.outputs.digest }}' },
      },
    ]);
    expect(apply).toMatchObject({
      needs: 'plan',
      environment: '${{ inputs.org }}',
      concurrency: { 'cancel-in-progress': false },
    });
    expect(sfplanStep(apply).with['expect-digest']).toBe('${{ needs.plan.outputs.digest }}');
    expect(sfplanStep(plan).with['expect-digest']).toBe('${{ inputs.digest }}');
    expect(github.apply.jobs.merged.with).toEqual({
      org: '${{ matrix.org }}',
      digest: 'reviewed',
      approved: "${{ matrix.org == 'uat' }}",
    });
    expect(github.apply.on.push.branches).toEqual(['main']);
    expect(github.apply.on.workflow_dispatch.inputs.digest.required).toBe(true);
    expect(github.apply.jobs['by-hand'].if).toContain("github.ref == 'refs/heads/main'");
    for (const { run = '' } of jobs.flatMap(({ steps = [] }) => steps)) expect(run).not.toContain('${{');
  });

  test('with no variable set, production is not applied, and the run says how to approve', () => {
    const { apply, unapproved } = github.deploy.jobs;
    const approval = "(inputs.approved || vars.SFPLAN_HAS_REVIEWERS == 'true')";
    expect([apply.if, unapproved.if]).toEqual(
      [approval, `!${approval}`].map((condition) => `needs.plan.outputs.has-changes == 'true' && ${condition}`),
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

  test('apply runs from the default branch, and only uat without an approval', () => {
    const { rules, environment, resource_group } = gitlabJob('apply');
    expect(rules[0]).toEqual({ if: '$CI_COMMIT_BRANCH != $CI_DEFAULT_BRANCH', when: 'never' });
    expect(rules.filter(({ when }) => !when).map((rule) => rule.if)).toEqual([
      '$CI_PIPELINE_SOURCE == "push" && $SFPLAN_ENV == "uat"',
    ]);
    expect([environment.name, resource_group]).toEqual(['$SFPLAN_ENV', 'sfplan-$SFPLAN_ENV']);
  });

  test('the scripts apply the plan that the merge request showed, and no other', async () => {
    const { org, project, shell } = await pipeline();
    const notes = Array.from({ length: 100 }, (_, id) => ({ id, author: { id: 2 }, body: '<!-- sfplan prod -->' }));
    const server = createServer(async (request, response) => {
      const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
      const answer = (body) => response.end(JSON.stringify(body));
      if (pathname === '/user') return answer({ id: 1 });
      if (pathname.endsWith('/merge_requests'))
        return answer([{ iid: 7, state: 'merged', merge_commit_sha: 'merge', sha: 'head' }]);
      if (request.method === 'GET') return answer(notes.slice((searchParams.get('page') - 1) * 100).slice(0, 100));
      const id = request.method === 'POST' ? notes.length : Number(pathname.split('/').at(-1));
      notes[id] = { id, author: { id: 1 }, body: (await json(request)).body };
      answer({});
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    project.write('.gitlab/sfplan-review.mjs', read('gitlab/sfplan-review.mjs'));
    const api = {
      CI_API_V4_URL: `http://127.0.0.1:${server.address().port}`,
      CI_PROJECT_ID: '3',
      CI_MERGE_REQUEST_IID: '7',
    };
    const job = (name, commit, more = {}) =>
      shell(gitlabJob(name).script.join('\n'), { ...api, CI_COMMIT_SHA: commit, ...more });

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
  // Stands in for the gh command: it knows of a pull request once it has been asked to create one.
  const GH = `#!/bin/sh
cd "$RUNNER_TEMP"
if [ "$2" = create ]; then echo "$@" >> created; elif [ -f created ]; then echo 1; else echo 0; fi
`;

  async function nightly() {
    const { org, project, temp, remote, git, commit, shell } = await pipeline();
    project.declare(folder('Sales'), report('Pipeline'), report('Won'));
    commit();
    await project.apply();
    writeFileSync(join(temp, 'gh'), GH, { mode: 0o755 });
    git('config', `url.${remote}.insteadOf`, 'file://sfplan:token@gitlab/acme.git');
    const variables = {
      RUNNER_TEMP: temp,
      CI_SERVER_PROTOCOL: 'file',
      CI_SERVER_FQDN: 'gitlab',
      CI_PROJECT_PATH: 'acme',
      SFPLAN_GITLAB_TOKEN: 'token',
    };
    async function night() {
      const start = git('rev-parse', 'HEAD');
      const result = await shell(script, variables);
      git('reset', '--hard', start);
      return result;
    }
    const branches = () => git('-C', remote, 'branch', '--format=%(refname:short)').split('\n').filter(Boolean);
    const pushed = () => git('-C', remote, 'show', `${branches()[0]}:analytics/all.yaml`);
    return { org, project, temp, commit, night, branches, pushed };
  }

  test('opens one request for an edit, however many nights pass', async () => {
    const { org, temp, night, branches, pushed } = await nightly();
    expect([(await night()).code, branches()]).toEqual([0, []]);
    org.editReport('Pipeline', { description: 'Ask @everyone' });
    for (const { code, log } of [await night(), await night()]) expect(code, log).toBe(0);
    expect(branches()).toEqual([expect.stringMatching(/^sfplan\/drift-prod-\w{12}$/)]);
    expect(pushed()).toContain('Ask @everyone');
    if (name !== 'GitHub') return;
    expect(readFileSync(join(temp, 'created'), 'utf8').match(/pr create/g)).toHaveLength(1);
    expect(readFileSync(join(temp, 'body.md'), 'utf8')).toMatch(/^ {4}.*@everyone/m);
  });

  test('with a conflict, offers the rest and fails', async () => {
    const { org, project, commit, night, branches, pushed } = await nightly();
    project.declare(folder('Sales'), report('Pipeline', { description: 'From git' }), report('Won'));
    commit();
    org.editReport('Pipeline', { description: 'From the org' });
    expect([(await night()).code, branches()]).toEqual([1, []]);
    org.editReport('Won', { description: 'No conflict' });
    expect((await night()).code).toBe(1);
    expect(pushed()).toMatch(/From git.*No conflict/s);
  });
});
