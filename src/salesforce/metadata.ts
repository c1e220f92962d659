// The Metadata API's list, retrieve and deploy. Import this on demand: it loads the XML and zip libraries.

import { hasCode, orElse, SfplanError } from '../core/diagnostics.js';
import type { JsonObject } from '../core/json.js';
import { groupBy } from '../core/lists.js';
import { fromData } from '../xml/data.js';
import { childNamed, childrenNamed, childText, element, METADATA_NAMESPACE, type XmlElement } from '../xml/tree.js';
import { writeXml } from '../xml/write.js';
import { ApiError, isRefusal } from './errors.js';
import { incomplete, type Org } from './org.js';
import { poll } from './poll.js';
import { upTo } from './retry.js';
import { soapCall } from './soap.js';
import { unzip, zip } from './zip.js';

/** A member's name is its folder's full path and its API name, as in Sales/Forecast/Pipeline. */
export type Member = { type: string; name: string };

export type ListedMember = {
  name: string;
  id?: string;
  namespace?: string;
  isInstalled: boolean;
  modifiedAt?: string;
  modifiedBy?: string;
};

export type DeployMessage = {
  type: string;
  name: string;
  fileName: string;
  problem: string;
  line?: number;
  id?: string;
  created: boolean;
};

export type DeployStatus = {
  status: string;
  done: boolean;
  /** What went wrong with the deploy as a whole. */
  error?: string;
  failures: DeployMessage[];
  /** A deploy that was rolled back lists these too, so only `status` says that anything was saved. */
  successes: DeployMessage[];
};

/** A package's files by path. `deleted` members go in its destructive manifest. */
export type Package = { files: Map<string, string>; members: Member[]; deleted?: Member[] };

/** Told at each poll of a job that has not ended. */
export type JobWatch = (id: string, status: string, waitedMs: number) => void;

const FIRST_WAIT_MS = 200;
const LONGEST_WAIT_MS = 10_000;
const MOST_RETRIEVES = 3;
const MOST_FAILED_POLLS = 9;
// A large zip takes longer than an ordinary call.
const ZIP_TIMEOUT_MS = 10 * 60_000;

/** How long to wait before each poll: none before the first, and then longer each time, since polls may count as calls. */
export const pollWait = (look: number): number => look && Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (look - 1));

const one = ([result]: XmlElement[], what: string): XmlElement => result ?? incomplete(`${what} has no result`);
const idOfJob = (results: XmlElement[]): string =>
  childText(one(results, 'a new job'), 'id') || incomplete('a new job has no id');

/** Every SOAP call is a POST, but only a refused deploy says that nothing was written. The others fail as reads. */
function ask(...call: Parameters<typeof soapCall>): Promise<XmlElement[]> {
  return soapCall(...call).catch((thrown) => {
    if (!(thrown instanceof ApiError)) throw thrown;
    throw new ApiError(thrown.verdict, thrown.status, thrown.errorCode, thrown.message, { method: 'GET' });
  });
}

/** The org forgets old jobs. */
export const isUnknownJob = (thrown: unknown): boolean =>
  isRefusal(thrown) && /INVALID_(CROSS_REFERENCE_KEY|ID|LOCATOR)|NOT_FOUND/.test(thrown.errorCode);

/**
 * A poll can fail while its job goes on: with INVALID_QUERY_LOCATOR, UNKNOWN_EXCEPTION or a garbled answer, for example.
 * No list of these faults is complete, so every fault counts.
 */
const isFailedPoll = (thrown: unknown): boolean => isRefusal(thrown) || hasCode(thrown, 'incomplete-answer');

/** The content of a package.xml. */
function manifestOf(org: Org, members: Member[]): JsonObject {
  const byType = [...groupBy(members, ({ type }) => type)];
  const types = byType.map(([name, group]) => ({ members: group.map((member) => member.name), name }));
  return { types, version: org.apiVersion };
}

export async function listMembers(org: Org, type: string): Promise<ListedMember[]> {
  const parameters = [...fromData('queries', { type }), element('asOfVersion', org.apiVersion)];
  const results = await ask(org, 'listMetadata', parameters);
  return results.map((result) => ({
    name: childText(result, 'fullName') || incomplete('a listed member has no name'),
    id: childText(result, 'id') || undefined,
    namespace: childText(result, 'namespacePrefix') || undefined,
    isInstalled: /installed/i.test(childText(result, 'manageableState') ?? ''),
    modifiedAt: childText(result, 'lastModifiedDate'),
    modifiedBy: childText(result, 'lastModifiedById'),
  }));
}

async function retrieveOnce(org: Org, members: Member[], watch?: JobWatch): Promise<XmlElement> {
  const request = { apiVersion: org.apiVersion, singlePackage: true, unpackaged: manifestOf(org, members) };
  const id = idOfJob(await ask(org, 'retrieve', fromData('retrieveRequest', request)));
  const parameters = [element('asyncProcessId', id), element('includeZip', 'true')];
  async function look(waited: number): Promise<XmlElement | undefined> {
    const result = one(await ask(org, 'checkRetrieveStatus', parameters, { timeoutMs: ZIP_TIMEOUT_MS }), 'a retrieve');
    if (childText(result, 'done') === 'true') return result;
    watch?.(id, childText(result, 'status') ?? '', waited);
  }
  const advice = "It may be waiting in the org's queue. Try again later.";
  return poll(org.host, look, { what: 'A retrieve', advice, minutes: 60, waitMs: pollWait });
}

/**
 * The files whose last name, in lower case, is wanted. A missing member still gives Succeeded, so the caller looks for each.
 * Throws `retrieve-failed` when the org refuses the package as a whole.
 */
export async function retrieve(
  org: Org,
  members: Member[],
  isWanted: (fileName: string) => boolean,
  watch?: JobWatch,
): Promise<{ files: Map<string, Uint8Array>; problems: string[] }> {
  for (let attempt = 1; ; attempt++) {
    // The zip is served once. If that answer was lost, the next poll is refused or has none, so the retrieve starts again.
    const result = await retrieveOnce(org, members, watch).catch((thrown) =>
      isFailedPoll(thrown) && attempt < MOST_RETRIEVES ? undefined : Promise.reject(thrown),
    );
    if (result && childText(result, 'status') === 'Failed')
      throw new SfplanError(
        'retrieve-failed',
        `Salesforce could not retrieve it: ${childText(result, 'errorMessage') ?? 'no reason'}`,
      );
    const zipped = childText(result, 'zipFile');
    const problems = childrenNamed(result, 'messages').map((message) => childText(message, 'problem') ?? '');
    if (zipped) return { files: unzip(Buffer.from(zipped, 'base64'), isWanted), problems };
    if (attempt === MOST_RETRIEVES) return incomplete('a retrieve came without its zip');
  }
}

export function zipPackage(org: Org, { files, members, deleted = [] }: Package): Buffer {
  const manifest = (listed: Member[]): string =>
    writeXml(fromData('Package', { '@xmlns': METADATA_NAMESPACE, ...manifestOf(org, listed) })[0] as XmlElement);
  const all = new Map(files).set('package.xml', manifest(members));
  if (deleted.length > 0) all.set('destructiveChanges.xml', manifest(deleted));
  return zip(all);
}

/** Sent once, since a deploy whose answer was lost may be in the queue all the same. Gives the job's id. */
export async function startDeploy(org: Org, zipped: Buffer, { checkOnly = false } = {}): Promise<string> {
  // With no testLevel and no Apex, no tests run. Production refuses NoTestRun, and demands rollbackOnError.
  const settings = { checkOnly, ignoreWarnings: false, rollbackOnError: true, singlePackage: true };
  const parameters = [element('ZipFile', zipped.toString('base64')), ...fromData('DeployOptions', settings)];
  return idOfJob(await soapCall(org, 'deploy', parameters, { once: true, timeoutMs: ZIP_TIMEOUT_MS }));
}

const messageIn = (message: XmlElement): DeployMessage => ({
  type: childText(message, 'componentType') ?? '',
  name: childText(message, 'fullName') ?? '',
  fileName: childText(message, 'fileName') ?? '',
  problem: childText(message, 'problem') ?? '',
  line: Number(childText(message, 'lineNumber')) || undefined,
  id: childText(message, 'id') || undefined,
  created: childText(message, 'created') === 'true',
});

async function pollDeploy(org: Org, id: string): Promise<DeployStatus> {
  const parameters = [element('asyncProcessId', id), element('includeDetails', 'true')];
  const result = one(await ask(org, 'checkDeployStatus', parameters), 'a deploy');
  const details = childNamed(result, 'details');
  return {
    status: childText(result, 'status') || incomplete('a deploy has no status'),
    done: childText(result, 'done') === 'true',
    error:
      [childText(result, 'errorStatusCode'), childText(result, 'errorMessage')].filter(Boolean).join(': ') || undefined,
    failures: childrenNamed(details, 'componentFailures').map(messageIn),
    successes: childrenNamed(details, 'componentSuccesses').map(messageIn),
  };
}

/** Polls again after a fault, since the deploy itself may be doing well. */
export function deployStatus(org: Org, id: string): Promise<DeployStatus> {
  const mayPass = (thrown: unknown): boolean => isFailedPoll(thrown) && !isUnknownJob(thrown);
  return upTo(MOST_FAILED_POLLS, mayPass, async (attempt) => {
    if (attempt > 1) await org.host.sleep(pollWait(attempt - 1));
    return pollDeploy(org, id);
  });
}

/**
 * Whether the org took the request. A queued deploy then stops at once, a running one later, and one that is
 * finalizing never: only the deploy's status tells.
 */
export const cancelDeploy = (org: Org, id: string): Promise<boolean> =>
  ask(org, 'cancelDeploy', [element('String', id)]).then(() => true, orElse(isFailedPoll, false));
