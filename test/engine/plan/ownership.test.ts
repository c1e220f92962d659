// What belongs to another project is neither adopted nor deleted.
import { describe, expect, test } from 'vitest';
import { applied, base, changingAnswers, dieAt, documentId, isWriteTo, once } from '../../support/mishaps.js';
import { checkout, codes, folder, report, world } from '../../support/world.js';

describe("another project's report", () => {
  test('is not taken for what a dead run was about to make', async () => {
    const { org, project } = await world();
    project.declare(folder('Sales'));
    await project.apply();
    project.declare(folder('Sales'), report('Mine', { label: 'Pipeline' }));
    await dieAt(org, project, (r) => r.body?.reportMetadata);
    const other = checkout({ prod: org }, {}, undefined, { project: 'other' });
    other.declare(report('Theirs', { label: 'Pipeline', description: 'theirs', protect: true }));
    await other.apply();
    project.declare(folder('Sales'));
    await project.tryApply();
    expect(org.labels()).toEqual(['Pipeline']);
  });

  test('is refused to a project whose ledger is a file', async () => {
    const { org, project } = await world();
    project.declare(folder('Sales'), report('R', { protect: true }));
    await project.apply();
    const other = checkout({ prod: org }, { state: 'file' }, undefined, { project: 'other' });
    other.declare(report('R'));
    await other.tryApply();
    await other.run('destroy --auto-approve');
    expect(org.labels()).toEqual(['R']);
  });
});

describe('two projects that apply at once', () => {
  async function both() {
    const { org, project } = await applied();
    await project.must('forget report/R --auto-approve');
    const second = checkout({ prod: org }, {}, undefined, { project: 'second' });
    second.declare(report('R'));
    return { org, project, second };
  }

  test('do not both adopt one report', async () => {
    const { org, project, second } = await both();
    once(org, isWriteTo(documentId(org, 'head')), async () => void (await second.apply()));
    expect((await project.tryApply()).stderr).toContain('managed by the project second');
    project.declare(base().slice(0, 2));
    await project.apply();
    expect(org.labels()).toEqual(['R']);
  });

  test('do not adopt what the other has just made', async () => {
    const { org, project, second } = await both();
    project.declare(base().slice(0, 2), report('Fresh'));
    second.declare(report('Fresh'));
    let rival = { stderr: '' };
    once(
      org,
      ({ path }) => /reports\/.*describe/.test(path),
      async () => {
        rival = await second.tryApply();
      },
    );
    await project.apply();
    expect(rival.stderr).toContain('managed by the project revenue');
  });

  test('never delete what both came to hold', async () => {
    const { org, project, second } = await both();
    await second.apply();
    // While it cannot see the other ledger, this project adopts the report too.
    changingAnswers(org, /FROM%20Document/, (body) => {
      body.records = body.records.filter(({ Name }) => !Name.includes('second'));
      body.totalSize = body.records.length;
    });
    await project.apply();
    org.sim.intercept(undefined);
    project.declare(base().slice(0, 2));
    expect([codes(await project.plan()), (await project.tryApply()).code, org.labels()]).toEqual([
      ['other-project'],
      1,
      ['R'],
    ]);
  });
});
