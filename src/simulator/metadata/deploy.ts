import { ApiError } from '../api.js';
import type { Actor } from '../org/org.js';
import { HANDLERS } from './components.js';
import { cannotFindFolder } from './folders.js';
import type { DeployMessage, DeployOptions, DeployOutcome } from './job.js';
import { contentsOf, fileNameOf, isItemType, type Member, splitPath } from './names.js';
import { type Files, inDeployOrder, type Listed, listedIn, MANIFEST, memberOf, membersOfFiles } from './package.js';
import { Refusal } from './refusal.js';
import { savepoint } from './transaction.js';
import { type Element, textOf } from './xml/element.js';
import { readFile } from './xml/read.js';
import { sameXml } from './xml/write.js';

interface Deploy extends Actor {
  files: Files;
  options: DeployOptions;
  successes: DeployMessage[];
  failures: DeployMessage[];
  /** The custom types that this deploy has created, as a report names them. */
  newTypes: Set<string>;
}

type Subject = Pick<DeployMessage, 'componentType' | 'fullName' | 'fileName'>;

const UNCHANGED = { changed: false, created: false, deleted: false };

const subjectOf = (member: Member): Subject => ({
  componentType: member.type,
  fullName: member.fullName,
  fileName: fileNameOf(member),
});

const manifestSubject = (fileName: string): Subject => ({ componentType: '', fullName: fileName, fileName });

function fail(deploy: Deploy, subject: Subject, problem: string, place: Refusal['place'] = {}): void {
  deploy.failures.push({ ...subject, ...UNCHANGED, success: false, problem, problemType: 'Error', ...place });
}

/** Does one component's work, and notes its refusal if there is one. */
function attempt<T>(deploy: Deploy, subject: Subject, work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Refusal || error instanceof ApiError)) throw error;
    fail(deploy, subject, error.message, error instanceof Refusal ? error.place : {});
    return undefined;
  }
}

function readManifest(deploy: Deploy, path: string): Listed[] {
  const source = deploy.files[path];
  const read = (): Listed[] => listedIn(readFile(source ?? '', 'Package'));
  return (source !== undefined && attempt(deploy, manifestSubject(path), read)) || [];
}

function known(deploy: Deploy, path: string, listed: Listed, isFolder: (folder: Member) => boolean): Member[] {
  const member = memberOf(listed, isFolder);
  if (!member) fail(deploy, manifestSubject(path), `Unknown type name '${listed.type}'`);
  return member ? [member] : [];
}

/** The members that are both in the manifest and in the zip. Any other is a failure. */
function agreedMembers(deploy: Deploy): Member[] {
  const inZip = membersOfFiles(deploy.files);
  const hasFile = (member: Member): boolean => Object.hasOwn(deploy.files, fileNameOf(member));
  const listed = readManifest(deploy, MANIFEST).flatMap((each) =>
    each.name === '*' && each.type === 'ReportType'
      ? inZip.filter(({ type }) => type === 'ReportType')
      : known(deploy, MANIFEST, each, hasFile),
  );
  if (deploy.failures.length > 0) return [];
  const paths = new Set(listed.map(fileNameOf));
  for (const member of inZip) if (!paths.has(fileNameOf(member))) fail(deploy, subjectOf(member), 'Not in package.xml');
  for (const member of listed.filter((each) => !hasFile(each))) {
    const problem = `An object '${member.fullName}' of type ${member.type} was named in package.xml, but was not found in zipped directory`;
    fail(deploy, { ...subjectOf(member), fileName: MANIFEST }, problem);
  }
  return inDeployOrder(listed.filter(hasFile));
}

function checkTypeIsReady({ org, options, newTypes }: Deploy, report: Element): void {
  const fate = org.switches.reportBesideNewType;
  const isRefused = fate === 'refused' || (fate === 'refusedInCheckOnly' && options.checkOnly);
  if (isRefused && newTypes.has(textOf(report, 'reportType') ?? '')) throw new Refusal('invalid report type');
}

function save(deploy: Deploy, member: Member): DeployMessage {
  const { type, fullName } = member;
  const xml = readFile(deploy.files[fileNameOf(member)] ?? '', type, deploy.org.openSchema);
  if (type === 'Report') checkTypeIsReady(deploy, xml);
  const handler = HANDLERS[type];
  const created = !handler.holder(deploy, fullName);
  const before = handler.find(deploy, fullName)?.xml();
  const { id } = handler.deploy(deploy, fullName, xml);
  if (created && type === 'ReportType') deploy.newTypes.add(`${fullName}__c`);
  const changed = !before || !sameXml(before, handler.find(deploy, fullName)?.xml());
  return { ...subjectOf(member), id, created, changed, deleted: false, success: true };
}

function saveMembers(deploy: Deploy, members: Member[]): void {
  const folderOf = ({ type, fullName }: Member): string => (isItemType(type) ? splitPath(fullName)[0] : fullName);
  const keyOf = (member: Member, path: string): string =>
    `${contentsOf(member.type)} ${splitPath(path)[1]}`.toLowerCase();
  const byFullPath = new Set(
    members.filter((each) => folderOf(each).includes('/')).map((each) => keyOf(each, folderOf(each))),
  );
  for (const member of members) {
    attempt(deploy, subjectOf(member), () => {
      // A subfolder can be named by its path or by its own name, but not both ways in one package.
      const folder = folderOf(member);
      if (isItemType(member.type) && !folder.includes('/') && byFullPath.has(keyOf(member, folder)))
        throw cannotFindFolder(folder);
      deploy.successes.push(save(deploy, member));
    });
  }
}

function deleteMembers(deploy: Deploy, path: string): void {
  const isFolder = (folder: Member): boolean => HANDLERS[folder.type].find(deploy, folder.fullName) !== undefined;
  const members = readManifest(deploy, path).flatMap((listed) => known(deploy, path, listed, isFolder));
  for (const member of inDeployOrder(members).reverse()) {
    const subject = subjectOf(member);
    const found = HANDLERS[member.type].holder(deploy, member.fullName);
    if (found) {
      attempt(deploy, subject, () => {
        found.remove();
        if (deploy.options.purgeOnDelete && isItemType(member.type))
          deploy.org[member.type === 'Report' ? 'reports' : 'dashboards'].remove(found.record.id);
        deploy.successes.push({ ...subject, ...UNCHANGED, id: found.record.id, deleted: true, success: true });
      });
      continue;
    }
    const problem = `No ${member.type} named: ${splitPath(member.fullName)[1]} found`;
    const success = deploy.options.ignoreWarnings ?? false;
    const warning: DeployMessage = {
      ...subject,
      ...UNCHANGED,
      fileName: path,
      problem,
      problemType: 'Warning',
      success,
    };
    (success ? deploy.successes : deploy.failures).push(warning);
  }
}

function process(deploy: Deploy): void {
  if (deploy.files[MANIFEST] === undefined) {
    fail(deploy, manifestSubject(MANIFEST), 'No package.xml found');
    return;
  }
  const members = agreedMembers(deploy);
  deleteMembers(deploy, 'destructiveChangesPre.xml');
  deleteMembers(deploy, 'destructiveChanges.xml');
  saveMembers(deploy, members);
  deleteMembers(deploy, 'destructiveChangesPost.xml');
}

/** Runs a deploy to its end. The paths of `files` start at the package's root. */
export function runDeploy(actor: Actor, files: Files, options: DeployOptions): DeployOutcome {
  const deploy: Deploy = { ...actor, files, options, successes: [], failures: [], newTypes: new Set() };
  const rollBack = savepoint(actor.org);
  try {
    process(deploy);
  } catch (error) {
    rollBack();
    throw error;
  }
  const { successes, failures } = deploy;
  const failed = failures.length > 0 && (options.rollbackOnError || successes.length === 0);
  if (failed || options.checkOnly) rollBack();
  const listed = { each: failures.length, first: 1, none: 0 }[actor.org.switches.deployFailuresListed];
  const manifest = { ...manifestSubject(MANIFEST), ...UNCHANGED, changed: true, success: true };
  return {
    status: failed ? 'Failed' : failures.length > 0 ? 'SucceededPartial' : 'Succeeded',
    numberComponentsDeployed: successes.length,
    numberComponentErrors: failures.length,
    // A deploy that was rolled back still lists what went well.
    componentSuccesses: [...successes, manifest],
    componentFailures: failures.slice(0, listed),
  };
}
