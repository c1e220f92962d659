// Deploys and retrieves made in process, for tests and benchmarks.
import { NEWEST_VERSION } from '../http/versions.js';
import type { Actor } from '../org/org.js';
import { submitDeploy } from './calls.js';
import { runDeploy } from './deploy.js';
import type { DeployOptions, DeployOutcome } from './job.js';
import { entriesOf } from './list.js';
import type { ComponentType } from './names.js';
import { type Files, listingOf, MANIFEST, manifestXml, membersOfFiles } from './package.js';
import { runRetrieve } from './retrieve.js';
import { adopt } from './schema/catalogue.js';
import { savepoint } from './transaction.js';
import { zip } from './zip.js';

const VERSION = `${NEWEST_VERSION}.0`;
const TYPES: ComponentType[] = ['ReportType', 'ReportFolder', 'Report', 'DashboardFolder', 'Dashboard'];

const withManifest = (files: Files): Files => ({
  [MANIFEST]: manifestXml(membersOfFiles(files).map(listingOf), VERSION),
  ...files,
});

export const deployNow = (actor: Actor, files: Files, options: DeployOptions = {}): DeployOutcome =>
  runDeploy(actor, withManifest(files), { rollbackOnError: true, ...options });

export const queueDeploy = (actor: Actor, files: Files, options: DeployOptions = {}): string =>
  submitDeploy(actor, zip(withManifest(files)), { rollbackOnError: true, singlePackage: true, ...options }).id;

export function retrieveNow(actor: Actor, members?: Record<string, string[]>): Files {
  const listed = members
    ? Object.entries(members).flatMap(([type, names]) => names.map((name) => ({ type, name })))
    : TYPES.flatMap((type) => entriesOf(actor, type, 'full').map(listingOf));
  const { [MANIFEST]: _, ...files } = runRetrieve(actor, listed, VERSION, '').files;
  return files;
}

/** Tries the files, and keeps only the people, standard types and columns that the org took in for them. */
export function adoptSchema(actor: Actor, files: Files): void {
  const { org } = actor;
  if (!org.openSchema) throw new Error('Only a simulator with the openSchema option can adopt a schema.');
  const rollBack = savepoint(org);
  deployNow(actor, files, { rollbackOnError: false });
  const custom = new Set(org.customTypes.all().map(({ developerName }) => `${developerName}__c`));
  const records = org.adopted.all().filter(({ kind, name }) => kind !== 'reportType' || !custom.has(name));
  rollBack();
  for (const record of records) adopt(org, record);
}
