// A project in a scratch folder, simulated orgs, and the command line run in this process.
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { main } from '../../src/cli/main.js';
import { startSimulator } from '../../src/simulator/index.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const SHARED = join(ROOT, '..', 'shared');
export const hasShared = existsSync(join(SHARED, 'example'));
export const BIN = join(ROOT, 'dist', 'sfplan.cjs');

export const CI_USER = 'ci@example.com';
export const ADMIN = 'admin@example.com';

export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'sfplan-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export const yaml = (...documents) => documents.map((document) => stringify(document)).join('---\n');

export const folder = (name, more = {}) => ({ kind: 'ReportFolder', name, label: name, ...more });
export const dashboardFolder = (name, more = {}) => ({ ...folder(name, more), kind: 'DashboardFolder' });
export const report = (name, more = {}) => ({
  kind: 'Report',
  name,
  label: name,
  folder: 'Sales',
  type: 'Opportunity',
  columns: ['OPPORTUNITY_NAME', 'AMOUNT'],
  groupBy: ['STAGE_NAME'],
  measures: ['sum(AMOUNT)', 'count'],
  ...more,
});
export const widget = (name, more = {}) => ({
  report: name,
  type: 'bar',
  measures: ['sum(AMOUNT)'],
  groupBy: ['STAGE_NAME'],
  ...more,
});
export const dashboard = (name, widgets, more = {}) => ({
  kind: 'Dashboard',
  name,
  label: name,
  folder: 'Boards',
  runAs: 'lead@example.com',
  widgets,
  ...more,
});
export const notification = (name, more = {}) => ({
  kind: 'Notification',
  name,
  schedule: { frequency: 'daily', hour: 8 },
  recipients: [{ user: 'lead@example.com' }],
  ...more,
});

/** A simulator, with the things that a person does in an org. */
export async function org(options = {}, started = undefined) {
  const sim = started ?? (await startSimulator({ record: true, ...options }));
  globalThis.simulators?.set(sim.url, sim);
  onTestFinished(() => {
    globalThis.simulators?.delete(sim.url);
    return sim.close();
  });
  const ok = ({ status, body }) => {
    if (status >= 300) expect.fail(`${status} ${JSON.stringify(body)}`);
    return body;
  };
  function query(soql) {
    let page = ok(sim.call(CI_USER, 'GET', `/query?q=${encodeURIComponent(soql)}`));
    const records = [...page.records];
    while (!page.done) {
      page = ok(sim.call(CI_USER, 'GET', page.nextRecordsUrl.replace(/^\/services\/data\/v[\d.]+/, '')));
      records.push(...page.records);
    }
    return records;
  }
  const ui = (method, path, body = undefined, user = ADMIN) => ok(sim.ui(user, method, path, body));
  const idOf = (object, label) =>
    query(`SELECT Id FROM ${object} WHERE ${object === 'Dashboard' ? 'Title' : 'Name'} = '${label}'`)[0]?.Id;
  // A person is slower than the clock's resolution.
  const later = () => sim.advanceClock(2000);
  const self = {
    sim,
    query,
    ui,
    idOf,
    later,
    /** Labels of the reports, or of the dashboards. */
    labels: (object = 'Report') =>
      query(`SELECT ${object === 'Dashboard' ? 'Title' : 'Name'} FROM ${object}`)
        .map((row) => row.Title ?? row.Name)
        .sort(),
    folders: () =>
      query("SELECT Name FROM Folder WHERE Type IN ('Report', 'Dashboard')")
        .map((row) => row.Name)
        .sort(),
    report: (label) => ui('GET', `/analytics/reports/${idOf('Report', label)}/describe`).reportMetadata,
    dashboard: (label) => ui('GET', `/analytics/dashboards/${idOf('Dashboard', label)}/describe`),
    shares: (label) => ui('GET', `/folders/${idOf('Folder', label)}/shares`).shares,
    notifications: (user = CI_USER, source = 'lightningReportSubscribe') =>
      ui('GET', `/analytics/notifications?source=${source}`, undefined, user),
    editReport(label, changes, user = ADMIN) {
      later();
      ui('PATCH', `/analytics/reports/${idOf('Report', label)}`, { reportMetadata: changes }, user);
    },
    editDashboard(label, change) {
      later();
      const { components, layout, filters } = self.dashboard(label);
      const parts = { components, layout, filters };
      change(parts);
      ui('PATCH', `/analytics/dashboards/${idOf('Dashboard', label)}`, parts);
    },
    /** The requests that could change the org. */
    writes: () =>
      sim.requests.filter(({ method, path, operation, body }) =>
        operation
          ? operation === 'deploy' && !/checkOnly>true</.test(String(body))
          : method !== 'GET' && !/oauth2|reports\/query/.test(path),
      ),
    /** The same, less those to the ledger and the lock. */
    resourceWrites: () => self.writes().filter(({ path }) => !path.includes('/sobjects/')),
    forgetRequests: () => sim.requests.splice(0),
    credentials: (environment, user = CI_USER) => ({
      [`SFPLAN_${environment.toUpperCase()}_INSTANCE_URL`]: sim.url,
      [`SFPLAN_${environment.toUpperCase()}_ACCESS_TOKEN`]: sim.tokenFor(user),
    }),
  };
  return self;
}

/** A checkout of a project whose environments are the given orgs. Waiting moves their clocks instead of taking time. */
export function checkout(orgs, settings = {}, dir = scratch(), top = {}) {
  const path = (file) => join(dir, file);
  function write(file, text) {
    mkdirSync(dirname(path(file)), { recursive: true });
    writeFileSync(path(file), text);
  }
  const waits = [];

  async function run(
    args,
    {
      user = CI_USER,
      variables = {},
      answer = undefined,
      interrupt = new AbortController(),
      cwd = dir,
      isTerminal = false,
    } = {},
  ) {
    const output = { stdout: '', stderr: '' };
    const stream = (name) => ({
      isTerminal,
      write: (text) => {
        output[name] += text;
      },
    });
    const credentials = Object.entries(orgs).flatMap(([name, one]) => Object.entries(one.credentials(name, user)));
    async function sleep(ms) {
      waits.push(ms);
      for (const one of new Set(Object.values(orgs))) one.sim.advanceClock(ms);
    }
    const code = await main(typeof args === 'string' ? args.split(' ') : args, {
      cwd,
      host: {
        variables: { ...Object.fromEntries(credentials), ...variables },
        sleep,
        run: { machine: 'test', space: String(Math.random()), pid: 1 },
        isRunning: () => true,
      },
      stdout: stream('stdout'),
      stderr: stream('stderr'),
      ask: answer && (async () => (typeof answer === 'function' ? answer() : answer)),
      catchInterrupt: () => interrupt.signal,
    });
    return { code, ...output, all: output.stdout + output.stderr };
  }

  const self = {
    dir,
    path,
    write,
    run,
    waits,
    read: (file) => readFileSync(path(file), 'utf8'),
    edit(file, from, to) {
      expect(self.read(file)).toContain(from);
      write(
        file,
        self.read(file).replace(from, () => to),
      );
    },
    /** Every file's text, by its path in the project. */
    files: () =>
      Object.fromEntries(
        readdirSync(dir, { recursive: true, withFileTypes: true })
          .filter((entry) => entry.isFile())
          .map((entry) => relative(dir, join(entry.parentPath, entry.name)))
          .sort()
          .map((file) => [file, self.read(file)]),
      ),
    /** Replaces analytics/all.yaml. */
    declare: (...documents) => write('analytics/all.yaml', yaml(...documents.flat())),
    /** Replaces sfplan.yaml. `settings` go under every environment; `top` at the top. */
    configure(forEach = {}, top = {}) {
      const environments = Object.fromEntries(Object.keys(orgs).map((name) => [name, { ...forEach }]));
      write(
        'sfplan.yaml',
        stringify({ version: 1, project: 'revenue', manifests: ['analytics'], environments, ...top }),
      );
    },
    useExample() {
      cpSync(join(ROOT, 'examples/revenue/analytics'), path('analytics'), { recursive: true });
      self.configure(settings, { vars: { large_deal: 100000 } });
    },
    /** Runs a command that must succeed. */
    async must(args, options = {}) {
      const result = await run(args, options);
      expect(result.code, trouble(result)).toBe(0);
      return result;
    },
    json: async (args, options = {}) => JSON.parse((await run(`${args} --format json`, options)).stdout),
    plan: (flags = '', options = {}) => self.json(`plan ${flags}`.trim(), options),
    apply: (flags = '', options = {}) => self.must(`apply --auto-approve ${flags}`.trim(), options),
    tryApply: (flags = '', options = {}) => run(`apply --auto-approve ${flags}`.trim(), options),
    async expectNoChanges(flags = '', options = {}) {
      const { changes, drift, diagnostics } = await self.plan(flags, options);
      expect({ changes, drift, errors: diagnostics.filter(({ severity }) => severity === 'error') }).toEqual({
        changes: [],
        drift: [],
        errors: [],
      });
    },
    /** Another checkout of the same files, with nothing local. */
    clone() {
      const other = checkout(orgs, settings);
      cpSync(dir, other.dir, { recursive: true, filter: (source) => !source.includes('.sfplan') });
      return other;
    },
  };
  self.configure(settings, top);
  return self;
}

/** One org, named prod, and a checkout for it. */
export async function world(options = {}, settings = {}) {
  const prod = await org(options);
  return { org: prod, project: checkout({ prod }, settings) };
}

/** A plan's changes as `action address`. */
export const actions = (plan) => plan.changes.map(({ action, address }) => `${action} ${address}`);
export const codes = (result, severity = 'error') =>
  result.diagnostics.filter((item) => item.severity === severity).map(({ code }) => code);

/** What a command said went wrong, without the plan and the progress before it. */
export const trouble = ({ stdout, stderr }) =>
  (/^(Failed|Conflicts|Left out).*/ms.exec(stdout)?.[0] ?? '') + stderr.replace(/^\[\d+\/.*\n/gm, '');
