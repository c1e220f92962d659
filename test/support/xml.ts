// Takes XML through a manifest and back, and compares documents without the product's reader.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DOMParser } from '@xmldom/xmldom';
import { dashboard } from '../../src/kinds/dashboard/index.js';
import { dashboardXml } from '../../src/kinds/dashboard/xml/index.js';
import { dashboardFolder, reportFolder } from '../../src/kinds/folder/index.js';
import { dashboardFolderXml, reportFolderXml } from '../../src/kinds/folder/xml.js';
import { report } from '../../src/kinds/report/index.js';
import { reportXml } from '../../src/kinds/report/xml/index.js';
import { check } from '../../src/kinds/report-type/check.js';
import { fromManifest, toManifest } from '../../src/kinds/report-type/manifest.js';
import { reportTypeXml } from '../../src/kinds/report-type/xml.js';
import { coerce } from '../../src/manifest/coerce.js';
import { readDocument } from '../../src/manifest/documents.js';
import { documentYaml } from '../../src/manifest/render-yaml.js';
import { SCHEMAS } from '../../src/manifest/schemas.js';
import { schemaFindings } from '../../src/manifest/validate.js';
import { escapeVariables } from '../../src/manifest/variables.js';
import { parseXml } from '../../src/xml/read.js';
import { writeXml } from '../../src/xml/write.js';
import { SHARED } from './world.js';

export const FORMATS = {
  Report: { ...report, codec: reportXml },
  Dashboard: { ...dashboard, codec: dashboardXml },
  ReportType: { schema: 'report-type', check, fromManifest, toManifest, codec: reportTypeXml },
  ReportFolder: { ...reportFolder, codec: reportFolderXml },
  DashboardFolder: { ...dashboardFolder, codec: dashboardFolderXml },
};

export const XSD = join(SHARED, 'recorded/metadata/analytics-v66.xsd');
export const hasXsd = existsSync(XSD);

export const document = (type, body) =>
  `<${type} xmlns="http://soap.sforce.com/2006/04/metadata" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">${body}</${type}>`;

/** A manifest's findings, and its spec if none is an error. */
export function readManifest(text) {
  const { value, diagnostics } = readDocument({ file: 'a.yaml', text, offset: 0, firstLine: 1 });
  const format = FORMATS[value.kind];
  const read = coerce(value, SCHEMAS[format.schema], { environment: 'local', values: {} });
  const findings = [
    ...diagnostics,
    ...read.findings,
    ...schemaFindings(format.schema, read.value),
    ...format.check(read.value),
  ];
  const errors = findings.filter(({ severity }) => severity === 'error').map(({ message }) => message);
  const { kind, name, ...keys } = read.value;
  return { ...format, kind, name, findings, errors, spec: errors.length > 0 ? undefined : format.fromManifest(keys) };
}

export function manifestOf(kind, spec) {
  const keys = JSON.stringify({ kind, name: 'Sample', ...FORMATS[kind].toManifest(spec) });
  return documentYaml(JSON.parse(keys, (_, value) => (typeof value === 'string' ? escapeVariables(value) : value)));
}

// A saved plan sorts the keys of every map, and that must change no XML. Shares never pass through one to XML.
const sorted = (value) =>
  JSON.parse(
    JSON.stringify(value, (key, item) =>
      item?.constructor === Object && key !== 'shares'
        ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
        : item,
    ),
  );

export function roundTrip(source, context = {}) {
  const root = parseXml(source, 'a.xml');
  const { codec } = FORMATS[root.name];
  const decoded = codec.decode(root, {
    file: 'a.xml',
    folder: root.name.endsWith('Folder') ? undefined : 'Sales',
    ...context,
  });
  const yaml = manifestOf(root.name, decoded);
  const { spec, errors, findings } = readManifest(yaml);
  return { decoded, yaml, spec, errors, findings, xml: spec && writeXml(codec.encode(sorted(spec), context)) };
}

function outlineOf(node) {
  const children = [...node.childNodes].filter(({ nodeType }) => nodeType === 1);
  const attributes = [...node.attributes].filter(({ name }) => !name.startsWith('xmlns'));
  const text = [...node.childNodes].map((child) => ([3, 4].includes(child.nodeType) ? child.data : '')).join('');
  const outline = Object.fromEntries(attributes.map(({ name, value }) => [`@${name}`, value]));
  if (children.length === 0 || text.trim()) outline['#'] = node.textContent;
  for (const child of children) {
    const key = `<${child.localName}>`;
    outline[key] ??= [];
    outline[key].push(outlineOf(child));
  }
  return outline;
}

/** Every element and value, with repeated elements in order, less what belongs to one org. */
export function outline(xml) {
  const parser = new DOMParser({ normalizeLineEndings: (text) => text.replace(/\r\n?/g, '\n') });
  const all = outlineOf(parser.parseFromString(xml.replace(/^\ufeff/, ''), 'text/xml').documentElement);
  for (const name of ['owner', 'fullName', 'numSubscriptions', 'folderName']) delete all[`<${name}>`];
  if (all['<dashboardType>']?.[0]['#'] === 'LoggedInUser') delete all['<runningUser>'];
  return all;
}

/** The names of the documents that Salesforce's schema refuses, each with the first reason. */
export async function refusedBySchema(documents) {
  const { validateXML } = await import('xmllint-wasm');
  const names = Object.keys(documents);
  const { errors } = await validateXML({
    xml: names.map((name, i) => ({ fileName: `${i}.xml`, contents: documents[name] })),
    schema: [readFileSync(XSD, 'utf8')],
    maxMemoryPages: 4096,
  });
  const located = errors.filter(({ loc }) => loc).reverse();
  return Object.fromEntries(located.map(({ loc, message }) => [names[Number.parseInt(loc.fileName, 10)], message]));
}
