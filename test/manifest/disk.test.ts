// A disk that fills: `ulimit -f 1` lets no file grow past its first block.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeFile, writeFiles } from '../../src/manifest/files.js';
import { appendWhole } from '../../src/manifest/replace-files.js';
import { spyOnFs } from '../support/spy-fs.js';
import { BIN, checkout, folder, report, scratch, world, yaml } from '../support/world.js';

const FULL = 'ulimit -f 1;';
const MANY = Array.from({ length: 30 }, (_, n) => report(`Report_${n}`));

/** Runs a line of bash in which `sfplan` is the built command. */
const shell = (project, line, variables = {}) =>
  new Promise((resolve) =>
    execFile(
      'bash',
      ['--norc', '-c', `set -o pipefail; sfplan() { "$NODE" "$BIN" "$@"; }; ${line}`],
      { cwd: project.dir, env: { PATH: process.env.PATH, NODE: process.execPath, BIN, ...variables } },
      (failure, stdout, stderr) => resolve({ code: failure?.code ?? 0, stdout, stderr }),
    ),
  );

describe.skipIf(process.platform !== 'linux')('when the disk is full', () => {
  const refused = { code: 1, stderr: expect.stringMatching(/cannot be written: EFBIG.*No file was changed/) };

  test('pull changes no file, not even one that would fit', async () => {
    const { org, project } = await world();
    project.write('analytics/a.yaml', yaml(folder('Sales'), report('Small')));
    project.write('analytics/b.yaml', yaml(...MANY));
    await project.apply();
    for (const name of ['Small', 'Report_1']) org.editReport(name, { description: 'From the org' });
    const before = project.files();
    expect(await shell(project, `${FULL} sfplan pull`, org.credentials('prod'))).toMatchObject(refused);
    expect(project.files()).toEqual(before);
    await project.must('pull');
    await project.expectNoChanges();
  });

  test('a saved plan and a file ledger stay as they were', async () => {
    const { org, project } = await world({}, { state: 'file' });
    project.declare(folder('Sales'), MANY);
    await project.must('plan --out saved.plan');
    await project.apply();
    project.declare(folder('Sales'), MANY, report('New'));
    const saved = project.read('saved.plan');
    for (const command of ['plan --out saved.plan', 'apply --auto-approve'])
      expect(await shell(project, `${FULL} sfplan ${command}`, org.credentials('prod'))).toMatchObject(refused);
    expect(project.read('saved.plan')).toBe(saved);
    expect(Object.keys(project.files()).filter((file) => file.endsWith('.tmp'))).toEqual([]);
    await project.apply();
    await project.expectNoChanges();
    expect(org.labels()).toHaveLength(31);
  });

  test('init leaves no half project', async () => {
    const dir = scratch();
    expect(await shell({ dir }, `${FULL} sfplan init`)).toMatchObject(refused);
    expect(fs.readdirSync(dir)).toEqual([]);
  });

  test('the simulator keeps the org that it had, and says so', async () => {
    const project = checkout({}, {}, undefined, { environments: { local: { simulator: true } } });
    project.declare(folder('Sales'));
    await project.apply();
    const before = project.read('.sfplan/simulator/local.json');
    project.declare(folder('Sales'), report('New'));
    const { code, stdout, stderr } = await shell(project, `${FULL} sfplan apply --auto-approve`);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/error: The simulator could not save.*EFBIG/)]);
    expect(stdout).not.toContain('succeeded');
    expect(project.read('.sfplan/simulator/local.json')).toBe(before);
  });

  test('output that is lost fails the command, and a reader that left does not', async () => {
    const project = checkout({});
    const lost = { code: 1, stderr: expect.stringContaining('The output could not be written in full') };
    expect(await shell(project, 'sfplan --version > /dev/full')).toMatchObject(lost);
    expect(await shell(project, `${FULL} sfplan completion bash > script`)).toMatchObject(lost);
    expect(await shell(project, 'sfplan completion bash | true')).toMatchObject({ code: 0, stderr: '' });
    expect((await shell(project, 'sfplan --version > version; cat version')).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  });
});

describe('a set of files', () => {
  function three() {
    const project = checkout({});
    for (const name of ['kept', 'removed', 'last']) project.write(name, 'old');
    const changes = [
      { path: project.path('removed') },
      { path: project.path('kept'), content: 'new' },
      { path: project.path('deep/er/made'), content: 'new' },
      { path: project.path('last'), content: 'new' },
    ];
    return { project, changes, before: project.files() };
  }

  test('is written and deleted together', async () => {
    const { project, changes, before } = three();
    await writeFiles(changes);
    expect(project.files()).toEqual({ ...before, removed: undefined, kept: 'new', 'deep/er/made': 'new', last: 'new' });
  });

  test('is left alone when a write is cut short in silence', async () => {
    const { project, changes, before } = three();
    spyOnFs('writeFileSync').mockImplementationOnce((descriptor) => fs.writeSync(descriptor, 'n'));
    await expect(writeFiles(changes)).rejects.toThrow('what was read back is not what was written');
    expect(project.files()).toEqual(before);
  });

  test('is put back when the last file cannot be replaced', async () => {
    const { project, changes, before } = three();
    const { renameSync } = fs;
    spyOnFs('renameSync')
      .mockImplementationOnce(renameSync)
      .mockImplementationOnce(renameSync)
      .mockImplementationOnce(() => {
        throw new Error('EPERM: operation not permitted, rename');
      });
    await expect(writeFiles(changes)).rejects.toThrow(/last cannot be written: EPERM.*No file was changed/);
    expect([project.files(), fs.existsSync(project.path('deep'))]).toEqual([before, false]);
  });
});

test('a write goes through a link, and keeps the file’s mode', async () => {
  const [real, link] = ['real', 'link'].map((name) => join(scratch(), name));
  fs.writeFileSync(real, 'old', { mode: 0o600 });
  fs.symlinkSync(real, link);
  await writeFile(link, 'new');
  expect([fs.readFileSync(real, 'utf8'), fs.statSync(real).mode & 0o777, fs.readlinkSync(link)]).toEqual([
    'new',
    0o600,
    real,
  ]);
});

test('an addition to a file that is cut short is taken back', () => {
  const path = join(scratch(), 'outputs');
  appendWhole(path, 'first\n');
  spyOnFs('appendFileSync').mockImplementationOnce(() => fs.writeFileSync(path, 'sec', { flag: 'a' }));
  expect(() => appendWhole(path, 'second\n')).toThrow('cannot be written');
  expect(fs.readFileSync(path, 'utf8')).toBe('first\n');
});
