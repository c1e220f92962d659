// Promoting a whole org, for the first time and a week later, beside the Salesforce CLI.
import { cpSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deploy, packageXml } from './deploy.mjs';
import { dxFiles } from './dx-project.mjs';
import { counted, expectOutput, measure, median, serve } from './measure.mjs';
import { SF_CLI, salesforceCli } from './sf-cli.mjs';

const FILES = 4000;
const FOLDERS = 100;
const MANY_FOLDERS = 640;
const EDITS = 10;
const ROUNDS = 3;
const SUFFIXES = { uat: '', prod: '.prod', peer: '.peer' };
const PROMOTE = 'promote --from uat --to prod --all --via metadata --auto-approve';

/** A project of these environments, each a simulator that takes any schema. */
function projectOf(scratch, names = Object.keys(SUFFIXES)) {
  const dir = mkdtempSync(join(scratch, 'promotion-'));
  const environment = (name) =>
    `  ${name}: { simulator: { extend: open.yaml }${SUFFIXES[name] ? `, usernameSuffix: ${SUFFIXES[name]}` : ''} }\n`;
  writeFileSync(join(dir, 'open.yaml'), 'openSchema: true\n');
  writeFileSync(
    join(dir, 'sfplan.yaml'),
    `version: 1\nproject: bench\nenvironments:\n${names.map(environment).join('')}`,
  );
  return dir;
}

/** Several orgs as one, for `measure`. */
const together = (...orgs) => ({
  variables: Object.assign({}, ...orgs.map(({ variables }) => variables)),
  calls: async () => (await Promise.all(orgs.map((org) => org.calls()))).reduce((sum, calls) => sum + calls),
});

/** Gives `work` a uat that holds the generated files, and an empty prod and peer. */
async function withOrgs({ scratch, latency }, folders, work) {
  const orgs = await Promise.all(Object.keys(SUFFIXES).map((name) => serve(projectOf(scratch, [name]), latency, name)));
  try {
    await deploy(orgs[0], dxFiles(FILES, folders));
    return await work(...orgs);
  } finally {
    await Promise.all(orgs.map((org) => org.stop()));
  }
}

/** It reads all of both orgs, and exits 2 if they differ. */
const requireSame = (scratch, uat, other, name) =>
  measure(together(uat, other), projectOf(scratch), `diff --from uat --to ${name} --via metadata --refresh`);

/** Gives a function that copies uat to peer with the Salesforce CLI. Signing in and listing the members are not timed. */
async function copierOf(scratch, uat, peer) {
  const sf = salesforceCli(mkdtempSync(join(scratch, 'sf-')));
  await sf.signIn('uat', uat);
  await sf.signIn('peer', peer);
  writeFileSync(join(sf.project, 'package.xml'), packageXml(dxFiles(FILES, FOLDERS)));
  return () =>
    counted(together(uat, peer), async () => {
      await sf.run(['project', 'retrieve', 'start', '-o', 'uat', '-x', 'package.xml']);
      await sf.run(['project', 'deploy', 'start', '-o', 'peer', '-d', 'force-app']);
    });
}

/** The first reports are those that dashboards show. Every fifth has a custom type. */
async function editReports(uat) {
  for (let n = 0; n < EDITS; n++) {
    const [{ Id }] = await uat.query(`SELECT Id FROM Report WHERE DeveloperName = 'Report_${n * 11}'`);
    const body = JSON.stringify({ reportMetadata: { description: 'Edited this week.' } });
    await uat.api(`/analytics/reports/${Id}`, { method: 'PATCH', body });
  }
}

function cloneOf(scratch, project) {
  const dir = mkdtempSync(join(scratch, 'clone-'));
  cpSync(project, dir, { recursive: true, filter: (path) => !path.endsWith('.sfplan') });
  return dir;
}

/** Both promotions on new orgs, each just after the CLI has done the same work. */
function round(tools) {
  const { scratch } = tools;
  return withOrgs(tools, FOLDERS, async (uat, prod, peer) => {
    const copy = SF_CLI && (await copierOf(scratch, uat, peer));
    const project = projectOf(scratch);
    const first = { cli: await copy?.(), ours: await measure(together(uat, prod), project, PROMOTE) };
    await editReports(uat);
    const next = { cli: await copy?.(), ours: await measure(together(uat, prod), cloneOf(scratch, project), PROMOTE) };
    expectOutput(next.ours, `Apply complete: ${EDITS} succeeded`);
    await requireSame(scratch, uat, prod, 'prod');
    if (copy) await requireSame(scratch, uat, peer, 'peer');
    return { first, next };
  });
}

const ratio = ({ cli, ours }) => ours.seconds / (cli?.seconds ?? 1);

export async function promotion(tools) {
  const { row, atMost } = tools;
  if (!SF_CLI) console.error('Set SFPLAN_SF_CLI to time the Salesforce CLI too: see scripts/install-sf-cli.mjs.');
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await round(tools));
  const [firsts, nexts] = ['first', 'next'].map((key) => rounds.map((one) => one[key]));
  const [first, next] = [firsts, nexts].map((pairs) => median(pairs, ratio));
  function against(pairs, most) {
    const all = pairs.map((pair) => ratio(pair).toFixed(2)).join(', ');
    return SF_CLI ? [atMost(`times the CLI's time, middle of ${all}:`, ratio(median(pairs, ratio)), most)] : [];
  }
  const megabytes = Math.max(...firsts.map(({ ours }) => ours.megabytes));

  if (first.cli) row("The Salesforce CLI's retrieve and deploy, 4,000 files", first.cli);
  row(
    'First promotion, 4,000 files',
    { ...first.ours, megabytes },
    ...against(firsts, 1.5),
    atMost('calls', first.ours.calls, 100 + 6 * FOLDERS),
    atMost('MB', Math.round(megabytes), 700),
    atMost('lines printed', first.ours.lines, 999),
  );
  if (next.cli) row('The Salesforce CLI again, with ten reports edited', next.cli);
  row('The next promotion, with ten reports edited', next.ours, ...against(nexts, 0.5));
}

/** Each folder is made and shared by calls of its own, so this shows what they cost. */
export const manyFolders = (tools) =>
  withOrgs(tools, MANY_FOLDERS, async (uat, prod) => {
    const first = await measure(together(uat, prod), projectOf(tools.scratch), PROMOTE);
    expectOutput(first, 'Apply complete');
    tools.row(`First promotion, 4,000 files with ${MANY_FOLDERS} folders`, first);
  });
