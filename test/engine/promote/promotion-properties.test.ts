// Three orgs and a project, against a model that knows only values: what each org holds, what the files hold, and
// what each org held when the files last agreed with it.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { runs } from '../../support/depth.js';
import { builder } from '../../support/hand-built.js';
import { floor, manifestsOf } from '../../support/promotion.js';
import { ADMIN, checkout, codes, org as newOrg } from '../../support/world.js';

const SETTINGS = {
  dev: { usernameSuffix: '.dev', groups: { Finance: 'Finance_Dev' }, roles: { CEO: 'Chief' } },
  uat: {
    usernameSuffix: '.uat',
    groups: { Finance: 'Finance_Test' },
    users: { 'lead@example.com': 'tester@example.com' },
  },
  prod: {},
};
const EXTENSIONS = {
  dev: { groups: [{ name: 'Finance_Dev' }], roles: [{ name: 'Chief' }] },
  uat: { groups: [{ name: 'Finance_Test' }], users: [{ username: 'tester@example.com' }] },
};
/** For each type of share: the name in manifests, and how an org looks it up. */
const RECIPIENTS = {
  group: ['Finance', 'Group', 'DeveloperName'],
  role: ['CEO', 'UserRole', 'DeveloperName'],
  user: ['lead@example.com', 'User', 'Username'],
};
const FOLDER = 'Sales';
const addressOf = (name) => `${name === FOLDER ? 'report-folder' : 'report'}/${name}`;
const keysOf = (name) => (name === FOLDER ? Object.keys(RECIPIENTS) : ['description', 'floor']);

function recipientId(org, environment, type) {
  const [name, object, field] = RECIPIENTS[type];
  const { usernameSuffix = '', [`${type}s`]: map = {} } = SETTINGS[environment];
  return builder(org).idWhere(object, field, map[name] ?? (type === 'user' ? name + usernameSuffix : name));
}

function shareOf(org, environment, type) {
  const isIt = ({ shareType, sharedWithId }) =>
    shareType.toLowerCase() === type &&
    (type !== 'user' || sharedWithId.startsWith(recipientId(org, environment, type).slice(0, 15)));
  return org.shares(FOLDER).find(isIt);
}

function valuesInOrg(org, environment) {
  const reports = org.labels().map((name) => {
    const { description, reportFilters } = org.report(name);
    return [name, { description, floor: reportFilters[0].value }];
  });
  const shares = () => keysOf(FOLDER).map((type) => [type, shareOf(org, environment, type)?.accessType.toLowerCase()]);
  return Object.fromEntries([
    ...reports,
    ...(org.idOf('Folder', FOLDER) ? [[FOLDER, Object.fromEntries(shares())]] : []),
  ]);
}

const documentsIn = (project) =>
  Object.entries(manifestsOf(project)).flatMap(([path, text]) =>
    path.startsWith('analytics') ? [{ path, manifest: parse(text) }] : [],
  );

function valuesInFiles(project) {
  const valuesOf = ({ name, shares, description, filters }) =>
    name === FOLDER
      ? Object.fromEntries(
          keysOf(name).map((type) => [type, shares.find((share) => share[type] === RECIPIENTS[type][0])?.access]),
        )
      : { description, floor: filters[0].value };
  return Object.fromEntries(documentsIn(project).map(({ manifest }) => [manifest.name, valuesOf(manifest)]));
}

const rank = (access) => ['view', 'edit', 'manage'].indexOf(access);
const widens = (from = {}, to = {}) => keysOf(FOLDER).some((key) => rank(to[key]) > rank(from[key]));

const same = (name, a, b) => keysOf(name).every((key) => a[key] === b[key]);

async function play(withLedgers, steps, seen) {
  const orgs = Object.fromEntries(
    await Promise.all(
      Object.entries(SETTINGS).map(async ([name, { usernameSuffix }]) => [
        name,
        await newOrg({ name, usernameSuffix, extend: EXTENSIONS[name] }),
      ]),
    ),
  );
  let project = checkout(orgs, {}, undefined, { environments: SETTINGS });
  let counter = 0;
  const fresh = () => String(++counter);
  const inOrg = (environment) => valuesInOrg(orgs[environment], environment);
  const agreed = { dev: {}, uat: {}, prod: {} };
  /** What sfplan itself last left in each org. */
  const written = { dev: {}, uat: {}, prod: {} };
  /** The last values of what a rollback deleted, and the names of what one made again. */
  const rolledBack = { deleted: {}, remade: new Set(), pulled: new Set() };
  /** The folder's shares as each org's ledger has them declared. */
  const given = { dev: {}, uat: {}, prod: {} };
  const nth = (values, n) => Object.keys(values).sort()[n % Object.keys(values).length];
  const reportsIn = ({ [FOLDER]: _, ...reports }) => reports;

  function create(environments) {
    const name = `R${fresh()}`;
    for (const org of environments.map((environment) => orgs[environment]))
      builder(org).report(name, org.idOf('Folder', FOLDER), { description: 'First', ...floor('0') });
  }

  /** Merges these into the model's files, and gives the conflicts. `keeps` tells a share that stays though the org lacks it. */
  function mergeModel(environment, names, files, prefer, keeps = () => false) {
    const theirs = inOrg(environment);
    return names.flatMap((name) => {
      files[name] ??= { ...theirs[name] };
      const known = agreed[environment][name];
      const base = known ?? {};
      const conflicts = keysOf(name).flatMap((key) => {
        const [was, ours, now] = [base[key], files[name][key], theirs[name][key]];
        if (name === FOLDER && ours && !now && keeps(key, was)) return [];
        const clashes = ours !== now && (!known || (now !== was && ours !== was));
        if (clashes && !prefer) return [addressOf(name)];
        if (clashes ? prefer === 'org' : now !== was) files[name][key] = now;
        base[key] = now;
        return [];
      });
      if (conflicts.length === 0) agreed[environment][name] = base;
      return conflicts;
    });
  }

  function expectConflicts(found, expected) {
    const addresses = (list) => [...new Set(list)].sort();
    expect(addresses(found)).toEqual(addresses(expected));
    if (expected.length > 0) seen.add('conflict');
  }

  /** Runs a command that applies. Drift is overwritten only when the files have seen every edit. */
  async function applying(command, environment, names, leaving = []) {
    const before = inOrg(environment);
    let result = await project.json(command);
    const isSeen = Object.entries(before).every(
      ([name, values]) => agreed[environment][name] && same(name, values, agreed[environment][name]),
    );
    if (codes(result).includes('drift') && isSeen) result = await project.json(`${command} --overwrite-drift`);
    const after = inOrg(environment);
    for (const [name, values] of Object.entries(before)) {
      for (const key of keysOf(name).filter((each) => after[name]?.[each] !== values[each])) {
        const known = [agreed, written].flatMap((record) =>
          record[environment][name] ? [record[environment][name][key]] : [],
        );
        expect(known, `${name} ${key} in ${environment} was overwritten`).toContain(values[key]);
      }
    }
    if (!result.ok) {
      const files = valuesInFiles(project);
      const holdsLeaver = leaving.length > 0 || Object.keys(before).some((name) => !files[name]);
      const refusals = ['drift', ...(holdsLeaver && widens(before[FOLDER], files[FOLDER]) ? ['opens-early'] : [])];
      expect([codes(result).filter((code) => !refusals.includes(code)), after]).toEqual([[], before]);
      seen.add('drift');
      return result;
    }
    const files = valuesInFiles(project);
    given[environment] = files[FOLDER];
    for (const name of names) {
      for (const record of [agreed, written]) record[environment][name] ??= { ...files[name] };
      for (const key of keysOf(name)) {
        // A promotion leaves a share that the files do not have.
        const isSpared = files[name][key] === undefined && command.startsWith('promote');
        if (isSpared && after[name][key] && after[name][key] !== written[environment][name][key]) continue;
        if (!isSpared) expect(after[name][key]).toBe(files[name][key]);
        for (const record of [agreed, written]) record[environment][name][key] = after[name][key];
      }
      if (environment === 'prod') {
        delete rolledBack.deleted[name];
        rolledBack.remade.delete(name);
      }
    }
    return result;
  }

  const actions = {
    create: () => create(['dev']),
    edit({ environment, n, key, access }) {
      const org = orgs[environment];
      const name = nth(inOrg(environment), n);
      if (!name) return;
      const chosen = keysOf(name)[key % keysOf(name).length];
      if (name !== FOLDER)
        return org.editReport(name, chosen === 'floor' ? floor(fresh()) : { description: `Text ${fresh()}` });
      const [folderId, share] = [org.idOf('Folder', FOLDER), shareOf(org, environment, chosen)];
      if (share) org.ui('DELETE', `/folders/${folderId}/shares/${share.shareId}`);
      if (access) builder(org, ADMIN).share(folderId, chosen, recipientId(org, environment, chosen), access);
    },
    editFile({ n }) {
      const name = nth(reportsIn(valuesInFiles(project)), n);
      for (const { path, manifest } of documentsIn(project).filter((document) => document.manifest.name === name))
        project.write(path, stringify({ ...manifest, description: `Git ${fresh()}` }));
    },
    remove({ n }) {
      const reports = reportsIn(inOrg('dev'));
      for (const org of Object.keys(reports).length > 1 ? [orgs.dev, orgs.uat] : []) {
        const id = org.idOf('Report', nth(reports, n));
        if (id) org.ui('DELETE', `/analytics/reports/${id}`);
      }
    },
    clone() {
      project = project.clone();
    },
    async apply({ from }) {
      const names = Object.keys(valuesInFiles(project));
      if (withLedgers.includes(from))
        await applying(`apply --env ${from} --auto-approve --allow-mass-delete`, from, names);
    },
    async rollback() {
      const [last] = (await project.json('history --env prod')).runs;
      // The first run made the folder, which the other steps need.
      if (last.number === 1) return;
      const before = inOrg('prod');
      const touched = (await project.json(`history ${last.number} --env prod`)).changes.map(({ address }) => address);
      const result = await project.json(`rollback ${last.number} --env prod --auto-approve`);
      const after = inOrg('prod');
      if (!result.ok) return expect([codes(result), after]).toEqual([['drift'], before]);
      for (const name of Object.keys({ ...before, ...after })) {
        if (!after[name]) rolledBack.deleted[name] = before[name];
        else delete rolledBack.deleted[name];
        if (!before[name]) rolledBack.remade.add(name);
        // The rollback agrees with an edit that had undone the run already.
        if (after[name] && touched.some((address) => address.split('/').includes(name)))
          written.prod[name] = { ...after[name] };
      }
      if (touched.some((address) => address.split('/').includes(FOLDER))) given.prod = after[FOLDER];
      seen.add('rollback');
    },
    async pull({ prefer }) {
      const [files, held] = [valuesInFiles(project), inOrg('prod')];
      const isKnown = (name) => files[name] || rolledBack.remade.has(name);
      // The manifest was pruned on the way to uat, and production's copy was edited.
      const orphans = Object.keys(held).filter((name) => !isKnown(name) && !same(name, held[name], written.prod[name]));
      const names = [...Object.keys(held).filter(isKnown), ...(prefer === 'org' ? orphans : [])];
      for (const name of names.filter((each) => !files[each])) delete agreed.prod[name];
      const expected = [...mergeModel('prod', names, files, prefer), ...(prefer ? [] : orphans.map(addressOf))];
      rolledBack.remade.clear();
      for (const [name, last] of Object.entries(rolledBack.deleted).filter(([each]) => files[each])) {
        const isChanged = !same(name, files[name], last);
        if (isChanged && !prefer) expected.push(addressOf(name));
        else delete rolledBack.deleted[name];
        if (!isChanged || prefer) rolledBack.pulled.add(name);
        if (!isChanged || prefer === 'org') delete files[name];
      }
      orgs.prod.forgetRequests();
      const { conflicts, merged } = await project.json(`pull --env prod${prefer ? ` --prefer ${prefer}` : ''}`);
      expectConflicts(
        conflicts.map(({ address }) => address),
        expected,
      );
      expect([valuesInFiles(project), orgs.prod.writes()]).toEqual([files, []]);
      if (merged.length > 0) seen.add('hotfix');
    },
    async promote({ from, toUat, n, one, prefer, prune }) {
      const to = from === 'dev' && toUat && withLedgers.includes('uat') ? 'uat' : 'prod';
      const [files, held] = [valuesInFiles(project), inOrg(from)];
      const only = one && nth(reportsIn(held), n);
      const isUnedited = (name) => agreed[from][name] && same(name, held[name], agreed[from][name]);
      const staysAway = (name) => !files[name] && rolledBack.pulled.has(name) && prefer !== 'org' && isUnedited(name);
      const names = (only ? [FOLDER, only] : Object.keys(held)).filter((name) => !staysAway(name));
      const earlier = structuredClone({ files, agreed: agreed[from] });
      // These reports are all alike, so one that lost its manifest may be any that the source has never held.
      const mayBeTwin =
        names.some((name) => !files[name] && agreed[from][name] && !rolledBack.pulled.has(name)) &&
        Object.keys(files).some((name) => !held[name] && !agreed[from][name]);
      const expected = mergeModel(from, names, files, prefer, (key, was) => given[to][key] && !(prune && was));
      const deleted = Object.keys(agreed[from]).filter((name) => files[name] && !held[name]);
      const gone = prune && !only ? deleted : [];
      const changed = gone.filter((name) => !same(name, files[name], agreed[from][name]));
      if (!prefer) expected.push(...changed.map(addressOf));
      const pruned = gone.filter((each) => prefer === 'org' || !changed.includes(each));
      const leaving = deleted.filter((name) => !pruned.includes(name));

      const flags = [
        only ? `--report ${only}` : '--all',
        prefer && `--prefer ${prefer}`,
        prune && '--prune --allow-mass-delete',
      ];
      const command = `promote --from ${from} --to ${to} --auto-approve ${flags.filter(Boolean).join(' ')}`;
      orgs[from].forgetRequests();
      if (mayBeTwin || (leaving.length > 0 && widens(earlier.files[FOLDER], files[FOLDER]))) {
        const before = inOrg(to);
        expect(codes(await project.json(command))).toContain(mayBeTwin ? 'maybe-renamed' : 'opens-early');
        expect([valuesInFiles(project), inOrg(to)]).toEqual([earlier.files, before]);
        agreed[from] = earlier.agreed;
        return;
      }
      if (expected.length > 0) {
        const before = inOrg(to);
        const { code, stdout } = await project.run(command);
        expectConflicts(
          [...stdout.matchAll(/yaml:\d+:\d+: (\S+): /g)].map(([, address]) => address),
          expected,
        );
        expect([code, inOrg(to)]).toEqual([1, before]);
      } else if ((await applying(command, to, names, leaving)).ok) {
        for (const name of pruned) {
          delete files[name];
          delete agreed[from][name];
          if (written[to][name]) expect(inOrg(to)[name]).toBeUndefined();
          seen.add('prune');
        }
        seen.add(`${from} to ${to}`);
      }
      expect([valuesInFiles(project), orgs[from].writes()]).toEqual([files, []]);
    },
  };

  for (const environment of ['dev', 'uat']) builder(orgs[environment]).folder(FOLDER);
  for (const _ of [1, 2]) create(['dev', 'uat']);
  for (const from of ['uat', 'dev']) await actions.promote({ from });
  for (const step of steps) await actions[step.action](step);
  await Promise.all(Object.values(orgs).map(({ sim }) => sim.close()));
}

const weighted = (weights) =>
  fc.constantFrom(...Object.entries(weights).flatMap(([value, times]) => Array(times).fill(value)));
const step = fc.record({
  action: weighted({
    edit: 8,
    promote: 8,
    pull: 4,
    apply: 2,
    rollback: 2,
    editFile: 1,
    create: 2,
    remove: 3,
    clone: 1,
  }),
  environment: fc.constantFrom('dev', 'uat', 'prod'),
  from: fc.constantFrom('dev', 'uat'),
  toUat: fc.boolean(),
  n: fc.nat(11),
  key: fc.nat(5),
  access: fc.constantFrom('view', 'edit', 'manage', undefined),
  one: fc.constantFrom(false, false, true),
  prefer: fc.constantFrom(undefined, undefined, undefined, 'org', 'files'),
  prune: fc.boolean(),
});

const { SFPLAN_SEED: seed = 12, SFPLAN_RUNS: numRuns = runs(1, 4) } = process.env;

test.each([
  ['neither sandbox has a ledger', []],
  ['uat has one', ['uat']],
  ['both have', ['dev', 'uat']],
])('no edit is lost and no conflict is false, when %s', async (_, withLedgers) => {
  const seen = new Set();
  const property = fc.asyncProperty(fc.noBias(fc.array(step, { minLength: 30, maxLength: 30 })), (steps) =>
    play(withLedgers, steps, seen),
  );
  await fc.assert(property, { seed: Number(seed) + withLedgers.length, numRuns: Number(numRuns), endOnFailure: true });
  // It takes several histories to meet every kind of step, and not every seed's do.
  if (Number(numRuns) < 4 || process.env.SFPLAN_SEED) return;
  expect([...seen]).toEqual(
    expect.arrayContaining(['conflict', 'drift', 'hotfix', 'rollback', 'prune', 'dev to prod', 'uat to prod']),
  );
});
