// The simulator in a process of its own, and commands measured against it from outside.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import pLimit from 'p-limit';

export const BIN = fileURLToPath(new URL('../../dist/sfplan.cjs', import.meta.url));
const PEAK = fileURLToPath(new URL('peak.cjs', import.meta.url));
const BASELINE_AT_ONCE = 10;

/** The org is kept in the project at `dir`, so it can be served again with another latency. */
export async function serve(dir, latency, environment = 'local') {
  const args = [BIN, 'simulate', '--latency', String(latency), '--format', 'json'];
  const child = spawn(process.execPath, args, { cwd: dir, env: {}, stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(child, 'exit');
  const [started] = await Promise.race([once(child.stdout, 'data'), ended]);
  const { url, token } = JSON.parse(started);
  if (!url) throw new Error(`The simulator did not start: ${started}`);

  async function get(path, request) {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const response = await fetch(url + path, { ...request, headers });
    if (!response.ok) throw new Error(`The simulator answered ${path} with ${response.status}.`);
    return response.json();
  }
  const api = (path, request) => get(`/services/data/v68.0${path}`, request);
  async function query(soql) {
    const pages = [await api(`/query?q=${encodeURIComponent(soql)}`)];
    while (!pages.at(-1).done) pages.push(await get(pages.at(-1).nextRecordsUrl));
    return pages.flatMap(({ records }) => records);
  }
  const prefix = `SFPLAN_${environment.toUpperCase()}`;
  return {
    api,
    query,
    url,
    token,
    variables: { [`${prefix}_INSTANCE_URL`]: url, [`${prefix}_ACCESS_TOKEN`]: token },
    calls: async () => (await get('/simulator/stats')).requests,
    stop: () => child.kill('SIGINT') && ended,
  };
}

export async function serving(dir, latency, work, environment) {
  const org = await serve(dir, latency, environment);
  try {
    return await work(org);
  } finally {
    await org.stop();
  }
}

export async function counted(org, work) {
  const before = await org.calls();
  const started = performance.now();
  const result = await work();
  const seconds = (performance.now() - started) / 1000;
  return { ...result, seconds, calls: (await org.calls()) - before };
}

/** Runs a command that must succeed. Gives its calls, seconds, megabytes, output and how many lines it printed. */
export function measure(org, dir, command) {
  return counted(org, async () => {
    const args = ['--require', PEAK, BIN, ...command.split(' ')];
    const child = spawn(process.execPath, args, {
      cwd: dir,
      env: org.variables,
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    });
    const [[code], stdout, stderr, peak] = await Promise.all([once(child, 'close'), ...child.stdio.slice(1).map(text)]);
    if (code !== 0) throw new Error(`sfplan ${command} exited with ${code}.\n${(stdout + stderr).slice(-2000)}`);
    return { stdout, lines: (stdout + stderr).split('\n').length - 1, megabytes: (Number(peak) * 1024) / 1e6 };
  });
}

/** What a refresh in Terraform's manner costs: one read for each resource. Finding the ids is not counted. */
export async function baseline(org) {
  const paths = async (from, path) => (await org.query(`SELECT Id FROM ${from}`)).map(({ Id }) => path(Id));
  const reads = [
    ...(await paths('Report', (id) => `/analytics/reports/${id}/describe`)),
    ...(await paths('Dashboard', (id) => `/analytics/dashboards/${id}/describe`)),
    ...(await paths("Folder WHERE Type IN ('Report', 'Dashboard')", (id) => `/folders/${id}/shares`)),
  ];
  return counted(
    org,
    async () => void (await pLimit(BASELINE_AT_ONCE).map(reads, async (path) => void (await org.api(path)))),
  );
}

export function expectOutput({ stdout }, wanted) {
  if (!stdout.includes(wanted)) throw new Error(`Expected "${wanted}", and got:\n${stdout.slice(-500)}`);
}

export const median = (items, by) => items.toSorted((a, b) => by(a) - by(b))[Math.floor(items.length / 2)];

/** The run of middle time, with the highest memory of them all. */
export const typical = (runs) => ({
  ...median(runs, ({ seconds }) => seconds),
  megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
});

/** Calls `round` three times, and gives the typical run for each place in the list that it returns. */
export function typicalOfThree(round) {
  const rounds = [round(), round(), round()];
  return rounds[0].map((_, i) => typical(rounds.map((runs) => runs[i])));
}
