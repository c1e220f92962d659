// Installs the package as a user would. npm stays offline, and takes packages from the cache that installing this project filled.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runs } from '../support/depth.js';
import { git } from '../support/team.js';
import { ROOT, scratch } from '../support/world.js';

const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SFPLAN_|GIT_|npm_(lifecycle|package|config_local))/.test(name)),
  ),
  npm_config_offline: 'true',
  npm_config_audit: 'false',
  npm_config_update_notifier: 'false',
};
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, stdio: 'pipe' }).toString();

/** The project's sources, with nothing built or installed. */
function sources() {
  const dir = scratch();
  const files = [
    'src',
    'schemas',
    'scripts',
    'examples',
    'package.json',
    'package-lock.json',
    'tsconfig.json',
    '.npmrc',
    '.gitignore',
    'README.md',
  ];
  for (const name of files) cpSync(join(ROOT, name), join(dir, name), { recursive: true });
  return dir;
}

function repository() {
  const dir = sources();
  for (const command of ['init', 'add .', 'commit -m Sample']) git(dir, ...command.split(' '));
  return `git+file://${dir}`;
}

function packedFromSources() {
  const dir = sources();
  symlinkSync(join(ROOT, 'node_modules'), join(dir, 'node_modules'));
  return join(dir, run(dir, 'npm', 'pack').trim().split('\n').at(-1));
}

/** npm installs from git by building and packing, so this holds what `npm pack` would, without a second build. */
function packedFrom(project) {
  const file = join(scratch(), 'sfplan.tgz');
  run(join(project, 'node_modules'), 'tar', '-czf', file, 'sfplan');
  return file;
}

const PROGRAM = `import { load, plan, type Plan } from 'sfplan';
const made: Plan = await plan(await load({ environment: 'local' }));
// @ts-expect-error A summary holds numbers.
export const wrong: string = made.summary.create;
`;

function installed(source) {
  const dir = join(scratch(), 'reports');
  mkdirSync(dir);
  // Offline, npm cannot ask which versions exist, so a lock file names them. npm drops any that the package does not need.
  const { packages } = JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8'));
  const locked = Object.entries(packages).filter(([path, { dev }]) => path && !dev);
  writeFileSync(join(dir, 'package.json'), '{}');
  writeFileSync(
    join(dir, 'package-lock.json'),
    JSON.stringify({ lockfileVersion: 3, packages: { '': {}, ...Object.fromEntries(locked) } }),
  );
  run(dir, 'npm', 'install', source);
  return dir;
}

const pathsIn = (dir) => readdirSync(dir, { recursive: true }).map((file) => join(dir, file));

function expectToWork(dir) {
  const sizes = pathsIn(join(dir, 'node_modules')).map((path) => statSync(path).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(20e6);
  run(dir, 'npx', 'sfplan', 'init');
  const bin = join(dir, 'node_modules/.bin/sfplan');
  run(dir, bin, 'apply', '--env', 'local', '--auto-approve');
  expect(run(dir, bin, 'plan', '--env', 'local')).toContain('No changes.');
  const script =
    "import('sfplan').then(async (m) => console.log((await m.plan(await m.load({ environment: 'local' }))).changes))";
  expect(run(dir, process.execPath, '-e', script)).toBe('[]\n');
}

const typesIn = (dir) =>
  pathsIn(join(dir, 'node_modules/sfplan/dist/types'))
    .filter((path) => path.endsWith('.d.ts'))
    .sort()
    .map((path) => readFileSync(path, 'utf8'));

test('from a git URL and from a tarball, the command and the typed library work in under 20 MB', {
  timeout: 400_000,
}, () => {
  const fromGit = installed(repository());
  const fromTarball = installed(runs(packedFrom, packedFromSources)(fromGit));
  for (const dir of [fromGit, fromTarball]) expectToWork(dir);

  writeFileSync(join(fromGit, 'program.mts'), PROGRAM);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  const flags = '--strict --noEmit --lib es2023 --skipDefaultLibCheck --module nodenext --types node --typeRoots'.split(
    ' ',
  );
  expect(run(fromGit, process.execPath, tsc, ...flags, join(ROOT, 'node_modules/@types'), 'program.mts')).toBe('');
  expect(typesIn(fromTarball)).toEqual(typesIn(fromGit));
});
