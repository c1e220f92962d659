// The built command, in processes of its own.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { expect, onTestFinished, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { sfplan, start } from '../support/bin.js';
import { everything, filtered } from '../support/shapes.js';
import { checkout, hasShared, ROOT, SHARED, scratch } from '../support/world.js';

const hasZsh = Boolean(process.env.SFPLAN_TEST_ALL) || spawnSync('zsh', ['--version']).status === 0;

test('a new project goes from init to destroy, with the documented exit codes and streams', async () => {
  const dir = scratch();
  const run = (args, cwd = dir) => sfplan(args, cwd);
  expect(await run('plan')).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('sfplan init') });
  expect((await run('init')).code).toBe(0);
  expect(await run('init')).toMatchObject({ code: 1, stderr: expect.stringContaining('Nothing was written') });
  expect(await run('validate', join(dir, 'analytics'))).toMatchObject({ code: 0, stderr: '' });
  expect(await run('plan --detailed-exitcode')).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('4 to create'),
  });
  expect(await run('apply')).toMatchObject({ code: 1, stderr: expect.stringContaining('--auto-approve') });
  const applied = await run(`-C ${dir} apply --auto-approve --format json`, ROOT);
  expect([applied.code, JSON.parse(applied.stdout).summary.succeeded]).toEqual([0, 4]);
  expect(applied.stderr).toContain('[4/4]');
  expect(await run('plan --detailed-exitcode')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('No changes.'),
  });
  expect((await run('plan --no-such-flag')).code).toBe(1);
  expect((await run('destroy --auto-approve')).code).toBe(0);
  expect(JSON.parse((await run('list --format json')).stdout).items.filter(({ folder }) => folder)).toEqual([]);
});

test('init ends by itself where the Salesforce CLI is not installed', async () => {
  const dir = scratch();
  const timers = join(dir, 'timers.cjs');
  writeFileSync(timers, 'setInterval(() => console.log(process.getActiveResourcesInfo()), 20).unref();');
  const { code, stdout } = await sfplan('init', dir, { PATH: dir }, ['--require', timers]);
  expect([code, stdout.includes('Timeout')]).toEqual([0, false]);
});

test('simulate serves an org to other processes, and keeps it', async () => {
  const dir = scratch();
  await sfplan('init', dir);
  const server = start('simulate --format json', dir);
  onTestFinished(() => void server.child.kill());
  await once(server.child.stdout, 'data');
  const { url, token } = JSON.parse(server.output.stdout);
  const variables = { SFPLAN_LOCAL_INSTANCE_URL: url, SFPLAN_LOCAL_ACCESS_TOKEN: token };
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect((await sfplan('apply --auto-approve', dir, variables)).code).toBe(0);
  server.child.kill('SIGINT');
  expect((await server.done).code).toBe(0);
  expect((await sfplan('plan --detailed-exitcode', dir)).code).toBe(0);
});

test('the demonstration ends with no changes, and leaves the example as it was', () => {
  const files = () => readdirSync(join(ROOT, 'examples/revenue'), { recursive: true });
  const before = files();
  const output = execFileSync(process.execPath, [join(ROOT, 'scripts/demo.mjs')], {
    cwd: scratch(),
    stdio: 'pipe',
  }).toString();
  expect(output).toMatch(/10 to create.*10 succeeded.*1 to create, 2 to update.*3 succeeded.*No changes\.\n$/s);
  expect(files()).toEqual(before);
});

test.each(COMMANDS.map((command) => [command.usage.split(' ')[0], command]))(
  '%s has examples in its help, which use only its flags',
  async (name, { examples }) => {
    const { stdout } = await checkout({}).must(`${name} --help`);
    const [usage, shown] = stdout.split('Examples:');
    expect(shown).toContain(`sfplan ${name}`);
    for (const flag of examples.join(' ').match(/--[a-z-]+/g) ?? []) expect(usage).toContain(flag);
  },
);

const COMPLETIONS = [
  [['pro'], 'promote'],
  [['--env', 'prod', 'apply', '--auto'], '--auto-approve'],
  [['plan', '--format', 'ma'], 'markdown'],
  [['acc'], 'access'],
  [['uses', '--off'], '--offline'],
  [['list', '--format', 'c'], 'csv'],
];

async function completionFile(shell) {
  const file = join(scratch(), 'completion');
  writeFileSync(file, (await checkout({}).must(`completion ${shell}`)).stdout);
  return file;
}

test.each(COMPLETIONS)('bash completes %j', async (words, expected) => {
  const script = 'source "$0"; COMP_WORDS=(sfplan "$@"); COMP_CWORD=$#; _sfplan; echo "${COMPREPLY[@]}"';
  expect(execFileSync('bash', ['-c', script, await completionFile('bash'), ...words]).toString()).toBe(`${expected}\n`);
});

test.skipIf(!hasZsh).each(COMPLETIONS)('zsh completes %j', async (words, expected) => {
  const script = `compdef() { :; }; compadd() { print -l -- \${(M)@:#\${words[CURRENT]}*}; }
    source "$0"; words=(sfplan "$@"); CURRENT=$#words; _sfplan`;
  expect(execFileSync('zsh', ['-fc', script, await completionFile('zsh'), ...words]).toString()).toBe(`${expected}\n`);
});

test('the schemas that init wires up accept what sfplan accepts, as an editor would read it', async () => {
  const dir = scratch();
  await sfplan('init', dir);
  const read = (...path) => readFileSync(join(...path), 'utf8');
  const ajv = new Ajv({ allowUnionTypes: true, strictTypes: false });
  for (const file of readdirSync(join(dir, '.schemas'))) ajv.addSchema(JSON.parse(read(dir, '.schemas', file)), file);
  expect(read(dir, 'analytics/sample.yaml')).toContain('$schema=../.schemas/manifest.schema.json');

  const roots = [
    dir,
    join(ROOT, 'examples/revenue'),
    join(ROOT, 'examples/promotion'),
    ...(hasShared ? [join(SHARED, 'example')] : []),
  ];
  const documentsIn = (...path) => parseAllDocuments(read(...path)).map((document) => document.toJS());
  const manifests = [
    ...roots.flatMap((root) =>
      readdirSync(join(root, 'analytics')).flatMap((file) => documentsIn(root, 'analytics', file)),
    ),
    ...(hasShared ? documentsIn(SHARED, 'shapes.yaml') : []),
    ...JSON.parse(JSON.stringify([...everything(), filtered()])),
  ];
  const problems = (schema, value) => (ajv.validate(schema, value) ? '' : ajv.errorsText());
  for (const manifest of manifests) expect(problems('manifest.schema.json', manifest), manifest.name).toBe('');
  for (const root of roots) expect(problems('project.schema.json', documentsIn(root, 'sfplan.yaml')[0])).toBe('');
  expect(problems('manifest.schema.json', { ...manifests[1], colums: [] })).toContain('additional properties');
});
