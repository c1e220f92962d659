// Simulated orgs as XML: seeding one from a folder of Salesforce source, editing an item, and comparing two.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DOMParser } from '@xmldom/xmldom';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import type { Simulator, SimulatorOptions } from '../../src/simulator/index.js';

type Files = Record<string, string>;

const NAMESPACE = 'http://soap.sforce.com/2006/04/metadata';
const ADMIN = 'admin@example.com';
const DX = fileURLToPath(new URL('../../../shared/dx', import.meta.url));

/** The folders of real projects. Empty where they are absent. */
export const dxProjects = existsSync(DX)
  ? readdirSync(DX, { withFileTypes: true }).flatMap((entry) => (entry.isDirectory() ? [join(DX, entry.name)] : []))
  : [];

/** Options for an org that takes any project. */
export const OPEN: SimulatorOptions = { openSchema: true, extend: { limits: { DynamicDashboards: 10_000 } } };

export const xmlFile = (root: string, inside: string) =>
  `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="${NAMESPACE}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">${inside}</${root}>\n`;

const STAND_IN = xmlFile(
  'Report',
  '<columns><field>AMOUNT</field></columns><format>Tabular</format><name>Stand-in</name><reportType>Opportunity</reportType>',
);

/** Where a source file goes in a package. A report that is in no folder goes to the public one. */
function packagePath(file: string): string | undefined {
  const name = file.split('/').at(-1) ?? '';
  const below = /(?:^|\/)((?:reports|dashboards)\/.+)$/.exec(file)?.[1];
  if (/\.reportType(-meta\.xml)?$/.test(name)) return `reportTypes/${name.replace('-meta.xml', '')}`;
  if (/\.(report|dashboard)(-meta\.xml)?$/.test(name))
    return (below ?? `reports/unfiled$public/${name}`).replace(/-meta\.xml$/, '');
  return name.endsWith('-meta.xml') ? below?.replace(/\.(report|dashboard)Folder-meta\.xml$/, '-meta.xml') : undefined;
}

const apiName = (path: string) => path.replace(/\/.*\//, '/');

/** Adds a stand-in for each report that a widget names and the files lack, and a file for each folder without one. */
export function completed(files: Files): Files {
  const all = { ...files };
  const present = new Set(Object.keys(files).map(apiName));
  for (const text of Object.values(files)) {
    for (const [, name] of text.matchAll(/<report>([^<]+)<\/report>/g)) {
      const path = `reports/${name}.report`;
      if (!present.has(apiName(path))) all[path] = STAND_IN;
      present.add(apiName(path));
    }
  }
  for (const path of Object.keys(all)) {
    const [directory, ...folders] = path.split('/').slice(0, -1);
    const root = directory === 'reports' ? 'ReportFolder' : 'DashboardFolder';
    for (const [depth, name] of folders.entries()) {
      if (name === 'unfiled$public') continue;
      all[`${directory}/${folders.slice(0, depth + 1).join('/')}-meta.xml`] ??= xmlFile(
        root,
        `<name>${name.slice(0, 40)}</name>`,
      );
    }
  }
  return all;
}

/** A project in source or metadata format as one package. Of two files with one API name, the first is taken. */
export function readProject(directory: string): Files {
  const files: Files = {};
  const taken = new Set<string>();
  for (const file of readdirSync(directory, { recursive: true, encoding: 'utf8' }).sort()) {
    const path = packagePath(file.replaceAll(sep, '/'));
    if (!path || taken.has(apiName(path))) continue;
    taken.add(apiName(path));
    files[path] = readFileSync(join(directory, file), 'utf8');
  }
  return completed(files);
}

/** Deploys files as the admin, a little later than whatever came before, and throws unless all of them save. */
export async function deployXml(sim: Simulator, files: Files, user = ADMIN) {
  sim.advanceClock(2000);
  const { status, componentFailures } = await sim.deploy(user, files);
  if (status === 'Succeeded') return;
  throw new Error(componentFailures.map(({ fileName, problem }) => `${fileName}: ${problem}`).join('\n') || status);
}

/** Fills an org with a project. Each of `targets` gets the people, standard types and columns that it needs. */
export async function seedOrg(sim: Simulator, directory: string, ...targets: Simulator[]): Promise<Files> {
  const files = readProject(directory);
  await deployXml(sim, files);
  for (const target of targets) await target.adoptSchema(files);
  return files;
}

/** The path and the XML of the one item with an API name. Give its ending too, as in `Sales.report`, if two share it. */
export async function xmlOf(sim: Simulator, name: string): Promise<[path: string, xml: string]> {
  const found = Object.entries(await sim.retrieve()).filter(([path]) =>
    [path, path.replace(/\.\w+$/, '')].some((form) => form.endsWith(`/${name}`)),
  );
  if (found.length !== 1 || !found[0]) throw new Error(`The org has ${found.length} items named ${name}.`);
  return found[0];
}

/** Plays a person who edits an item in a way that only XML shows. */
export async function editXml(sim: Simulator, name: string, change: (xml: string) => string, user = ADMIN) {
  const [path, xml] = await xmlOf(sim, name);
  const edited = change(xml);
  if (edited === xml) throw new Error(`The edit changes nothing in ${path}.`);
  await deployXml(sim, { [path]: edited }, user);
}

/** Each element that holds no other, as its path and its text: `columns[1]/field = AMOUNT`. */
export function elementsOf(xml: string): string[] {
  const lines: string[] = [];
  function walk(parent, path: string) {
    const inside = [...parent.childNodes].filter((node) => node.nodeType === 1);
    if (inside.length === 0) lines.push(`${path} = ${parent.getAttribute('xsi:nil') ? '(nil)' : parent.textContent}`);
    const seen = {};
    for (const node of inside) {
      const index = seen[node.localName] ?? 0;
      seen[node.localName] = index + 1;
      walk(node, `${path && `${path}/`}${node.localName}${index > 0 ? `[${index}]` : ''}`);
    }
  }
  walk(new DOMParser().parseFromString(xml.replace(/^\uFEFF/, ''), 'text/xml').documentElement, '');
  return lines;
}

/** A folder's shares are a set. Whoever makes a folder through REST may get a share of it, which is that org's own. */
function folderElements(xml: string, creators: string[]): string[] {
  const shares = [...xml.matchAll(/<folderShares>.*?<\/folderShares>/gs)]
    .map(([share]) => `share = ${share.replace(/(\s*<[^>]+>\s*)+/g, ' ').trim()}`)
    .filter((share) => !creators.some((user) => share === `share = Manage ${user} User`));
  return [...elementsOf(xml).filter((line) => !line.startsWith('folderShares')), ...shares];
}

/** Who owns a dashboard belongs to one org, and so does the running user of one that runs as its viewer. */
function comparable(path: string, xml: string, creators: string[]): string[] {
  if (path.endsWith('-meta.xml')) return folderElements(xml, creators);
  const lines = elementsOf(xml);
  const own = lines.includes('dashboardType = LoggedInUser') ? /^(owner|runningUser) =/ : /^owner =/;
  return lines.filter((line) => !own.test(line));
}

/** How two sets of files differ, element by element. Empty if they differ only in what belongs to one org. */
export function fileDifferences(a: Files, b: Files, creators = ['ci@example.com']): string[] {
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].flatMap((path) => {
    const [left, right] = [a[path], b[path]];
    if (left === right) return [];
    if (left === undefined || right === undefined) return [`${path}: only in the ${left ? 'first' : 'second'}`];
    const [first, second] = [left, right].map((xml) => new Set(comparable(path, xml, creators)));
    return [
      ...[...first].filter((line) => !second.has(line)).map((line) => `${path}: - ${line}`),
      ...[...second].filter((line) => !first.has(line)).map((line) => `${path}: + ${line}`),
    ];
  });
}

export const orgDifferences = async (a: Simulator, b: Simulator) =>
  fileDifferences(await a.retrieve(), await b.retrieve());

/** A fault for `intercept` to answer a SOAP call with. */
export const soapFault = (code: string, message = 'Refused.') => ({
  respond: {
    status: 500,
    headers: { 'Content-Type': 'text/xml; charset=utf-8' },
    body: `<?xml version="1.0" encoding="UTF-8"?><soapenv:Envelope xmlns:soapenv="http://schemas.xmlsoap.org/soap/envelope/" xmlns:sf="${NAMESPACE}"><soapenv:Body><soapenv:Fault><faultcode>sf:${code}</faultcode><faultstring>${code}: ${message}</faultstring></soapenv:Fault></soapenv:Body></soapenv:Envelope>`,
  },
});

/** Plays an org whose retrieves leave one member out. `also` intercepts the other requests. */
export function notRetrieving({ sim }, member: string, also = (_request) => undefined) {
  sim.intercept((request) =>
    request.operation === 'retrieve' ? { body: request.body.replace(`>${member}<`, '>Other<') } : also(request),
  );
}

/** Plays an org whose retrieves give each file with a change. `also` intercepts the other requests. */
export function retrieving({ sim }, change: (xml: string) => string, also = (_request) => undefined) {
  function changed(zipped: string): string {
    const files = Object.entries(unzipSync(Buffer.from(zipped, 'base64')));
    const entries = files.map(([path, bytes]) => [path, strToU8(change(strFromU8(bytes)))]);
    return Buffer.from(zipSync(Object.fromEntries(entries))).toString('base64');
  }
  const after = (reply) => ({ ...reply, body: reply.body.replace(/(?<=<zipFile>)[^<]+/, changed) });
  sim.intercept((request) => (request.operation === 'checkRetrieveStatus' ? { after } : also(request)));
}
