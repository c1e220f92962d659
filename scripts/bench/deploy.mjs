// Fills a simulator with DX files by one deploy, so that sfplan has had no part in the org that it then reads.
import { zipSync } from 'fflate';

export function packageXml(files) {
  const members = { Report: [], Dashboard: [], ReportType: [] };
  for (const path of Object.keys(files)) {
    const [, directory, name, suffix] = /^(\w+)\/(.+)\.(\w+)-meta\.xml$/.exec(path);
    const type = { reports: 'Report', dashboards: 'Dashboard', reportTypes: 'ReportType' }[directory];
    members[type].push(`<members>${name}${suffix.endsWith('Folder') ? '/' : ''}</members>`);
  }
  const types = Object.entries(members).map(([type, list]) => `<types>${list.join('')}<name>${type}</name></types>`);
  return `<?xml version="1.0" encoding="UTF-8"?><Package xmlns="http://soap.sforce.com/2006/04/metadata">${types.join('')}<version>68.0</version></Package>`;
}

const inPackage = (path) => path.replace(/\.\w+Folder(?=-meta\.xml$)|(?<!Folder)-meta\.xml$/, '');

async function soap({ url, token }, operation, parameters) {
  const session = `<SessionHeader><sessionId>${token}</sessionId></SessionHeader>`;
  const body = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns="http://soap.sforce.com/2006/04/metadata"><s:Header>${session}</s:Header><s:Body><${operation}>${parameters}</${operation}></s:Body></s:Envelope>`;
  const headers = { 'content-type': 'text/xml', soapaction: '""' };
  return (await fetch(`${url}/services/Soap/m/68.0`, { method: 'POST', headers, body })).text();
}

export async function deploy(org, files) {
  const entries = Object.entries({ ...files, 'package.xml': packageXml(files) });
  const zipped = zipSync(Object.fromEntries(entries.map(([path, text]) => [inPackage(path), Buffer.from(text)])));
  const options =
    '<DeployOptions><rollbackOnError>true</rollbackOnError><singlePackage>true</singlePackage></DeployOptions>';
  let answer = await soap(org, 'deploy', `<ZipFile>${Buffer.from(zipped).toString('base64')}</ZipFile>${options}`);
  const job = `<asyncProcessId>${/<id>(\w+)/.exec(answer)?.[1]}</asyncProcessId><includeDetails>true</includeDetails>`;
  do answer = await soap(org, 'checkDeployStatus', job);
  while (answer.includes('<done>false</done>'));
  if (!answer.includes('<status>Succeeded</status>')) throw new Error(`The deploy failed: ${answer.slice(0, 2000)}`);
}
