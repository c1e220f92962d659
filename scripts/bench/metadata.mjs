// The Metadata API: a large project that says via: metadata, and promoting a whole org beside the Salesforce CLI.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dxCounts, dxFiles, generateDx } from './dx-project.mjs';
import { measure, serve, serving } from './measure.mjs';
import { FOLDERS, SHARES } from './project.mjs';
import { SF_CLI, salesforceCli } from './sf-cli.mjs';

const FILES = 4000;
const SUFFIXES = { uat: '', prod: '.prod', peer: '.peer' };

export async function deployedProject({ checkout, size, latency, emptyPlan, row, atMost }) {
  const viaMetadata = { ...size, via: 'metadata' };
  await serving(checkout(), latency, async (org) => {
    const first = await measure(org, checkout(viaMetadata), 'apply --auto-approve');
    // A folder takes a create and a read of its shares, and a share one write.
    row(
      'First apply, 2,000 `via: metadata`',
      first,
      atMost('calls beyond folders and shares', first.calls - 2 * FOLDERS - SHARES, 100),
    );
    const plan = await emptyPlan(org, viaMetadata);
    row('Plan with no change, 2,000 `via: metadata`', plan, atMost('calls', plan.calls, 40));
  });
}

/** A project of these environments, each a simulator that takes any schema. */
function projectOf(scratch, names) {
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
const together = (orgs) => ({
  variables: Object.assign({}, ...orgs.map(({ variables }) => variables)),
  calls: async () => (await Promise.all(orgs.map((org) => org.calls()))).reduce((sum, calls) => sum + calls),
});

function packageXml() {
  const members = { Report: [], Dashboard: [], ReportType: [] };
  for (const path of Object.keys(dxFiles(FILES))) {
    const [, directory, name, suffix] = /^(\w+)\/(.+)\.(\w+)-meta\.xml$/.exec(path);
    const type = { reports: 'Report', dashboards: 'Dashboard', reportTypes: 'ReportType' }[directory];
    members[type].push(`<members>${name}${suffix.endsWith('Folder') ? '/' : ''}</members>`);
  }
  const types = Object.entries(members).map(([type, list]) => `<types>${list.join('')}<name>${type}</name></types>`);
  return `<?xml version="1.0" encoding="UTF-8"?><Package xmlns="http://soap.sforce.com/2006/04/metadata">${types.join('')}<version>68.0</version></Package>`;
}

/** Signing in and listing the members are left out of its time. */
async function byTheCli(scratch, uat, peer) {
  const sf = salesforceCli(mkdtempSync(join(scratch, 'sf-')));
  await sf.signIn('uat', uat);
  await sf.signIn('peer', peer);
  writeFileSync(join(sf.project, 'package.xml'), packageXml());
  const both = together([uat, peer]);
  const [before, started] = [await both.calls(), performance.now()];
  await sf.run(['project', 'retrieve', 'start', '-o', 'uat', '-x', 'package.xml']);
  await sf.run(['project', 'deploy', 'start', '-o', 'peer', '-d', 'force-app']);
  return { seconds: (performance.now() - started) / 1000, calls: (await both.calls()) - before };
}

export async function promotion({ scratch, latency, row, atMost }) {
  const names = Object.keys(SUFFIXES);
  const homes = names.map((name) => projectOf(scratch, [name]));
  // The source is filled with no latency, which only saves waiting.
  await serving(
    homes[0],
    0,
    async (org) => {
      await measure(org, homes[0], `import --dx ${generateDx(mkdtempSync(join(scratch, 'dx-')), FILES)}`);
      await measure(org, homes[0], 'apply --auto-approve');
    },
    'uat',
  );
  const orgs = await Promise.all(homes.map((home, i) => serve(home, latency, names[i])));
  const [uat, prod, peer] = orgs;
  try {
    const promoted = await measure(
      together([uat, prod]),
      projectOf(scratch, names),
      'promote --from uat --to prod --all --via metadata --auto-approve',
    );
    const cli = SF_CLI && (await byTheCli(scratch, uat, peer));
    // Each exits 2 if the two orgs differ.
    for (const to of cli ? ['prod', 'peer'] : ['prod'])
      await measure(together(orgs), projectOf(scratch, names), `diff --from uat --to ${to} --via metadata`);
    const { reportFolders, dashboardFolders, reportTypes } = dxCounts(FILES);
    if (cli) row("The Salesforce CLI's retrieve and deploy, 4,000 files", cli);
    else console.error('Set SFPLAN_SF_CLI to time the Salesforce CLI too: see scripts/install-sf-cli.mjs.');
    row(
      'Promote a whole org, 4,000 files',
      promoted,
      atMost('calls', promoted.calls, 100 + 6 * (reportFolders + dashboardFolders) + reportTypes),
      ...(cli ? [atMost("times the CLI's time", promoted.seconds / cli.seconds, 1.5)] : []),
      atMost('MB', Math.round(promoted.megabytes), 1000),
    );
  } finally {
    await Promise.all(orgs.map((org) => org.stop()));
  }
}
