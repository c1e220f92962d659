// A team around one org: a git remote, laptops that clone it, and a pipeline that starts from a fresh clone each time.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { checkout, scratch, yaml } from './world.js';

/** Each commit is a minute after the one before, whichever clone makes it. */
let minutes = 0;

const SETTINGS = fileURLToPath(new URL('gitconfig', import.meta.url));

function run(cwd, program, args) {
  const date = `${1_700_000_000 + 60 * ++minutes} +0000`;
  const [name, email] = ['Sample', 'sample@example.com'];
  const env = {
    PATH: process.env.PATH,
    ...{ GIT_CONFIG_GLOBAL: SETTINGS, GIT_CONFIG_NOSYSTEM: '1', GIT_TEMPLATE_DIR: '' },
    ...{ GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date },
    ...{ GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_COMMITTER_NAME: name, GIT_COMMITTER_EMAIL: email },
  };
  return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim();
}

export const git = (cwd, ...args) => run(cwd, 'git', args);

/** Several commands from one shell, since each process that a test worker starts is a copy of its large memory. */
const shell = (cwd, script, ...args) => run(cwd, 'sh', ['-ec', script, 'sh', ...args]);

const COMMIT = 'git add -A; git commit -q --allow-empty -m Change; git rev-parse HEAD';
const PUSH = 'git push -q -f -u origin HEAD';

/** `documents` become the first commit of main, one file each. */
export function team(orgs, documents, settings = {}) {
  const remote = scratch();
  git(remote, 'init', '-q', '--bare', '-b', 'main');

  /** A checkout whose commands go to prod, with `variables` in their environment. */
  function workingCopy(dir, variables = {}) {
    const project = checkout(orgs, settings, dir);
    const fileOf = (name) => `analytics/${name}.yaml`;
    const run = (args, options = {}) =>
      project.run(args, { ...options, variables: { SFPLAN_ENV: 'prod', ...variables, ...options.variables } });
    const options = { variables: { SFPLAN_ENV: 'prod', ...variables } };
    return {
      ...project,
      run,
      must: (args) => project.must(args, options),
      apply: (flags = '') => project.apply(flags, options),
      tryApply: (flags = '') => project.tryApply(flags, options),
      plan: (flags = '') => project.plan(flags, options),
      git: (...args) => git(dir, ...args),
      put: (...some) => some.forEach((document) => void project.write(fileOf(document.name), yaml(document))),
      remove: (name) => rmSync(project.path(fileOf(name))),
      commit: () => shell(dir, COMMIT),
      push: () => shell(dir, PUSH),
    };
  }

  const first = workingCopy(scratch());
  first.put(...documents);
  shell(first.dir, `git init -q -b main; git remote add origin "$1"; ${COMMIT}; ${PUSH}`, `file://${remote}`);

  /** Does something on the newest main, and pushes it. */
  function onMain(act) {
    first.git('pull', '-q', '--ff-only');
    act(first);
    return shell(first.dir, `${COMMIT}; ${PUSH}`);
  }

  return {
    onMain,
    /** A clone, on a new branch if one is named. */
    laptop(branch = undefined, ...cloneFlags) {
      const dir = scratch();
      const script = 'branch=$1; shift; git clone -q "$@" .; [ -z "$branch" ] || git checkout -q -b "$branch"';
      shell(dir, script, branch ?? '', ...cloneFlags, `file://${remote}`);
      return workingCopy(dir);
    },
    /** A CI job on a detached head. By default it has one commit, the newest of main. */
    job({ commit = 'main', isShallow = true, variables = {} } = {}) {
      const dir = scratch();
      const script = 'git init -q; git fetch -q "$@"; git checkout -q --detach FETCH_HEAD';
      shell(dir, script, ...(isShallow ? ['--depth=1'] : []), `file://${remote}`, commit);
      return workingCopy(dir, { CI: 'true', GITHUB_REF_NAME: 'main', ...variables });
    },
    /** Merges a pushed branch into main, as a merge commit or a squash. `review` edits the result first. */
    merge: (branch, how = '--squash', review = (_copy) => {}) =>
      onMain((copy) => {
        copy.git('merge', '-q', '--no-commit', how, `origin/${branch}`);
        review(copy);
      }),
  };
}
