import { PUBLIC_FOLDER } from '../../../core/address.js';
import type { JsonObject } from '../../../core/json.js';
import { mayUseMetadataApi, PERMISSION_LABELS } from '../../../salesforce/caller.js';
import { isRefusal } from '../../../salesforce/errors.js';
import {
  cancelDeploy,
  type DeployStatus,
  deployStatus,
  listMembers,
  type Member,
  retrieve,
  startDeploy,
  zipPackage,
} from '../../../salesforce/metadata.js';
import type { Org } from '../../../salesforce/org.js';
import { poll } from '../../../salesforce/poll.js';
import { parseXml } from '../../../xml/read.js';
import type { XmlElement } from '../../../xml/tree.js';
import { cannotTell, type Lab, type Names, shared } from '../lab.js';
import { type File, reportFile } from './files.js';

type Options = { checkOnly?: boolean; deleted?: Member[] };

/** Nothing is deployed unless the API answers this user at all. */
export const requireMetadataApi = shared(async (lab): Promise<void> => {
  if ((await mayUseMetadataApi(lab.org)) === false)
    cannotTell(`It takes the permission "${PERMISSION_LABELS.ModifyMetadata}".`);
  await listMembers(lab.org, 'ReportType');
});

const ended = (org: Org, id: string): Promise<DeployStatus> =>
  poll(org.host, () => deployStatus(org, id).then((status) => (status.done ? status : undefined)), {
    what: 'A deploy',
    advice: '',
  });

/** A deploy that is lost sight of may still make its items, so the clean-up stops it first, or says that it could not. */
export async function tryDeploy(lab: Lab, files: File[], { checkOnly, deleted }: Options = {}): Promise<DeployStatus> {
  const { org } = lab;
  const zipped = zipPackage(org, {
    files: new Map(files.map(({ path, text }) => [path, text])),
    members: files.map(({ member }) => member),
    deleted,
  });
  let id: string | undefined;
  try {
    id = await startDeploy(org, zipped, { checkOnly });
    return await ended(org, id);
  } catch (thrown) {
    const jobId = id;
    if (!checkOnly && (jobId || !isRefusal(thrown)))
      lab.reserve('deploy', async () => {
        if (!jobId) return cannotTell('It got no answer, and may yet make items whose labels begin as this one does.');
        await cancelDeploy(org, jobId);
        await ended(org, jobId);
      });
    throw thrown;
  }
}

export const succeeds = async (...deployed: Parameters<typeof tryDeploy>): Promise<boolean> =>
  (await tryDeploy(...deployed)).status === 'Succeeded';

/** For a deploy that is only a step towards an answer. The org's reason may hold names, so it is not shown. */
export async function deploy(lab: Lab, ...files: File[]): Promise<void> {
  if (!(await succeeds(lab, files))) cannotTell("A deploy failed. Setup's Deployment Status says why.");
}

export async function retrieved({ org }: Lab, { member, path }: File): Promise<XmlElement> {
  const name = path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  const { files } = await retrieve(org, [member], (other) => other === name);
  return parseXml(files.get(name) ?? cannotTell('The throwaway item could not be retrieved.'), name);
}

export const idOfDeployed = async (lab: Lab, names: Names): Promise<string> =>
  (await lab.idsOf(names))[0] ?? cannotTell('SOQL does not list the throwaway item.');

export type Deployed = { names: Names; file: File; id: string };

/** In the public folder: any other could not be deleted while the recycle bin holds the report. */
export async function deployReport(lab: Lab, more: JsonObject = {}): Promise<Deployed> {
  const names = lab.reserve('report');
  const file = reportFile(names, PUBLIC_FOLDER, more);
  await deploy(lab, file);
  return { names, file, id: await idOfDeployed(lab, names) };
}
