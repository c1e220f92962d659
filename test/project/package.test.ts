// Installs the package as a user would. npm stays offline, and takes packages from the cache that installing this project filled.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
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

const SOURCES = {
  tarball() {
    const dir = sources();
    symlinkSync(join(ROOT, 'node_modules'), join(dir, 'node_modules'));
    return join(dir, run(dir, 'npm', 'pack').trim().split('\n').at(-1));
  },
  'git URL'() {
    const dir = sources();
    run(dir, 'git', 'init');
    run(dir, 'git', 'add', '.');
    run(
      dir,
      'git',
      '-c',
      'user.name=Sample',
      '-c',
      'user.email=sample@example.com',
      'commit',
      '--no-gpg-sign',
      '-m',
      'Sample',
    );
    return `git+file://${dir}`;
  },
};

const PROGRAM = `import { load, plan, type Plan } from 'sfplan';
const made: Plan = await plan(await load({ environment: 'local' }));
// @ts-expect-error A summary holds numbers.
export const wrong: string = made.summary.create;
`;

test.each(Object.keys(SOURCES))(
  'from a %s, the command and the typed library work in under 20 MB',
  { timeout: 400_000 },
  (name) => {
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
    run(dir, 'npm', 'install', SOURCES[name]());

    const installed = readdirSync(join(dir, 'node_modules'), { recursive: true }).map(
      (file) => statSync(join(dir, 'node_modules', file)).size,
    );
    expect(installed.reduce((sum, size) => sum + size)).toBeLessThan(20e6);
    run(dir, 'npx', 'sfplan', 'init');
    const bin = join(dir, 'node_modules/.bin/sfplan');
    run(dir, bin, 'apply', '--env', 'local', '--auto-approve');
    expect(run(dir, bin, 'plan', '--env', 'local')).toContain('No changes.');
    const script =
      "import('sfplan').then(async (m) => console.log((await m.plan(await m.load({ environment: 'local' }))).changes))";
    expect(run(dir, process.execPath, '-e', script)).toBe('[]\n');

    writeFileSync(join(dir, 'program.mts'), PROGRAM);
    const types = ['--typeRoots', join(ROOT, 'node_modules/@types'), '--types', 'node'];
    const tsc = [
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--noEmit',
      '--lib',
      'es2023',
      '--module',
      'nodenext',
      ...types,
    ];
    expect(run(dir, process.execPath, ...tsc, 'program.mts')).toBe('');
  },
);
