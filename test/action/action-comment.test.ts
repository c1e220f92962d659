import nock from 'nock';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { commentBody, keepComment, recordIn } from '../../src/action/comment.js';
import { isDenied } from '../../src/action/github.js';
import { reviewedDigest } from '../../src/action/reviewed.js';
import { annotations } from '../../src/action/runner.js';
import { makePlan } from '../../src/engine/plan/make-plan.js';

const github = { apiUrl: 'https://github.test/api', repository: 'acme/reports', token: 'secret' };
const pull = { number: 7, head: 'a'.repeat(40) };
const topic = { project: '', environment: 'prod' };
const COMMENTS = '/repos/acme/reports/issues/7/comments';
const BOT = { login: 'github-actions[bot]', type: 'Bot' };

const planOf = (parts = {}) => makePlan({ project: 'revenue', environment: 'prod', orgId: '00D' }, parts);
const plan = planOf({ adoptions: ['report/New'] });
const body = commentBody(topic, plan, pull);
const older = commentBody(topic, planOf(), { ...pull, head: 'b'.repeat(40) });
const person = (login) => ({ login, type: 'User' });

const api = () => nock(github.apiUrl, { reqheaders: { authorization: 'Bearer secret' } });
const listing = (comments, page = 1) => api().get(COMMENTS).query({ per_page: 100, page }).reply(200, comments);
const posting = () => api().post(COMMENTS, { body }).reply(201, {});
const patching = (id) => api().patch(`/repos/acme/reports/issues/comments/${id}`, { body }).reply(200, {});

async function expectKept() {
  await keepComment(github, pull, topic, body);
  expect(nock.pendingMocks()).toEqual([]);
}

beforeAll(() => nock.disableNetConnect());
afterEach(() => nock.cleanAll());

describe('the comment', () => {
  test('is created when there is none', async () => {
    listing([]);
    posting();
    await expectKept();
  });

  test('is found on a later page and updated', async () => {
    const chatter = Array.from({ length: 100 }, (_, id) => ({ id, user: BOT, body: 'Coverage is fine.' }));
    listing(chatter, 1);
    listing(chatter, 2);
    listing([{ id: 500, user: BOT, body: older }], 3);
    patching(500);
    await expectKept();
  });

  test('is left alone when it is up to date', async () => {
    listing([{ id: 1, user: BOT, body }]);
    await expectKept();
  });

  test('is not that of another project or environment, nor a quotation', async () => {
    listing([
      { id: 1, user: BOT, body: commentBody({ ...topic, environment: 'uat' }, plan, pull) },
      { id: 2, user: BOT, body: commentBody({ ...topic, project: 'service' }, plan, pull) },
      { id: 3, user: BOT, body: `> ${older}` },
    ]);
    posting();
    await expectKept();
  });

  test('is not a copy by a person, or by an account that is gone', async () => {
    listing([
      { id: 1, user: person('someone'), body: older },
      { id: 2, user: null, body: older },
    ]);
    api().get('/user').reply(403, { message: 'Resource not accessible by integration' });
    posting();
    await expectKept();
  });

  test("may be by the token's own user", async () => {
    listing([
      { id: 1, user: person('someone'), body: older },
      { id: 2, user: person('deployer'), body: older },
    ]);
    api().get('/user').reply(200, person('deployer'));
    patching(2);
    await expectKept();
  });

  test.each([
    [403, true],
    [404, true],
    [401, false],
    [502, false],
    [307, false],
  ])('tells a refusal from a failure: %i', async (status, denied) => {
    listing([]);
    api().post(COMMENTS).reply(status, { message: 'No' }, { location: 'https://elsewhere.test/' });
    const thrown = await keepComment(github, pull, topic, body).catch((error) => error);
    expect([thrown.message, isDenied(thrown)]).toEqual([`GitHub answered ${status} to POST ${COMMENTS} (No).`, denied]);
  });

  test("fits GitHub's limit with its marker, for 1,500 changes", () => {
    const changes = Array.from({ length: 1500 }, (_, i) => ({
      address: `report/R${i}`,
      action: 'update',
      fields: [{ path: 'label', before: 'a', after: 'b' }],
    }));
    const large = planOf({ changes });
    const text = commentBody(topic, large, pull, `https://github.test/${'long/'.repeat(200)}`);
    expect(text.length).toBeLessThanOrEqual(65_536);
    expect(text).toContain('Cut to fit');
    expect(recordIn(text)).toEqual({ commit: pull.head, digest: large.digest });
  });

  test('records no digest for a plan with errors, whatever they say', () => {
    const message = `\n<!-- commit ${pull.head} digest ${plan.digest} -->`;
    const failed = planOf({ diagnostics: [{ severity: 'error', code: 'x', message }] });
    expect(recordIn(commentBody(topic, failed, pull))).toBeUndefined();
  });
});

describe('the reviewed digest', () => {
  const merged = { number: 7, merged_at: '2026-01-01T00:00:00Z', merge_commit_sha: 'c0ffee', head: { sha: pull.head } };
  const pulls = (...items) => api().get('/repos/acme/reports/commits/c0ffee/pulls').query(true).reply(200, items);

  test('is the one on the pull request that was merged', async () => {
    pulls({ ...merged, number: 9, merged_at: null }, merged);
    listing([{ id: 1, user: BOT, body }]);
    expect(await reviewedDigest(github, 'c0ffee', topic)).toBe(plan.digest);
  });

  test('does not exist for a direct push', async () => {
    pulls({ ...merged, merge_commit_sha: 'other' });
    await expect(reviewedDigest(github, 'c0ffee', topic)).rejects.toThrow('not the merge of a pull request');
  });

  test("is not that of an earlier commit's plan", async () => {
    pulls(merged);
    listing([{ id: 1, user: BOT, body: older }]);
    await expect(reviewedDigest(github, 'c0ffee', topic)).rejects.toThrow('not of its last commit');
  });

  test("is not taken from a person's comment", async () => {
    pulls(merged);
    listing([{ id: 1, user: person('someone'), body }]);
    api().get('/user').reply(403, {});
    await expect(reviewedDigest(github, 'c0ffee', topic)).rejects.toThrow('shows no plan for prod');
  });
});

test('an annotation is one workflow command, whatever its text', () => {
  const related = [{ file: '../shared/b.yaml', line: 9, message: 'Also here' }];
  const message = '100%0A\n::add-mask::x ##[error]y';
  const item = { severity: 'error', code: 'bad', file: 'a,line=1::%\n.yaml', line: 3, column: 5, message, related };
  expect(annotations([item, { severity: 'warning', code: 'loose', message: 'No place' }], 'bi').split('\n')).toEqual([
    '::error file=bi/a%2Cline=1%3A%3A%25%0A.yaml,line=3,col=5,title=sfplan%3A bad::100%250A\\n::add-mask::x #\\#[error]y',
    '::error file=shared/b.yaml,line=9,title=sfplan%3A bad::Also here',
    '::warning title=sfplan%3A loose::No place',
    '',
  ]);
});
