import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { checkout, folder, report, world, yaml } from '../support/world.js';

/** An applied project whose report Linked lies behind the link analytics/team. */
async function linked() {
  const { org, project } = await world();
  project.declare(folder('Sales'), report('Own'));
  project.write('elsewhere/team/linked.yaml', yaml(report('Linked')));
  symlinkSync('../elsewhere/team', project.path('analytics/team'));
  await project.apply();
  expect(org.labels()).toEqual(['Linked', 'Own']);
  org.forgetRequests();
  return { org, project };
}

const replacingLink = (make) => (project) => {
  rmSync(project.path('analytics/team'));
  make(project, project.path('analytics/team'));
};

test.each([
  [
    'a broken link to a folder',
    (project) => rmSync(project.path('elsewhere'), { recursive: true }),
    /team:1:1: .*link is broken/,
  ],
  [
    'a broken link to a file',
    replacingLink((_, path) => symlinkSync('missing.yaml', `${path}.yaml`)),
    /team.yaml:1:1: .*cannot be read/,
  ],
  ['a link to itself', replacingLink((_, path) => symlinkSync('team', path)), /team:1:1: .*may hold manifests: ELOOP/],
  [
    'a link that Git wrote as a file',
    replacingLink((project) => project.write('analytics/team', '../elsewhere/team')),
    /team:1:1: .*core.symlinks/,
  ],
  [
    'a named pipe',
    replacingLink((_, path) => execFileSync('mkfifo', [`${path}.yaml`])),
    /team.yaml:1:1: .*neither a file nor a folder/,
  ],
  [
    'a submodule that is not checked out',
    replacingLink((project, path) => {
      mkdirSync(path);
      project.write('.gitmodules', '[submodule "team"]\n\tpath = analytics/team\n\turl = ../team.git\n');
    }),
    /team:1:1: .*git submodule update/,
  ],
])('%s is an error, never a removal', async (_, hide, message) => {
  const { org, project } = await linked();
  hide(project);
  for (const command of ['validate', 'apply --auto-approve', 'destroy --auto-approve', 'import --all']) {
    const { code, stderr } = await project.run(command);
    expect([code, stderr], command).toEqual([1, expect.stringMatching(message)]);
  }
  expect(org.writes()).toEqual([]);
});

test.skipIf(process.getuid?.() === 0)('a folder that may not be read is an error', async () => {
  const { project } = await linked();
  chmodSync(project.path('elsewhere/team'), 0);
  onTestFinished(() => chmodSync(project.path('elsewhere/team'), 0o755));
  expect((await project.run('plan')).stderr).toMatch(/team:1:1: .*may hold manifests: EACCES/);
});

test('a root behind a broken link is an error even where a project may be empty', async () => {
  const { org, project } = await linked();
  symlinkSync('gone', project.path('shared'));
  project.configure({}, { manifests: ['analytics', 'shared/more'] });
  const { code, stderr } = await project.run('destroy --auto-approve');
  expect([code, stderr, org.writes()]).toEqual([1, expect.stringContaining('link is broken'), []]);
});

test('a broken link to sfplan.yaml does not lead to the project above', async () => {
  const { project } = await linked();
  mkdirSync(project.path('inner'));
  symlinkSync('gone.yaml', project.path('inner/sfplan.yaml'));
  expect((await project.run('validate -C inner')).stderr).toMatch(/sfplan.yaml:1:1: .*cannot be read/);
});

test('a file that was cut to nothing is named in the plan', async () => {
  const { project } = await linked();
  project.write('elsewhere/team/linked.yaml', '');
  expect((await project.must('plan')).stdout).toContain('analytics/team/linked.yaml:1:1: warning: This file is empty');
});

test('notes, empty folders, hidden links and a second way to a file are no problem', async () => {
  const { project } = await linked();
  project.write('analytics/NOTES', 'Ask the sales team');
  mkdirSync(project.path('analytics/empty'));
  symlinkSync('editor-lock', project.path('analytics/.#all.yaml'));
  symlinkSync('..', project.path('analytics/empty/up'));
  renameSync(project.path('analytics/all.yaml'), project.path('analytics/b.yaml'));
  symlinkSync('b.yaml', project.path('analytics/a.yaml'));
  await project.expectNoChanges();
});

const MANIFEST = `# Ours\n---\n${yaml(report('More'))}`;

test.each([
  ...['more.yaml.txt', 'more.YML.rtf', 'more.yaml (1)', 'more.yaml.', 'all.yaml.txt'].map((name) => [name, 'x', 1]),
  ...['more.txt', 'more', 'more.ymal'].map((name) => [name, MANIFEST, 1]),
  ['notepad.txt', Buffer.from(`\ufeff${MANIFEST.replaceAll('\n', '\r\n')}`, 'utf16le'), 1],
  ...['all.yaml~', 'all.yaml.orig', 'all.yaml.bak', 'README.md'].map((name) => [name, MANIFEST, 0]),
  ['notes.txt', `Write one like this:\n${MANIFEST}`, 0],
])('a manifest under another ending is an error, and a backup or a note is not: %s', async (name, text, code) => {
  const project = checkout({ prod: { credentials: () => ({}) } });
  project.declare(folder('Sales'));
  project.write(`analytics/${name}`, text);
  const stderr = code ? expect.stringContaining(`${name}:1:1: error: This looks like a manifest`) : '';
  expect(await project.run('validate')).toMatchObject({ code, stderr });
});
