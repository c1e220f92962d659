import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { SfplanError } from '../../core/diagnostics.js';
import type { Host } from '../../core/host.js';
import { writeFiles } from '../../manifest/files.js';
import { PROJECT_FILE } from '../../manifest/project.js';
import { SCHEMAS } from '../../manifest/schemas.js';
import { cliLogins } from '../../salesforce/sf-cli.js';

export type Initialised = { formatVersion: 1; project: string; environments: string[]; files: string[] };

const SCHEMA_DIR = '.schemas';
const SAMPLE_FILE = 'analytics/sample.yaml';

const STARTER = `# yaml-language-server: $schema=../${SCHEMA_DIR}/manifest.schema.json
# Sample manifests. Edit them, or delete this file and run \`sfplan import\`.
kind: ReportFolder
name: Sample_Reports
label: Sample Reports
---
kind: Report
name: Sample_Pipeline
label: Sample Pipeline
folder: Sample_Reports
type: Opportunity
columns: [OPPORTUNITY_NAME, ACCOUNT_NAME, AMOUNT]
groupBy: [STAGE_NAME]
measures: [sum(AMOUNT), count]
filters:
  - { column: CLOSED, operator: equals, value: false }
---
kind: DashboardFolder
name: Sample_Dashboards
label: Sample Dashboards
---
kind: Dashboard
name: Sample_Overview
label: Sample Overview
folder: Sample_Dashboards
runAs: viewer
widgets:
  - report: Sample_Pipeline
    type: bar
    header: Open pipeline by stage
    measures: [sum(AMOUNT)]
    groupBy: [STAGE_NAME]
`;

function environmentsFor(logins: string[]): Record<string, object> {
  const environments = new Map<string, object>([['local', { simulator: true }]]);
  for (const org of logins) {
    const base =
      org
        .toLowerCase()
        .replace(/[^a-z0-9]+/g, '_')
        .replace(/^_|_$/g, '') || 'org';
    let name = base;
    for (let n = 2; environments.has(name); n++) name = `${base}_${n}`;
    environments.set(name, { org });
  }
  return Object.fromEntries(environments);
}

/** Whether these are the documents of the sample and no others, and nobody has edited it. */
export const isSample = (dir: string, documents: { file: string }[]): boolean =>
  documents.length > 0 &&
  documents.every(({ file }) => file === SAMPLE_FILE) &&
  readFileSync(join(dir, SAMPLE_FILE), 'utf8').replaceAll('\r\n', '\n') === STARTER;

/** Projects of one name share a ledger, and would delete each other's reports. Many folders are called `reports`. */
function projectName(dir: string): string {
  const folder = basename(resolve(dir))
    .toLowerCase()
    .replace(/[^a-z0-9_-]+/g, '-')
    .replace(/^[^a-z]+/, '');
  return `${folder.slice(0, 31) || 'analytics'}-${randomBytes(4).toString('hex')}`;
}

type File = [path: string, text: string];
type Starter = { project: string; environments: string[]; files: File[] };

/** The files that start a project, less any that the user has already. */
export function projectFiles(dir: string, logins: string[], manifests: File[] = []): Starter {
  const project = projectName(dir);
  const environments = environmentsFor(logins);
  const settings = stringify({ version: 1, project, manifests: ['analytics'], environments });
  const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
  const editor = {
    [`./${SCHEMA_DIR}/manifest.schema.json`]: ['analytics/**/*.yaml', 'analytics/**/*.yml'],
    [`./${SCHEMA_DIR}/project.schema.json`]: [PROJECT_FILE],
  };
  const wanted: File[] = [
    [PROJECT_FILE, `# yaml-language-server: $schema=${SCHEMA_DIR}/project.schema.json\n${settings}`],
    ...manifests,
    ['.vscode/settings.json', json({ 'yaml.schemas': editor })],
    ...Object.keys(SCHEMAS).map((name): File => [`${SCHEMA_DIR}/${name}.schema.json`, json(SCHEMAS[name])]),
  ];
  const files = wanted.filter(([file]) => !existsSync(join(dir, file)));
  const ignored = existsSync(join(dir, '.gitignore')) ? readFileSync(join(dir, '.gitignore'), 'utf8') : '';
  if (!/^\/?\.sfplan\/?\r?$/m.test(ignored))
    files.push(['.gitignore', `${ignored}${/(^|\n)$/.test(ignored) ? '' : '\n'}.sfplan/\n`]);
  return { project, environments: Object.keys(environments), files };
}

/** Writes a starter project. It replaces no file of the user's. */
export async function init(dir: string, host: Host): Promise<Initialised> {
  if (existsSync(join(dir, PROJECT_FILE)))
    throw new SfplanError('already-a-project', `There is an ${PROJECT_FILE} here already. Nothing was written.`);
  const sample: File[] = existsSync(join(dir, 'analytics')) ? [] : [[SAMPLE_FILE, STARTER]];
  const { project, environments, files } = projectFiles(dir, await cliLogins(host), sample);
  await writeFiles(files.map(([file, content]) => ({ path: join(dir, file), content })));
  return { formatVersion: 1, project, environments, files: files.map(([file]) => file) };
}
