// Seeded weeks of a team's work on one org. After every step: nothing was undone unasked, and there was no false alarm.
import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../support/depth.js';
import { team as newTeam } from '../support/team.js';
import { checkout, folder, org, report } from '../support/world.js';

const NAMES = ['A', 'B', 'C'];
const BRANCHES = ['one', 'two'];
const ACTIONS = [
  'edit',
  'edit',
  'uncommitted edit',
  'hotfix',
  'promote',
  'rebase',
  'merge',
  'squash',
  'abandon',
  'edit main',
  'revert',
  'old job',
];

const step = fc.record({
  action: fc.constantFrom(...ACTIONS),
  branch: fc.constantFrom(...BRANCHES),
  name: fc.constantFrom(...NAMES),
  deletes: fc.constantFrom(false, false, false, true),
  isShallow: fc.boolean(),
});

/**
 * A line of work, as its people know it. `files` has the last edit to each report, and `edits` all that it has taken in.
 * `applied` has the changes to the org that stood when it, or what it came from, was last applied.
 */
const lineFrom = ({ files, edits, applied }) => ({
  files: { ...files },
  edits: new Set(edits),
  applied: new Set(applied),
  own: new Set(),
});

async function week() {
  const [prod, uat] = [await org(), await org({ name: 'uat' })];
  const sandbox = checkout({ uat }, {}, undefined, { project: 'sandbox' });
  sandbox.declare(folder('Sales'), ...NAMES.map((name) => report(name)));
  await sandbox.apply();
  await sandbox.must(`forget report-folder/Sales ${NAMES.map((name) => `report/${name}`).join(' ')} --auto-approve`);
  let made = 0;
  const newEdit = (text = `Edit ${++made}`) => ({ text });
  const files = { A: newEdit(), B: newEdit(), C: newEdit(null) };
  const main = lineFrom({ files, edits: Object.values(files) });
  const team = newTeam({ prod, uat }, [
    folder('Sales'),
    ...['A', 'B'].map((name) => report(name, { description: files[name].text })),
  ]);
  /** By report: the last change to the org, with the edit that it came from. */
  const held = Object.fromEntries(NAMES.map((name) => [name, { edit: main.files.C }]));
  const branches = new Map();
  const jobs = [];
  const outcomes = { applied: 0, refused: 0 };
  let beforeLastCommit = ['A', files.A.text];

  function write(copy, line) {
    for (const [name, { text }] of Object.entries(line.files)) {
      if (text) copy.put(report(name, { description: text }));
      else if (existsSync(copy.path(`analytics/${name}.yaml`))) copy.remove(name);
    }
  }

  function change(line, name, edit) {
    line.files[name] = edit;
    line.edits.add(edit);
    line.own.add(name);
  }

  const changedBy = (line) => NAMES.filter((name) => line.files[name].text !== held[name].edit.text);

  /** Between the two halves lies work that a line has taken in with no trace in git, where either answer is safe. */
  function judge(line, changing, { code, all }) {
    if (changing.some((name) => !line.edits.has(held[name].edit))) expect(code, `Undone unasked.\n${all}`).toBe(1);
    if (changing.every((name) => line.applied.has(held[name]))) expect(code, `A false alarm.\n${all}`).toBe(0);
  }

  async function apply(copy, line, command = 'apply', names = NAMES) {
    const changing = changedBy(line).filter((name) => names.includes(name));
    const { code, all } = await copy.run(`${command} --auto-approve`);
    judge(line, command.includes('--overwrite-drift') ? [] : changing, { code, all });
    outcomes[code === 0 ? 'applied' : 'refused'] += 1;
    if (code === 0) {
      for (const name of changing) held[name] = { edit: line.files[name] };
      for (const name of names) if (line.edits.has(held[name].edit)) line.applied.add(held[name]);
      // A line that agreed by chance, as after another branch made a report and deleted it, may go on from there.
      for (const name of names) line.edits.add(held[name].edit);
    }
    const inOrg = NAMES.map((name) => (prod.labels().includes(name) ? prod.report(name).description : null));
    expect(inOrg).toEqual(NAMES.map((name) => held[name].edit.text));
  }

  async function release({ isShallow }, act = () => {}, command = 'apply') {
    const commit = team.onMain((copy) => [act(copy), write(copy, main)]);
    jobs.push({ commit, line: lineFrom(main) });
    await apply(team.job({ isShallow }), main, command);
  }

  function editMain(name, edit) {
    beforeLastCommit = [name, main.files[name].text];
    change(main, name, edit);
  }

  function branchNamed(name) {
    if (!branches.has(name)) branches.set(name, { ...lineFrom(main), ref: `${name}-${++made}` });
    const line = branches.get(name);
    line.copy ??= team.laptop(line.ref);
    return line;
  }

  async function take(step) {
    const { action, branch, name, deletes } = step;
    const edit = newEdit(deletes ? null : undefined);
    if (action === 'edit main' || action === 'revert') {
      if (action === 'revert') editMain(beforeLastCommit[0], newEdit(beforeLastCommit[1]));
      else editMain(name, edit);
      return release(step);
    }
    if (action === 'old job') {
      const { commit, line } = jobs.at(-2) ?? jobs[0];
      return apply(team.job({ commit }), lineFrom(line));
    }
    if (action === 'abandon') {
      branches.delete(branch);
      return release(step, undefined, 'apply --overwrite-drift');
    }

    const line = branchNamed(branch);
    const { copy } = line;
    if (action === 'merge' || action === 'squash') {
      copy.commit();
      copy.push();
      for (const own of line.own) editMain(own, line.files[own]);
      for (const taken of line.edits) main.edits.add(taken);
      branches.delete(branch);
      // The branch wins any conflict, which `write` sees to.
      return release(step, (clone) => {
        if (action === 'merge') clone.git('merge', '-q', '--no-commit', '--no-ff', '-s', 'ours', `origin/${line.ref}`);
        if (existsSync(copy.path('sfplan.base'))) clone.git('checkout', `origin/${line.ref}`, '--', 'sfplan.base');
      });
    }
    if (action === 'promote' && edit.text && line.files[name].text) {
      uat.editReport(name, { description: edit.text });
      change(line, name, edit);
      await apply(copy, line, `promote --from uat --to prod --report ${name} --prefer org`, [name]);
      return void copy.commit();
    }
    if (action === 'rebase') {
      copy.git('fetch', '-q');
      copy.git('reset', '-q', 'origin/main');
      for (const other of NAMES.filter((each) => !line.own.has(each))) line.files[other] = main.files[other];
      for (const key of ['edits', 'applied']) for (const known of main[key]) line[key].add(known);
    } else if (action === 'hotfix' && edit.text && line.files[name].text && line.files[name] === held[name].edit) {
      prod.editReport(name, { description: edit.text });
      held[name] = { edit };
      await copy.must(`pull --target report/${name}`);
      expect(copy.read(`analytics/${name}.yaml`)).toContain(edit.text);
      change(line, name, edit);
    } else change(line, name, edit);
    write(copy, line);
    if (action !== 'uncommitted edit') copy.commit();
    return apply(copy, line);
  }

  await release({ isShallow: true });
  return {
    outcomes,
    async take(step) {
      await take(step);
      // What main's pipeline would do if it ran now.
      judge(main, changedBy(main), await team.job({ isShallow: !step.isShallow }).run('plan --check'));
    },
    close: () => Promise.all([prod.sim.close(), uat.sim.close()]),
  };
}

async function live(steps) {
  const { take, outcomes, close } = await week();
  for (const [i, next] of steps.entries())
    await take(next).catch((cause) => {
      const story = steps.slice(0, i + 1).map((one) => Object.values(one).join(', '));
      throw new Error(`After these steps:\n${story.join('\n')}`, { cause });
    });
  await close();
  return outcomes;
}

test('a week with every kind of step refuses only what would undo work', async () => {
  const steps = [
    ['hotfix', 'one', 'A'],
    ['edit main', '', 'B'], // Refused: it would revert the hotfix.
    ['squash', 'one'],
    ['promote', 'two', 'B'],
    ['uncommitted edit', 'two', 'C'],
    ['merge', 'two'],
    ['revert'],
    ['old job'], // Refused: it would undo the revert.
    ['edit', 'one', 'B'],
    ['edit main', '', 'A'], // Refused: it would revert B.
    ['rebase', 'one'],
    ['abandon', 'one'],
  ].map(([action, branch, name], i) => ({ action, branch, name, isShallow: i % 3 > 0 }));
  expect(new Set(steps.map(({ action }) => action))).toEqual(new Set(ACTIONS));
  expect(await live(steps)).toEqual({ applied: 10, refused: 3 });
});

const weeks = fc.sample(fc.array(step, { minLength: 10, maxLength: 10 }), {
  seed: Number(process.env.SFPLAN_SEED ?? 20),
  numRuns: Number(process.env.SFPLAN_HISTORIES ?? runs(1, 60)),
  unbiased: true,
});

test.each(weeks.map((steps) => [steps]))('week %#: no branch undoes another, and no alarm is false', async (steps) => {
  expect((await live(steps)).applied).toBeGreaterThan(0);
});
