// The last step of action.yml, with the variables that a runner gives it, against the simulator and a stand-in for GitHub.
import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { runAction } from '../../src/action/index.js';
import { gitIn } from '../support/promotion.js';
import { checkout, folder, org, ROOT, report, scratch } from '../support/world.js';

const action = parse(readFileSync(join(ROOT, 'action.yml'), 'utf8'));
const [HEAD, MERGE] = ['a'.repeat(40), 'b'.repeat(40)];

/** Pull request 7, which gets merged as MERGE. */
async function fakeGitHub() {
  const github = { comments: [], writeStatus: 200, newer: { status: 'identical', files: [] }, url: '' };
  const server = createServer(async (request, response) => {
    const answer = (body, status = 200) => response.writeHead(status).end(JSON.stringify(body));
    // Only this version of the API has the key.
    const merge = request.headers['x-github-api-version'] === '2022-11-28' && { merge_commit_sha: MERGE };
    if (request.url.includes(`/commits/${MERGE}/pulls`))
      return answer([{ number: 7, merged_at: 'today', ...merge, head: { sha: HEAD } }]);
    if (request.url.endsWith(`/compare/${MERGE}...main`)) return answer(github.newer ?? {}, github.newer ? 200 : 404);
    if (request.method === 'GET') return answer(github.comments);
    if (github.writeStatus !== 200) return answer({ message: 'Refused' }, github.writeStatus);
    const id = request.method === 'POST' ? github.comments.length : Number(request.url.split('/').at(-1));
    github.comments[id] = { id, user: { type: 'Bot' }, body: (await json(request)).body };
    answer({});
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return Object.assign(github, { url: `http://127.0.0.1:${server.address().port}` });
}

const byBash = (script, cwd, env) =>
  new Promise((resolve) =>
    execFile('bash', ['-ec', script], { cwd, env }, (failure, stdout, stderr) =>
      resolve({ code: failure?.code ?? 0, log: stdout + stderr }),
    ),
  );

/** Quicker than a process, and waiting only moves the org's clock. */
async function inProcess(prod, cwd, variables) {
  const log = [];
  const stream = { isTerminal: false, write: (text) => log.push(text) };
  const host = {
    variables,
    sleep: async (ms) => void prod.sim.advanceClock(ms),
    run: { machine: 'test', space: String(Math.random()), pid: 1 },
    isRunning: () => true,
  };
  const catchInterrupt = () => new AbortController().signal;
  return { code: await runAction({ cwd, host, stdout: stream, stderr: stream, catchInterrupt }), log: log.join('') };
}

/** A repository with a project in its folder bi/. */
async function repository(settings = {}, inBash = false) {
  const [prod, github, workspace] = [await org(), await fakeGitHub(), scratch()];
  const project = checkout({ prod }, settings, join(workspace, 'bi'));
  project.declare(folder('Sales'), report('Pipeline'));

  async function step(event, given) {
    const temp = scratch();
    const inputs = { environment: 'prod', directory: 'bi', token: 'github-token', ...given };
    const { run, env: declared } = action.runs.steps.at(-1);
    const inputOf = (expression) => /^\$\{\{ inputs\.([\w-]+) \}\}$/.exec(expression)[1];
    const values = Object.entries(declared).map(([name, expression]) => [
      name,
      inputs[inputOf(expression)] ?? action.inputs[inputOf(expression)].default,
    ]);
    writeFileSync(join(temp, 'event'), JSON.stringify(event));
    const env = {
      ...prod.credentials('prod'),
      ...Object.fromEntries(values),
      PATH: process.env.PATH,
      RUNNER_TEMP: temp,
      GITHUB_ACTION_PATH: ROOT,
      GITHUB_WORKSPACE: workspace,
      GITHUB_API_URL: github.url,
      GITHUB_REPOSITORY: 'acme/reports',
      GITHUB_SHA: MERGE,
      ...(event.pull_request
        ? { GITHUB_REF_NAME: '7/merge', GITHUB_HEAD_REF: 'topic', GITHUB_BASE_REF: 'main' }
        : { GITHUB_REF_NAME: 'main' }),
      GITHUB_EVENT_PATH: join(temp, 'event'),
      GITHUB_OUTPUT: join(temp, 'output'),
      GITHUB_STEP_SUMMARY: join(temp, 'summary'),
    };
    const { code, log } = await (inBash ? byBash(run, workspace, env) : inProcess(prod, workspace, env));
    const read = (name) => (existsSync(join(temp, name)) ? readFileSync(join(temp, name), 'utf8') : '');
    const outputs = [...read('output').matchAll(/^(.+)<<(.+)\n(.*)\n\2$/gm)].map(([, name, , value]) => [name, value]);
    return { code, log, summary: read('summary'), outputs: Object.fromEntries(outputs) };
  }
  return {
    prod,
    github,
    project,
    onRequest: (inputs = {}) => step({ pull_request: { number: 7, head: { sha: HEAD } } }, inputs),
    onMerge: (inputs = {}) => step({}, { command: 'apply', ...inputs }),
  };
}

test('no expression reaches a shell, and every input and output is wired', () => {
  for (const { run } of action.runs.steps) expect(run).not.toContain('${{');
  const variableOf = (name) => `INPUT_${name.toUpperCase().replaceAll('-', '_')}`;
  expect(action.runs.steps.at(-1).env).toEqual(
    Object.fromEntries(Object.keys(action.inputs).map((name) => [variableOf(name), `\${{ inputs.${name} }}`])),
  );
  for (const [name, { value }] of Object.entries(action.outputs))
    expect(value).toBe(`\${{ steps.sfplan.outputs.${name} }}`);
});

test('plans on a request, keeps one comment, and applies that plan on merge', async () => {
  const { prod, github, project, onRequest, onMerge } = await repository({}, true);
  await onRequest();
  project.declare(folder('Sales'), report('Pipeline'), report('Won'));
  const { code, log, outputs, summary } = await onRequest();
  expect(code, log).toBe(0);
  expect(Object.keys(outputs)).toEqual(Object.keys(action.outputs));
  expect(outputs).toMatchObject({ 'has-changes': 'true', 'create-count': '3', 'delete-count': '0' });
  expect(github.comments).toHaveLength(1);
  for (const text of [
    github.comments[0].body,
    summary,
    log,
    ...['plan-file', 'html-file'].map((name) => readFileSync(outputs[name], 'utf8')),
  ]) {
    expect(text).toContain(outputs.digest);
    expect(text).not.toContain('github-token');
  }
  expect(prod.writes()).toEqual([]);

  const merged = await onMerge();
  expect(merged.code, merged.log).toBe(0);
  expect(merged.summary).toContain('Apply complete: 3 succeeded');
  expect(prod.labels()).toEqual(['Pipeline', 'Won']);
  expect(await onMerge()).toMatchObject({ code: 0, outputs: { 'has-changes': 'false' } });
});

test('a stale plan is refused until its successor is approved by digest', async () => {
  const { prod, project, onRequest, onMerge } = await repository();
  await onRequest();
  project.declare(folder('Sales'), report('Pipeline'), report('Unreviewed'));
  expect((await onMerge({ command: 'plan', 'expect-digest': 'reviewed' })).code).toBe(1);
  const refused = await onMerge();
  expect(refused.code).toBe(1);
  expect(refused.log).toMatch(/^::error .*approved is stale/m);
  expect(refused.summary).toContain('report/Unreviewed');
  expect(prod.writes()).toEqual([]);
  expect((await onMerge({ 'expect-digest': refused.outputs.digest })).code).toBe(0);
  expect(prod.labels()).toEqual(['Pipeline', 'Unreviewed']);
});

test('merging pulled edits needs no review, and they stop being drift', async () => {
  const { prod, project, onMerge } = await repository();
  await project.apply();
  prod.editReport('Pipeline', { description: 'From the org' });
  await project.must('pull');
  prod.forgetRequests();
  expect(await onMerge()).toMatchObject({ code: 0, outputs: { 'has-changes': 'false' } });
  expect(prod.resourceWrites()).toEqual([]);
  project.edit('analytics/all.yaml', 'From the org', 'From git');
  expect((await project.plan()).drift).toEqual([]);
});

test('a merge whose plan nobody saw applies nothing', async () => {
  const { prod, onMerge } = await repository();
  expect(await onMerge()).toMatchObject({ code: 1, log: expect.stringContaining('shows no plan for prod') });
  expect(prod.writes()).toEqual([]);
});

test("an earlier job's plan runs whatever the manifests say, unless the org has changed", async () => {
  const { prod, project, onRequest, onMerge } = await repository();
  const saved = async () => {
    const { outputs } = await onRequest({ comment: 'false' });
    return { 'plan-file': outputs['plan-file'], 'expect-digest': outputs.digest };
  };
  const first = await saved();
  project.declare(folder('Sales'), report('Pipeline', { description: 'From git' }));
  expect((await onMerge({ ...first, 'expect-digest': 'f'.repeat(64) })).code).toBe(1);
  expect((await onMerge(first)).code).toBe(0);
  expect(prod.report('Pipeline').description).toBeFalsy();

  const second = await saved();
  prod.editReport('Pipeline', { description: 'From the org' });
  expect(await onMerge(second)).toMatchObject({ code: 1, summary: expect.stringContaining('This plan is stale') });
  const third = await saved();
  expect(await onMerge(third)).toMatchObject({ code: 1, outputs: { 'drift-count': '1' } });
  expect(prod.report('Pipeline').description).toBe('From the org');
  expect((await onMerge({ ...third, 'overwrite-drift': 'true' })).code).toBe(0);
  expect(prod.report('Pipeline').description).toBe('From git');
  expect((await onMerge({ ...(await saved()), 'expect-digest': third['expect-digest'] })).code).toBe(1);
});

/** Pipeline was edited in the org, and a request adds Won. */
async function drifted(settings = {}) {
  const all = await repository(settings);
  await all.project.apply();
  all.prod.editReport('Pipeline', { description: 'From the org' });
  all.project.declare(folder('Sales'), report('Pipeline'), report('Won'));
  return all;
}

test("a request's check fails on drift, and passes once the comment's advice is taken", async () => {
  const { prod, github, project, onRequest, onMerge } = await drifted();
  expect(await onRequest()).toMatchObject({
    code: 1,
    log: expect.stringMatching(/^::error .*will refuse.*report\/Pipeline/m),
    outputs: { 'can-apply': 'false' },
  });
  expect(github.comments[0].body).toMatch(/What to do.*`sfplan pull --env prod`.*overwrite set to `report\/Pipeline`/s);
  await project.must('pull --env prod');
  expect(await onRequest()).toMatchObject({ code: 0, outputs: { 'can-apply': 'true' } });
  expect(github.comments[0].body).not.toContain('What to do');
  expect([(await onMerge()).code, prod.labels()]).toEqual([0, ['Pipeline', 'Won']]);
});

test('it fails on a mass delete, unless that is allowed', async () => {
  const { github, project, onRequest } = await repository();
  project.declare(folder('Sales'), ...[...'ABCDEF'].map((name) => report(name)));
  await project.apply();
  project.declare(folder('Sales'));
  expect([(await onRequest()).code, github.comments[0].body]).toEqual([1, expect.stringContaining('refuse a mass')]);
  expect((await onRequest({ 'allow-mass-delete': 'true' })).code).toBe(0);
});

test('it passes with onDrift: overwrite, and whatever branch the environment is applied from', async () => {
  const { project, onRequest } = await drifted();
  project.configure({ onDrift: 'overwrite', branch: 'main' });
  gitIn(project)('init', '--initial-branch=topic');
  expect((await onRequest()).code).toBe(0);
});

test('it passes for a field that the request brings, and the apply waits for that field', async () => {
  const { prod, github, project, onRequest, onMerge } = await repository();
  project.write('sfdx-project.json', JSON.stringify({ packageDirectories: [{ path: 'force-app' }] }));
  project.write(
    'force-app/objects/Opportunity/fields/Carrier__c.field-meta.xml',
    '<CustomField><fullName>Carrier__c</fullName><type>Text</type></CustomField>',
  );
  project.declare(folder('Sales'), report('Pipeline', { columns: ['AMOUNT', 'Opportunity.Carrier__c'] }));
  expect([(await onRequest()).code, github.comments[0].body]).toEqual([0, expect.stringContaining('not in prod yet')]);
  expect([(await onMerge()).code, prod.writes()]).toEqual([1, []]);
});

test('with onDrift: keep the rest is released, and the comment says what is held back', async () => {
  const { prod, github, onRequest, onMerge } = await drifted({ onDrift: 'keep' });
  expect((await onRequest()).code).toBe(0);
  expect(github.comments[0].body).toMatch(/Held back in prod.*`report\/Pipeline`/);
  expect(await onMerge()).toMatchObject({ code: 0, log: expect.stringMatching(/^::warning .*Held back/m) });
  expect([prod.labels(), prod.report('Pipeline').description]).toEqual([['Pipeline', 'Won'], 'From the org']);

  const asked = { 'overwrite-drift': 'true' };
  const { outputs } = await onMerge({ ...asked, command: 'plan' });
  await onMerge({ ...asked, 'expect-digest': outputs.digest });
  expect(prod.report('Pipeline').description).toBeFalsy();
});

test('target and overwrite are applied under the digest of a plan that had them', async () => {
  const { prod, onMerge } = await drifted();
  const digestWith = async (inputs) => (await onMerge({ ...inputs, command: 'plan' })).outputs.digest;
  const target = { target: 'report/Won\nreport-folder/Sales' };
  expect((await onMerge({ ...target, 'expect-digest': await digestWith({}) })).code).toBe(1);
  expect((await onMerge({ ...target, 'expect-digest': await digestWith(target) })).code).toBe(0);
  expect([prod.labels(), prod.report('Pipeline').description]).toEqual([['Pipeline', 'Won'], 'From the org']);

  const overwrite = { overwrite: 'report/Won, report/Pipeline' };
  const digest = await digestWith(overwrite);
  expect((await onMerge({ overwrite: 'report/Won', 'expect-digest': digest })).code).toBe(1);
  expect((await onMerge({ ...overwrite, 'expect-digest': digest })).code).toBe(0);
  expect(prod.report('Pipeline').description).toBeFalsy();
});

test('a rollback is shown first, and runs only under its digest', async () => {
  const { prod, project, onMerge } = await repository();
  const release = (description) => {
    project.declare(folder('Sales'), report('Pipeline', { description }));
    return project.apply();
  };
  const rollBack = (inputs = {}) => onMerge({ command: 'rollback', ...inputs });
  await release('Good');
  await release('Bad');
  prod.forgetRequests();
  const shown = await rollBack();
  expect([shown.code, shown.summary, prod.writes()]).toEqual([1, expect.stringContaining('Good'), []]);
  expect(await onMerge({ command: 'plan', run: 'last' })).toMatchObject({
    code: 0,
    outputs: { digest: shown.outputs.digest, 'plan-file': '' },
  });

  await release('Worse');
  const stale = await rollBack({ run: '2', 'expect-digest': shown.outputs.digest });
  expect([stale.code, prod.report('Pipeline').description]).toEqual([1, 'Worse']);
  const done = await rollBack({ run: '2', 'expect-digest': stale.outputs.digest });
  expect([done.code, prod.report('Pipeline').description]).toEqual([0, 'Good']);
  expect((await project.must('history')).stdout).toContain('rollback');
});

test('a run that a newer merge has superseded applies nothing, though its digest was approved', async () => {
  const { prod, github, onRequest, onMerge } = await repository();
  const { outputs } = await onRequest();
  const approve = () => onMerge({ 'plan-file': outputs['plan-file'], 'expect-digest': outputs.digest });
  for (const newer of [
    { status: 'ahead', files: [{ filename: 'bi/analytics/all.yaml' }] },
    { status: 'ahead', files: [{ filename: 'old/all.yaml', previous_filename: 'bi/sfplan.yaml' }] },
    { status: 'ahead', files: Array.from({ length: 300 }, (_, i) => ({ filename: `${i}.md` })) },
    { status: 'diverged', files: [] },
  ]) {
    github.newer = newer;
    expect(await approve()).toMatchObject({ code: 1, log: expect.stringMatching(/^::error .*superseded/m) });
  }
  expect(prod.writes()).toEqual([]);
  // These start no run of their own.
  github.newer = { status: 'ahead', files: [{ filename: 'README.md' }, { filename: 'bi/analytics.md' }] };
  expect([(await approve()).code, prod.labels()]).toEqual([0, ['Pipeline']]);
});

test("errors are annotated by their path in the repository, and replace the comment's plan", async () => {
  const { github, project, onRequest } = await repository();
  await onRequest();
  project.edit('analytics/all.yaml', 'columns:', 'colums:');
  const line = project.read('analytics/all.yaml').split('\n').indexOf('colums:') + 1;
  const annotation = new RegExp(`^::error file=bi/analytics/all.yaml,line=${line},.*colums`, 'm');
  expect(await onRequest()).toMatchObject({
    code: 1,
    log: expect.stringMatching(annotation),
    outputs: { 'has-changes': 'false', digest: '', 'plan-file': '' },
  });
  expect(await onRequest({ command: 'validate', environment: '' })).toMatchObject({
    code: 1,
    log: expect.stringMatching(annotation),
  });
  project.write('sfplan.yaml', 'version: [');
  expect((await onRequest()).log).toContain('::error file=bi/sfplan.yaml');
  expect(github.comments.map(({ body }) => body)).toEqual([expect.stringContaining('cannot be applied')]);
});

test('a read-only token is a warning, and an outage is a failure', async () => {
  const { github, onRequest } = await repository();
  github.writeStatus = 403;
  expect(await onRequest()).toMatchObject({
    code: 0,
    log: expect.stringMatching(/^::warning .*pull-requests: write/m),
  });
  github.writeStatus = 502;
  expect(await onRequest()).toMatchObject({ code: 1, summary: expect.stringContaining('report/Pipeline') });
});

test.each([
  [{ command: 'destroy' }, 'must be plan, apply'],
  [{ environment: '' }, 'environment is needed'],
  [{ environment: '--help $(echo prod)' }, '--help $(echo prod)', true],
  [{ comment: 'yes' }, 'must be true or false'],
  [{ 'expect-digest': 'abc' }, 'whole digest'],
  [{ 'plan-file': 'plan.json' }, 'only for apply'],
  [{ command: 'apply', 'plan-file': 'missing.json' }, 'cannot be read'],
  [{ command: 'apply', 'plan-file': 'plan.json', target: 'report/Won' }, 'runs whole'],
  [{ command: 'rollback', run: '--help' }, 'must be a number'],
  [{ command: 'rollback', 'expect-digest': 'reviewed' }, 'No pull request shows a rollback'],
  [{ command: 'apply', run: '2' }, 'only for rollback'],
  [{ directory: 'missing' }, 'There is no folder'],
])('refuses %j', async (inputs, message, inBash = false) => {
  const { code, log } = await (await repository({}, inBash === true)).onRequest(inputs);
  expect([code, log.match(/^::error .*/m)?.[0]]).toEqual([1, expect.stringContaining(message)]);
});
