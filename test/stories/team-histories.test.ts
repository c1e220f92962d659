// Seeded weeks of a team's work on one org. After every apply: nothing was undone unasked, and there was no false alarm.
import { existsSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs } from '../support/depth.js';
import { team as newTeam } from '../support/team.js';
import { folder, org, report } from '../support/world.js';

const NAMES = ['A', 'B', 'C'];
const BRANCHES = ['one', 'two'];
const ACTIONS = [
  'edit',
  'edit',
  'uncommitted edit',
  'hotfix',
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
  const prod = await org();
  let made = 0;
  const newEdit = (text = `Edit ${++made}`) => ({ text });
  const files = { A: newEdit(), B: newEdit(), C: newEdit(null) };
  const main = lineFrom({ files, edits: Object.values(files) });
  const team = newTeam({ prod }, [
    folder('Sales'),
    ...['A', 'B'].map((name) => report(name, { description: files[name].text })),
  ]);
  /** By report: the last change to the org, with the edit that it came from. */
  const held = Object.fromEntries(NAMES.map((name) => [name, { edit: main.files.C }]));
  const branches = new Map();
  const jobs = [];
  const outcomes = { applied: 0, refused: 0 };
  let beforeLastCommit = [];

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

  async function apply(copy, line, flags = '') {
    const changing = NAMES.filter((name) => line.files[name].text !== held[name].edit.text);
    const { code, all } = await copy.tryApply(flags);
    if (!flags && changing.some((name) => !line.edits.has(held[name].edit)))
      expect(code, `Undone unasked.\n${all}`).toBe(1);
    if (flags || changing.every((name) => line.applied.has(held[name]))) expect(code, `A false alarm.\n${all}`).toBe(0);
    outcomes[code === 0 ? 'applied' : 'refused'] += 1;
    if (code === 0) {
      for (const name of changing) held[name] = { edit: line.files[name] };
      // Agreeing by chance, as an old commit does after a revert, vouches for nothing.
      for (const last of Object.values(held)) if (line.edits.has(last.edit)) line.applied.add(last);
    }
    const inOrg = NAMES.map((name) => (prod.labels().includes(name) ? prod.report(name).description : null));
    expect(inOrg).toEqual(NAMES.map((name) => held[name].edit.text));
  }

  async function release({ isShallow }, act = () => {}, flags = '') {
    const commit = team.onMain((copy) => [act(copy), write(copy, main)]);
    jobs.push({ commit, line: lineFrom(main) });
    await apply(team.job({ isShallow }), main, flags);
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
      if (action === 'revert' && beforeLastCommit) editMain(beforeLastCommit[0], newEdit(beforeLastCommit[1]));
      else editMain(name, edit);
      return release(step);
    }
    if (action === 'old job') {
      const { commit, line } = jobs.at(-2) ?? jobs[0];
      return apply(team.job({ commit }), lineFrom(line));
    }
    if (action === 'abandon') {
      branches.delete(branch);
      return release(step, undefined, '--overwrite-drift');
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
  return { take, outcomes, close: () => prod.sim.close() };
}

test('no branch undoes another, and ordinary work meets no refusal', { timeout: 3_000_000 }, async () => {
  const total = { applied: 0, refused: 0 };
  const property = fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 10 }), async (steps) => {
    const { take, outcomes, close } = await week();
    for (const next of steps) await take(next);
    for (const key of Object.keys(total)) total[key] += outcomes[key];
    await close();
  });
  await fc.assert(property, { seed: 20, numRuns: runs(3, 60), endOnFailure: true });
  expect(Math.min(total.applied, total.refused)).toBeGreaterThan(2);
});
